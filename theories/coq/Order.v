(** An order on terms, to sort them and to keep sets of them. Soundness needs only that [Eq] means equal. *)

From Coq Require Export Permutation.
From Coherer Require Export Tests.

Local Notation "a >>> b" := (match a with Eq => b | Lt => Lt | Gt => Gt end) (at level 50, left associativity).

Definition compare_string (s t : string) :=
  if String.eqb s t then Eq else match String.compare s t with Lt => Lt | _ => Gt end.
Definition compare_list {X} (compare : X → X → comparison) :=
  fix go xs ys := match xs, ys with
  | [], [] => Eq | [], _ => Lt | _, [] => Gt
  | x :: xs, y :: ys => compare x y >>> go xs ys
  end.
Definition compare_label (l k : label) :=
  match l, k with
  | Input a, Input b | Output a, Output b | Tick a, Tick b => compare_string a b
  | Input _, _ | Output _, Tick _ => Lt
  | _, _ => Gt
  end.
Definition compare_action (α β : action) :=
  match α, β with Tau, Tau => Eq | Tau, _ => Lt | _, Tau => Gt | Visible l, Visible k => compare_label l k end.
Definition rank (P : process) :=
  match P with Zero _ => 0 | Prefix _ _ _ => 1 | Sum _ _ => 2 | Par _ _ => 3 | Restrict _ _ => 4 | Hide _ _ => 5 | Name _ => 6 end.
Fixpoint compare_process (P Q : process) : comparison :=
  match P, Q with
  | Zero C, Zero D => compare_list compare_string C D
  | Prefix α L P, Prefix β K Q => compare_action α β >>> compare_list compare_label L K >>> compare_process P Q
  | Sum P P', Sum Q Q' | Par P P', Par Q Q' => compare_process P Q >>> compare_process P' Q'
  | Restrict P A, Restrict Q B | Hide P A, Hide Q B => compare_process P Q >>> compare_list compare_string A B
  | Name p, Name q => compare_string p q
  | _, _ => if Nat.ltb (rank P) (rank Q) then Lt else Gt
  end.

Lemma then_eq (a b : comparison) : a >>> b = Eq → a = Eq ∧ b = Eq.
Proof. by destruct a. Qed.
Lemma compare_string_eq s t : compare_string s t = Eq → s = t.
Proof. unfold compare_string. destruct (String.eqb_spec s t); [done|]. by destruct (String.compare s t). Qed.
Lemma compare_list_eq {X} compare (xs ys : list X) :
  (∀ x y, compare x y = Eq → x = y) → compare_list compare xs ys = Eq → xs = ys.
Proof. intros K. revert ys. induction xs; intros []; simpl; try done. intros []%then_eq. f_equal; auto. Qed.
Lemma compare_label_eq l k : compare_label l k = Eq → l = k.
Proof. destruct l, k; simpl; try done; by intros ->%compare_string_eq. Qed.
Lemma compare_action_eq α β : compare_action α β = Eq → α = β.
Proof. destruct α, β; simpl; try done. by intros ->%compare_label_eq. Qed.
Lemma compare_process_eq P Q : compare_process P Q = Eq → P = Q.
Proof.
  revert Q. induction P; intros []; simpl; try discriminate; intros E; repeat (apply then_eq in E as [E ?]); f_equal;
    eauto using compare_string_eq, compare_action_eq, (compare_list_eq compare_string), (compare_list_eq compare_label),
      compare_label_eq.
Qed.

Definition identical P Q := match compare_process P Q with Eq => true | _ => false end.
Lemma identical_true P Q : identical P Q = true → P = Q.
Proof. unfold identical. destruct (compare_process P Q) eqn:?; [intros _; by apply compare_process_eq|done..]. Qed.

Fixpoint sort_in (P : process) (sorted : list process) :=
  match sorted with
  | [] => [P]
  | Q :: rest => match compare_process P Q with Gt => Q :: sort_in P rest | _ => P :: sorted end
  end.
Definition sort := fold_right sort_in [].

Lemma sort_permutes parts : Permutation (sort parts) parts.
Proof.
  induction parts as [|P parts IH]; simpl; [done|]. trans (P :: sort parts); [|by constructor].
  clear. induction (sort parts) as [|Q rest IH]; simpl; [done|]. destruct (compare_process P Q); [done..|].
  rewrite IH. constructor.
Qed.

(** * Red-black trees *)

Inductive tree := Leaf | Node (red : bool) (l : tree) (P : process) (r : tree).

Definition balance red l P r :=
  match red, l, P, r with
  | false, Node true (Node true a x b) y c, z, d | false, Node true a x (Node true b y c), z, d
  | false, a, x, Node true (Node true b y c) z d | false, a, x, Node true b y (Node true c z d) =>
      Node true (Node false a x b) y (Node false c z d)
  | _, _, _, _ => Node red l P r
  end.
Fixpoint add_below (P : process) (t : tree) :=
  match t with
  | Leaf => Node true Leaf P Leaf
  | Node red l Q r =>
      match compare_process P Q with Eq => t | Lt => balance red (add_below P l) Q r | Gt => balance red l Q (add_below P r) end
  end.
Definition add P t := match add_below P t with Node _ l Q r => Node false l Q r | Leaf => Leaf end.

Fixpoint member (P : process) (t : tree) :=
  match t with
  | Leaf => false
  | Node _ l Q r => match compare_process P Q with Eq => true | Lt => member P l | Gt => member P r end
  end.
Fixpoint members (t : tree) := match t with Leaf => [] | Node _ l P r => members l ++ P :: members r end.

Lemma member_true P t : member P t = true → In P (members t).
Proof.
  induction t as [|? l ? Q r ?]; simpl; [done|]. rewrite in_app_iff. simpl.
  destruct (compare_process P Q) eqn:E; [apply compare_process_eq in E|..]; auto.
Qed.
