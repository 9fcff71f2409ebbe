(** Theorem 1 of the paper is false as printed: a repeated tick may predict more than the first. *)

From Coherer Require Import Checker.

Definition unsteady_model : model := [
  ("One", (["c"], #"c" ∶ [] · Name "One"));
  ("P", (["c"], #"c" ∶ [] · Name "P'"));
  ("P'", (["c"], (#"c" ∶ [] · Name "P'" + ?"a" ∶ [?"a"] · Name "One")%process));
  ("Q", (["c"], #"c" ∶ [!"a"] · Name "Q"))].
Local Existing Instance unsteady_model.

Theorem counterexample :
  well_formed_model ∧ holds unsteady_model Coherent (Name "P") ∧ holds unsteady_model Coherent (Name "Q") ∧
  fails_modulo_anything unsteady_model Coherent (Name "P" ∥ Name "Q").
Proof.
  split_and!; [apply checked_model|apply (by_class 3)|apply (by_class 1)|apply (by_trace [] (OpenDiamond 0 0))]; run_checker.
Qed.

Theorem theorem_1_is_false congruent : has_laws congruent →
  ¬ ∀ P Q, well_formed P → well_formed Q → coherent congruent P → coherent congruent Q → coherent congruent (P ∥ Q).
Proof.
  intros L Theorem1. destruct counterexample as (_ & HP & HQ & Whole).
  apply (Whole congruent), Theorem1; [done|done|by apply HP|by apply HQ].
Qed.
