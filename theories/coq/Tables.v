(** What the checker works out about a model once: iA* and the free channels of each name, and that it is well formed. *)

From Coherer Require Export Tests Laws.

Class tables := { name_forecast : string → forecast; name_channels : string → list channel; name_depth : nat }.

Fixpoint forecast_with (known : string → forecast) (P : process) : forecast :=
  match P with
  | Zero _ => []
  | Prefix α _ P => at_once (match α with Visible l => [l] | Tau => [] end) ++ behind α (forecast_with known P)
  | Sum P Q | Par P Q => forecast_with known P ++ forecast_with known Q
  | Restrict P A => restrict_forecast A (forecast_with known P)
  | Hide P H => hide_forecast H (forecast_with known P)
  | Name p => known p
  end.

Fixpoint channels_with (known : string → list channel) (P : process) : list channel :=
  match P with
  | Zero _ => []
  | Prefix α L P => channels_of α L ++ channels_with known P
  | Sum P Q | Par P Q => channels_with known P ++ channels_with known Q
  | Restrict P A => minus (channels_with known P) A
  | Hide P _ => channels_with known P
  | Name p => known p
  end.

(** The names that stand outside all prefixes. *)
Fixpoint heads (P : process) : list string :=
  match P with
  | Zero _ | Prefix _ _ _ => []
  | Sum P Q | Par P Q => heads P ++ heads Q
  | Restrict P _ | Hide P _ => heads P
  | Name p => [p]
  end.

Definition distinct : list string → list string := fold_right (λ x xs, if mem x xs then xs else x :: xs) [].
Definition same_set_test xs ys := subset xs ys &&& subset ys xs.

Lemma in_distinct x xs : In x (distinct xs) ↔ In x xs.
Proof.
  revert x. induction xs as [|y xs IH]; intros x; simpl; [done|]. rewrite <- IH.
  destruct (mem y (distinct xs)) eqn:E; [apply mem_true in E; naive_solver|done].
Qed.
Lemma same_set_test_true xs ys : same_set_test xs ys = true → same_set xs ys.
Proof. unfold same_set_test. rewrite and_true, !subset_true. intros [] x. split; auto. Qed.

Section Tables.
Context {M : model}.

Fixpoint well_formed_test (P : process) : bool :=
  match P with
  | Zero _ | Name _ => true
  | Prefix α _ P => match clock_of α with Some c => mem c (clocks P) | None => true end &&& well_formed_test P
  | Sum P Q => same_set_test (clocks P) (clocks Q) &&& well_formed_test P &&& well_formed_test Q
  | Par P Q => well_formed_test P &&& well_formed_test Q
  | Restrict P _ | Hide P _ => well_formed_test P
  end.

Lemma well_formed_test_true P : well_formed_test P = true → well_formed P.
Proof.
  induction P; simpl; rewrite ?and_true; intros; destruct_and?; auto using same_set_test_true.
  split; [|auto]. intros c ->. by apply mem_true.
Qed.

(** Recursion passes through a prefix: unfolding ends within so many levels. *)
Fixpoint shallow (n : nat) (p : string) : bool :=
  match n with O => false | S n => every (shallow n) (heads (body p)) end.

Definition names := map fst definitions.

Lemma undefined p : ¬ In p names → body p = Zero [] ∧ declared p = [].
Proof.
  unfold names, body, declared. generalize definitions. intros table. induction table as [|[q x] rest IH]; simpl; [done|].
  destruct (String.eqb_spec q p); tauto.
Qed.

(** Applies [F] to every definition until nothing grows. *)
Fixpoint settle {X} (F : (string → list X) → process → list X) (less : list X → list X → bool)
    (rounds : nat) (table : list (string * list X)) : list (string * list X) :=
  match rounds with
  | O => table
  | S rounds =>
      let next := map (λ d, (fst d, F (find_or [] table) (snd (snd d)))) definitions in
      if every (λ e, less (snd e) (find_or [] table (fst e))) next then table else settle F less rounds next
  end.

Lemma settle_keeps {X} F less (Good : (string → list X) → Prop) rounds table :
  (∀ known, F known (Zero []) = []) → (∀ known next, Good known → (∀ p, next p = F known (body p)) → Good next) →
  Good (find_or [] table) → Good (find_or [] (settle F less rounds table)).
Proof.
  intros Z K. revert table. induction rounds as [|rounds IH]; intros table G; simpl; [done|].
  destruct (every _ _); [done|]. apply IH, (K _ _ G). intros p. unfold body. generalize definitions. intros ds.
  induction ds as [|[q x] ds IHd]; simpl; [done|]. by destruct (String.eqb q p).
Qed.

Definition make_tables : tables :=
  let depth := S (length definitions) in
  let forecasts := settle (λ known P, prune (forecast_with known P)) forecast_below (4 * depth) [] in
  let channels := settle (λ known P, distinct (channels_with known P)) subset (4 * depth) [] in
  Build_tables (find_or [] forecasts) (find_or [] channels) depth.

Context {T : tables}.

Definition forecast_of := forecast_with name_forecast.
Definition channels_in := channels_with name_channels.

Definition name_test (p : string) :=
  well_formed_test (body p) &&& same_set_test (clocks (body p)) (declared p) &&& shallow name_depth p &&&
  forecast_below (forecast_of (body p)) (name_forecast p) &&& subset (channels_in (body p)) (name_channels p).

Record exact_tables : Prop := {
  exact_model : well_formed_model;
  exact_depth p : shallow name_depth p = true;
  exact_forecast P : agree (potential P) (forecast_of P);
  exact_channels a P : free a P → In a (channels_in P) }.

Lemma forecast_sound known P :
  (∀ p, meaning (known p) ⊑ potential (Name p)) → meaning (forecast_with known P) ⊑ potential P.
Proof.
  intros K. unfold below in *. induction P; intros D l; simpl;
    rewrite ?meaning_nil, ?meaning_app, ?meaning_behind, ?meaning_at_once, ?meaning_restrict, ?meaning_hide.
  - done.
  - intros [Now|[]]; [|auto]. destruct α; [done|]. by destruct Now as [<-|[]].
  - intros []; auto.
  - intros []; auto.
  - intros []; auto.
  - intros []; auto.
  - auto.
Qed.

Lemma tables_exact : (∀ p, meaning (name_forecast p) ⊑ potential (Name p)) → name_depth ≠ 0 →
  every name_test names = true → exact_tables.
Proof.
  intros Sound Depth Tested. assert (∀ p, name_test p = true) as K.
  { intros p. destruct (in_or_not p names) as [|[E D]%undefined]; [by eapply every_true|].
    unfold name_test. rewrite E, D. destruct name_depth; [done|]. simpl. by rewrite E. }
  unfold name_test in K. repeat setoid_rewrite and_true in K. split.
  - intros p. split; [apply well_formed_test_true, K|apply same_set_test_true, and_true, K].
  - apply K.
  - intros P C l. split; [|by apply forecast_sound]. unfold forecast_of.
    induction 1; simpl; rewrite ?meaning_app, ?meaning_behind, ?meaning_restrict, ?meaning_hide; auto.
    + apply (meaning_app (at_once [l])). left. apply meaning_at_once. by left.
    + destruct (K p) as [[_ Less%forecast_below_true] _]. by apply Less.
  - intros a P. unfold channels_in. induction 1; simpl; rewrite ?in_app_iff, ?in_minus; auto.
    destruct (K p) as [_ Sub]. by eapply subset_true.
Qed.

(** * Recursion through the names that stand outside all prefixes *)

Fixpoint unfold_name {X} (F : (string → X) → process → X) (default : X) (n : nat) (p : string) : X :=
  match n with O => default | S n => F (unfold_name F default n) (body p) end.
Definition unfolding {X} (F : (string → X) → process → X) (default : X) := F (unfold_name F default name_depth).

Lemma unfolding_ind {X} F (default : X) (Good : process → X → Prop) : exact_tables →
  (∀ known P, (∀ p, In p (heads P) → Good (Name p) (known p)) → Good P (F known P)) →
  (∀ p x, Good (body p) x → Good (Name p) x) → ∀ P, Good P (unfolding F default P).
Proof.
  intros E HF HN P. apply HF. intros p _. generalize (exact_depth E p). generalize name_depth. intros n. revert p.
  induction n as [|n IH]; intros p; simpl; [done|]. rewrite every_true. auto.
Qed.

End Tables.

(** Runs a test with the tables of a model, if they pass their own. *)
Definition with_tables (M : model) (test : tables → bool) : bool :=
  let T := make_tables in every (@name_test M T) names &&& test T.

Lemma with_tables_true M test : with_tables M test = true → ∃ T, @exact_tables M T ∧ test T = true.
Proof.
  intros [? ?]%and_true. exists make_tables. split; [|done]. apply tables_exact; [|done..].
  apply (settle_keeps _ _ (λ known, ∀ p, meaning (known p) ⊑ potential (Name p))); [done| |by intros p C l ?%meaning_nil].
  intros known next K E p C l. rewrite E, meaning_prune. intros ?%forecast_sound; auto.
Qed.
