(** The steps of [P ∥ Q] and of [P \ A], and how their diamonds close. *)

From Coherer Require Export Facts.

Section Steps.
Context {M : model}.

Definition lone_left t Q := Transition (act t) (blocked t) (plus (predicted t) (potential Q)) (target t ∥ Q).
Definition lone_right P t := Transition (act t) (blocked t) (plus (predicted t) (potential P)) (P ∥ target t).
Definition joint l t u :=
  Transition (sync l) (blocked t ++ blocked u) (plus (predicted t) (predicted u)) (target t ∥ target u).
Definition restricted A t :=
  Transition (act t) (restrict_blocking A (blocked t)) (restrict_prediction A (predicted t)) (target t \ A).

(** The premises of (Par), of (Com) and of (Restr). *)
Definition passes t Q := eschews (potential Q) (blocked t) ∧ ¬ ticks (listed (clocks Q)) (act t).
Definition meet (l : label) t u :=
  act t = l ∧ act u = co l ∧ eschews (predicted t) (blocked u) ∧ eschews (predicted u) (blocked t).
Definition escapes A α := ¬ among (λ l, on_channels A l = true) α.

Lemma step_left P Q t : step P t → passes t Q → step (P ∥ Q) (lone_left t Q).
Proof. destruct t. intros ? []. by constructor. Qed.
Lemma step_right P Q t : step Q t → passes t P → step (P ∥ Q) (lone_right P t).
Proof. destruct t. intros ? []. by constructor. Qed.
Lemma step_joint P Q l t u : step P t → step Q u → meet l t u → step (P ∥ Q) (joint l t u).
Proof. destruct t, u. intros ? ? (? & ? & ? & ?). simpl in *; subst. by constructor. Qed.
Lemma step_restricted P A t : step P t → escapes A (act t) → step (P \ A) (restricted A t).
Proof. destruct t. by constructor. Qed.

Lemma step_par P Q s : step (P ∥ Q) s →
  (∃ t, s = lone_left t Q ∧ step P t ∧ passes t Q) ∨ (∃ t, s = lone_right P t ∧ step Q t ∧ passes t P) ∨
  (∃ l t u, s = joint l t u ∧ step P t ∧ step Q u ∧ meet l t u).
Proof.
  intros S. inv S.
  - left. by eexists (Transition _ _ _ _).
  - right; left. by eexists (Transition _ _ _ _).
  - right; right. by eexists _, (Transition l _ _ _), (Transition (co l) _ _ _).
Qed.
Lemma step_restrict P A s : step (P \ A) s → ∃ t, s = restricted A t ∧ step P t ∧ escapes A (act t).
Proof. intros S. inv S. by eexists (Transition _ _ _ _). Qed.

Lemma meet_sym l t u : meet l t u → meet (co l) u t.
Proof. unfold meet. rewrite co_co. tauto. Qed.

Lemma passes_residual b t' t Q : passes t Q → residual b t' t → passes t' Q.
Proof. intros [] (E & ? & _). split; [|by rewrite E]. eauto using eschews_less, potential_antitone. Qed.
Lemma passes_later t Q u :
  passes t Q → clock_of (act t) = None → step Q u → clock_of (act u) = None → passes t (target u).
Proof. intros [] ? ? ?. split; eauto using eschews_less, potential_antitone, plain_shrinks. Qed.
Lemma passes_after b t' t Q u : residual b t' t →
  passes t Q → clock_of (act t) = None → step Q u → clock_of (act u) = None → passes t' (target u).
Proof. intros. apply (passes_residual b t' t); [by apply (passes_later t Q)|done]. Qed.
Lemma meet_residual (b : action → Prop) P Q l t u t' u' : meet l t u → step P t → step Q u →
  residual b t' t → residual b u' u → b l → b (co l) → meet l t' u'.
Proof.
  intros (Et & Eu & ? & ?) ?%step_antitone ?%step_antitone (? & ? & Ht) (? & ? & Hu) ? ?.
  rewrite Et in Ht. rewrite Eu in Hu. split_and!; [congruence..| |]; eauto using eschews_less.
Qed.

Lemma residual_refl b t : residual b t t.
Proof. by split_and!. Qed.
Lemma residual_left b t' t Q' Q :
  residual b t' t → potential Q' ⊑ potential Q → residual b (lone_left t' Q') (lone_left t Q).
Proof. intros (? & ? & ?) ?. split_and!; simpl; auto. Qed.
Lemma residual_right b t' t Q' Q :
  residual b t' t → potential Q' ⊑ potential Q → residual b (lone_right Q' t') (lone_right Q t).
Proof. intros (? & ? & ?) ?. split_and!; simpl; auto. Qed.
Lemma residual_joint (a b : action → Prop) l t' t u' u : meet l t u → a l → a (co l) →
  residual a t' t → residual a u' u → residual b (joint l t' u') (joint l t u).
Proof.
  intros (Et & Eu & _) ? ? (? & ? & Ht) (? & ? & Hu). rewrite Et in Ht. rewrite Eu in Hu. split_and!; simpl; auto.
Qed.

Lemma blocks_joint l t u α : blocks (joint l t u) α ↔ blocks t α ∨ blocks u α.
Proof. destruct α; unfold blocks; simpl; [tauto|apply within_app]. Qed.
Lemma blocks_restricted A t α : escapes A α → blocks (restricted A t) α ↔ blocks t α.
Proof.
  destruct α; unfold blocks, escapes; simpl; [done|]. intros ?%not_true_is_false. rewrite within_restrict. tauto.
Qed.

Lemma among_left ι κ C α : among (ι C) α → among (plus ι κ C) α.
Proof. destruct α; [done|by left]. Qed.
Lemma among_right ι κ C α : among (κ C) α → among (plus ι κ C) α.
Proof. destruct α; [done|by right]. Qed.
Lemma among_potential P t C : step P t → act t ≠ Tau → among (potential P C) (act t).
Proof. destruct (act t) eqn:?; [done|]. simpl. eauto using step_potential. Qed.
Lemma joint_visible l t u : meet l t u → sync l ≠ Tau → ∃ c, l = Tick c ∧ act t = Tick c ∧ act u = Tick c.
Proof. intros (? & ? & _). destruct l; [done..|eauto]. Qed.
Lemma handshake l t u : meet l t u → clock_of (sync l) = None →
  sync l = Tau ∧ rendezvous l ∧ rendezvous (co l) ∧ clock_of (act t) = None ∧ clock_of (act u) = None.
Proof. intros (-> & -> & _). by destruct l. Qed.
Lemma residual_restricted b A t' t : residual b t' t → residual b (restricted A t') (restricted A t).
Proof.
  intros (? & HB & Hι). split_and!; simpl; [done| |].
  - intros C l. rewrite !within_restrict. intros []; auto.
  - intros ? C l []. split; [by apply Hι|done].
Qed.

End Steps.

Ltac par_cases S t u l :=
  let St := fresh "S" t in let Su := fresh "S" u in let Ht := fresh "H" t in
  apply step_par in S as [(t & -> & St & Ht)|[(t & -> & St & Ht)|(l & t & u & -> & St & Su & Ht)]].

Lemma self_blocking_par {M : model} c P Q :
  In c (clocks P) ∧ self_blocking c P ∨ In c (clocks Q) ∧ self_blocking c Q → self_blocking c (P ∥ Q).
Proof.
  intros G s S. par_cases S t u l; simpl; intros E.
  - destruct Ht as [_ N]. rewrite E in N. destruct G as [[_ G]|[]]; [by apply (G t)|done].
  - destruct Ht as [_ N]. rewrite E in N. destruct G as [[]|[_ G]]; [done|by apply (G t)].
  - apply sync_visible in E as [-> _]. destruct Ht as (? & ? & _). apply (blocks_joint (Tick c) t u (Tick c)).
    destruct G as [[_ G]|[_ G]]; auto.
Qed.

Lemma self_blocking_restrict {M : model} c P A : self_blocking c P → self_blocking c (P \ A).
Proof.
  intros G s (t & -> & S & _)%step_restrict E. apply (blocks_restricted A t (Tick c)); [done|]. by apply G.
Qed.

(** What preservation asks of ≅. *)
Class Compatible (congruent : process → process → Prop) := {
  compatible_refl P : congruent P P;
  compatible_sym P Q : congruent P Q → congruent Q P;
  compatible_par P P' Q Q' : congruent P P' → congruent Q Q' → congruent (P ∥ Q) (P' ∥ Q');
  compatible_restrict P P' A : congruent P P' → congruent (P \ A) (P' \ A) }.

Section Diamonds.
Context {M : model} (congruent : process → process → Prop) `{!Compatible congruent}.
Hypothesis well : well_formed_model.
Infix "≅" := congruent (at level 70).
Notation independent := (independent congruent).
Notation reconverge := (reconverge congruent).
Notation observable_at := (observable_at congruent).
Notation diamond_of := (diamond_of congruent).

Let cong_refl := compatible_refl.
Let cong_par := compatible_par.
Let cong_restrict := compatible_restrict.
Local Hint Resolve step_left step_right step_joint residual_refl residual_left residual_right plain_shrinks : core.

Lemma independent_sym t1 t2 : independent t1 t2 → independent t2 t1.
Proof. intros [? [?|[? ?]]]; (split; [done|]); [left; tauto|right]. auto using compatible_sym. Qed.
Lemma reconverge_sym b t1 t2 : reconverge b t1 t2 → reconverge b t2 t1.
Proof. intros (u1 & u2 & ? & ? & ? & ? & ?). exists u2, u1. auto 6 using compatible_sym. Qed.

Lemma ticks_agree P t1 t2 c : well_formed P → observable_at P → step P t1 → step P t2 →
  act t1 = Tick c → act t2 = Tick c → ¬ ¬ target t1 ≅ target t2.
Proof.
  intros W O S1 S2 E1 E2 N. destruct (O t1 t2) as [Hp _]; [auto|auto|auto|congruence..|].
  rewrite E1 in Hp. by eapply (tick_unpredicted well P t2).
Qed.

Lemma lone_differs Q t u c : well_formed Q → passes t Q → step Q u → act u = Tick c → act t ≠ Tick c.
Proof. intros W [_ N] S E E'. rewrite E' in N. apply N. by eapply step_clock. Qed.

Lemma observable_at_par P Q :
  well_formed P → well_formed Q → observable_at P → observable_at Q → observable_at (P ∥ Q).
Proof.
  intros WP WQ OP OQ s1 s2 S1 S2.
  par_cases S1 t1 u1 l1; par_cases S2 t2 u2 l2; simpl; intros D V1 V2;
    try destruct (joint_visible _ _ _ Ht1 V1) as (c1 & -> & Et1 & Eu1);
    try destruct (joint_visible _ _ _ Ht2 V2) as (c2 & -> & Et2 & Eu2); simpl sync in *.
  - destruct (OP t1 t2); auto using among_left. destruct D; auto.
  - auto using among_right, among_potential.
  - pose proof (lone_differs _ _ _ _ WQ Ht1 Su2 Eu2). rewrite <- Et2 in *. destruct (OP t1 t2); auto using among_left.
  - auto using among_right, among_potential.
  - destruct (OQ t1 t2); auto using among_left. destruct D; auto.
  - pose proof (lone_differs _ _ _ _ WP Ht1 St2 Et2). rewrite <- Eu2 in *.
    destruct (OQ t1 u2); auto using among_left, among_right.
  - pose proof (lone_differs _ _ _ _ WQ Ht2 Su1 Eu1). rewrite <- Et1 in *. destruct (OP t1 t2); auto using among_left.
  - pose proof (lone_differs _ _ _ _ WP Ht2 St1 Et1). rewrite <- Eu1 in *.
    destruct (OQ u1 t2); auto using among_left, among_right.
  - destruct (string_dec c1 c2) as [->|].
    + destruct D as [|D]; [done|]. exfalso.
      apply (ticks_agree P t1 t2 c2); auto. intros ?. apply (ticks_agree Q u1 u2 c2); auto.
    + rewrite <- Et1, <- Et2 in *. destruct (OP t1 t2); auto using among_left. left. congruence.
Qed.

(** Case 1: lone steps of one part. *)
Lemma both_left k b P Q t1 t2 : diamond_of k b P → step P t1 → step P t2 → passes t1 Q → passes t2 Q →
  clock_of (act t1) = k → independent (lone_left t1 Q) (lone_left t2 Q) →
  reconverge b (lone_left t1 Q) (lone_left t2 Q).
Proof.
  intros D S1 S2 ? ? K I. destruct (D t1 t2 S1 S2 K) as (u1 & u2 & ? & ? & ? & ? & ?).
  { destruct I as [? [?|[? ?]]]; (split; [done|]); [by left|right]. simpl in *. auto. }
  exists (lone_left u1 Q), (lone_left u2 Q). simpl. split_and!; eauto using passes_residual.
Qed.
Lemma both_right k b P Q t1 t2 : diamond_of k b Q → step Q t1 → step Q t2 → passes t1 P → passes t2 P →
  clock_of (act t1) = k → independent (lone_right P t1) (lone_right P t2) →
  reconverge b (lone_right P t1) (lone_right P t2).
Proof.
  intros D S1 S2 ? ? K I. destruct (D t1 t2 S1 S2 K) as (u1 & u2 & ? & ? & ? & ? & ?).
  { destruct I as [? [?|[? ?]]]; (split; [done|]); [by left|right]. simpl in *. auto. }
  exists (lone_right P u1), (lone_right P u2). simpl. split_and!; eauto using passes_residual.
Qed.

(** Case 2: a lone step of each part. *)
Lemma one_each b P Q t u : step P t → step Q u → passes t Q → passes u P →
  clock_of (act t) = None → clock_of (act u) = None → reconverge b (lone_left t Q) (lone_right P u).
Proof.
  intros. exists (lone_left t (target u)), (lone_right (target t) u). simpl. split_and!; eauto using passes_later.
Qed.

(** A lone step is independent of its own part's share of a handshake. *)
Lemma lone_share Q l s t u : passes s Q → step Q u → meet l t u →
  clock_of (act s) = None → clock_of (act t) = None → ¬ blocks t (act s) → independent s t.
Proof.
  intros [E _] Su (Et & Eu & _) ? ? ?. split; [congruence|]. left. rewrite Et. split_and!; [by intros []|done|].
  eapply (eschews_full _ _ l E); eauto using potential_antitone, step_potential.
Qed.
Lemma lone_unblocked s l t u : sync l = Tau → independent s (joint l t u) → ¬ blocks t (act s) ∧ ¬ blocks u (act s).
Proof.
  intros E [_ [(_ & N & _)|[E' _]]]; [rewrite blocks_joint in N; tauto|]. simpl in E'. rewrite E', E. by split; intros [].
Qed.

(** Case 3: a lone step and a handshake. *)
Lemma left_handshake P Q l s t u : diamond_of None rendezvous P →
  step P s → passes s Q → step P t → step Q u → meet l t u → clock_of (act s) = None →
  independent (lone_left s Q) (joint l t u) → reconverge rendezvous (lone_left s Q) (joint l t u).
Proof.
  intros D Ss Hs St Su Hl K I. destruct (handshake _ _ _ Hl) as (E & ? & ? & ? & ?); [destruct I as [I _]; simpl in I; congruence|].
  destruct (lone_unblocked _ _ _ _ E I) as [? _].
  destruct (D s t) as (s' & t' & ? & ? & ? & ? & ?); [done..|by eapply lone_share|].
  exists (lone_left s' (target u)), (joint l t' u). simpl. split_and!; [| |auto|by apply (residual_joint rendezvous)|auto].
  - apply step_left; [done|]. by apply (passes_after rendezvous s' s Q).
  - apply step_joint; [done..|]. by eapply (meet_residual rendezvous P Q l t u).
Qed.
Lemma right_handshake P Q l s t u : diamond_of None rendezvous Q →
  step Q s → passes s P → step P t → step Q u → meet l t u → clock_of (act s) = None →
  independent (lone_right P s) (joint l t u) → reconverge rendezvous (lone_right P s) (joint l t u).
Proof.
  intros D Ss Hs St Su Hl K I. destruct (handshake _ _ _ Hl) as (E & ? & ? & ? & ?); [destruct I as [I _]; simpl in I; congruence|].
  destruct (lone_unblocked _ _ _ _ E I) as [_ ?].
  destruct (D s u) as (s' & u' & ? & ? & ? & ? & ?); [done..|by apply (lone_share P (co l) s u t); auto using meet_sym|].
  exists (lone_right (target t) s'), (joint l t u'). simpl. split_and!; [| |auto|by apply (residual_joint rendezvous)|auto].
  - apply step_right; [done|]. by apply (passes_after rendezvous s' s P).
  - apply step_joint; [done..|]. by eapply (meet_residual rendezvous P Q l t u).
Qed.

Lemma both_joint (a b : action → Prop) P Q l1 l2 t1 t2 u1 u2 :
  step P t1 → step P t2 → step Q u1 → step Q u2 → meet l1 t1 u1 → meet l2 t2 u2 →
  a l1 → a (co l1) → a l2 → a (co l2) → reconverge a t1 t2 → reconverge a u1 u2 →
  reconverge b (joint l1 t1 u1) (joint l2 t2 u2).
Proof.
  intros ? ? ? ? ? ? ? ? ? ? (t1' & t2' & ? & ? & ? & ? & ?) (u1' & u2' & ? & ? & ? & ? & ?).
  exists (joint l1 t1' u1'), (joint l2 t2' u2'). simpl. split_and!; eauto using residual_joint.
  - apply step_joint; [done..|]. by eapply (meet_residual a P Q l1 t1 u1).
  - apply step_joint; [done..|]. by eapply (meet_residual a P Q l2 t2 u2).
Qed.

(** Case 4: two handshakes. If the shares of P block each other, those of Q cannot differ. *)
Lemma shares_independent Q l1 l2 t1 t2 u1 u2 : observable_at Q → step Q u1 → step Q u2 →
  meet l1 t1 u1 → meet l2 t2 u2 → clock_of (act t1) = clock_of (act t2) →
  ¬ (target t1 ≅ target t2 ∧ target u1 ≅ target u2) → independent t1 t2.
Proof.
  intros O S1 S2 (Et1 & Eu1 & _ & E1) (Et2 & Eu2 & _ & E2) K N. split; [done|].
  assert (act u1 ≠ act u2 ∨ ¬ target u1 ≅ target u2 → ¬ blocks t2 (act t1) ∧ ¬ blocks t1 (act t2)) as Free.
  { intros D. destruct (O u1 u2 S1 S2 D) as [H1 H2]; [congruence..|]. rewrite Eu1 in H1. rewrite Eu2 in H2.
    rewrite Et1, Et2. split; [apply (eschews_full _ _ _ E2)|apply (eschews_full _ _ _ E1)]; eauto using step_antitone. }
  assert (¬ (act t1 = Tau ∧ act t2 = Tau)) by (intros []; congruence).
  destruct (action_dec (act u1) (act u2)) as [E|]; [|tauto].
  assert (act t1 = act t2) by (rewrite Et1, Et2, <- (co_co l1), <- (co_co l2); congruence).
  destruct (blocks_or_not t2 (act t1)), (blocks_or_not t1 (act t2)); tauto.
Qed.

Lemma plain_diamond_par P Q : observable_at P → observable_at Q →
  diamond_of None rendezvous P → diamond_of None rendezvous Q → diamond_of None rendezvous (P ∥ Q).
Proof.
  intros OP OQ DP DQ s1 s2 S1 S2 K1 I. assert (clock_of (act s2) = None) as K2 by (by destruct I as [<- _]).
  pose proof (independent_sym _ _ I) as I'.
  par_cases S1 t1 u1 l1; par_cases S2 t2 u2 l2; simpl in K1, K2.
  - by apply (both_left None _ P).
  - by apply one_each.
  - by apply (left_handshake P).
  - by apply reconverge_sym, one_each.
  - by apply (both_right None _ P Q).
  - by apply (right_handshake P Q).
  - by apply reconverge_sym, (left_handshake P).
  - by apply reconverge_sym, (right_handshake P Q).
  - destruct (handshake _ _ _ Ht1 K1) as (? & ? & ? & ? & ?), (handshake _ _ _ Ht2 K2) as (? & ? & ? & ? & ?).
    destruct I as [_ [[[] _]|[_ N]]]; [done|]. simpl in N. apply (both_joint rendezvous _ P Q); try done.
    + apply DP; [done..|]. apply (shares_independent Q l1 l2 t1 t2 u1 u2); [done..|congruence|]. intros []; auto.
    + apply DQ; [done..|]. apply (shares_independent P (co l1) (co l2) u1 u2 t1 t2); auto using meet_sym; [congruence|].
      intros []; auto.
Qed.

Lemma independent_ticks P t1 t2 c : well_formed P → observable_at P → step P t1 → step P t2 →
  act t1 = Tick c → independent t1 t2 → act t2 = Tick c ∧ ¬ blocks t1 (Tick c) ∧ ¬ blocks t2 (Tick c).
Proof.
  intros W O S1 S2 E1 [K I]. assert (act t2 = Tick c) as E2 by (apply clock_of_some; by rewrite <- K, E1).
  pose proof (ticks_agree P t1 t2 c W O S1 S2 E1 E2). rewrite E1, E2 in I. tauto.
Qed.

(** Case 5: only two joint ticks need the side condition. *)
Lemma tick_diamond_par c b P Q : well_formed P → well_formed Q → observable_at P → observable_at Q →
  diamond_of (Some c) b P → diamond_of (Some c) b Q →
  (In c (clocks P) → In c (clocks Q) → diamond_of (Some c) every_action P ∧ diamond_of (Some c) every_action Q) →
  diamond_of (Some c) b (P ∥ Q).
Proof.
  intros WP WQ OP OQ DP DQ Side s1 s2 S1 S2 K I. pose proof (proj1 (clock_of_some _ _) K) as E1.
  destruct (independent_ticks (P ∥ Q) s1 s2 c) as (E2 & N1 & N2); [done|by apply observable_at_par|done..|].
  par_cases S1 t1 u1 l1; par_cases S2 t2 u2 l2; simpl in K, E1, E2;
    try (apply sync_visible in E1 as [-> _]; pose proof Ht1 as (Et1 & Eu1 & _));
    try (apply sync_visible in E2 as [-> _]; pose proof Ht2 as (Et2 & Eu2 & _)).
  - by apply (both_left (Some c) b P).
  - by destruct (lone_differs Q t1 t2 c).
  - by destruct (lone_differs Q t1 u2 c).
  - by destruct (lone_differs P t1 t2 c).
  - by apply (both_right (Some c) b P Q).
  - by destruct (lone_differs P t1 t2 c).
  - by destruct (lone_differs Q t2 u1 c).
  - by destruct (lone_differs P t2 t1 c).
  - destruct Side as [SP SQ]; [by eapply step_clock..|]. rewrite blocks_joint in N1, N2.
    apply (both_joint every_action _ P Q); try done.
    + apply SP; [done..|by rewrite Et1|]. split; rewrite Et1, Et2; [done|left]. split; [by intros []|tauto].
    + apply SQ; [done..|by rewrite Eu1|]. split; rewrite Eu1, Eu2; [done|left]. split; [by intros []|tauto].
Qed.

(** * Restriction *)

Lemma observable_at_restrict P A : observable_at P → observable_at (P \ A).
Proof.
  intros O s1 s2 (t1 & -> & S1 & E1)%step_restrict (t2 & -> & S2 & E2)%step_restrict. simpl. intros D V1 V2.
  destruct (O t1 t2); [done..|destruct D; auto|done|done|].
  destruct (act t1), (act t2); [done..|]. split; (split; [done|]); by apply not_true_is_false.
Qed.

Lemma diamond_of_restrict k b P A : diamond_of k b P → diamond_of k b (P \ A).
Proof.
  intros D s1 s2 (t1 & -> & S1 & E1)%step_restrict (t2 & -> & S2 & E2)%step_restrict K [? I]. simpl in *.
  destruct (D t1 t2) as (u1 & u2 & ? & ? & R1 & R2 & ?); [done..| |].
  { split; [done|]. rewrite !blocks_restricted in I by done. destruct I as [?|[? ?]]; auto 6. }
  exists (restricted A u1), (restricted A u2). simpl. split_and!; auto using residual_restricted.
  - apply step_restricted; [done|]. by destruct R1 as [-> _].
  - apply step_restricted; [done|]. by destruct R2 as [-> _].
Qed.

End Diamonds.
