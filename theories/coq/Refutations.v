(** The checker for refutations: it replays a trace on the term as it stands, and uses no law. *)

From Coherer Require Export Classes.

(** A number is a position in the list of [moves]. *)
Inductive flaw :=
| Unobservable (i j : nat)
| OpenDiamond (i j : nat)
| Deadlock
| NormalForms (first second : list nat).

Section Refutations.
Context {M : model} {T : tables}.

Fixpoint replay (follow : action → bool) (trace : list nat) (P : process) : option process :=
  match trace with
  | [] => Some P
  | i :: trace =>
      match nth_error (moves P) i with
      | Some m => if follow (move_act m) then replay follow trace (move_target m) else None
      | None => None
      end
  end.

(** Within so many steps, the two show different iA* or actions. *)
Fixpoint told_apart (depth : nat) (P Q : process) : bool :=
  negb (forecast_below (forecast_of P) (forecast_of Q)) ||| negb (forecast_below (forecast_of Q) (forecast_of P)) |||
  match depth with
  | O => false
  | S depth =>
      let unmatched ms ns :=
        some (λ m, every (λ n, negb (action_eqb (move_act n) (move_act m)) |||
                               told_apart depth (move_target m) (move_target n)) ns) ms in
      let ms := moves P in
      let ns := moves Q in
      unmatched ms ns ||| unmatched ns ms
  end.

(** A test that two processes are not congruent. *)
Variable differ : process → process → bool.

Definition unobservable_test (m n : move) :=
  negb (silent (move_act m)) &&& negb (silent (move_act n)) &&& negb (predict_each_other m n) &&&
  (negb (action_eqb (move_act m) (move_act n)) ||| differ (move_target m) (move_target n)).

Definition residual_moves (m taken : move) := filter (λ m', residual_test rendezvous_test m' m) (moves (move_target taken)).
Definition open_diamond_test (m n : move) :=
  clock_eqb (clock_of (move_act m)) (clock_of (move_act n)) &&&
  (non_blocking m n ||| action_eqb (move_act m) (move_act n) &&& differ (move_target m) (move_target n)) &&&
  let ms := residual_moves m n in
  every (λ n', every (λ m', differ (move_target n') (move_target m')) ms) (residual_moves n m).

Definition pair_test (test : move → move → bool) (Q : process) (i j : nat) :=
  match nth_error (moves Q) i, nth_error (moves Q) j with Some m, Some n => test m n | _, _ => false end.

Definition flaw_test (φ : property) (f : flaw) (Q : process) :=
  match φ, f with
  | (Coherent | Observable), Unobservable i j => pair_test unobservable_test Q i j
  | Coherent, OpenDiamond i j => pair_test open_diamond_test Q i j
  | DeadlockFree, Deadlock => is_nil (moves Q) &&& active_test Q
  | UniqueNormalForm, NormalForms first second =>
      match replay silent first Q, replay silent second Q with
      | Some N1, Some N2 => normal_test N1 &&& normal_test N2 &&& differ N1 N2
      | _, _ => false
      end
  | _, _ => false
  end.

Definition refutation_test φ (P : process) (trace : list nat) (f : flaw) :=
  match replay (λ _, true) trace P with Some Q => flaw_test φ f Q | None => false end.

Hypothesis exact : exact_tables.
Variable congruent : process → process → Prop.

Lemma told_apart_true depth P Q : bisimulation congruent → told_apart depth P Q = true → ¬ congruent P Q.
Proof.
  intros B. assert (∀ P Q, congruent P Q → forecast_below (forecast_of P) (forecast_of Q) = true) as Same.
  { intros X Y (_ & Less & _)%B. apply forecast_below_true. intros C l ?.
    by apply (exact_forecast exact), Less, (exact_forecast exact). }
  revert P Q. induction depth as [|depth IH]; intros P Q K PQ; pose proof (proj1 (B _ _ PQ)) as QP;
    cbn [told_apart] in K; rewrite (Same _ _ PQ), (Same _ _ QP) in K; [done|]. cbn [negb] in K.
  assert (∀ P Q, congruent P Q → ¬ some (λ m, every (λ n, negb (action_eqb (move_act n) (move_act m)) |||
    told_apart depth (move_target m) (move_target n)) (moves Q)) (moves P) = true) as Matched.
  { intros X Y (_ & _ & Match)%B (m & (t & St & Em & _ & Tm & _)%(step_of_move exact) & All)%some_true.
    destruct (Match t St) as (u & (n & Hn & En & _ & Tn & _)%(move_of_step exact) & ? & ?).
    rewrite every_true in All. specialize (All n Hn). rewrite or_true, not_true, action_eqb_true, Em, En, Tm, Tn in All.
    destruct All as [|?%IH]; done. }
  apply or_true in K as [K|K]; [apply (Matched _ _ PQ K)|apply (Matched _ _ QP K)].
Qed.

Lemma replay_derivative follow trace P Q : replay follow trace P = Some Q → derivative P Q.
Proof.
  revert P. induction trace as [|i trace IH]; simpl; intros P; [by intros [= <-]|].
  destruct (nth_error (moves P) i) as [m|] eqn:E; [|done]. destruct (follow _); [|done].
  apply nth_error_In, (step_of_move exact) in E as (t & ? & _ & _ & -> & _). eauto.
Qed.
Lemma replay_reduces trace P N : replay silent trace P = Some N → normal N → reduces P N.
Proof.
  revert P. induction trace as [|i trace IH]; simpl; intros P; [intros [= <-]; auto|].
  destruct (nth_error (moves P) i) as [m|] eqn:E; [|done]. destruct (silent _) eqn:Silent; [|done].
  apply silent_true in Silent. apply nth_error_In, (step_of_move exact) in E as (t & ? & Ea & _ & -> & _).
  rewrite Ea in Silent. eauto.
Qed.
Lemma pair_test_true test Q i j : pair_test test Q i j = true →
  ∃ m n t u, step Q t ∧ step Q u ∧ denotes m t ∧ denotes n u ∧ test m n = true.
Proof.
  unfold pair_test. destruct (nth_error _ i) as [m|] eqn:Em; [|done]. destruct (nth_error _ j) as [n|] eqn:En; [|done].
  apply nth_error_In, (step_of_move exact) in Em as (t & ? & ?), En as (u & ? & ?). by exists m, n, t, u.
Qed.

Hypothesis differ_true : ∀ P Q, differ P Q = true → ¬ congruent P Q.

Lemma unobservable_true Q i j : pair_test unobservable_test Q i j = true → ¬ observable_at congruent Q.
Proof.
  intros (m & n & t & u & St & Su & Dm & Dn & K)%pair_test_true O. specialize (O t u St Su). unfold unobservable_test in K.
  rewrite !and_true, or_true, !not_true, !silent_true, action_eqb_true, (predict_each_other_true _ _ _ _ Dm Dn) in K.
  destruct Dm as (Em & _ & Tm & _), Dn as (En & _ & Tn & _). rewrite Em, En, Tm, Tn in K.
  pose proof (differ_true (target t) (target u)). tauto.
Qed.

Lemma in_residual_moves m n t u t' : denotes m t → denotes n u → step (target u) t' → residual rendezvous t' t →
  ∃ m', In m' (residual_moves m n) ∧ move_target m' = target t'.
Proof.
  intros Dm (_ & _ & Tn & _) (m' & ? & D')%(move_of_step exact) R. exists m'. split; [|apply D'].
  apply filter_In. rewrite Tn. split; [done|]. by apply (residual_test_true _ _ _ _ _ _ rendezvous_test_true D' Dm).
Qed.

Lemma open_diamond_true Q i j : pair_test open_diamond_test Q i j = true → ¬ diamond congruent Q.
Proof.
  intros (m & n & t & u & St & Su & Dm & Dn & [K Open]%and_true)%pair_test_true D.
  destruct (D t u St Su) as (t' & u' & St' & Su' & Rt & Ru & End).
  { rewrite and_true, or_true, and_true, clock_eqb_true, action_eqb_true, (non_blocking_true _ _ _ _ Dm Dn) in K.
    destruct Dm as (Em & _ & Tm & _), Dn as (En & _ & Tn & _). rewrite Em, En, Tm, Tn in K.
    pose proof (differ_true (target t) (target u)). unfold independent. tauto. }
  destruct (in_residual_moves _ _ _ _ _ Dm Dn St' Rt) as (m' & Hm & Tm).
  destruct (in_residual_moves _ _ _ _ _ Dn Dm Su' Ru) as (n' & Hn & Tn).
  cbv zeta in Open. rewrite every_true in Open. specialize (Open n' Hn). rewrite every_true in Open.
  apply (differ_true _ _ (Open m' Hm)). by rewrite Tm, Tn.
Qed.

Lemma refutation_test_true φ P trace f : refutation_test φ P trace f = true → ¬ has_property M congruent φ P.
Proof.
  unfold refutation_test. destruct (replay _ trace P) as [Q|] eqn:D; [|done]. apply replay_derivative in D.
  destruct φ, f as [i j|i j| |first second]; cbn [flaw_test has_property]; try discriminate.
  - intros K%unobservable_true [O _]. auto.
  - intros K%open_diamond_true [_ C]. auto.
  - intros K%unobservable_true O. auto.
  - intros [Stuck ?%(active_test_true exact)]%and_true Live. destruct (Live Q D) as [[t S]|]; [|done].
    apply (move_of_step exact) in S as (m & ? & _). by destruct (moves Q).
  - destruct (replay silent first Q) as [N1|] eqn:R1; [|done]. destruct (replay silent second Q) as [N2|] eqn:R2; [|done].
    rewrite !and_true, !normal_test_true by done. intros [[? ?] ?%differ_true] U.
    apply (U Q D N1 N2); eauto using replay_reduces.
Qed.

End Refutations.
