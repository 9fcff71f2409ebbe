(** One term for many that the laws relate: names unfolded, parts sorted, and each restriction over no more parts than it must. *)

From Coherer Require Export Tables Order.

Section Canonical.
Context {M : model} {T : tables}.

Definition touches (A : list channel) (P : process) := negb (apart_from (channels_in P) A).

(** [parallel parts \ A], as a list of parts. *)
Definition enclose (A : list channel) (parts : list process) : list process :=
  match partition (touches A) parts with
  | ([], outside) => outside
  | (inside, outside) =>
      let P := parallel (sort inside) in
      let used := channels_in P in
      (P \ filter (λ a, mem a used) A) :: outside
  end.

Fixpoint parts_with (known : string → list process) (P : process) : list process :=
  match P with
  | Zero [] => []
  | Par P Q => parts_with known P ++ parts_with known Q
  | Restrict P A => enclose A (parts_with known P)
  | Hide P H => [parallel (sort (parts_with known P)) // H]
  | Name p => known p
  | _ => [P]
  end.
Definition parts_of := unfolding parts_with [].
Definition canonical (P : process) := parallel (sort (parts_of P)).

Lemma parallel_app ps qs : laws (parallel (ps ++ qs)) (parallel ps ∥ parallel qs).
Proof. induction ps as [|P ps IH]; simpl; [by rewrite law_comm, law_unit|]. by rewrite IH, law_assoc. Qed.
Lemma parallel_permutes ps qs : Permutation ps qs → laws (parallel ps) (parallel qs).
Proof.
  induction 1 as [| |P Q ps|]; simpl; [done|by f_equiv| |by etransitivity]. by rewrite <- !law_assoc, (law_comm P Q).
Qed.
Lemma parallel_sort ps : laws (parallel (sort ps)) (parallel ps).
Proof. apply parallel_permutes, sort_permutes. Qed.

Lemma restrict_twice P A B : laws (P \ A \ B) (P \ B \ A).
Proof.
  rewrite (law_merge P A B (A ++ B)), (law_merge P B A (A ++ B)); [done| |done]. intros x. rewrite !in_app_iff. tauto.
Qed.
Lemma restrict_same P A B : (∀ a, free a P → In a A ↔ In a B) → laws (P \ A) (P \ B).
Proof.
  intros E. rewrite <- (law_drop (P \ A) B), restrict_twice; [apply law_drop|]; intros a F; inv F; firstorder.
Qed.

Hypothesis exact : exact_tables.

Lemma partition_laws A parts inside outside : partition (touches A) parts = (inside, outside) →
  laws (parallel parts) (parallel inside ∥ parallel outside) ∧ unused A (parallel outside).
Proof.
  revert inside outside. induction parts as [|P parts IH]; simpl; intros inside outside.
  - intros [= <- <-]. split; [symmetry; apply law_unit|inversion 1].
  - destruct (partition (touches A) parts) as [ins outs]. destruct (IH _ _ eq_refl) as [L U].
    destruct (touches A P) eqn:E; intros [= <- <-]; simpl; rewrite L.
    + by rewrite law_assoc.
    + split; [by rewrite <- !law_assoc, (law_comm P)|]. apply negb_false_iff in E. rewrite apart_from_true in E.
      intros a F. inv F; auto using (exact_channels exact).
Qed.

Lemma enclose_laws A parts : laws (parallel parts \ A) (parallel (enclose A parts)).
Proof.
  unfold enclose. destruct (partition (touches A) parts) as [inside outside] eqn:E.
  apply partition_laws in E as [-> U]. destruct inside as [|P inside].
  - simpl. rewrite law_comm, law_unit. by apply law_drop.
  - rewrite <- law_grow by done. apply law_par. rewrite <- (parallel_sort (P :: inside)). apply restrict_same.
    intros a ?%(exact_channels exact). rewrite filter_In, mem_true. tauto.
Qed.

Lemma parts_laws P : laws P (parallel (parts_of P)).
Proof.
  revert P. apply (unfolding_ind parts_with [] (λ P parts, laws P (parallel parts)) exact).
  2: { intros p parts <-. apply law_unfold. }
  intros known P. induction P as [[]| | |P IHP Q IHQ|P IH A|P IH H|p]; simpl; intros K; rewrite ?law_unit; try done.
  - setoid_rewrite in_app_iff in K. rewrite parallel_app. f_equiv; auto.
  - rewrite <- enclose_laws. apply law_restrict. auto.
  - apply law_hide. rewrite parallel_sort. auto.
  - auto.
Qed.

Lemma canonical_laws P : laws P (canonical P).
Proof. unfold canonical. rewrite parallel_sort. apply parts_laws. Qed.

Lemma identical_laws P Q : identical (canonical P) (canonical Q) = true → laws P Q.
Proof. intros E%identical_true. by rewrite (canonical_laws P), E, <- canonical_laws. Qed.

End Canonical.
