(** The checker for compositions, and for any number of copies: it applies the preservation rule to the classes of the parts. *)

From Coherer Require Export Classes Preservation.

(** What is known of a process that is [nearly_coherent], by clock. *)
Record summary := Summary {
  may_have : list clock;
  is_guarded : list clock;
  (** It is steady in all other clocks. *)
  unsteady : list clock;
  (** The diamonds of the ticks of all other clocks close. *)
  unclosed : list clock }.

Definition no_part := Summary [] [] [] [].
Definition side_by_side (s r : summary) :=
  let loose := distinct (unsteady s ++ unsteady r) in
  Summary (distinct (may_have s ++ may_have r)) (distinct (is_guarded s ++ is_guarded r)) loose
    (distinct (unclosed s ++ unclosed r ++ filter (λ c, mem c (may_have s) &&& mem c (may_have r)) loose)).
(** At least so many copies. *)
Definition many (least : nat) (s : summary) :=
  Summary (may_have s) (match least with O => [] | S _ => is_guarded s end) (unsteady s) (unsteady s).
Definition settled (s : option summary) := match s with Some s => subset (unclosed s) (is_guarded s) | None => false end.
Definition both (s r : option summary) :=
  match s, r with Some s, Some r => Some (side_by_side s r) | _, _ => None end.

(** A process in which some counts are left open. *)
Inductive family :=
| Fixed (P : process)
| Copies (least n : nat) (P : process)
| Beside (f g : family)
| Under (f : family) (A : list channel).

Fixpoint instance (f : family) : process :=
  match f with
  | Fixed P => P
  | Copies _ n P => copies n P
  | Beside f g => instance f ∥ instance g
  | Under f A => instance f \ A
  end.
Fixpoint in_range (f : family) : Prop :=
  match f with
  | Fixed _ => True
  | Copies least n _ => least ≤ n
  | Beside f g => in_range f ∧ in_range g
  | Under f _ => in_range f
  end.

Section Compositions.
Context {M : model} {T : tables}.

(** No class has more states than [bound]. The threads that hold a channel of one of the [groups] form one part. *)
Variables (bound : nat) (groups : list (list channel)).

Definition class_summary (P : process) : option summary :=
  match class_of (λ _, true) bound P with
  | Some states =>
      if well_formed_test P &&& every observable_test states &&& every (diamond_test None rendezvous_test) states then
        let C := distinct (clocks P) in
        let open bounded := filter (λ c, negb (every (diamond_test (Some c) bounded) states)) C in
        Some (Summary C (filter (λ c, every (self_blocking_test c) states) C) (open (λ _, true)) (open rendezvous_test))
      else None
  | None => None
  end.

Definition all_parts (summarise : process → option summary) := fold_right (λ P, both (summarise P)) (Some no_part).
Definition regroup (A : list channel) (parts : list process) :=
  fold_left (λ parts X, if subset X A then enclose X parts else parts) groups parts.

(** It goes into restrictions, up to a depth, and stops at those of a group. *)
Fixpoint part_summary (depth : nat) (P : process) : option summary :=
  match depth, P with
  | S depth, Restrict Q A =>
      if some (subset A) groups then class_summary P else all_parts (part_summary depth) (regroup A (parts_of Q))
  | _, _ => class_summary P
  end.
Definition parts_summary (P : process) := all_parts (part_summary 64) (parts_of P).

Fixpoint family_summary (f : family) : option summary :=
  match f with
  | Fixed P => parts_summary P
  | Copies least _ P => option_map (many least) (parts_summary P)
  | Beside f g => both (family_summary f) (family_summary g)
  | Under f _ => family_summary f
  end.

Hypothesis exact : exact_tables.
Let well := exact_model exact.

Record describes (s : summary) (P : process) : Prop := {
  describes_rest : nearly_coherent laws P;
  describes_clocks c : In c (clocks P) → In c (may_have s);
  describes_guarded c : In c (is_guarded s) → guarded c P;
  describes_steady c : ¬ In c (unsteady s) → steady laws c P;
  describes_closed c : ¬ In c (unclosed s) → ticks_close laws c rendezvous P }.
Definition described (s : option summary) (P : process) := match s with Some s => describes s P | None => True end.

Lemma described_lawful s : lawful (described s).
Proof.
  destruct s as [s|]; [|done]. intros P Q L [(W & O & D) HC HG HS HT].
  pose proof (λ k b, always_lawful well _ (diamond_lawful well k b) P Q L) as Diamonds. split.
  - split_and!; [by apply (laws_well_formed well _ _ L)| |by apply Diamonds].
    by apply (always_lawful well _ (observable_lawful well) P).
  - intros c ?%(laws_clocks well _ _ L). auto.
  - intros c [? ?]%HG. split; [by apply (laws_clocks well _ _ L)|].
    by apply (always_lawful well _ (self_blocking_lawful well c) P).
  - intros c ?. by apply Diamonds, HS.
  - intros c ?. by apply Diamonds, HT.
Qed.

Lemma class_described P : described (class_summary P) P.
Proof.
  clear groups. unfold class_summary. destruct (class_of _ bound P) as [states|] eqn:Class; [|done].
  case_test E; [|done]. rewrite !and_true in E. destruct E as [[W%well_formed_test_true O] D].
  assert (∀ k test (b : action → Prop), (∀ α, test α = true ↔ b α) →
    every (diamond_test k test) states = true → always (diamond_of laws k b) P) as Diamonds.
  { intros k test b B. apply (class_always exact _ _ _ _ _ Class); [by apply diamond_lawful|].
    intros Q. by apply diamond_test_true. }
  assert (∀ c test (b : action → Prop), (∀ α, test α = true ↔ b α) →
    ¬ In c (filter (λ c, negb (every (diamond_test (Some c) test) states)) (distinct (clocks P))) →
    ticks_close laws c b P) as Ticks.
  { intros c test b B. rewrite filter_In, in_distinct. destruct (every (diamond_test (Some c) test) states) eqn:K.
    - intros _. by apply (Diamonds _ test).
    - intros ?. apply steady_closes, clockless_steady; auto. }
  split; cbn [may_have is_guarded unsteady unclosed].
  - split_and!; [done| |apply (Diamonds _ _ _ rendezvous_test_true D)].
    apply (class_always exact _ _ _ _ _ Class (observable_lawful well) (observable_test_true exact) O).
  - intros c. apply in_distinct.
  - intros c [? K]%filter_In. split; [by apply in_distinct|].
    apply (class_always exact _ _ _ _ _ Class (self_blocking_lawful well c) (self_blocking_test_true exact c) K).
  - intros c. by apply Ticks.
  - intros c. apply Ticks, rendezvous_test_true.
Qed.

Lemma describes_zero C U V : describes (Summary C [] U V) (Zero []).
Proof.
  assert (∀ c, steady laws c (Zero [])) by (intros; apply clockless_steady; simpl; auto).
  split; simpl; try done; auto using nearly_coherent_zero, steady_closes.
Qed.

Lemma described_par s r P Q : described s P → described r Q → described (both s r) (P ∥ Q).
Proof.
  destruct s as [s|], r as [r|]; [|done..]. intros [NP CP GP SP TP] [NQ CQ GQ SQ TQ].
  split; [by apply (nearly_coherent_par laws)|intros c; simpl; rewrite in_distinct, !in_app_iff..].
  - intros []; auto.
  - intros G. apply guarded_par; [done|apply NP|apply NQ|]. destruct G; auto.
  - intros ?. apply (steady_par laws); auto.
  - rewrite filter_In, in_distinct, in_app_iff, and_true, !mem_true. intros N.
    apply (ticks_close_par laws well); [done|done|apply TP; tauto|apply TQ; tauto|].
    intros ?%CP ?%CQ. split; [apply SP|apply SQ]; tauto.
Qed.

Lemma described_restrict s P A : described s P → described s (P \ A).
Proof.
  destruct s; [|done]. intros [N C G S D]. split; [by apply (nearly_coherent_restrict laws)|done|auto using guarded_restrict|..].
  all: intros c ?; apply (ticks_close_restrict laws); by apply S || apply D.
Qed.

Lemma described_copies s P least n : least ≤ n → described s P → described (option_map (many least) s) (copies n P).
Proof.
  destruct s as [s|]; [|done]. intros Range [N C G S _].
  assert (∀ φ : process → Prop, φ P → Forall φ (repeat P n)) as All by (intros φ ?; apply Forall_forall; by intros ? ->%repeat_spec).
  assert (∀ c, ¬ In c (unsteady s) → steady laws c (copies n P)) by (intros; apply (steady_parallel laws); auto).
  split; simpl; [apply (nearly_coherent_parallel laws); auto| | |done|auto using steady_closes].
  - clear -C. intros c. induction n; simpl; [done|]. intros []%in_app_iff; auto.
  - intros c. destruct least; [done|]. intros ?%G. apply guarded_parallel; [done|apply All, N|]. destruct n; [lia|by left].
Qed.

Lemma described_parts summarise parts :
  (∀ P, described (summarise P) P) → described (all_parts summarise parts) (parallel parts).
Proof. intros K. induction parts; [apply describes_zero|]. by apply described_par. Qed.

Lemma regroup_laws A parts : laws (parallel (regroup A parts) \ A) (parallel parts \ A).
Proof.
  unfold regroup. revert parts. induction groups as [|X rest IH]; intros parts; simpl; [done|]. rewrite IH.
  destruct (subset X A) eqn:E; [|done]. rewrite <- enclose_laws by done. apply law_merge.
  rewrite subset_true in E. intros a. rewrite in_app_iff. naive_solver.
Qed.

Lemma part_described depth P : described (part_summary depth P) P.
Proof.
  revert P. induction depth as [|depth IH]; intros P; [apply class_described|].
  destruct P as [| | | |Q A| |]; try apply class_described. cbn [part_summary].
  destruct (some (subset A) groups); [apply class_described|].
  apply (described_lawful _ (parallel (regroup A (parts_of Q)) \ A)); [by rewrite regroup_laws, <- parts_laws|].
  by apply described_restrict, described_parts.
Qed.

Lemma parts_described P : described (parts_summary P) P.
Proof.
  apply (described_lawful _ (parallel (parts_of P))); [by rewrite <- parts_laws|]. apply described_parts, part_described.
Qed.

Lemma family_described f : in_range f → described (family_summary f) (instance f).
Proof.
  induction f; cbn [family_summary instance in_range]; intros Range.
  - apply parts_described.
  - by apply described_copies, parts_described.
  - apply described_par; tauto.
  - apply described_restrict; auto.
Qed.

Lemma settled_coherent s P : described s P → settled s = true → coherent laws P.
Proof.
  destruct s as [s|]; [|done]. intros [N _ G _ D] K. simpl in K. rewrite subset_true in K.
  apply coherent_split; [apply N|]. split; [done|]. intros c. destruct (in_or_not c (unclosed s)); [|auto].
  apply steady_closes, (guarded_steady laws); [done|apply N|apply N|auto].
Qed.

End Compositions.
