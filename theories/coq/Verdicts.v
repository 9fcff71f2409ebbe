(** What an exported theorem says. With Calculus.v, this is all that its reader has to read.

    The paper leaves ≅ open. A proof holds for every ≅ that has a few laws of structural congruence, and a refutation
    for every ≅ that is a bisimulation. *)

From Coherer Require Export Calculus.

Section Laws.
Context {M : model}.

Definition channel_of (l : label) : list channel := match l with Input a | Output a => [a] | Tick _ => [] end.
Definition channels_of (α : action) (L : list label) :=
  match α with Visible l => channel_of l | Tau => [] end ++ flat_map channel_of L.

(** The channel is free in the process. Blockers count. *)
Inductive free (a : channel) : process → Prop :=
| free_now α L P : In a (channels_of α L) → free a (α ∶ L · P)
| free_later α L P : free a P → free a (α ∶ L · P)
| free_sum_left P Q : free a P → free a (P + Q)
| free_sum_right P Q : free a Q → free a (P + Q)
| free_par_left P Q : free a P → free a (P ∥ Q)
| free_par_right P Q : free a Q → free a (P ∥ Q)
| free_restrict P A : free a P → ¬ In a A → free a (P \ A)
| free_hide P H : free a P → free a (P // H)
| free_name p : free a (body p) → free a (Name p).

Definition unused (A : list channel) (P : process) := ∀ a, free a P → ¬ In a A.

(** The laws that the checker uses. None applies under a prefix or in a sum, and none renames. *)
Inductive laws : process → process → Prop :=
| law_refl P : laws P P
| law_sym P Q : laws P Q → laws Q P
| law_trans P Q R : laws P Q → laws Q R → laws P R
| law_par P P' Q : laws P P' → laws (P ∥ Q) (P' ∥ Q)
| law_restrict P P' A : laws P P' → laws (P \ A) (P' \ A)
| law_hide P P' H : laws P P' → laws (P // H) (P' // H)
| law_unfold p : laws (Name p) (body p)
| law_comm P Q : laws (P ∥ Q) (Q ∥ P)
| law_assoc P Q R : laws ((P ∥ Q) ∥ R) (P ∥ Q ∥ R)
| law_unit P : laws (P ∥ Zero []) P
| law_merge P A B C : same_set (A ++ B) C → laws (P \ A \ B) (P \ C)
| law_drop P A : unused A P → laws (P \ A) P
| law_grow P Q A : unused A Q → laws ((P \ A) ∥ Q) (P ∥ Q \ A).

Definition has_laws (congruent : process → process → Prop) := ∀ P Q, laws P Q → congruent P Q.

(** Related processes have the same iA*, and match each other's actions. *)
Definition bisimulation (congruent : process → process → Prop) := ∀ P Q, congruent P Q →
  congruent Q P ∧ potential P ⊑ potential Q ∧
  ∀ t, step P t → ∃ u, step Q u ∧ act u = act t ∧ congruent (target t) (target u).

End Laws.

Inductive property := Coherent | Observable | DeadlockFree | UniqueNormalForm.

Definition has_property (M : model) (congruent : process → process → Prop) (φ : property) : process → Prop :=
  match φ with
  | Coherent => coherent congruent
  | Observable => observable congruent
  | DeadlockFree => deadlock_free
  | UniqueNormalForm => unique_normal_form congruent
  end.

Definition holds (M : model) φ P := ∀ congruent, has_laws congruent → has_property M congruent φ P.
Definition fails (M : model) φ P := ∀ congruent, bisimulation congruent → ¬ has_property M congruent φ P.

(** Most refutations depend on no law at all. *)
Definition fails_modulo_anything (M : model) φ P := ∀ congruent, ¬ has_property M congruent φ P.
