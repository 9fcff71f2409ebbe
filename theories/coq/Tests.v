(** Tests on labels, blockings and finite predictions, each proved exact. *)

From Coherer Require Export Facts.

(** [vm_compute] evaluates both operands of [&&], so the checker has lazy connectives. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Definition every {X} (f : X → bool) := fix go xs := match xs with [] => true | x :: rest => f x &&& go rest end.
Definition some {X} (f : X → bool) := fix go xs := match xs with [] => false | x :: rest => f x ||| go rest end.
Definition is_nil {X} (xs : list X) := match xs with [] => true | _ => false end.

(** Goes into the two cases of [if b then Some _ else None]. *)
Ltac case_test E := match goal with |- context [if ?b then Some _ else None] => destruct b eqn:E end.

Lemma and_true (a b : bool) : a &&& b = true ↔ a = true ∧ b = true.
Proof. apply andb_true_iff. Qed.
Lemma or_true (a b : bool) : a ||| b = true ↔ a = true ∨ b = true.
Proof. apply orb_true_iff. Qed.
Lemma not_true (a : bool) : negb a = true ↔ ¬ a = true.
Proof. by destruct a. Qed.
Lemma every_true {X} f (xs : list X) : every f xs = true ↔ ∀ x, In x xs → f x = true.
Proof. apply forallb_forall. Qed.
Lemma some_true {X} f (xs : list X) : some f xs = true ↔ ∃ x, In x xs ∧ f x = true.
Proof. apply existsb_exists. Qed.

Definition label_eqb (l k : label) :=
  match l, k with Input a, Input b | Output a, Output b | Tick a, Tick b => String.eqb a b | _, _ => false end.
Definition action_eqb (α β : action) :=
  match α, β with Tau, Tau => true | Visible l, Visible k => label_eqb l k | _, _ => false end.
Definition clock_eqb (k k' : option clock) :=
  match k, k' with None, None => true | Some c, Some d => String.eqb c d | _, _ => false end.
Definition subset (xs ys : list string) := every (λ x, mem x ys) xs.
Definition apart_from (xs ys : list string) := every (λ x, negb (mem x ys)) xs.

Lemma label_eqb_true l k : label_eqb l k = true ↔ l = k.
Proof. destruct l, k; simpl; rewrite ?String.eqb_eq; naive_solver. Qed.
Lemma action_eqb_true α β : action_eqb α β = true ↔ α = β.
Proof. destruct α, β; simpl; rewrite ?label_eqb_true; naive_solver. Qed.
Lemma clock_eqb_true k k' : clock_eqb k k' = true ↔ k = k'.
Proof. destruct k, k'; simpl; rewrite ?String.eqb_eq; naive_solver. Qed.
Lemma subset_true xs ys : subset xs ys = true ↔ ∀ x, In x xs → In x ys.
Proof. unfold subset. rewrite every_true. by setoid_rewrite mem_true. Qed.
Lemma apart_from_true xs ys : apart_from xs ys = true ↔ ∀ x, In x xs → ¬ In x ys.
Proof. unfold apart_from. rewrite every_true. setoid_rewrite not_true. by setoid_rewrite mem_true. Qed.
Lemma has_label l L : some (label_eqb l) L = true ↔ In l L.
Proof. rewrite some_true. setoid_rewrite label_eqb_true. naive_solver. Qed.

Definition ticks_test (C : list clock) (α : action) := match clock_of α with Some c => mem c C | None => false end.
Lemma ticks_test_true C α : ticks_test C α = true ↔ ticks (listed C) α.
Proof. unfold ticks_test, ticks. destruct (clock_of α); [apply mem_true|done]. Qed.

(** * Finite predictions *)

(** Each label comes with the ticks on the way to it, and is predicted at every horizon that has none of them. *)
Definition forecast := list (label * list clock).
Definition meaning (T : forecast) : prediction := λ C l, ∃ D, In (l, D) T ∧ ∀ c, In c D → ¬ C c.
Definition agree (ι : prediction) (T : forecast) := ∀ C l, ι C l ↔ meaning T C l.

Definition restrict_forecast A (T : forecast) : forecast := filter (λ r, negb (on_channels A (fst r))) T.
Definition hide_forecast H (T : forecast) : forecast :=
  map (λ r, (fst r, minus (snd r) H)) (filter (λ r, negb (on_clocks H (fst r))) T).
Definition behind (α : action) (T : forecast) : forecast :=
  match clock_of α with Some c => map (λ r, (fst r, c :: snd r)) T | None => T end.
Definition at_once (L : list label) : forecast := map (λ l, (l, [])) L.

Lemma meaning_nil C l : meaning [] C l ↔ False.
Proof. unfold meaning. naive_solver. Qed.
Lemma meaning_app T U C l : meaning (T ++ U) C l ↔ meaning T C l ∨ meaning U C l.
Proof. unfold meaning. setoid_rewrite in_app_iff. naive_solver. Qed.
Lemma meaning_restrict A T C l : meaning (restrict_forecast A T) C l ↔ meaning T C l ∧ on_channels A l = false.
Proof. unfold meaning, restrict_forecast. setoid_rewrite filter_In. setoid_rewrite negb_true_iff. naive_solver. Qed.
Lemma meaning_hide H T C l : meaning (hide_forecast H T) C l ↔ meaning T (without C H) l ∧ on_clocks H l = false.
Proof.
  unfold meaning, hide_forecast. setoid_rewrite in_map_iff. setoid_rewrite filter_In. setoid_rewrite negb_true_iff. split.
  - intros (? & ([k D] & [= <- <-] & ? & ?) & Off). split; [|done]. exists D. split; [done|].
    intros c ? []. by apply (Off c); [apply in_minus|].
  - intros [(D & ? & Off) ?]. exists (minus D H). split; [by exists (l, D)|]. intros c []%in_minus ?. by apply (Off c).
Qed.
Lemma meaning_behind α T C l : meaning (behind α T) C l ↔ ¬ ticks C α ∧ meaning T C l.
Proof.
  unfold behind, ticks. destruct (clock_of α) as [c|]; [|tauto]. unfold meaning. setoid_rewrite in_map_iff. split.
  - intros (? & ([k D] & [= <- <-] & ?) & Off). simpl in Off. eauto 8.
  - intros (? & D & ? & ?). exists (c :: D). split; [by exists (l, D)|]. intros ? [<-|]; auto.
Qed.
Lemma meaning_at_once L C l : meaning (at_once L) C l ↔ In l L.
Proof.
  unfold meaning, at_once. setoid_rewrite in_map_iff. split; [naive_solver|]. intros ?. exists []. split; [eauto|done].
Qed.

Definition covered (T : forecast) (r : label * list clock) :=
  some (λ s, label_eqb (fst s) (fst r) &&& subset (snd s) (snd r)) T.
Definition forecast_below (T U : forecast) := every (covered U) T.

Lemma forecast_below_true T U : forecast_below T U = true ↔ meaning T ⊑ meaning U.
Proof.
  unfold forecast_below, covered. rewrite every_true. setoid_rewrite some_true. setoid_rewrite and_true.
  setoid_rewrite label_eqb_true. setoid_rewrite subset_true. split.
  - intros K C l (D & ([k E] & ? & ? & ?)%K & ?). simpl in *; subst. exists E. auto.
  - intros K [l D] ?. destruct (K (λ c, ¬ In c D) l) as (E & ? & Sub); [exists D; auto|].
    exists (l, E). split_and!; [done..|]. simpl. intros c ?%Sub. by destruct (in_or_not c D).
Qed.

Definition prune : forecast → forecast := fold_right (λ r T, if covered T r then T else r :: T) [].
Lemma meaning_prune T C l : meaning (prune T) C l ↔ meaning T C l.
Proof.
  induction T as [|r T IH]; [done|]. simpl. rewrite (meaning_app [r] T), <- IH.
  destruct (covered (prune T) r) eqn:E; [|apply (meaning_app [r])].
  assert (meaning [r] ⊑ meaning (prune T)) as K by (apply forecast_below_true; simpl; by rewrite E).
  specialize (K C l). tauto.
Qed.

Definition predicts_test (T : forecast) (α : action) := some (λ r, action_eqb (Visible (fst r)) α &&& is_nil (snd r)) T.
Lemma predicts_test_true ι T α : agree ι T → predicts_test T α = true ↔ among (ι full) α.
Proof.
  intros A. unfold predicts_test. rewrite some_true. setoid_rewrite and_true. setoid_rewrite action_eqb_true. split.
  - intros ([l []] & ? & <- & ?); [|done]. apply A. exists []. auto.
  - destruct α as [|l]; [done|]. intros ([|c D] & ? & Off)%A; [by exists (l, [])|]. by destruct (Off c); [left|].
Qed.

(** * Blocking *)

Definition every_entry (f : list clock → label → bool) (B : blocking) := every (λ e, every (f (fst e)) (snd e)) B.
Lemma every_entry_true f B : every_entry f B = true ↔ ∀ C l, entry B C l → f C l = true.
Proof.
  unfold every_entry. rewrite every_true. setoid_rewrite every_true. split.
  - intros K C l (L & ? & ?). by apply (K (C, L)).
  - intros K [C L] ? l ?. apply K. by exists L.
Qed.

Definition eschews_test (T : forecast) :=
  every_entry (λ C l, negb (some (λ r, label_eqb (fst r) (co l) &&& apart_from (snd r) C) T)).
Lemma eschews_test_true ι T B : agree ι T → eschews_test T B = true ↔ eschews ι B.
Proof.
  intros A. unfold eschews_test, eschews. rewrite every_entry_true.
  assert (∀ C k, some (λ r, label_eqb (fst r) k &&& apart_from (snd r) C) T = true ↔ ι (listed C) k) as K.
  { intros C k. rewrite (A _ _), some_true. setoid_rewrite and_true. setoid_rewrite label_eqb_true.
    setoid_rewrite apart_from_true. split; [intros ([? D] & ? & <- & ?); by exists D|intros (D & ? & ?); by exists (k, D)]. }
  setoid_rewrite not_true. by setoid_rewrite K.
Qed.

Definition blocks_test (B : blocking) (α : action) :=
  match α with Visible l => some (label_eqb l) (flat_map snd B) | Tau => false end.
Lemma blocks_test_true t α : blocks_test (blocked t) α = true ↔ blocks t α.
Proof. destruct α; [done|]. unfold blocks; simpl. by rewrite within_full, has_label. Qed.

Definition blocking_below (B B' : blocking) :=
  every_entry (λ C l, some (λ e, subset (fst e) C &&& some (label_eqb l) (snd e)) B') B.
Lemma blocking_below_true B B' : blocking_below B B' = true ↔ within B ⊑ within B'.
Proof.
  unfold blocking_below. rewrite every_entry_true. setoid_rewrite some_true. setoid_rewrite and_true.
  setoid_rewrite subset_true. setoid_rewrite has_label. split.
  - intros K C l (D & ([E L] & ? & ? & ?)%K & ?). exists E. split; [by exists L|auto].
  - intros K C l ?. destruct (K (listed C) l) as (E & (L & ? & ?) & ?); [by exists C|]. by exists (E, L).
Qed.
