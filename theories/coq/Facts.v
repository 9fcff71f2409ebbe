(** What follows from the rules at once: the four facts of the proof of preservation, and derivatives. *)

From Coherer Require Export Calculus.

Ltac inv H := inversion H; subst; clear H.
#[export] Hint Constructors initial potential active derivative reduces : core.

Lemma mem_true x xs : mem x xs = true ↔ In x xs.
Proof. induction xs as [|y xs IH]; simpl; [done|]. destruct (String.eqb_spec x y); naive_solver. Qed.
Lemma mem_false x xs : mem x xs = false ↔ ¬ In x xs.
Proof. rewrite <- mem_true. by destruct (mem x xs). Qed.
Lemma in_or_not (x : string) xs : In x xs ∨ ¬ In x xs.
Proof. rewrite <- mem_true. destruct (mem x xs); auto. Qed.
Lemma in_minus x xs ys : In x (minus xs ys) ↔ In x xs ∧ ¬ In x ys.
Proof. unfold minus. by rewrite filter_In, negb_true_iff, mem_false. Qed.

Lemma label_dec (l k : label) : {l = k} + {l ≠ k}.
Proof. decide equality; apply string_dec. Qed.
Lemma action_dec (α β : action) : {α = β} + {α ≠ β}.
Proof. decide equality; apply label_dec. Qed.

Lemma co_co l : co (co l) = l.
Proof. by destruct l. Qed.
Lemma sync_co l : sync (co l) = sync l.
Proof. by destruct l. Qed.
Lemma on_channels_co A l : on_channels A (co l) = on_channels A l.
Proof. by destruct l. Qed.
Lemma clock_of_co l : clock_of (co l) = clock_of l.
Proof. by destruct l. Qed.
Lemma clock_of_sync l : clock_of (sync l) = clock_of l.
Proof. by destruct l. Qed.
Lemma clock_of_some α c : clock_of α = Some c ↔ α = Tick c.
Proof. destruct α as [|[]]; naive_solver. Qed.
Lemma plain_never_ticks C α : clock_of α = None → ¬ ticks C α.
Proof. unfold ticks. intros ->. auto. Qed.
Lemma ticks_less (C D : horizon) α : (∀ c, C c → D c) → ticks C α → ticks D α.
Proof. unfold ticks. destruct (clock_of α); auto. Qed.

(** * Blocking *)

Lemma entry_app B B' C l : entry (B ++ B') C l ↔ entry B C l ∨ entry B' C l.
Proof. unfold entry. setoid_rewrite in_app_iff. naive_solver. Qed.
Lemma entry_restrict A B C l : entry (restrict_blocking A B) C l ↔ entry B C l ∧ on_channels A l = false.
Proof.
  unfold entry, restrict_blocking. setoid_rewrite in_map_iff. split.
  - intros (L & ([C' L'] & [= <- <-] & ?) & [? ?%negb_true_iff]%filter_In). eauto.
  - intros [(L & ? & ?) E]. eexists. split; [by exists (C, L)|]. apply filter_In. by rewrite E.
Qed.
Lemma entry_hide H B C l :
  entry (hide_blocking H B) C l ↔ ∃ D, entry B D l ∧ C = minus D H ∧ on_clocks H l = false.
Proof.
  unfold entry, hide_blocking. setoid_rewrite in_map_iff. split.
  - intros (L & ([C' L'] & [= <- <-] & ?) & [? ?%negb_true_iff]%filter_In). eauto 6.
  - intros (D & (L & ? & ?) & -> & E). eexists. split; [by exists (D, L)|]. apply filter_In. by rewrite E.
Qed.
Lemma within_app B B' C l : within (B ++ B') C l ↔ within B C l ∨ within B' C l.
Proof. unfold within. setoid_rewrite entry_app. naive_solver. Qed.
Lemma within_restrict A B C l : within (restrict_blocking A B) C l ↔ within B C l ∧ on_channels A l = false.
Proof. unfold within. setoid_rewrite entry_restrict. naive_solver. Qed.
Lemma within_full B l : within B full l ↔ In l (flat_map snd B).
Proof.
  rewrite in_flat_map. split.
  - intros (C & (L & ? & ?) & _). by exists (C, L).
  - intros ([C L] & ? & ?). exists C. split; [by exists L|done].
Qed.
Lemma blocks_or_not t α : blocks t α ∨ ¬ blocks t α.
Proof.
  destruct α as [|l]; [by right; intros []|]. unfold blocks; simpl. rewrite within_full.
  destruct (in_dec label_dec l (flat_map snd (blocked t))); auto.
Qed.

Lemma below_refl ι : ι ⊑ ι.
Proof. by intros ??. Qed.
Lemma below_trans ι κ μ : ι ⊑ κ → κ ⊑ μ → ι ⊑ μ.
Proof. unfold below. auto. Qed.
Lemma below_plus ι ι' κ κ' : ι' ⊑ ι → κ' ⊑ κ → plus ι' κ' ⊑ plus ι κ.
Proof. unfold below, plus. naive_solver. Qed.
Lemma below_app B1 B1' B2 B2' :
  within B1' ⊑ within B1 → within B2' ⊑ within B2 → within (B1' ++ B2') ⊑ within (B1 ++ B2).
Proof. intros H1 H2 C l. rewrite !within_app. intros []; auto. Qed.
#[export] Hint Resolve below_refl below_plus below_app plain_never_ticks : core.

Definition antitone (ι : prediction) := ∀ (C D : horizon) l, (∀ c, C c → D c) → ι D l → ι C l.

(** Fact 1: less is easier to eschew. *)
Lemma eschews_less ι ι' B B' : eschews ι B → antitone ι → ι' ⊑ ι → within B' ⊑ within B → eschews ι' B'.
Proof.
  intros E A Hι HB C l Hl Hp. destruct (HB (listed C) l) as (D & HD & Hsub); [by exists C|].
  eapply (E D l HD), A, Hι, Hp. exact Hsub.
Qed.
Lemma eschews_full ι B l : eschews ι B → antitone ι → ι full (co l) → ¬ within B full l.
Proof. intros E A Hp (C & Hl & _). by eapply (E C l Hl), A, Hp. Qed.

Section Facts.
Context {M : model}.

Lemma potential_antitone P : antitone (potential P).
Proof.
  intros C D l Hsub Hp. revert C Hsub. induction Hp; intros C' Hsub; eauto.
  - apply potential_later; eauto using ticks_less.
  - apply potential_hide; [|done]. apply IHHp. unfold without. naive_solver.
Qed.

Lemma step_antitone P t : step P t → antitone (predicted t).
Proof.
  induction 1; simpl in *; intros C D k Hsub; try (by eauto).
  1-5: intros [?|?]; [left|right]; eauto; by eapply potential_antitone.
  - intros [? ?]; split; eauto.
  - intros [Hp ?]; split; [|done]. eapply IHstep, Hp. unfold without. naive_solver.
Qed.

Lemma hide_visible H α (l : label) : hide_action H α = l → α = l ∧ on_clocks H l = false.
Proof. destruct α as [|k]; simpl; [done|]. destruct (on_clocks H k) eqn:?; naive_solver. Qed.
Lemma sync_visible k (l : label) : sync k = l → k = l ∧ co k = l.
Proof. destruct k; naive_solver. Qed.

(** Fact 2: iA* holds every visible action that a process can take now. *)
Lemma step_potential P t (l : label) C : step P t → act t = l → potential P C l.
Proof.
  intros S. revert C. induction S; simpl in *; intros C E; subst; eauto.
  - apply sync_visible in E as [-> _]. eauto.
  - apply potential_restrict; [eauto|]. by apply not_true_is_false.
  - apply hide_visible in E as [? ?]. eauto.
Qed.

(** Fact 3: iA*_C shrinks along every step but a tick of C. *)
Lemma step_shrinks P t C l : step P t → ¬ ticks C (act t) → potential (target t) C l → potential P C l.
Proof.
  intros S. revert C. induction S; simpl in *; intros C N Hp; eauto; inv Hp; eauto.
  - unfold ticks in *. rewrite clock_of_sync in N. eauto.
  - unfold ticks in *. rewrite clock_of_sync, <- clock_of_co in N. eauto.
  - apply potential_hide; [|done]. apply IHS; [|done]. destruct α as [|[| |c]]; try (by intros []).
    intros [? E%mem_false]. simpl in N. rewrite E in N. done.
Qed.
Lemma plain_shrinks P t : step P t → clock_of (act t) = None → potential (target t) ⊑ potential P.
Proof. intros ? ? ? ?. eauto using step_shrinks. Qed.

(** * Derivatives *)

Lemma derivative_keeps (X : process → Prop) P Q :
  (∀ R t, X R → step R t → X (target t)) → X P → derivative P Q → X Q.
Proof. intros HX HP D. induction D; eauto. Qed.
Lemma derivative_trans P Q R : derivative P Q → derivative Q R → derivative P R.
Proof. induction 1; eauto. Qed.
Lemma always_derivative φ P Q : always φ P → derivative P Q → always φ Q.
Proof. intros A D R ?. eauto using derivative_trans. Qed.
Lemma always_step φ P t : always φ P → step P t → always φ (target t).
Proof. eauto using always_derivative. Qed.

Lemma derivative_par P Q R : derivative (P ∥ Q) R → ∃ P' Q', R = P' ∥ Q' ∧ derivative P P' ∧ derivative Q Q'.
Proof.
  apply (derivative_keeps (λ R, ∃ P' Q', R = P' ∥ Q' ∧ derivative P P' ∧ derivative Q Q')); [|eauto].
  intros ? t (P' & Q' & -> & ? & ?) S.
  assert (∀ X Y u, derivative X Y → step Y u → derivative X (target u)) as K by eauto using derivative_trans.
  inv S; simpl; eexists _, _; (split; [done|]); split; try done; by eapply (K _ _ (Transition _ _ _ _)).
Qed.
Lemma derivative_restrict P A R : derivative (P \ A) R → ∃ P', R = P' \ A ∧ derivative P P'.
Proof.
  apply (derivative_keeps (λ R, ∃ P', R = P' \ A ∧ derivative P P')); [|eauto].
  intros ? t (P' & -> & ?) S. inv S. eexists. split; [done|]. eapply derivative_trans; [done|].
  eapply derivative_later; [done|]. constructor.
Qed.

(** * Clock stability *)

Hypothesis well : well_formed_model.

Lemma step_stable P t : step P t → well_formed P → well_formed (target t) ∧ same_set (clocks (target t)) (clocks P).
Proof.
  unfold same_set. induction 1; simpl in *; intros W; try setoid_rewrite in_app_iff; try setoid_rewrite in_minus.
  2: destruct (well p).
  all: unfold same_set in *; destruct_and?.
  all: repeat match goal with IH : well_formed ?P → _, W : well_formed ?P |- _ => destruct (IH W); clear IH end.
  all: split; [tauto|]; intros x; repeat match goal with E : ∀ _ : string, _ ↔ _ |- _ => specialize (E x) end; tauto.
Qed.
Lemma derivative_stable P Q : derivative P Q → well_formed P → well_formed Q ∧ same_set (clocks Q) (clocks P).
Proof.
  induction 1 as [|P t Q S _ IH]; [done|]. intros W. destruct (step_stable _ _ S W) as [W' E].
  destruct (IH W') as [? E']. split; [done|]. intros c. by rewrite (E' c).
Qed.

Lemma potential_clock P C c : potential P C (Tick c) → well_formed P → In c (clocks P).
Proof.
  remember (Tick c) as l eqn:E. induction 1; simpl in *; intros W; subst; rewrite ?in_app_iff, ?in_minus.
  - by apply W.
  - tauto.
  - tauto.
  - apply W. tauto.
  - tauto.
  - tauto.
  - tauto.
  - rewrite <- mem_false. tauto.
  - destruct (well p) as [? Hp]. apply Hp. auto.
Qed.
Lemma step_clock P t c : step P t → act t = Tick c → well_formed P → In c (clocks P).
Proof. intros. eapply (potential_clock _ full); eauto using step_potential. Qed.

(** Fact 4: a tick does not predict itself. *)
Lemma tick_unpredicted P t c C : step P t → well_formed P → act t = Tick c → ¬ predicted t C (Tick c).
Proof.
  intros S. revert C. induction S; simpl in *; intros C W E; subst; destruct_and?.
  - by intros [].
  - apply IHS; [apply well|done].
  - intros [?|[]]; [by eapply IHS|done].
  - intros [?|[]]; [by eapply IHS|done].
  - intros [?|?%potential_clock]; [by eapply IHS|done..].
  - intros [?|?%potential_clock]; [by eapply IHS|done..].
  - apply sync_visible in E as [-> _]. intros [?|?]; [by eapply IHS1|by eapply IHS2].
  - intros []. by eapply IHS.
  - apply hide_visible in E as [? _]. intros []. by eapply IHS.
Qed.

(** * The full horizon may be read as the process's own *)

Lemma potential_own P (C D : horizon) l :
  potential P C l → well_formed P → (∀ c, In c (clocks P) → D c → C c) → potential P D l.
Proof.
  intros Hp. revert D. induction Hp; simpl; intros D W Hsub; try setoid_rewrite in_app_iff in Hsub; destruct_and?; eauto.
  - apply potential_later; [|eauto]. destruct α as [|[| |c]]; try done. unfold ticks in *; simpl in *. eauto.
  - apply potential_sum_right, IHHp; [done|]. unfold same_set in *. naive_solver.
  - apply potential_hide; [|done]. apply IHHp; [done|]. setoid_rewrite in_minus in Hsub. unfold without. naive_solver.
  - destruct (well p) as [? E]. apply potential_name, IHHp; [done|]. intros c ?%E. auto.
Qed.

Lemma predicted_own P t (C D : horizon) l :
  step P t → well_formed P → (∀ c, In c (clocks P) → D c → C c) → predicted t C l → predicted t D l.
Proof.
  intros S. revert C D. induction S; simpl in *; intros C D W Hsub; try setoid_rewrite in_app_iff in Hsub; destruct_and?.
  - done.
  - destruct (well p) as [? E]. apply IHS; [done|]. intros c ?%E. auto.
  - intros [?|?]; [left|by right]. by apply (IHS C).
  - intros [?|?]; [left|by right]. apply (IHS C); [done| |done]. unfold same_set in *. naive_solver.
  - intros [?|?]; [left; apply (IHS C)|right; apply (potential_own _ C)]; auto.
  - intros [?|?]; [left; apply (IHS C)|right; apply (potential_own _ C)]; auto.
  - intros [?|?]; [left; apply (IHS1 C)|right; apply (IHS2 C)]; auto.
  - intros [? ?]; split; [by apply (IHS C)|done].
  - intros [Hp ?]; split; [|done]. eapply IHS, Hp; [done|]. setoid_rewrite in_minus in Hsub. unfold without. naive_solver.
Qed.

Lemma entry_own P t C l c : step P t → well_formed P → entry (blocked t) C l → In c C → In c (clocks P).
Proof.
  intros S. revert C. induction S; simpl in *; intros C W E Hc; rewrite ?in_app_iff; destruct_and?; eauto.
  - by destruct E as (? & [[= <- _]|[]] & _).
  - destruct (well p) as [? Hp]. apply Hp. eauto.
  - unfold same_set in *. naive_solver.
  - apply entry_app in E as []; eauto.
  - apply entry_restrict in E as []; eauto.
  - apply entry_hide in E as (D & ? & -> & _). apply in_minus in Hc as []. apply in_minus. eauto.
Qed.

Theorem own_horizon P t l : step P t → well_formed P →
  (predicted t full l ↔ predicted t (listed (clocks P)) l) ∧
  (within (blocked t) full l ↔ within (blocked t) (listed (clocks P)) l).
Proof.
  intros S W. split; split; try by apply (predicted_own P).
  - intros (C & ? & _). exists C. split; [done|]. intros c. by eapply entry_own.
  - intros (C & ? & _). by exists C.
Qed.

End Facts.
