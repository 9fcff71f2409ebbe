(** An example to follow: the paper's store is coherent with any number of readers.

    The checker shows each part coherent, and the preservation rule does the rest. *)

From Coherer Require Import Checker.

Definition store_model : model := [
  ("Store", (["c"], (?"r" ∶ [?"w"] · Name "Store" + ?"w" ∶ [?"w"] · Name "Full")%process));
  ("Full", (["c"], #"c" ∶ [#"c"] · Name "Store"));
  ("Reader", (["c"], !"r" ∶ [!"r"] · !"seen" ∶ [!"seen"] · #"c" ∶ [#"c"] · Name "Reader"))].
Local Existing Instance store_model.

Definition shared (n : nat) := Name "Store" ∥ copies n (Name "Reader") \ ["r"].

Lemma well : well_formed_model.
Proof. apply checked_model. run_checker. Qed.

(** A class of at most two states, and one of at most three. *)
Lemma store_coherent : coherent laws (Name "Store").
Proof. apply (by_class 2 store_model Coherent); [run_checker|by intros ? ?]. Qed.
Lemma reader_coherent : coherent laws (Name "Reader").
Proof. apply (by_class 3 store_model Coherent); [run_checker|by intros ? ?]. Qed.

(** The store's tick blocks itself. By hand: its derivatives are itself and [Full]. *)
Lemma store_guarded : guarded "c" (Name "Store").
Proof.
  assert (∀ Q t, Q = Name "Store" ∨ Q = Name "Full" → step Q t →
    (target t = Name "Store" ∨ target t = Name "Full") ∧ (act t = #"c" → blocks t #"c")) as Steps.
  { intros Q t [-> | ->] S; inv S; cbn in *.
    all: repeat match goal with S : step _ _ |- _ => inv S end.
    all: split; [auto|intros E; try discriminate E]. apply within_full. by left. }
  split; [by left|]. intros Q D t S. apply (Steps Q); [|done].
  apply (derivative_keeps (λ Q, Q = Name "Store" ∨ Q = Name "Full") (Name "Store")); [|auto|done].
  intros R u ? ?. by apply (Steps R).
Qed.

Theorem store_with_readers n : holds store_model Coherent (shared n).
Proof.
  apply holds_by_laws, (preservation_by_restriction laws).
  assert (∀ φ : process → Prop, φ (Name "Store") → φ (Name "Reader") →
    Forall φ (Name "Store" :: repeat (Name "Reader") n)) as Parts.
  { intros φ ? ?. constructor; [done|]. apply Forall_forall. by intros ? ->%repeat_spec. }
  apply (preservation laws well (Name "Store" :: repeat (Name "Reader") n)).
  - by apply Parts.
  - apply Parts; [apply store_coherent|apply reader_coherent].
  - intros c. right. destruct (string_dec "c" c) as [<-|].
    + left. left. apply store_guarded.
    + right. apply Parts; (apply (clockless_steady laws well); [done|by intros [|[]]]).
Qed.

(** The same in one computation, as [coherer export] writes it. *)
Theorem store_with_readers_computed n : holds store_model Coherent (shared n).
Proof.
  apply (by_copies 3 [] (Under (Beside (Fixed (Name "Store")) (Copies 0 n (Name "Reader"))) ["r"])).
  - simpl. lia.
  - run_checker.
Qed.
