(** Lemma 1: a coherent process has at most one normal form. *)

From Coherer Require Export Facts.

Section NormalForms.
Context {M : model} (congruent : process → process → Prop) `{!Equivalence congruent}.
Infix "≅" := congruent (at level 70).

(** The paper takes this of ≅ for granted. *)
Definition keeps_reductions := ∀ P Q t, P ≅ Q → step P t → act t = Tau →
  ∃ u, step Q u ∧ act u = Tau ∧ target t ≅ target u.
Hypothesis keeps : keeps_reductions.

Lemma reduces_congruent P Q N : reduces P N → P ≅ Q → ∃ N', reduces Q N' ∧ N ≅ N'.
Proof.
  intros R. revert Q. induction R as [N HN|P t N S E _ IH]; intros Q HQ.
  - exists Q. split; [|done]. constructor. intros t S E. symmetry in HQ.
    destruct (keeps _ _ _ HQ S E) as (u & ? & ? & _). by eapply HN.
  - destruct (keeps _ _ _ HQ S E) as (u & ? & ? & (N' & ? & ?)%IH). eauto.
Qed.

(** No silent step loses a normal form. *)
Lemma reduces_after P N t : reduces P N → always (diamond congruent) P → step P t → act t = Tau →
  ¬ ¬ ∃ N', reduces (target t) N' ∧ N ≅ N'.
Proof.
  intros R. revert t. induction R as [N HN|P u N Su Eu R IH]; intros t D St Et Goal; [by eapply HN|].
  assert (independent congruent u t) as I.
  { split; [congruence|]. right. split; [congruence|]. intros ?. eauto using reduces_congruent. }
  destruct (D P (derivative_now P) u t Su St I) as (u' & t' & Su' & St' & [Eu' _] & [Et' _] & Hend).
  apply (IH t'); [by eapply always_step|done|congruence|]. intros (N1 & R1 & ?).
  destruct (reduces_congruent _ _ _ R1 Hend) as (N2 & ? & ?). apply Goal. exists N2.
  split; [|by etransitivity]. eapply reduces_later; [done|congruence|done].
Qed.

Lemma diamond_unique P : always (diamond congruent) P → unique_at congruent P.
Proof.
  intros D N1 N2 R1 R2. revert N1 R1. induction R2 as [N HN|P t N S E _ IH]; intros N1 R1 Goal.
  - inv R1; [by apply Goal|by eapply HN].
  - apply (reduces_after _ _ _ R1 D S E). intros (N' & R' & ?).
    apply (IH (always_step _ _ _ D S) N' R'). intros ?. apply Goal. by etransitivity.
Qed.

Theorem coherent_unique_normal_form P : coherent congruent P → unique_normal_form congruent P.
Proof. intros [_ D] Q ?. eauto using diamond_unique, always_derivative. Qed.

(** As printed. Definition 4 asks whether two targets are congruent, so without the excluded middle
    the last step needs to know that the two normal forms are or are not. *)
Theorem lemma_1 P N1 N2 :
  coherent congruent P → reduces P N1 → reduces P N2 → N1 ≅ N2 ∨ ¬ N1 ≅ N2 → N1 ≅ N2.
Proof. intros [_ D] R1 R2 [?|?]; [done|]. by destruct (diamond_unique P D N1 N2 R1 R2). Qed.

End NormalForms.
