(** The laws change no horizon, no iA* and no label of a transition. *)

From Coq Require Export Permutation.
From Coherer Require Export Verdicts Diamonds.

#[export] Hint Constructors free : core.
#[export] Instance laws_equivalence {M : model} : Equivalence laws.
Proof. split; [exact law_refl|exact law_sym|exact law_trans]. Qed.
#[export] Instance par_proper {M : model} : Proper (laws ==> laws ==> laws) Par.
Proof. intros P P' ? Q Q' ?. trans (P' ∥ Q); [by apply law_par|]. rewrite !(law_comm P'). by apply law_par. Qed.
#[export] Instance restrict_proper {M : model} : Proper (laws ==> eq ==> laws) Restrict.
Proof. intros P P' ? A ? <-. by apply law_restrict. Qed.
#[export] Instance laws_compatible {M : model} : Compatible laws.
Proof. split; [done|done| |]; intros; by f_equiv. Qed.

Section Laws.
Context {M : model}.

Lemma potential_par P Q C l : potential (P ∥ Q) C l ↔ potential P C l ∨ potential Q C l.
Proof. split; [intros H; inv H|intros []]; auto. Qed.
Lemma potential_under P A C l : potential (P \ A) C l ↔ potential P C l ∧ on_channels A l = false.
Proof. split; [intros H; inv H|intros []]; auto. Qed.
Lemma potential_hidden P H C l : potential (P // H) C l ↔ potential P (without C H) l ∧ on_clocks H l = false.
Proof. split; [intros K; inv K|intros []]; auto. Qed.
Lemma potential_zero D C l : potential (Zero D) C l ↔ False.
Proof. split; [intros H; inv H|done]. Qed.
Lemma potential_body p C l : potential (Name p) C l ↔ potential (body p) C l.
Proof. split; [intros H; inv H|]; auto. Qed.

Lemma off_channels A l : on_channels A l = false ↔ ∀ a, In a (channel_of l) → ¬ In a A.
Proof. destruct l; simpl; rewrite ?mem_false; naive_solver. Qed.
Lemma off_merged A B C l :
  same_set (A ++ B) C → on_channels C l = false ↔ on_channels A l = false ∧ on_channels B l = false.
Proof. intros E. destruct l; simpl; rewrite ?mem_false, <- ?(E _), ?in_app_iff; tauto. Qed.

(** * Only free channels show *)

Lemma potential_free P C l a : potential P C l → In a (channel_of l) → free a P.
Proof.
  induction 1; intros Ha; auto.
  - apply free_now, in_app_iff. auto.
  - apply free_restrict; [auto|]. by eapply off_channels.
Qed.
Lemma initial_potential P l C : initial P l → potential P C l.
Proof. induction 1; auto. Qed.
Lemma predicted_potential P t : step P t → predicted t ⊑ potential P.
Proof.
  unfold below. induction 1; simpl in *; intros C k Hp; [done|auto|..]; destruct Hp as [? ?] || destruct Hp as [?|Hp]; auto.
  all: destruct Hp; auto using initial_potential.
Qed.
Lemma entry_free P t C l a : step P t → entry (blocked t) C l → In a (channel_of l) → free a P.
Proof.
  intros S. revert C. induction S; simpl in *; intros C E Ha; eauto.
  - destruct E as (? & [[= _ <-]|[]] & ?). apply free_now, in_app_iff. right. apply in_flat_map. eauto.
  - apply entry_app in E as []; eauto.
  - apply entry_restrict in E as []. apply free_restrict; [eauto|]. by eapply off_channels.
  - apply entry_hide in E as (? & ? & _). eauto.
Qed.
Lemma target_free P t a : step P t → free a (target t) → free a P.
Proof. induction 1; simpl in *; intros F; auto; inv F; auto. Qed.

Lemma unused_potential A P C l : unused A P → potential P C l → on_channels A l = false.
Proof. intros U ?. apply off_channels. eauto using potential_free. Qed.

Lemma escapes_iff A (l : label) : escapes A l ↔ on_channels A l = false.
Proof. apply not_true_iff_false. Qed.

Lemma unused_step A P t : unused A P → step P t →
  unused A (target t) ∧ escapes A (act t) ∧ (∀ C l, entry (blocked t) C l → on_channels A l = false) ∧
  (∀ C l, predicted t C l → on_channels A l = false).
Proof.
  intros U S. split_and!.
  - intros a ?. eauto using target_free.
  - destruct (act t) eqn:?; [by intros []|]. apply escapes_iff, (unused_potential A P full); eauto using step_potential.
  - intros C l ?. apply off_channels. eauto using entry_free.
  - intros C l ?%(predicted_potential _ _ S). by eapply unused_potential.
Qed.

(** * What does not move *)

Hypothesis well : well_formed_model.

Lemma laws_clocks P Q : laws P Q → same_set (clocks P) (clocks Q).
Proof.
  induction 1; try destruct (well p) as [_ ?]; intros x; simpl; rewrite ?in_app_iff, ?in_minus; simpl;
    repeat match goal with E : same_set (clocks _) _ |- _ => specialize (E x) end; tauto.
Qed.
Lemma laws_well_formed P Q : laws P Q → well_formed P ↔ well_formed Q.
Proof. induction 1; simpl; try tauto. destruct (well p). tauto. Qed.
Lemma laws_active P Q : laws P Q → active P ↔ active Q.
Proof.
  induction 1; try tauto; try destruct IHlaws; split; intros;
    repeat match goal with
    | H : active (_ ∥ _) |- _ => inv H | H : active (_ \ _) |- _ => inv H | H : active (_ // _) |- _ => inv H
    | H : active (Name _) |- _ => inv H | H : active (Zero _) |- _ => inv H
    end; auto.
Qed.
Lemma laws_potential P Q : laws P Q → ∀ C l, potential P C l ↔ potential Q C l.
Proof.
  induction 1 as [|? ? ? IH|? ? ? ? IH1 ? IH2|? ? ? ? IH|? ? ? ? IH|? ? ? ? IH| | | | |? ? ? ? E|P A U|P Q A U]; intros D l;
    repeat rewrite ?potential_par, ?potential_under, ?potential_hidden, ?potential_zero, ?potential_body;
    rewrite ?IH, ?IH1, ?IH2; try tauto.
  - rewrite (off_merged _ _ _ _ E). tauto.
  - pose proof (unused_potential A P D l U). tauto.
  - pose proof (unused_potential A Q D l U). tauto.
Qed.

(** * Transitions *)

Definition alike (t u : transition) :=
  act u = act t ∧ (∀ C l, entry (blocked u) C l ↔ entry (blocked t) C l) ∧
  (∀ C l, predicted u C l ↔ predicted t C l) ∧ laws (target t) (target u).
Definition simulated (P Q : process) := ∀ t, step P t → ∃ u, step Q u ∧ alike t u.

Lemma alike_refl t : alike t t.
Proof. by split_and!. Qed.
Lemma simulated_trans P Q R : simulated P Q → simulated Q R → simulated P R.
Proof.
  intros H1 H2 t (u & (v & ? & ? & B2 & I2 & ?)%H2 & ? & B1 & I1 & ?)%H1. exists v. split; [done|].
  split_and!; [congruence|intros; by rewrite B2|intros; by rewrite I2|by etransitivity].
Qed.

Lemma eschews_plus ι κ B : eschews (plus ι κ) B ↔ eschews ι B ∧ eschews κ B.
Proof. unfold eschews, plus. naive_solver. Qed.
Lemma eschews_app ι B B' : eschews ι (B ++ B') ↔ eschews ι B ∧ eschews ι B'.
Proof. unfold eschews. setoid_rewrite entry_app. naive_solver. Qed.
Lemma eschews_par P Q B : eschews (potential (P ∥ Q)) B ↔ eschews (potential P) B ∧ eschews (potential Q) B.
Proof. unfold eschews. setoid_rewrite potential_par. naive_solver. Qed.
Lemma ticks_app C D α : ticks (listed (C ++ D)) α ↔ ticks (listed C) α ∨ ticks (listed D) α.
Proof. unfold ticks. destruct (clock_of α); [apply in_app_iff|tauto]. Qed.
Lemma ticks_sync C l : ticks C (sync l) ↔ ticks C l.
Proof. by destruct l. Qed.
Lemma ticks_co C l : ticks C (co l) ↔ ticks C l.
Proof. by destruct l. Qed.

Ltac labels :=
  simpl; unfold plus, restrict_prediction;
  repeat rewrite ?entry_app, ?entry_restrict, ?potential_par, ?potential_under, ?potential_zero.
(** Splits [alike] into the action, the two parts of the label at one horizon and label, and the targets. *)
Ltac alike := split; [simpl; try done|split; [intros ? ?; labels; try tauto|split; [intros ? ?; labels; try tauto|simpl]]].
Ltac premises :=
  unfold passes, meet in *; simpl in *; destruct_and?;
  repeat match goal with E : act ?t = _ |- _ => rewrite E in *; revert E end;
  repeat rewrite ?eschews_plus, ?eschews_app, ?eschews_par, ?ticks_app, ?ticks_sync, ?ticks_co in *; tauto.

Lemma simulated_comm P Q : simulated (P ∥ Q) (Q ∥ P).
Proof.
  intros s S. par_cases S t u l.
  - exists (lone_right Q t). split; [by apply step_right|]. alike. apply law_comm.
  - exists (lone_left t P). split; [by apply step_left|]. alike. apply law_comm.
  - exists (joint (co l) u t). split; [auto using step_joint, meet_sym|]. alike; [apply sync_co|apply law_comm].
Qed.

Lemma simulated_assoc P Q R : simulated ((P ∥ Q) ∥ R) (P ∥ Q ∥ R).
Proof.
  intros s S. par_cases S x v k; [par_cases Sx t u l| |par_cases Sx t u l].
  - exists (lone_left t (Q ∥ R)). split; [|alike; apply law_assoc]. apply step_left; [done|premises].
  - exists (lone_right P (lone_left t R)). split; [|alike; apply law_assoc].
    apply step_right; [apply step_left|]; done.
  - exists (joint l t (lone_left u R)). split; [|alike; apply law_assoc].
    apply step_joint; [done|apply step_left; [done|]|]; premises.
  - exists (lone_right P (lone_right Q x)). split; [|alike; apply law_assoc].
    apply step_right; [apply step_right; [done|]|]; premises.
  - exists (joint k t (lone_right Q v)). split; [|alike; apply law_assoc].
    apply step_joint; [done|apply step_right; [done|]|]; premises.
  - exists (lone_right P (joint k t v)). split; [|alike; apply law_assoc].
    apply step_right; [apply step_joint; [done..|]|]; premises.
  - assert (∃ c, l = Tick c ∧ k = Tick c) as (c & -> & ->) by (destruct Hx as [E _], l; naive_solver).
    exists (joint (Tick c) t (joint (Tick c) u v)). split; [|alike; apply law_assoc].
    apply step_joint; [done|apply step_joint; [done..|]|]; premises.
Qed.

Lemma simulated_unit P : simulated (P ∥ Zero []) P ∧ simulated P (P ∥ Zero []).
Proof.
  split.
  - intros s S. par_cases S t u l; [|inv St|inv Su]. exists t. split; [done|]. alike. apply law_unit.
  - intros t S. exists (lone_left t (Zero [])). split; [|alike; symmetry; apply law_unit].
    apply step_left; [done|]. split; [by intros ? ? ? ?%potential_zero|]. unfold ticks. destruct (clock_of _); by intros [].
Qed.

Lemma escapes_merged A B C α : same_set (A ++ B) C → escapes C α ↔ escapes A α ∧ escapes B α.
Proof. intros E. destruct α; [unfold escapes; simpl; tauto|]. rewrite !escapes_iff. by apply off_merged. Qed.

Lemma simulated_merge P A B C : same_set (A ++ B) C → simulated (P \ A \ B) (P \ C) ∧ simulated (P \ C) (P \ A \ B).
Proof.
  intros E. split.
  - intros s (? & -> & (t & -> & S & ?)%step_restrict & ?)%step_restrict. exists (restricted C t).
    split; [apply step_restricted; [done|]; by apply (escapes_merged A B C)|].
    alike; rewrite ?(off_merged _ _ _ _ E); [tauto..|by apply law_merge].
  - intros s (t & -> & S & [? ?]%(escapes_merged A B C _ E))%step_restrict. exists (restricted B (restricted A t)).
    split; [auto using step_restricted|]. alike; rewrite ?(off_merged _ _ _ _ E); [tauto..|symmetry; by apply law_merge].
Qed.

Lemma simulated_drop P A : unused A P → simulated (P \ A) P ∧ simulated P (P \ A).
Proof.
  intros U. split.
  - intros s (t & -> & S & _)%step_restrict. destruct (unused_step _ _ _ U S) as (? & ? & ? & ?).
    exists t. split; [done|]. alike; [naive_solver..|by apply law_drop].
  - intros t S. destruct (unused_step _ _ _ U S) as (? & ? & ? & ?). exists (restricted A t).
    split; [by apply step_restricted|]. alike; [naive_solver..|symmetry; by apply law_drop].
Qed.

Lemma eschews_outer A (ι : prediction) B :
  (∀ C l, ι C l → on_channels A l = false) → eschews ι (restrict_blocking A B) ↔ eschews ι B.
Proof.
  intros Off. split; intros E C l Hl Hp; apply (E C l); try done.
  - apply entry_restrict. rewrite <- on_channels_co. eauto.
  - by apply entry_restrict in Hl as [].
Qed.
Lemma eschews_inner A (κ ι : prediction) B : (∀ C l, κ C l ↔ ι C l ∧ on_channels A l = false) →
  (∀ C l, entry B C l → on_channels A l = false) → eschews κ B ↔ eschews ι B.
Proof.
  intros K Off. split; intros E C l Hl Hp; apply (E C l Hl); [|by apply K in Hp as []].
  apply K. rewrite on_channels_co. eauto.
Qed.

Lemma grown_left P Q A t : unused A Q → step P t →
  (passes (restricted A t) Q ↔ passes t Q) ∧
  alike (lone_left (restricted A t) Q) (restricted A (lone_left t Q)).
Proof.
  intros U S. pose proof (λ C l, unused_potential A Q C l U) as Off. split.
  - unfold passes; simpl. by rewrite eschews_outer.
  - alike; [specialize (Off C l); tauto|by apply law_grow].
Qed.
Lemma grown_right P Q A u : unused A Q → step Q u →
  (passes u (P \ A) ↔ passes u P) ∧ escapes A (act u) ∧ alike (lone_right (P \ A) u) (restricted A (lone_right P u)).
Proof.
  intros U S. destruct (unused_step _ _ _ U S) as (? & ? & HB & Hι). split; [|split; [done|]].
  - unfold passes; simpl. by rewrite (eschews_inner A _ _ _ (potential_under P A)).
  - alike; [specialize (HB C l); tauto|specialize (Hι C l); tauto|by apply law_grow].
Qed.
Lemma grown_joint Q A k t u : unused A Q → step Q u →
  (meet k (restricted A t) u ↔ meet k t u) ∧ (meet k t u → escapes A (act t)) ∧
  alike (joint k (restricted A t) u) (restricted A (joint k t u)).
Proof.
  intros U S. destruct (unused_step _ _ _ U S) as (? & E & HB & Hι). split; [|split].
  - unfold meet; simpl. rewrite eschews_outer by done. by rewrite (eschews_inner A _ (predicted t) (blocked u)).
  - intros (-> & Eu & _). by rewrite Eu, escapes_iff, on_channels_co, <- escapes_iff in E.
  - alike; [specialize (HB C l); tauto|specialize (Hι C l); tauto|by apply law_grow].
Qed.

Lemma alike_sym t u : alike t u → alike u t.
Proof. intros (? & ? & ? & ?). by split_and!. Qed.

Lemma simulated_grow P Q A : unused A Q → simulated ((P \ A) ∥ Q) (P ∥ Q \ A) ∧ simulated (P ∥ Q \ A) ((P \ A) ∥ Q).
Proof.
  intros U. split.
  - intros s S. par_cases S x u l; try apply step_restrict in Sx as (t & -> & St & ?).
    + destruct (grown_left P Q A t U St) as [E ?]. eexists. split; [|done].
      apply step_restricted; [apply step_left; tauto|done].
    + destruct (grown_right P Q A x U Sx) as (E & ? & ?). eexists. split; [|done].
      apply step_restricted; [apply step_right; tauto|done].
    + destruct (grown_joint Q A l t u U Su) as (E & _ & ?). eexists. split; [|done].
      apply step_restricted; [apply step_joint; tauto|by destruct l; intros ?].
  - intros s (x & -> & S & Out)%step_restrict. par_cases S t u l.
    + destruct (grown_left P Q A t U St) as [E ?%alike_sym]. eexists. split; [|done].
      apply step_left; [by apply step_restricted|tauto].
    + destruct (grown_right P Q A t U St) as (E & ? & ?%alike_sym). eexists. split; [|done]. apply step_right; tauto.
    + destruct (grown_joint Q A l t u U Su) as (E & ? & ?%alike_sym). eexists. split; [|done].
      apply step_joint; [apply step_restricted|..]; tauto.
Qed.

Lemma simulated_par P P' Q : laws P P' → simulated P P' → simulated (P ∥ Q) (P' ∥ Q).
Proof.
  intros L Sim s S. par_cases S t u k.
  - destruct (Sim t St) as (t' & ? & Ea & EB & Eι & ?). exists (lone_left t' Q).
    split; [|alike; [apply EB|rewrite Eι; tauto|by f_equiv]].
    apply step_left; [done|]. destruct Ht as [E ?]. split; [intros C l ?%EB; by apply E|by rewrite Ea].
  - exists (lone_right P' t). split; [|alike; [rewrite (laws_potential _ _ L); tauto|by f_equiv]].
    apply step_right; [done|]. destruct Ht as [E N]. split; [intros C l ? ?%(laws_potential _ _ L); by eapply E|].
    intros T. eapply N, ticks_less, T. intros c. apply (laws_clocks _ _ L).
  - destruct (Sim t St) as (t' & ? & Ea & EB & Eι & ?). exists (joint k t' u).
    split; [|alike; [rewrite EB; tauto|rewrite Eι; tauto|by f_equiv]].
    apply step_joint; [done..|]. destruct Ht as (? & ? & E1 & E2).
    split_and!; [congruence|done|intros C l ? ?%Eι; by eapply E1|intros C l ?%EB; by apply E2].
Qed.

Lemma simulated_restrict P P' A : simulated P P' → simulated (P \ A) (P' \ A).
Proof.
  intros Sim s (t & -> & (t' & ? & Ea & EB & Eι & ?)%Sim & ?)%step_restrict. exists (restricted A t').
  split; [apply step_restricted; [done|by rewrite Ea]|]. alike; [by rewrite EB|by rewrite Eι|by f_equiv].
Qed.

Lemma simulated_hide P P' H : simulated P P' → simulated (P // H) (P' // H).
Proof.
  intros Sim s S. inversion S as [| | | | | | | |? ? ? ? ? ? St]; subst.
  destruct (Sim _ St) as ([] & ? & Ea & EB & Eι & ?). simpl in *; subst. eexists. split; [by constructor|].
  split_and!; simpl; [done| | |by apply law_hide]; intros C l.
  - rewrite !entry_hide. by setoid_rewrite EB.
  - unfold hide_prediction. by rewrite Eι.
Qed.

Lemma laws_both_ways P Q : laws P Q → simulated P Q ∧ simulated Q P.
Proof.
  induction 1; destruct_and?; auto using simulated_comm, simulated_unit, simulated_merge, simulated_drop, simulated_grow,
    simulated_restrict, simulated_hide.
  - split; intros t ?; eauto using alike_refl.
  - eauto using simulated_trans.
  - split; by apply simulated_par.
  - split; intros t S; exists t; (split; [|apply alike_refl]); [by inv S|destruct t; by constructor].
  - split; [apply simulated_assoc|].
    eapply simulated_trans; [apply simulated_comm|]. eapply simulated_trans; [apply simulated_assoc|].
    eapply simulated_trans; [apply simulated_comm|]. eapply simulated_trans; [apply simulated_assoc|].
    apply simulated_comm.
Qed.

Lemma laws_step P Q t : laws P Q → step P t → ∃ u, step Q u ∧ alike t u.
Proof. intros [Sim _]%laws_both_ways. apply Sim. Qed.

(** So [holds] and [fails] speak of at least one relation in common. *)
Theorem laws_bisimulation : bisimulation laws.
Proof.
  intros P Q L. split_and!; [done|intros C l; by apply laws_potential|].
  intros t (u & ? & ? & _ & _ & ?)%(laws_step _ _ _ L). eauto.
Qed.

End Laws.
