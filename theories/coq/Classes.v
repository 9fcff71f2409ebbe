(** The checker for classes: it lists the derivatives up to the laws, and tests each one. *)

From Coherer Require Export Moves Canonical Transfer.

Section Classes.
Context {M : model} {T : tables}.

Definition successors (follow : action → bool) (P : process) :=
  map (λ m, canonical (move_target m)) (filter (λ m, follow (move_act m)) (moves P)).

(** Nothing is proved of the search: [class_of] checks what it finds. *)
Fixpoint explore follow (bound : nat) (pending : list process) (seen : tree) : tree :=
  match bound, pending with
  | S bound, P :: pending =>
      let visit '(pending, seen) Q := if member Q seen then (pending, seen) else (Q :: pending, add Q seen) in
      let '(pending, seen) := fold_left visit (successors follow P) (pending, seen) in
      explore follow bound pending seen
  | _, _ => seen
  end.

Definition class_of follow (bound : nat) (P : process) : option (list process) :=
  let first := canonical P in
  let seen := explore follow bound [first] (add first Leaf) in
  if member first seen &&& every (λ Q, every (λ R, member R seen) (successors follow Q)) (members seen)
  then Some (members seen) else None.

Definition every_pair {X} (test : X → X → bool) (xs : list X) := every (λ x, every (test x) xs) xs.
Definition ended (P : process) := map (λ m, (m, canonical (move_target m))) (moves P).

Definition observable_test (Q : process) :=
  every_pair (λ '(m, end_m) '(n, end_n),
    silent (move_act m) ||| silent (move_act n) ||| predict_each_other m n |||
    action_eqb (move_act m) (move_act n) &&& identical end_m end_n) (ended Q).

(** A move, its canonical target, and the moves after it with theirs. *)
Definition corner (m : move) := (m, canonical (move_target m), ended (move_target m)).
Definition residuals bounded (m : move) (after : list (move * process)) :=
  filter (λ e, residual_test bounded (fst e) m) after.

Definition diamond_test (k : option clock) (bounded : action → bool) (Q : process) :=
  every_pair (λ '(m, end_m, after_m) '(n, end_n, after_n),
    negb (non_blocking m n) &&& (negb (action_eqb (move_act m) (move_act n)) ||| identical end_m end_n) |||
    let ms := residuals bounded m after_n in
    some (λ n', some (λ m', identical (snd n') (snd m')) ms) (residuals bounded n after_m))
  (map corner (filter (λ m, clock_eqb (clock_of (move_act m)) k) (moves Q))).

Definition self_blocking_test (c : clock) (Q : process) :=
  every (λ m, negb (action_eqb (move_act m) (Tick c)) ||| blocks_test (move_blocked m) (Tick c)) (moves Q).

Definition live_test (Q : process) := negb (is_nil (moves Q)) ||| negb (active_test Q).

Definition normal_test (Q : process) := every (λ m, negb (silent (move_act m))) (moves Q).
Definition unique_test (bound : nat) (Q : process) :=
  match class_of silent bound Q with Some states => every_pair identical (filter normal_test states) | None => false end.

Hypothesis exact : exact_tables.
Let well := exact_model exact.

Definition inside (states : list process) (Q : process) := ∃ R, In R states ∧ laws Q R.

Lemma class_closed follow bound P states : class_of follow bound P = Some states →
  inside states P ∧ ∀ Q t, inside states Q → step Q t → follow (act t) = true → inside states (target t).
Proof.
  unfold class_of. generalize (explore follow bound [canonical P] (add (canonical P) Leaf)). intros seen.
  case_test E; intros [= <-]. apply and_true in E as [?%member_true Closed]. split.
  - exists (canonical P). auto using canonical_laws.
  - intros Q t (R & HR & L) (u & (m & ? & Em & _ & Tm & _)%(move_of_step exact) & Eu & _ & _ & Lu)%(laws_step well _ _ _ L) F.
    exists (canonical (move_target m)). split; [|rewrite Lu, Tm; by apply canonical_laws].
    rewrite every_true in Closed. specialize (Closed R HR). rewrite every_true in Closed. apply member_true, Closed.
    apply in_map_iff. exists m. split; [done|]. apply filter_In. split; [done|congruence].
Qed.

Lemma class_always bound P states (φ : process → Prop) test : class_of (λ _, true) bound P = Some states →
  lawful φ → (∀ Q, test Q = true → φ Q) → every test states = true → always φ P.
Proof.
  intros [First Closed]%class_closed Hφ Sound All Q D. rewrite every_true in All.
  destruct (derivative_keeps (inside states) P Q) as (R & ? & ?%law_sym); eauto.
Qed.

Lemma every_pair_true {X} test (xs : list X) x y : every_pair test xs = true → In x xs → In y xs → test x y = true.
Proof. unfold every_pair. rewrite every_true. setoid_rewrite every_true. auto. Qed.
Lemma same_end m n t u : denotes m t → denotes n u →
  identical (canonical (move_target m)) (canonical (move_target n)) = true → laws (target t) (target u).
Proof. intros (_ & _ & -> & _) (_ & _ & -> & _). by apply identical_laws. Qed.

Lemma observable_test_true Q : observable_test Q = true → observable_at laws Q.
Proof.
  intros K t u (m & Hm & Dm)%(move_of_step exact) (n & Hn & Dn)%(move_of_step exact).
  pose proof (every_pair_true _ _ _ _ K (in_map _ _ _ Hm) (in_map _ _ _ Hn)) as Pair. cbv beta iota in Pair.
  rewrite !or_true, and_true, !silent_true, action_eqb_true, (predict_each_other_true _ _ _ _ Dm Dn) in Pair.
  pose proof (same_end _ _ _ _ Dm Dn). destruct Dm as [Em _], Dn as [En _]. rewrite Em, En in Pair. tauto.
Qed.

Lemma in_residuals test (bounded : action → Prop) m t P e : (∀ α, test α = true ↔ bounded α) → denotes m t →
  In e (residuals test m (ended P)) → ∃ t', step P t' ∧ residual bounded t' t ∧ snd e = canonical (target t').
Proof.
  intros B Dm [(m' & <- & (t' & ? & D')%(step_of_move exact))%in_map_iff R]%filter_In. exists t'.
  split_and!; [done|by apply (residual_test_true test bounded m' m)|]. by destruct D' as (_ & _ & <- & _).
Qed.

Lemma diamond_test_true k test (bounded : action → Prop) Q : (∀ α, test α = true ↔ bounded α) →
  diamond_test k test Q = true → diamond_of laws k bounded Q.
Proof.
  intros B K t u (m & Hm & Dm)%(move_of_step exact) (n & Hn & Dn)%(move_of_step exact) Kt [Ku I].
  pose proof Dm as (Em & _ & Tm & _). pose proof Dn as (En & _ & Tn & _).
  apply (every_pair_true _ _ (corner m) (corner n)) in K;
    [|apply in_map, filter_In; split; [done|apply clock_eqb_true; congruence]..].
  unfold corner in K. apply or_true in K as [K|K].
  - rewrite and_true, or_true, !not_true, action_eqb_true, (non_blocking_true _ _ _ _ Dm Dn), Em, En in K.
    pose proof (same_end _ _ _ _ Dm Dn). tauto.
  - apply some_true in K as (n' & Hn' & (m' & Hm' & K)%some_true).
    destruct (in_residuals _ _ _ _ _ _ B Dn Hn') as (u' & ? & ? & Eu).
    destruct (in_residuals _ _ _ _ _ _ B Dm Hm') as (t' & ? & ? & Et).
    rewrite Eu, Et in K. exists t', u'. rewrite <- Tm, <- Tn. auto 6 using identical_laws.
Qed.

Lemma self_blocking_test_true c Q : self_blocking_test c Q = true → self_blocking c Q.
Proof.
  unfold self_blocking_test. rewrite every_true. intros K t (m & Hm%K & Ea & Eb & _)%(move_of_step exact) E.
  rewrite Ea, Eb, or_true, not_true, action_eqb_true, blocks_test_true in Hm. tauto.
Qed.

Lemma live_test_true Q : live_test Q = true → live Q.
Proof.
  intros [K|K]%or_true; [left|right; by rewrite not_true, active_test_true in K].
  destruct (moves Q) as [|m] eqn:E; [done|]. destruct (step_of_move exact Q m) as (t & ? & _); [rewrite E; by left|eauto].
Qed.

Lemma normal_test_true Q : normal_test Q = true ↔ normal Q.
Proof.
  unfold normal_test. rewrite every_true. setoid_rewrite not_true. setoid_rewrite silent_true. split.
  - intros K t (m & ? & <- & _)%(move_of_step exact). auto.
  - intros K m (t & ? & -> & _)%(step_of_move exact). auto.
Qed.

Lemma unique_test_true bound Q : unique_test bound Q = true → unique_at laws Q.
Proof.
  unfold unique_test. destruct (class_of silent bound Q) as [states|] eqn:E; [|done].
  apply class_closed in E as [First Closed]. intros K.
  assert (∀ P N, reduces P N → inside states P → inside (filter normal_test states) N) as Ends.
  { induction 1 as [N HN|P t N ? ?%silent_true]; [|eauto]. intros (R & ? & L). exists R. split; [|done].
    apply filter_In. split; [done|]. apply normal_test_true. intros u (t & ? & <- & _)%(step_back well _ _ _ L). auto. }
  intros N1 N2 (R1 & H1 & ->)%Ends (R2 & H2 & ->)%Ends; [|done..].
  rewrite (identical_true _ _ (every_pair_true _ _ _ _ K H1 H2)). by intros [].
Qed.

End Classes.
