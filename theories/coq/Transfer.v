(** Each property passes along the laws, and from a finer ≅ to a coarser one. *)

From Coherer Require Export Laws NormalForms.

Section Transfer.
Context {M : model}.
Hypothesis well : well_formed_model.

Definition lawful (φ : process → Prop) := ∀ P Q, laws P Q → φ P → φ Q.

Lemma step_back P Q u : laws P Q → step Q u → ∃ t, step P t ∧ alike u t.
Proof. intros L. by apply laws_step. Qed.

Lemma always_lawful φ : lawful φ → lawful (always φ).
Proof.
  intros Hφ P Q L A R D. revert P L A. induction D as [|Q u R S _ IH]; intros X L A; [eauto|].
  destruct (step_back _ _ _ L S) as (t & ? & _ & _ & _ & ?). apply (IH (target t)); [done|by eapply always_step].
Qed.

Lemma alike_within t u C l : alike t u → within (blocked u) C l ↔ within (blocked t) C l.
Proof. intros (_ & E & _). unfold within. by setoid_rewrite E. Qed.
Lemma alike_blocks t u α : alike t u → blocks u α ↔ blocks t α.
Proof. destruct α; [done|apply alike_within]. Qed.

Lemma observable_lawful : lawful (observable_at laws).
Proof.
  intros P Q L O u1 u2 (t1 & S1 & E1 & _ & I1 & T1)%(step_back _ _ _ L) (t2 & S2 & E2 & _ & I2 & T2)%(step_back _ _ _ L).
  rewrite <- E1, <- E2, T1, T2. intros D V1 V2. destruct (O t1 t2 S1 S2 D V1 V2).
  destruct (act t1), (act t2); [done..|]. split; [by apply I2|by apply I1].
Qed.

Lemma alike_residual b t' t u' u : alike t' u' → alike u t → residual b t' t → residual b u' u.
Proof.
  intros A' A (E & HB & Hι). pose proof A' as (E' & _ & I' & _). pose proof A as (Ea & _ & I & _).
  split_and!; [congruence| |].
  - intros C l. rewrite (alike_within _ _ _ _ A'), <- (alike_within _ _ _ _ A). apply HB.
  - rewrite <- Ea. intros ? C l. rewrite I', <- I. by apply Hι.
Qed.

Lemma diamond_lawful k b : lawful (diamond_of laws k b).
Proof.
  intros P Q L D u1 u2 (t1 & S1 & A1)%(step_back _ _ _ L) (t2 & S2 & A2)%(step_back _ _ _ L) K I.
  pose proof A1 as (E1 & _ & _ & T1). pose proof A2 as (E2 & _ & _ & T2).
  destruct (D t1 t2 S1 S2) as (t1' & t2' & S1' & S2' & R1 & R2 & End); [congruence| |].
  { unfold independent. by rewrite E1, E2, (alike_blocks _ _ _ A1), (alike_blocks _ _ _ A2), <- T1, <- T2. }
  destruct (step_back _ _ _ T2 S1') as (u1' & ? & A1'), (step_back _ _ _ T1 S2') as (u2' & ? & A2').
  exists u1', u2'. split_and!; eauto using alike_residual.
  destruct A1' as (_ & _ & _ & <-), A2' as (_ & _ & _ & <-). done.
Qed.

Lemma self_blocking_lawful c : lawful (self_blocking c).
Proof.
  intros P Q L G u (t & S & A)%(step_back _ _ _ L) E. apply (alike_blocks _ _ (Tick c) A), G; [done|].
  destruct A. congruence.
Qed.

Lemma live_lawful : lawful live.
Proof.
  intros P Q L [[t (u & ? & _)%(laws_step well _ _ _ L)]|N]; [left; eauto|right]. by rewrite <- (laws_active _ _ L).
Qed.

Lemma laws_keep_reductions : keeps_reductions laws.
Proof. intros P Q t L (u & ? & ? & _ & _ & ?)%(laws_step well _ _ _ L) ?. exists u. split_and!; [done|congruence|done]. Qed.

Lemma unique_lawful : lawful (unique_at laws).
Proof.
  intros P Q L%law_sym U N1 N2 R1 R2.
  destruct (reduces_congruent laws laws_keep_reductions _ _ _ R1 L) as (N1' & ? & ->).
  destruct (reduces_congruent laws laws_keep_reductions _ _ _ R2 L) as (N2' & ? & ->). by apply U.
Qed.

(** A finer congruence only adds obligations. *)
Theorem holds_by_laws φ P : has_property M laws φ P → holds M φ P.
Proof.
  intros H congruent L.
  assert (observable laws P → observable congruent P).
  { intros O Q HQ t1 t2 S1 S2 D. apply (O Q HQ t1 t2 S1 S2). destruct D; auto. }
  destruct φ; simpl in *; [|auto|done|].
  - destruct H as [O D]. split; [auto|]. intros Q HQ t1 t2 S1 S2 [? I].
    destruct (D Q HQ t1 t2 S1 S2) as (u1 & u2 & ? & ? & ? & ? & ?); [|exists u1, u2; auto 6].
    split; [done|]. destruct I as [?|[? ?]]; auto 6.
  - intros Q HQ N1 N2 R1 R2 N. apply (H Q HQ N1 N2 R1 R2). auto.
Qed.

Definition follows_from_coherence (φ : property) := match φ with DeadlockFree => false | _ => true end.

Lemma holds_by_coherence φ P : coherent laws P → follows_from_coherence φ = true → holds M φ P.
Proof.
  intros C F. apply holds_by_laws. destruct φ; [done|apply C|done|].
  by apply (coherent_unique_normal_form laws laws_keep_reductions).
Qed.

End Transfer.
