(** The calculus and Definitions 3 to 5 of "Determinacy with Priorities up to Clocks"
    (Liquori, Mendler and Stolze, PLACES 2026), with hiding and any number of clocks.

    This file has definitions only. It is meant to be read beside the paper. *)

From stdpp Require Export tactics.
From Coq Require Export String List Bool.
#[global] Open Scope string_scope.
#[global] Open Scope list_scope.

(** * Syntax (Section 2) *)

Notation channel := string (only parsing).
Notation clock := string (only parsing).

(** The paper's a, ā and σ. *)
Inductive label := Input (a : channel) | Output (a : channel) | Tick (c : clock).
Inductive action := Tau | Visible (l : label).
Coercion Visible : label >-> action.

Inductive process :=
| Zero (C : list clock)
| Prefix (α : action) (L : list label) (P : process)
| Sum (P Q : process)
| Par (P Q : process)
| Restrict (P : process) (A : list channel)
| Hide (P : process) (H : list clock)
| Name (p : string).

Declare Scope process_scope.
Delimit Scope process_scope with process.
Bind Scope process_scope with process.
Notation "? a" := (Input a) (at level 9, a at level 0, format "? a").
Notation "! a" := (Output a) (at level 9, a at level 0, format "! a").
Notation "# c" := (Tick c) (at level 9, c at level 0, format "# c").
Notation "α ∶ L · P" := (Prefix α L P) (at level 45, L at level 0, right associativity).
Notation "P + Q" := (Sum P Q) : process_scope.
Notation "P ∥ Q" := (Par P Q) (at level 60, right associativity).
Notation "P \ A" := (Restrict P A) (at level 62, left associativity).
Notation "P // H" := (Hide P H) (at level 62, left associativity).

Definition parallel (parts : list process) := fold_right Par (Zero []) parts.
Definition copies (n : nat) (P : process) := parallel (repeat P n).

(** A model gives each name a horizon and a body. Names capture, so no rule substitutes. *)
Class model := definitions : list (string * (list clock * process)).

Fixpoint find_or {X} (default : X) (table : list (string * X)) (p : string) : X :=
  match table with
  | [] => default
  | (q, x) :: rest => if String.eqb q p then x else find_or default rest p
  end.

Fixpoint mem (x : string) (xs : list string) : bool :=
  match xs with [] => false | y :: rest => if String.eqb x y then true else mem x rest end.
Definition minus (xs ys : list string) := filter (λ x, negb (mem x ys)) xs.
Definition same_set (xs ys : list string) := ∀ x, In x xs ↔ In x ys.

(** * Labels and horizons *)

Definition co (l : label) := match l with Input a => Output a | Output a => Input a | Tick c => Tick c end.

(** ℓ | ℓ̄ *)
Definition sync (l : label) : action := match l with Tick _ => l | _ => Tau end.

Definition clock_of (α : action) := match α with Visible (Tick c) => Some c | _ => None end.
Definition rendezvous (α : action) := α ≠ Tau ∧ clock_of α = None.

(** ℓ ∈ A ∪ Ā, and ℓ ∈ H *)
Definition on_channels (A : list channel) (l : label) := match l with Input a | Output a => mem a A | _ => false end.
Definition on_clocks (H : list clock) (l : label) := match l with Tick c => mem c H | _ => false end.

(** An action is in a set of labels. τ is in none. *)
Definition among (L : label → Prop) (α : action) := match α with Visible l => L l | Tau => False end.

(** A horizon is a set of clocks. The full one has them all, as the paper's {σ} does. *)
Definition horizon := clock → Prop.
Definition full : horizon := λ _, True.
Definition listed (C : list clock) : horizon := λ c, In c C.
Definition without (C : horizon) (H : list clock) : horizon := λ c, C c ∧ ¬ In c H.

(** α ∈ C *)
Definition ticks (C : horizon) (α : action) := match clock_of α with Some c => C c | None => False end.

(** * Blocking and prediction (Section 2.1) *)

Definition blocking := list (list clock * list label).
Definition prediction := horizon → label → Prop.

(** Some (C, L) ∈ B has ℓ ∈ L. *)
Definition entry (B : blocking) (C : list clock) (l : label) := ∃ L, In (C, L) B ∧ In l L.

(** [B](C) *)
Definition within (B : blocking) (C : horizon) (l : label) := ∃ C', entry B C' l ∧ ∀ c, In c C' → C c.

Definition eschews (ι : prediction) (B : blocking) := ∀ C l, entry B C l → ¬ ι (listed C) (co l).

(** ι ⊑ κ. The paper's B ⊑ B' is [within B ⊑ within B']. *)
Definition below (ι κ : prediction) := ∀ C l, ι C l → κ C l.
Infix "⊑" := below : type_scope.

Definition nothing : prediction := λ _ _, False.
Definition plus (ι κ : prediction) : prediction := λ C l, ι C l ∨ κ C l.

Definition restrict_blocking (A : list channel) (B : blocking) : blocking :=
  map (λ e, (fst e, filter (λ l, negb (on_channels A l)) (snd e))) B.
Definition restrict_prediction (A : list channel) (ι : prediction) : prediction :=
  λ C l, ι C l ∧ on_channels A l = false.

Definition hide_action (H : list clock) (α : action) : action :=
  match α with Visible l => if on_clocks H l then Tau else α | Tau => Tau end.
Definition hide_blocking (H : list clock) (B : blocking) : blocking :=
  map (λ e, (minus (fst e) H, filter (λ l, negb (on_clocks H l)) (snd e))) B.
Definition hide_prediction (H : list clock) (ι : prediction) : prediction :=
  λ C l, ι (without C H) l ∧ on_clocks H l = false.

(** α:B[ι], and the target. *)
Record transition := Transition { act : action; blocked : blocking; predicted : prediction; target : process }.

Section Rules.
Context {M : model}.

Definition declared (p : string) := fst (find_or ([], Zero []) definitions p).
Definition body (p : string) := snd (find_or ([], Zero []) definitions p).

(** clock(P) *)
Fixpoint clocks (P : process) : list clock :=
  match P with
  | Zero C => C
  | Prefix _ _ P | Sum P _ | Restrict P _ => clocks P
  | Par P Q => clocks P ++ clocks Q
  | Hide P H => minus (clocks P) H
  | Name p => declared p
  end.

(** The paper's clock stability. *)
Fixpoint well_formed (P : process) : Prop :=
  match P with
  | Zero _ | Name _ => True
  | Prefix α _ P => (∀ c, α = Tick c → In c (clocks P)) ∧ well_formed P
  | Sum P Q => same_set (clocks P) (clocks Q) ∧ well_formed P ∧ well_formed Q
  | Par P Q => well_formed P ∧ well_formed Q
  | Restrict P _ | Hide P _ => well_formed P
  end.
Definition well_formed_model := ∀ p, well_formed (body p) ∧ same_set (clocks (body p)) (declared p).

(** ℓ ∈ iA(P) *)
Inductive initial : process → label → Prop :=
| initial_prefix (l : label) L P : initial (l ∶ L · P) l
| initial_left P Q l : initial P l → initial (P + Q) l
| initial_right P Q l : initial Q l → initial (P + Q) l
| initial_name p l : initial (body p) l → initial (Name p) l.

(** ℓ ∈ iA*_C(P) *)
Inductive potential : process → horizon → label → Prop :=
| potential_now (l : label) L P C : potential (l ∶ L · P) C l
| potential_later α L P C l : ¬ ticks C α → potential P C l → potential (α ∶ L · P) C l
| potential_sum_left P Q C l : potential P C l → potential (P + Q) C l
| potential_sum_right P Q C l : potential Q C l → potential (P + Q) C l
| potential_par_left P Q C l : potential P C l → potential (P ∥ Q) C l
| potential_par_right P Q C l : potential Q C l → potential (P ∥ Q) C l
| potential_restrict P A C l : potential P C l → on_channels A l = false → potential (P \ A) C l
| potential_hide P H C l : potential P (without C H) l → on_clocks H l = false → potential (P // H) C l
| potential_name p C l : potential (body p) C l → potential (Name p) C l.

(** iA(P) − {α} *)
Definition rivals (P : process) (α : action) : prediction := λ _ l, initial P l ∧ Visible l ≠ α.

(** * Figure 1, with the mirror images of (Sum) and (Par), and hiding *)

Inductive step : process → transition → Prop :=
| Act α L P :
    step (α ∶ L · P) (Transition α [(clocks P, L)] nothing P)
| Con p α B ι P' :
    step (body p) (Transition α B ι P') →
    step (Name p) (Transition α B ι P')
| SumLeft P Q α B ι P' :
    step P (Transition α B ι P') →
    step (P + Q) (Transition α B (plus ι (rivals Q α)) P')
| SumRight P Q α B ι Q' :
    step Q (Transition α B ι Q') →
    step (P + Q) (Transition α B (plus ι (rivals P α)) Q')
| ParLeft P Q α B ι P' :
    step P (Transition α B ι P') → eschews (potential Q) B → ¬ ticks (listed (clocks Q)) α →
    step (P ∥ Q) (Transition α B (plus ι (potential Q)) (P' ∥ Q))
| ParRight P Q α B ι Q' :
    step Q (Transition α B ι Q') → eschews (potential P) B → ¬ ticks (listed (clocks P)) α →
    step (P ∥ Q) (Transition α B (plus ι (potential P)) (P ∥ Q'))
| Com P Q (l : label) B1 ι1 P' B2 ι2 Q' :
    step P (Transition l B1 ι1 P') → step Q (Transition (co l) B2 ι2 Q') → eschews ι1 B2 → eschews ι2 B1 →
    step (P ∥ Q) (Transition (sync l) (B1 ++ B2) (plus ι1 ι2) (P' ∥ Q'))
| Restr P A α B ι P' :
    step P (Transition α B ι P') → ¬ among (λ l, on_channels A l = true) α →
    step (P \ A) (Transition α (restrict_blocking A B) (restrict_prediction A ι) (P' \ A))
| Hiding P H α B ι P' :
    step P (Transition α B ι P') →
    step (P // H) (Transition (hide_action H α) (hide_blocking H B) (hide_prediction H ι) (P' // H)).

Inductive derivative : process → process → Prop :=
| derivative_now P : derivative P P
| derivative_later P t Q : step P t → derivative (target t) Q → derivative P Q.

Definition always (φ : process → Prop) (P : process) := ∀ Q, derivative P Q → φ Q.

(** P ⇓ N *)
Definition normal (P : process) := ∀ t, step P t → act t ≠ Tau.
Inductive reduces : process → process → Prop :=
| reduces_now N : normal N → reduces N N
| reduces_later P t N : step P t → act t = Tau → reduces (target t) N → reduces P N.

(** Some thread is not a zero. *)
Inductive active : process → Prop :=
| active_prefix α L P : active (α ∶ L · P)
| active_sum_left P Q : active P → active (P + Q)
| active_sum_right P Q : active Q → active (P + Q)
| active_par_left P Q : active P → active (P ∥ Q)
| active_par_right P Q : active Q → active (P ∥ Q)
| active_restrict P A : active P → active (P \ A)
| active_hide P H : active P → active (P // H)
| active_name p : active (body p) → active (Name p).

Definition live (Q : process) := (∃ t, step Q t) ∨ ¬ active Q.
Definition deadlock_free := always live.

(** * Section 3, modulo any relation ≅ *)

Variable congruent : process → process → Prop.
Infix "≅" := congruent (at level 70).

(** Definition 3 *)
Definition observable_at (Q : process) := ∀ t1 t2, step Q t1 → step Q t2 →
  act t1 ≠ act t2 ∨ ¬ target t1 ≅ target t2 → act t1 ≠ Tau → act t2 ≠ Tau →
  among (predicted t2 full) (act t1) ∧ among (predicted t1 full) (act t2).
Definition observable := always observable_at.

(** Definition 4. The two are ticks of one clock, or neither is a tick. They may be the same transition. *)
Definition blocks (t : transition) (α : action) := among (within (blocked t) full) α.
Definition independent (t1 t2 : transition) :=
  clock_of (act t1) = clock_of (act t2) ∧
  (¬ (act t1 = Tau ∧ act t2 = Tau) ∧ ¬ blocks t2 (act t1) ∧ ¬ blocks t1 (act t2)
   ∨ act t1 = act t2 ∧ ¬ target t1 ≅ target t2).

(** Definition 5, which bounds the predictions of [rendezvous] actions. *)
Definition residual (bounded : action → Prop) (t' t : transition) :=
  act t' = act t ∧ within (blocked t') ⊑ within (blocked t) ∧ (bounded (act t) → predicted t' ⊑ predicted t).
Definition reconverge (bounded : action → Prop) (t1 t2 : transition) := ∃ t1' t2',
  step (target t2) t1' ∧ step (target t1) t2' ∧
  residual bounded t1' t1 ∧ residual bounded t2' t2 ∧ target t2' ≅ target t1'.
Definition diamond (Q : process) :=
  ∀ t1 t2, step Q t1 → step Q t2 → independent t1 t2 → reconverge rendezvous t1 t2.
Definition coherent (P : process) := observable P ∧ always diamond P.

(** No derivative has two normal forms that are not congruent. *)
Definition unique_at (Q : process) := ∀ N1 N2, reduces Q N1 → reduces Q N2 → ¬ ¬ N1 ≅ N2.
Definition unique_normal_form := always unique_at.

(** * The side condition that preservation needs *)

(** The diamonds of the ticks of one clock, or with [None] those of the other steps. *)
Definition diamond_of (k : option clock) (bounded : action → Prop) (Q : process) := ∀ t1 t2,
  step Q t1 → step Q t2 → clock_of (act t1) = k → independent t1 t2 → reconverge bounded t1 t2.
Definition every_action (α : action) := True.
Definition steady (c : clock) := always (diamond_of (Some c) every_action).

Definition self_blocking (c : clock) (Q : process) := ∀ t, step Q t → act t = Tick c → blocks t (Tick c).
Definition guarded (c : clock) (P : process) := In c (clocks P) ∧ always (self_blocking c) P.

Definition side_condition (c : clock) (parts : list process) :=
  length (filter (λ P, mem c (clocks P)) parts) ≤ 1 ∨ Exists (guarded c) parts ∨ Forall (steady c) parts.

End Rules.
