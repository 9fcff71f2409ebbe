(** The corrected preservation rule, for any number of parts and of clocks.

    The parts cannot be added one at a time, each result coherent: with several clocks, each may have its guard in
    another part. So the ticks of each clock are treated apart from the rest, which needs no side condition. *)

From Coherer Require Export Diamonds.

Section Preservation.
Context {M : model} (congruent : process → process → Prop) `{!Compatible congruent}.
Hypothesis well : well_formed_model.
Notation coherent := (coherent congruent).
Notation steady := (steady congruent).

(** Coherent, but perhaps for the diamonds of ticks. *)
Definition nearly_coherent P :=
  well_formed P ∧ observable congruent P ∧ always (diamond_of congruent None rendezvous) P.
Definition ticks_close c b := always (diamond_of congruent (Some c) b).

Lemma coherent_split P : well_formed P → coherent P ↔ nearly_coherent P ∧ ∀ c, ticks_close c rendezvous P.
Proof.
  intros W. split.
  - intros [O D]. split; [split_and!; [done..|]|intros c]; intros Q HQ t1 t2 ? ? _; by apply (D Q).
  - intros [(_ & O & D) T]. split; [done|]. intros Q HQ t1 t2 ? ?.
    destruct (clock_of (act t1)) as [c|] eqn:?; [by apply (T c Q)|by apply (D Q)].
Qed.

Lemma steady_closes c b P : steady c P → ticks_close c b P.
Proof.
  intros S Q HQ t1 t2 S1 S2 K I. destruct (S Q HQ t1 t2 S1 S2 K I) as (u1 & u2 & ? & ? & (? & ? & R1) & (? & ? & R2) & ?).
  specialize (R1 Logic.I). specialize (R2 Logic.I). by exists u1, u2.
Qed.

Lemma clockless_steady c P : well_formed P → ¬ In c (clocks P) → steady c P.
Proof.
  intros W N Q HQ t1 t2 S1 _ E%clock_of_some. destruct (derivative_stable well _ _ HQ W) as [? Same].
  destruct N. apply Same. by eapply step_clock.
Qed.

Lemma guarded_steady c P : well_formed P → observable congruent P → guarded c P → steady c P.
Proof.
  intros W O [_ G] Q HQ t1 t2 S1 S2 E%clock_of_some I. destruct (derivative_stable well _ _ HQ W) as [? _].
  destruct (independent_ticks congruent well Q t1 t2 c) as (_ & [] & _); auto. by apply (G Q).
Qed.

(** * Two parts *)

Lemma nearly_coherent_par P Q : nearly_coherent P → nearly_coherent Q → nearly_coherent (P ∥ Q).
Proof.
  intros (WP & OP & CP) (WQ & OQ & CQ). split_and!; [done| |]; intros R HR.
  all: apply derivative_par in HR as (P' & Q' & -> & DP & DQ).
  - destruct (derivative_stable well _ _ DP WP), (derivative_stable well _ _ DQ WQ). apply observable_at_par; auto.
  - apply plain_diamond_par; auto.
Qed.

Lemma ticks_close_par c b P Q : nearly_coherent P → nearly_coherent Q → ticks_close c b P → ticks_close c b Q →
  (In c (clocks P) → In c (clocks Q) → steady c P ∧ steady c Q) → ticks_close c b (P ∥ Q).
Proof.
  intros (WP & OP & _) (WQ & OQ & _) TP TQ Side R (P' & Q' & -> & DP & DQ)%derivative_par.
  destruct (derivative_stable well _ _ DP WP) as [? EP], (derivative_stable well _ _ DQ WQ) as [? EQ].
  apply tick_diamond_par; auto. intros ?%EP ?%EQ. destruct Side as [SP SQ]; auto.
Qed.

Lemma steady_par c P Q : nearly_coherent P → nearly_coherent Q → steady c P → steady c Q → steady c (P ∥ Q).
Proof. intros. apply ticks_close_par; auto. Qed.

Lemma guarded_par c P Q : well_formed P → well_formed Q → guarded c P ∨ guarded c Q → guarded c (P ∥ Q).
Proof.
  intros WP WQ G. split; [apply in_app_iff; destruct G as [[]|[]]; auto|].
  intros R (P' & Q' & -> & DP & DQ)%derivative_par.
  destruct (derivative_stable well _ _ DP WP) as [? EP], (derivative_stable well _ _ DQ WQ) as [? EQ].
  apply self_blocking_par. destruct G as [[?%EP G]|[?%EQ G]]; auto.
Qed.

(** * Any number of parts *)

Lemma nearly_coherent_zero C : nearly_coherent (Zero C).
Proof.
  split_and!; [done| |]; intros Q HQ t1 t2 S; inv HQ; match goal with S : step (Zero _) _ |- _ => inv S end.
Qed.

Lemma nearly_coherent_parallel parts : Forall nearly_coherent parts → nearly_coherent (parallel parts).
Proof. induction 1; simpl; auto using nearly_coherent_zero, nearly_coherent_par. Qed.

Lemma steady_parallel c parts : Forall nearly_coherent parts → Forall (steady c) parts → steady c (parallel parts).
Proof.
  induction 1; intros S; inv S; simpl; [apply clockless_steady; simpl; auto|].
  auto using steady_par, nearly_coherent_parallel.
Qed.

Lemma well_formed_parallel parts : Forall well_formed parts → well_formed (parallel parts).
Proof. by induction 1. Qed.

Lemma guarded_parallel c parts : Forall well_formed parts → Exists (guarded c) parts → guarded c (parallel parts).
Proof. induction 1; intros G; inv G; simpl; auto using guarded_par, well_formed_parallel. Qed.

Lemma clocks_parallel c parts : In c (clocks (parallel parts)) → 1 ≤ length (filter (λ P, mem c (clocks P)) parts).
Proof.
  induction parts as [|P parts IH]; simpl; [done|]. rewrite in_app_iff, <- mem_true.
  destruct (mem c (clocks P)); simpl; [lia|]. intros []; [done|auto].
Qed.

Lemma alone_parallel c b parts : Forall nearly_coherent parts → Forall (ticks_close c b) parts →
  length (filter (λ P, mem c (clocks P)) parts) ≤ 1 → ticks_close c b (parallel parts).
Proof.
  induction 1 as [|P parts ? ? IH]; intros T One; inv T; simpl in *.
  - apply steady_closes, clockless_steady; simpl; auto.
  - apply ticks_close_par; auto using nearly_coherent_parallel.
    + apply IH; [done|]. destruct (mem c (clocks P)); simpl in *; lia.
    + intros E%mem_true ?%clocks_parallel. rewrite E in One. simpl in One. lia.
Qed.

Lemma coherent_parts parts : Forall well_formed parts → Forall coherent parts →
  Forall nearly_coherent parts ∧ ∀ c, Forall (ticks_close c rendezvous) parts.
Proof.
  rewrite !Forall_forall. intros W C. split; [|intros c; apply Forall_forall]; intros P ?; apply coherent_split; auto.
Qed.

Theorem preservation parts : Forall well_formed parts → Forall coherent parts →
  (∀ c, side_condition congruent c parts) → coherent (parallel parts).
Proof.
  intros W C Side. destruct (coherent_parts parts W C) as [N T]. pose proof (nearly_coherent_parallel _ N) as Whole.
  apply coherent_split; [apply Whole|]. split; [done|]. intros c. destruct (Side c) as [?|[?|?]].
  - by apply alone_parallel.
  - apply steady_closes, guarded_steady; [apply Whole..|]. by apply guarded_parallel.
  - by apply steady_closes, steady_parallel.
Qed.

(** The qualities of the whole, for use as a part of something larger. *)
Theorem preservation_of_qualities c parts : Forall well_formed parts → Forall coherent parts →
  (Exists (guarded c) parts → guarded c (parallel parts) ∧ steady c (parallel parts)) ∧
  (Forall (steady c) parts → steady c (parallel parts)).
Proof.
  intros W C. destruct (coherent_parts parts W C) as [N _]. pose proof (nearly_coherent_parallel _ N) as (? & ? & _).
  auto 6 using guarded_parallel, guarded_steady, steady_parallel.
Qed.

(** * Restriction *)

Lemma always_restrict (φ : process → Prop) P A : (∀ Q, φ Q → φ (Q \ A)) → always φ P → always φ (P \ A).
Proof. intros K HP R (P' & -> & ?)%derivative_restrict. auto. Qed.

Lemma nearly_coherent_restrict P A : nearly_coherent P → nearly_coherent (P \ A).
Proof.
  intros (? & ? & ?). split_and!; [done|..]; apply always_restrict; auto using observable_at_restrict, diamond_of_restrict.
Qed.
Lemma ticks_close_restrict c b P A : ticks_close c b P → ticks_close c b (P \ A).
Proof. apply always_restrict. auto using diamond_of_restrict. Qed.
Lemma guarded_restrict c P A : guarded c P → guarded c (P \ A).
Proof. intros []. split; [done|]. apply always_restrict; auto using self_blocking_restrict. Qed.

Theorem preservation_by_restriction P A :
  (coherent P → coherent (P \ A)) ∧ (∀ c, guarded c P → guarded c (P \ A)) ∧ (∀ c, steady c P → steady c (P \ A)).
Proof.
  split_and!; [|auto using guarded_restrict|intros c; apply ticks_close_restrict].
  intros [O D]. split; apply always_restrict; auto using observable_at_restrict.
  intros Q DQ t1 t2 S1 S2. eapply (diamond_of_restrict congruent _ _ Q); [|done..]. intros ? ? ? ? _. by apply DQ.
Qed.

End Preservation.
