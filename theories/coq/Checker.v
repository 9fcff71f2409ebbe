(** The checker's entry points. Each theorem turns a computation into a verdict. *)

From Coherer Require Export Compositions Refutations.

Definition class_test {M : model} {T : tables} (bound : nat) (φ : property) (P : process) :=
  let throughout test := match class_of (λ _, true) bound P with Some states => every test states | None => false end in
  match φ with
  | Coherent => settled (class_summary bound P)
  | Observable => throughout observable_test
  | DeadlockFree => throughout live_test
  | UniqueNormalForm => throughout (unique_test bound)
  end.

Theorem by_class bound M φ P : with_tables M (λ T, class_test bound φ P) = true → holds M φ P.
Proof.
  intros (T & exact & K)%with_tables_true. pose proof (exact_model exact) as well. apply holds_by_laws.
  destruct φ; cbn [class_test has_property] in *; [by apply (settled_coherent exact _ _ (class_described bound exact P))|..].
  all: destruct (class_of _ bound P) as [states|] eqn:Class; [|done].
  - apply (class_always exact _ _ _ _ _ Class (observable_lawful well) (observable_test_true exact) K).
  - apply (class_always exact _ _ _ _ _ Class (live_lawful well) (live_test_true exact) K).
  - apply (class_always exact _ _ _ _ _ Class (unique_lawful well) (unique_test_true exact bound) K).
Qed.

Theorem by_copies bound groups f M φ : in_range f →
  with_tables M (λ T, follows_from_coherence φ &&& settled (family_summary bound groups f)) = true → holds M φ (instance f).
Proof.
  intros Range (T & exact & [? K]%and_true)%with_tables_true. apply (holds_by_coherence (exact_model exact)); [|done].
  by apply (settled_coherent exact _ _ (family_described bound groups exact f Range)).
Qed.

Theorem by_composition bound groups M φ P :
  with_tables M (λ T, follows_from_coherence φ &&& settled (parts_summary bound groups P)) = true → holds M φ P.
Proof. apply (by_copies bound groups (Fixed P) M φ I). Qed.

Theorem by_trace trace f M φ P :
  with_tables M (λ T, refutation_test (λ _ _, false) φ P trace f) = true → fails_modulo_anything M φ P.
Proof. intros (T & exact & K)%with_tables_true congruent. by eapply refutation_test_true, K. Qed.

Theorem by_trace_and_difference depth trace f M φ P :
  with_tables M (λ T, refutation_test (told_apart depth) φ P trace f) = true → fails M φ P.
Proof.
  intros (T & exact & K)%with_tables_true congruent B. eapply refutation_test_true, K; [done|].
  intros X Y. by apply told_apart_true.
Qed.

Lemma checked_model M : with_tables M (λ _, true) = true → well_formed_model.
Proof. intros (T & [] & _)%with_tables_true. done. Qed.

(** No process has both verdicts. *)
Theorem verdicts_exclude M φ P : well_formed_model → holds M φ P → ¬ fails M φ P.
Proof. intros well H F. apply (F laws); [by apply laws_bisimulation|]. apply H. by intros ? ?. Qed.

(** Leaves the computation to [Qed], where Coq's kernel runs it. *)
Ltac run_checker := vm_cast_no_check (eq_refl true).
