(** Disjoint steps commute. *)

From Coherer Require Export Diamonds.

Section Disjoint.
Context {M : model}.

Definition under_hiding H t :=
  Transition (act t) (hide_blocking H (blocked t)) (hide_prediction H (predicted t)) (target t // H).

Lemma step_hiding P H t : step P t → clock_of (act t) = None → step (P // H) (under_hiding H t).
Proof. destruct t as [α B ι P']. intros S K. apply (Hiding P H) in S. by destruct α as [|[]]. Qed.

Lemma residual_hiding b H t' t : residual b t' t → residual b (under_hiding H t') (under_hiding H t).
Proof.
  intros (? & HB & Hι). split_and!; simpl; [done| |intros ? C l []; split; [by apply Hι|done]].
  intros C l (? & (D & ? & -> & ?)%entry_hide & Sub). destruct (HB (listed D) l) as (E & ? & Less); [by exists D|].
  exists (minus E H). split; [apply entry_hide; eauto|]. intros c [?%Less ?]%in_minus. by apply Sub, in_minus.
Qed.

Lemma among_hiding P H t α : step P t → clock_of α = None →
  among (predicted t full) α → among (hide_prediction H (predicted t) full) α.
Proof.
  intros A%step_antitone K. destruct α as [|l]; [done|]. intros Hp. split; [by apply (A _ full)|by destruct l].
Qed.

(** Two steps of a process that have no thread in common. Each may be a handshake, or the tick of a clock that is
    hidden in a part in which the other does not move. *)
Inductive disjoint_steps : process → transition → transition → Prop :=
| disjoint_sym P t u : disjoint_steps P t u → disjoint_steps P u t
| disjoint_apart P Q t u : step P t → step Q u → passes t Q → passes u P →
    disjoint_steps (P ∥ Q) (lone_left t Q) (lone_right P u)
| disjoint_left P Q t u : disjoint_steps P t u → passes t Q → passes u Q →
    disjoint_steps (P ∥ Q) (lone_left t Q) (lone_left u Q)
| disjoint_right P Q t u : disjoint_steps Q t u → passes t P → passes u P →
    disjoint_steps (P ∥ Q) (lone_right P t) (lone_right P u)
| disjoint_left_joint P Q l s t u : disjoint_steps P s t → step Q u → passes s Q → meet l t u →
    disjoint_steps (P ∥ Q) (lone_left s Q) (joint l t u)
| disjoint_right_joint P Q l s t u : step P t → disjoint_steps Q s u → passes s P → meet l t u →
    disjoint_steps (P ∥ Q) (lone_right P s) (joint l t u)
| disjoint_joint P Q l1 l2 t1 t2 u1 u2 : disjoint_steps P t1 t2 → disjoint_steps Q u1 u2 →
    meet l1 t1 u1 → meet l2 t2 u2 → disjoint_steps (P ∥ Q) (joint l1 t1 u1) (joint l2 t2 u2)
| disjoint_restrict P A t u : disjoint_steps P t u → escapes A (act t) → escapes A (act u) →
    disjoint_steps (P \ A) (restricted A t) (restricted A u)
| disjoint_hide P H t u : disjoint_steps P t u → clock_of (act t) = None → clock_of (act u) = None →
    disjoint_steps (P // H) (under_hiding H t) (under_hiding H u)
| disjoint_name p t u : disjoint_steps (body p) t u → disjoint_steps (Name p) t u.

Local Hint Resolve step_left step_right step_joint step_restricted : core.
Local Hint Resolve residual_refl residual_left residual_right plain_shrinks : core.

Lemma step_name p t : step (body p) t → step (Name p) t.
Proof. destruct t. by constructor. Qed.

Lemma disjoint_are_steps P t u : disjoint_steps P t u → step P t ∧ step P u.
Proof. induction 1; destruct_and?; auto using step_name, step_hiding. Qed.

Local Instance eq_compatible : Compatible eq.
Proof. split; congruence. Qed.

Lemma disjoint_observable P t u : disjoint_steps P t u → clock_of (act t) = None → clock_of (act u) = None →
  act t ≠ Tau → act u ≠ Tau → among (predicted u full) (act t) ∧ among (predicted t full) (act u).
Proof.
  induction 1; simpl; intros Kt Ku Vt Vu; try (by destruct l); try (by destruct l1); try tauto.
  - auto using among_right, among_potential.
  - destruct IHdisjoint_steps; auto using among_left.
  - destruct IHdisjoint_steps; auto using among_left.
  - destruct IHdisjoint_steps; auto. destruct (act t), (act u); [done..|].
    split; (split; [done|]); by apply not_true_is_false.
  - destruct (disjoint_are_steps P t u), IHdisjoint_steps; [done..|]. split; by apply (among_hiding P).
Qed.

Lemma disjoint_reconverge P t u : disjoint_steps P t u → clock_of (act t) = None → clock_of (act u) = None →
  reconverge eq every_action t u.
Proof.
  induction 1 as [| |P Q t u D IH|P Q t u D IH|P Q l s t u D IH Su ? Hl|P Q l s t u St D IH ? Hl
    |P Q l1 l2 t1 t2 u1 u2 DP IHP DQ IHQ H1 H2|P A t u D IH|P H t u D IH|]; simpl; intros K1 K2.
  - apply (reconverge_sym eq). auto.
  - by apply (one_each eq).
  - destruct IH as (t' & u' & ? & ? & ? & ? & ?); [done..|]. exists (lone_left t' Q), (lone_left u' Q). simpl.
    split_and!; auto using (passes_residual every_action t' t), (passes_residual every_action u' u). congruence.
  - destruct IH as (t' & u' & ? & ? & ? & ? & ?); [done..|]. exists (lone_right P t'), (lone_right P u'). simpl.
    split_and!; auto using (passes_residual every_action t' t), (passes_residual every_action u' u). congruence.
  - destruct (handshake _ _ _ Hl K2) as (_ & _ & _ & ? & ?), (disjoint_are_steps _ _ _ D).
    destruct IH as (s' & t' & ? & ? & ? & ? & ?); [done..|]. exists (lone_left s' (target u)), (joint l t' u). simpl.
    split_and!; [eauto using passes_after| |auto|by apply (residual_joint every_action)|congruence].
    apply step_joint; [done..|]. by apply (meet_residual every_action P Q l t u).
  - destruct (handshake _ _ _ Hl K2) as (_ & _ & _ & ? & ?), (disjoint_are_steps _ _ _ D).
    destruct IH as (s' & u' & ? & ? & ? & ? & ?); [done..|]. exists (lone_right (target t) s'), (joint l t u'). simpl.
    split_and!; [eauto using passes_after| |auto|by apply (residual_joint every_action)|congruence].
    apply step_joint; [done..|]. by apply (meet_residual every_action P Q l t u).
  - destruct (handshake _ _ _ H1 K1) as (_ & _ & _ & ? & ?), (handshake _ _ _ H2 K2) as (_ & _ & _ & ? & ?).
    destruct (disjoint_are_steps _ _ _ DP), (disjoint_are_steps _ _ _ DQ).
    apply (both_joint eq every_action _ P Q); try done; auto.
  - destruct IH as (t' & u' & ? & ? & R1 & R2 & ?); [done..|]. exists (restricted A t'), (restricted A u'). simpl.
    split_and!; auto using residual_restricted; [..|congruence].
    + apply step_restricted; [done|]. by destruct R1 as [-> _].
    + apply step_restricted; [done|]. by destruct R2 as [-> _].
  - destruct IH as (t' & u' & ? & ? & R1 & R2 & ?); [done..|]. exists (under_hiding H t'), (under_hiding H u'). simpl.
    split_and!; auto using residual_hiding; [..|congruence].
    + apply step_hiding; [done|]. by destruct R1 as [-> _].
    + apply step_hiding; [done|]. by destruct R2 as [-> _].
  - auto.
Qed.

(** If neither is a visible tick, the pair is observable, and both orders end in the very same process. *)
Theorem disjoint_steps_commute P t u : disjoint_steps P t u → clock_of (act t) = None → clock_of (act u) = None →
  (act t ≠ Tau → act u ≠ Tau → among (predicted u full) (act t) ∧ among (predicted t full) (act u)) ∧
  reconverge eq every_action t u.
Proof. eauto using disjoint_observable, disjoint_reconverge. Qed.

End Disjoint.
