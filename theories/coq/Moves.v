(** The step function, proved to list exactly the transitions of Figure 1. *)

From Coherer Require Export Tables.

(** A transition with a finite prediction. *)
Record move := Move { move_act : action; move_blocked : blocking; move_forecast : forecast; move_target : process }.

Definition denotes (m : move) (t : transition) :=
  move_act m = act t ∧ move_blocked m = blocked t ∧ move_target m = target t ∧ agree (predicted t) (move_forecast m).
Definition lists (X : transition → Prop) (ms : list move) :=
  (∀ t, X t → ∃ m, In m ms ∧ denotes m t) ∧ (∀ m, In m ms → ∃ t, X t ∧ denotes m t).

Fixpoint initials_with (known : string → list label) (P : process) : list label :=
  match P with
  | Prefix (Visible l) _ _ => [l]
  | Sum P Q => initials_with known P ++ initials_with known Q
  | Name p => known p
  | _ => []
  end.

Fixpoint active_with (known : string → bool) (P : process) : bool :=
  match P with
  | Zero _ => false
  | Prefix _ _ _ => true
  | Sum P Q | Par P Q => active_with known P ||| active_with known Q
  | Restrict P _ | Hide P _ => active_with known P
  | Name p => known p
  end.

Definition against (others : list label) (m : move) :=
  let rivals := filter (λ l, negb (action_eqb (Visible l) (move_act m))) others in
  Move (move_act m) (move_blocked m) (at_once rivals ++ move_forecast m) (move_target m).
Definition beside (F : forecast) (place : process → process) (m : move) :=
  Move (move_act m) (move_blocked m) (F ++ move_forecast m) (place (move_target m)).
Definition passes_test (F : forecast) (C : list clock) (m : move) :=
  negb (ticks_test C (move_act m)) &&& eschews_test F (move_blocked m).
Definition meet_test (l : label) (m n : move) :=
  action_eqb (move_act n) (co l) &&& eschews_test (move_forecast m) (move_blocked n) &&&
  eschews_test (move_forecast n) (move_blocked m).
Definition together (l : label) (m n : move) :=
  Move (sync l) (move_blocked m ++ move_blocked n) (move_forecast m ++ move_forecast n) (move_target m ∥ move_target n).
Definition joint_moves (ms ns : list move) :=
  flat_map (λ m, match move_act m with Visible l => map (together l m) (filter (meet_test l m) ns) | Tau => [] end) ms.
Definition escapes_test A (m : move) := match move_act m with Visible l => negb (on_channels A l) | Tau => true end.
Definition restrict_move A (m : move) :=
  Move (move_act m) (restrict_blocking A (move_blocked m)) (restrict_forecast A (move_forecast m)) (move_target m \ A).
Definition hide_move H (m : move) :=
  Move (hide_action H (move_act m)) (hide_blocking H (move_blocked m)) (hide_forecast H (move_forecast m))
    (move_target m // H).

Lemma lists_same (X Y : transition → Prop) ms : lists X ms → (∀ t, Y t ↔ X t) → lists Y ms.
Proof. unfold lists. intros ? E. by setoid_rewrite E. Qed.
Lemma lists_app X Y ms ns : lists X ms → lists Y ns → lists (λ t, X t ∨ Y t) (ms ++ ns).
Proof.
  intros [A1 A2] [B1 B2]. split; setoid_rewrite in_app_iff.
  - intros t [(m & ? & ?)%A1|(m & ? & ?)%B1]; eauto.
  - intros m [(t & ? & ?)%A2|(t & ? & ?)%B2]; eauto.
Qed.
Lemma lists_map X ms f g : lists X ms → (∀ m t, denotes m t → denotes (g m) (f t)) →
  lists (λ s, ∃ t, s = f t ∧ X t) (map g ms).
Proof.
  intros [A1 A2] K. split; setoid_rewrite in_map_iff.
  - intros s (t & -> & (m & ? & ?)%A1). eauto 6.
  - intros n (m & <- & (t & ? & ?)%A2). eauto 6.
Qed.
Lemma lists_filter X ms (ok : transition → Prop) test : lists X ms → (∀ m t, denotes m t → test m = true ↔ ok t) →
  lists (λ t, X t ∧ ok t) (filter test ms).
Proof.
  intros [A1 A2] K. split; setoid_rewrite filter_In.
  - intros t [(m & ? & D)%A1 ?]. exists m. by rewrite (K _ _ D).
  - intros m [(t & ? & D)%A2 ?]. exists t. by rewrite <- (K _ _ D).
Qed.

Section Moves.
Context {M : model} {T : tables}.

Definition initials := unfolding initials_with [].
Definition active_test := unfolding active_with false.

Definition lone_moves (Q : process) (place : process → process) (ms : list move) :=
  let F := forecast_of Q in map (beside F place) (filter (passes_test F (clocks Q)) ms).

Fixpoint moves_with (known : string → list move) (P : process) : list move :=
  match P with
  | Zero _ => []
  | Prefix α L P => [Move α [(clocks P, L)] [] P]
  | Sum P Q => map (against (initials Q)) (moves_with known P) ++ map (against (initials P)) (moves_with known Q)
  | Par P Q =>
      let ms := moves_with known P in
      let ns := moves_with known Q in
      lone_moves Q (λ P', P' ∥ Q) ms ++ lone_moves P (λ Q', P ∥ Q') ns ++ joint_moves ms ns
  | Restrict P A => map (restrict_move A) (filter (escapes_test A) (moves_with known P))
  | Hide P H => map (hide_move H) (moves_with known P)
  | Name p => known p
  end.
Definition moves := unfolding moves_with [].

Hypothesis exact : exact_tables.

Lemma in_initials P l : In l (initials P) ↔ initial P l.
Proof.
  revert P. apply (unfolding_ind initials_with [] (λ P L, In l L ↔ initial P l) exact).
  - intros known P. induction P as [|[|k]|P IHP Q IHQ| | | |]; simpl; intros K; try (by split; [|inversion 1]); [| |auto].
    + split; [by intros [<-|[]]|inversion 1; auto].
    + setoid_rewrite in_app_iff in K. rewrite in_app_iff, IHP, IHQ by auto. split; [intros []|inversion 1]; auto.
  - intros p L ->. split; [|inversion 1]; auto.
Qed.

Lemma active_test_true P : active_test P = true ↔ active P.
Proof.
  revert P. apply (unfolding_ind active_with false (λ P b, b = true ↔ active P) exact).
  - intros known P. induction P; simpl; intros K; try setoid_rewrite in_app_iff in K; [| | | | | |auto].
    all: rewrite ?or_true, ?IHP, ?IHP1, ?IHP2 by auto; (split; [|inversion 1]); try done; intuition auto.
  - intros p b ->. split; [|inversion 1]; auto.
Qed.

Definition summed Q t := Transition (act t) (blocked t) (plus (predicted t) (rivals Q (act t))) (target t).
Definition hidden H t :=
  Transition (hide_action H (act t)) (hide_blocking H (blocked t)) (hide_prediction H (predicted t)) (target t // H).

Lemma against_denotes Q m t : denotes m t → denotes (against (initials Q) m) (summed Q t).
Proof.
  intros (E & ? & ? & A). split_and!; [done..|]. intros C l. cbn [against move_forecast summed predicted].
  rewrite meaning_app, meaning_at_once, filter_In, in_initials, not_true, action_eqb_true, <- (A C l), E.
  unfold plus, rivals. tauto.
Qed.

Lemma lone_lists X Q place ms : lists X ms →
  lists (λ s, ∃ t, s = Transition (act t) (blocked t) (plus (predicted t) (potential Q)) (place (target t)) ∧ X t ∧ passes t Q)
    (lone_moves Q place ms).
Proof.
  intros L. pose proof (exact_forecast exact Q) as F. apply lists_map; [apply lists_filter; [done|]|].
  - intros m t (Ea & Eb & _). unfold passes_test, passes.
    rewrite and_true, not_true, ticks_test_true, (eschews_test_true _ _ _ F), Ea, Eb. tauto.
  - intros m t (? & ? & ? & A). split_and!; simpl; [congruence..|]. intros C l.
    rewrite meaning_app, <- (A C l), <- (F C l). unfold plus. tauto.
Qed.

Lemma meet_denotes l m n t u : denotes m t → denotes n u →
  (move_act m = Visible l ∧ meet_test l m n = true ↔ meet l t u) ∧ denotes (together l m n) (joint l t u).
Proof.
  intros (E1 & B1 & ? & A1) (E2 & B2 & ? & A2). split.
  - unfold meet_test, meet.
    rewrite !and_true, action_eqb_true, (eschews_test_true _ _ _ A1), (eschews_test_true _ _ _ A2), E1, E2, B1, B2. tauto.
  - split_and!; simpl; [congruence..|]. intros C k. by rewrite meaning_app, <- (A1 C k), <- (A2 C k).
Qed.

Lemma joint_lists X Y ms ns : lists X ms → lists Y ns →
  lists (λ s, ∃ l t u, s = joint l t u ∧ X t ∧ Y u ∧ meet l t u) (joint_moves ms ns).
Proof.
  intros [A1 A2] [B1 B2]. unfold joint_moves. split.
  - intros s (l & t & u & -> & (m & ? & Dm)%A1 & (n & ? & Dn)%B1 & Hl).
    destruct (meet_denotes l _ _ _ _ Dm Dn) as [K ?]. apply K in Hl as [E ?]. exists (together l m n). split; [|done].
    apply in_flat_map. exists m. rewrite E. split; [done|]. by apply in_map, filter_In.
  - intros x (m & (t & ? & Dm)%A2 & Hx)%in_flat_map. destruct (move_act m) as [|l] eqn:E; [done|].
    apply in_map_iff in Hx as (n & <- & [(u & ? & Dn)%B2 ?]%filter_In).
    destruct (meet_denotes l _ _ _ _ Dm Dn) as [K ?]. exists (joint l t u). split; [|done]. exists l, t, u. tauto.
Qed.

Theorem moves_exact P : lists (step P) (moves P).
Proof.
  revert P. apply (unfolding_ind moves_with [] (λ P, lists (step P)) exact).
  2: { intros p ms L. apply (lists_same _ _ _ L). intros []. split; [by inversion 1|by constructor]. }
  intros known P. induction P as [C|α L P _|P IHP Q IHQ|P IHP Q IHQ|P IH A|P IH H|p]; cbn [moves_with heads]; intros K;
    try setoid_rewrite in_app_iff in K.
  - split; [inversion 1|done].
  - assert (agree nothing []) by (intros C l; by rewrite meaning_nil). split.
    + inversion 1; subst. eexists. by split; [left|].
    + intros m [<-|[]]. eexists. by split; [constructor|].
  - eapply lists_same.
    { apply lists_app; (eapply lists_map; [|apply against_denotes]); [apply IHP|apply IHQ]; auto. }
    intros s. split.
    + inversion 1; subst; [left|right]; by eexists (Transition _ _ _ _).
    + intros [([] & -> & ?)|([] & -> & ?)]; by constructor.
  - assert (lists (step P) (moves_with known P)) as LP by auto. assert (lists (step Q) (moves_with known Q)) as LQ by auto.
    eapply lists_same.
    { apply lists_app; [apply lone_lists, LP|apply lists_app; [apply lone_lists, LQ|apply (joint_lists _ _ _ _ LP LQ)]]. }
    intros s. split; [apply step_par|]. intros [(t & -> & ? & ?)|[(t & -> & ? & ?)|(l & t & u & -> & ? & ? & ?)]].
    + by apply step_left.
    + by apply step_right.
    + by apply step_joint.
  - eapply lists_same.
    + apply (lists_map (λ t, step P t ∧ escapes A (act t)) _ (restricted A)); [apply lists_filter; [auto|]|].
      * intros m t [E _]. unfold escapes_test, escapes. rewrite E. destruct (act t); simpl; [tauto|apply not_true].
      * intros m t (? & ? & ? & F). split_and!; simpl; [congruence..|]. intros C l. by rewrite meaning_restrict, <- (F C l).
    + intros s. split; [apply step_restrict|]. intros (t & -> & ? & ?). by apply step_restricted.
  - eapply lists_same.
    + apply (lists_map (step P) _ (hidden H)); [auto|].
      intros m t (? & ? & ? & F). split_and!; simpl; [congruence..|]. intros C l. by rewrite meaning_hide, <- (F _ l).
    + intros s. split; [inversion 1; subst; by eexists (Transition _ _ _ _)|]. intros ([] & -> & ?). by constructor.
  - apply K. by left.
Qed.

Lemma move_of_step P t : step P t → ∃ m, In m (moves P) ∧ denotes m t.
Proof. apply moves_exact. Qed.
Lemma step_of_move P m : In m (moves P) → ∃ t, step P t ∧ denotes m t.
Proof. apply moves_exact. Qed.

End Moves.

(** * The parts of Definitions 4 and 5 that do not speak of ≅ *)

Definition silent (α : action) := action_eqb α Tau.
Definition rendezvous_test (α : action) := match α with Visible (Input _ | Output _) => true | _ => false end.
Definition non_blocking (m n : move) :=
  negb (silent (move_act m) &&& silent (move_act n)) &&&
  negb (blocks_test (move_blocked n) (move_act m)) &&& negb (blocks_test (move_blocked m) (move_act n)).
Definition residual_test (bounded : action → bool) (m' m : move) :=
  action_eqb (move_act m') (move_act m) &&& blocking_below (move_blocked m') (move_blocked m) &&&
  (negb (bounded (move_act m)) ||| forecast_below (move_forecast m') (move_forecast m)).
Definition predict_each_other (m n : move) :=
  predicts_test (move_forecast n) (move_act m) &&& predicts_test (move_forecast m) (move_act n).

Lemma silent_true α : silent α = true ↔ α = Tau.
Proof. apply action_eqb_true. Qed.
Lemma rendezvous_test_true α : rendezvous_test α = true ↔ rendezvous α.
Proof. unfold rendezvous. destruct α as [|[]]; naive_solver. Qed.
Lemma non_blocking_true m n t u : denotes m t → denotes n u →
  non_blocking m n = true ↔ ¬ (act t = Tau ∧ act u = Tau) ∧ ¬ blocks u (act t) ∧ ¬ blocks t (act u).
Proof.
  intros (E1 & B1 & _) (E2 & B2 & _). unfold non_blocking.
  rewrite E1, E2, B1, B2, !and_true, !not_true, and_true, !silent_true, !blocks_test_true. tauto.
Qed.
Lemma residual_test_true test (bounded : action → Prop) m' m t' t : (∀ α, test α = true ↔ bounded α) →
  denotes m' t' → denotes m t → residual_test test m' m = true ↔ residual bounded t' t.
Proof.
  intros K (E1 & B1 & _ & A1) (E2 & B2 & _ & A2). unfold residual_test, residual.
  assert (meaning (move_forecast m') ⊑ meaning (move_forecast m) ↔ predicted t' ⊑ predicted t) as Same.
  { split; intros Less C l ?; by apply A2, Less, A1. }
  rewrite E1, E2, B1, B2, !and_true, or_true, action_eqb_true, blocking_below_true, forecast_below_true, Same, <- K.
  destruct (test (act t)); simpl; intuition congruence.
Qed.
Lemma predict_each_other_true m n t u : denotes m t → denotes n u →
  predict_each_other m n = true ↔ among (predicted u full) (act t) ∧ among (predicted t full) (act u).
Proof.
  intros (E1 & _ & _ & A1) (E2 & _ & _ & A2). unfold predict_each_other.
  by rewrite and_true, (predicts_test_true _ _ _ A1), (predicts_test_true _ _ _ A2), E1, E2.
Qed.
