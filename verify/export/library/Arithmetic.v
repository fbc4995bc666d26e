(* A checker of certificates for real arithmetic, proved sound. It follows the certificate and never searches. *)

From Coq Require Import List Bool QArith Qreals Lra Classical_Prop.
From Macverify Require Import Vocabulary.
Import ListNotations.
Local Open Scope R_scope.

Inductive test := Is (k : positive) | Always | Both (s t : test) | Unless (t : test).

Inductive term :=
  | Int (z : Z) | Frac (z : Z) (q : positive) | Var (k : positive)
  | Add (a b : term) | Mul (a b : term) | Opp (a : term) | Cond (t : test) (a b : term).

Inductive atom := Le (a b : term) | Lt (a b : term) | Eq (a b : term) | Opaque (k : positive).

(* Atoms are numbered from 1. The literal k says that atom k holds, and -k that it fails. *)
Inductive formula :=
  | Atom (k : positive) | Top | Bottom | Not (f : formula)
  | And (f g : formula) | Or (f g : formula) | Implies (f g : formula) | Iff (f g : formula).

(* A step adds a row, a polynomial of known sign: a square, a sum of multiples of products of earlier rows, or the
   equation between two opposite ones. *)
Inductive step := Square (a : term) | Combine (parts : list (term * list Z)) | Between (j k : Z).

(* Why some literals cannot all hold: they falsify a premise; their rows lead to 0 < 0; they deny a = b, a < b
   and b < a; or earlier clauses, counted backwards, force one literal after another until one is violated. *)
Inductive reason := Premise (k : Z) | Rows (steps : list step) | Trichotomy | Resolve (earlier : list Z).

Definition lookup {A} (default : A) (l : list A) (k : Z) : A := nth (Z.to_nat (k - 1)) l default.

Lemma lookup_Forall {A} (P : A -> Prop) default l k : P default -> Forall P l -> P (lookup default l k).
Proof.
  intros Hd Hl. unfold lookup. destruct (nth_in_or_default (Z.to_nat (k - 1)) l default) as [H | ->]; auto.
  now apply (proj1 (Forall_forall P l)).
Qed.

(** Polynomials. The variable 2k is the k-th number, and 2k + 1 is 1 or 0 as the k-th proposition holds or fails. *)

Definition monomial := list positive.
Definition poly := list (monomial * Q).

Fixpoint with_factor (v : positive) (m : monomial) : monomial :=
  match m with
  | [] => [v]
  | w :: rest =>
      match Pos.compare v w, v with
      | Datatypes.Gt, _ => w :: with_factor v rest
      | Datatypes.Eq, xI _ => m
      | _, _ => v :: m
      end
  end.

Fixpoint order (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Datatypes.Eq
  | [], _ => Datatypes.Lt
  | _, [] => Datatypes.Gt
  | v :: m, w :: n => match Pos.compare v w with Datatypes.Eq => order m n | c => c end
  end.

Definition prepend (m : monomial) (c : Q) (p : poly) : poly := if Qeq_bool c 0 then p else (m, Qred c) :: p.

Fixpoint insert (m : monomial) (c : Q) (p : poly) : poly :=
  match p with
  | [] => prepend m c []
  | (n, d) :: rest =>
      match order m n with
      | Datatypes.Lt => prepend m c p
      | Datatypes.Eq => prepend m (c + d) rest
      | Datatypes.Gt => (n, d) :: insert m c rest
      end
  end.

Definition constant (c : Q) : poly := prepend [] c [].
Definition plus (p q : poly) : poly := fold_right (fun '(m, c) => insert m c) q p.
Definition add_multiple (m : monomial) (c : Q) (q rest : poly) : poly :=
  fold_right (fun '(n, d) => insert (fold_right with_factor n m) (c * d)) rest q.
Definition times (p q : poly) : poly := fold_right (fun '(m, c) => add_multiple m c q) [] p.
Definition minus (p q : poly) : poly := add_multiple [] (-1) q p.

Fixpoint indicator (t : test) : poly :=
  match t with
  | Is k => [([xI k], 1%Q)]
  | Always => constant 1
  | Both s t => times (indicator s) (indicator t)
  | Unless t => minus (constant 1) (indicator t)
  end.

Fixpoint normal (a : term) : poly :=
  match a with
  | Int z => constant (z # 1)
  | Frac z q => constant (z # q)
  | Var k => [([xO k], 1%Q)]
  | Add a b => plus (normal a) (normal b)
  | Mul a b => times (normal a) (normal b)
  | Opp a => minus [] (normal a)
  | Cond t a b => let q := normal b in plus q (times (indicator t) (minus (normal a) q))
  end.

Definition is_zero (p : poly) : bool := match p with [] => true | _ => false end.

(** Rows. Whatever is not understood becomes a row that says nothing. *)

Inductive sign := Zero | Positive | NotNegative | Unknown.
Definition row := (sign * poly)%type.

Definition row_times '((s, p) : row) '((t, q) : row) : row :=
  (match s, t with
   | Zero, _ | _, Zero => Zero
   | Unknown, _ | _, Unknown => Unknown
   | Positive, Positive => Positive
   | _, _ => NotNegative
   end, times p q).

Definition row_plus '((s, p) : row) '((t, q) : row) : row :=
  (match s, t with
   | Unknown, _ | _, Unknown => Unknown
   | Zero, Zero => Zero
   | Positive, _ | _, Positive => Positive
   | _, _ => NotNegative
   end, plus p q).

Definition multiplier (a : term) : row :=
  (match a with Int (Zpos _) | Frac (Zpos _) _ => Positive | _ => Unknown end, normal a).

Definition product (rows : list row) (a : term) (factors : list Z) : row :=
  fold_right (fun k => row_times (lookup (Unknown, []) rows k)) (multiplier a) factors.

Definition between '((s, p) : row) '((t, q) : row) : row :=
  (match s, t, plus p q with NotNegative, NotNegative, [] => Zero | _, _, _ => Unknown end, p).

Definition derived (rows : list row) (s : step) : row :=
  match s with
  | Square a => let p := normal a in (NotNegative, times p p)
  | Combine parts => fold_right (fun '(a, factors) => row_plus (product rows a factors)) (Zero, []) parts
  | Between j k => between (lookup (Unknown, []) rows j) (lookup (Unknown, []) rows k)
  end.

Fixpoint absurd_rows (rows : list row) (steps : list step) : bool :=
  match steps with
  | [] => false
  | s :: rest => match derived rows s with (Positive, []) => true | r => absurd_rows (rows ++ [r]) rest end
  end.

Definition row_of (atoms : list atom) (literal : Z) : row :=
  let gap a b := minus (normal b) (normal a) in
  match literal, lookup (Opaque 1) atoms (Z.abs literal) with
  | Zpos _, Le a b => (NotNegative, gap a b)
  | Zpos _, Lt a b => (Positive, gap a b)
  | Zpos _, Eq a b => (Zero, gap a b)
  | Zneg _, Le a b => (Positive, gap b a)
  | Zneg _, Lt a b => (NotNegative, gap b a)
  | _, _ => (Unknown, [])
  end.

(* Whether the last row that the steps derive is the goal. *)
Fixpoint derives (rows : list row) (steps : list step) (last : row) (goal : atom) : bool :=
  match steps, goal, fst last with
  | s :: rest, _, _ => let new := derived rows s in derives (rows ++ [new]) rest new goal
  | [], Le a b, (Zero | Positive | NotNegative) | [], Lt a b, Positive | [], Eq a b, Zero =>
      is_zero (minus (snd last) (minus (normal b) (normal a)))
  | _, _, _ => false
  end.

(* The sign of a polynomial in numbers of known signs, if none of its coefficients is negative. *)
Definition variable_sign (signs : list sign) (v : positive) : sign :=
  match v with xO k => lookup Unknown signs (Zpos k) | _ => Unknown end.
Definition term_sign (signs : list sign) (m : monomial) (c : Q) : sign :=
  fold_right (fun v s => fst (row_times (variable_sign signs v, []) (s, [])))
    (match Qnum c with Zpos _ => Positive | _ => Unknown end) m.
Definition poly_sign (signs : list sign) (p : poly) : sign :=
  fold_right (fun '(m, c) s => fst (row_plus (term_sign signs m c, []) (s, []))) Zero p.
Definition follows (signs : list sign) (goal : atom) : bool :=
  match goal with
  | Le a b => match poly_sign signs (minus (normal b) (normal a)) with Unknown => false | _ => true end
  | Lt a b => match poly_sign signs (minus (normal b) (normal a)) with Positive => true | _ => false end
  | _ => false
  end.

(** Clauses. Each lists literals that cannot all hold. *)

Definition among (literals : list Z) (literal : Z) : bool := existsb (Z.eqb literal) literals.

(* Whether the literals force the formula to have this truth value. *)
Fixpoint forces (literals : list Z) (value : bool) (f : formula) : bool :=
  let has := forces literals in
  match f with
  | Atom k => among literals (if value then Zpos k else Zneg k)
  | Top => value
  | Bottom => negb value
  | Not f => has (negb value) f
  | And f g => if value then has true f && has true g else has false f || has false g
  | Or f g => if value then has true f || has true g else has false f && has false g
  | Implies f g => if value then has false f || has true g else has true f && has false g
  | Iff f g => has true f && has value g || has false f && has (negb value) g
  end.

Fixpoint resolves (clauses : list (list Z)) (literals earlier : list Z) : bool :=
  match earlier with
  | [] => false
  | k :: rest =>
      match filter (fun l => negb (among literals l)) (lookup [1; -1]%Z clauses k) with
      | [] => true
      | [l] => resolves clauses (Z.opp l :: literals) rest
      | _ => false
      end
  end.

Definition denies_all_orders (atoms : list atom) (literals : list Z) : bool :=
  let same a b := is_zero (minus (normal a) (normal b)) in
  match literals with
  | [Zneg i; Zneg j; Zneg k] =>
      let atom k := lookup (Opaque 1) atoms (Zpos k) in
      match atom i, atom j, atom k with
      | Eq a b, Lt a' b', Lt b'' a'' => same a a' && same b b' && same a a'' && same b b''
      | _, _, _ => false
      end
  | _ => false
  end.

Definition justified atoms premises clauses (literals : list Z) (why : reason) : bool :=
  match why with
  | Premise k => forces literals false (lookup Top premises k)
  | Rows steps => absurd_rows (map (row_of atoms) literals) steps
  | Trichotomy => denies_all_orders atoms literals
  | Resolve earlier => resolves clauses literals earlier
  end.

Fixpoint check atoms premises clauses (certificate : list (list Z * reason)) : bool :=
  match certificate with
  | [] => false
  | (literals, why) :: rest =>
      if justified atoms premises clauses literals why
      then match literals with [] => true | _ => check atoms premises (literals :: clauses) rest end
      else false
  end.

(** What it all means, for given numbers and propositions. *)

Section Meaning.
  Variables (numbers : list R) (propositions : list Prop).

  Fixpoint passes (t : test) : Prop :=
    match t with
    | Is k => lookup True propositions (Zpos k)
    | Always => True
    | Both s t => passes s /\ passes t
    | Unless t => ~ passes t
    end.

  Fixpoint value (a : term) : R :=
    match a with
    | Int z => IZR z
    | Frac z q => IZR z / IZR (Zpos q)
    | Var k => lookup 0 numbers (Zpos k)
    | Add a b => value a + value b
    | Mul a b => value a * value b
    | Opp a => - value a
    | Cond t a b => If passes t then value a else value b
    end.

  Definition variable (v : positive) : R :=
    match v with xO k => value (Var k) | xI k => If passes (Is k) then 1 else 0 | xH => 0 end.
  Fixpoint monomial_value (m : monomial) : R :=
    match m with [] => 1 | v :: m => variable v * monomial_value m end.
  Fixpoint poly_value (p : poly) : R :=
    match p with [] => 0 | (m, c) :: p => Q2R c * monomial_value m + poly_value p end.

  Lemma with_factor_value v m : monomial_value (with_factor v m) = variable v * monomial_value m.
  Proof.
    induction m as [| w m IH]; [reflexivity |]. cbn [with_factor].
    destruct (Pos.compare_spec v w) as [<- | |]; [| reflexivity | cbn [monomial_value]; rewrite IH; ring].
    destruct v; try reflexivity. cbn [monomial_value variable]. unfold when. destruct holds_or_fails; ring.
  Qed.

  Lemma order_equal m n : order m n = Datatypes.Eq -> m = n.
  Proof.
    revert n. induction m as [| v m IH]; intros [| w n]; cbn; try easy.
    destruct (Pos.compare_spec v w) as [-> | |]; try easy. intros H. now rewrite (IH n H).
  Qed.

  Lemma prepend_value m c p : poly_value (prepend m c p) = Q2R c * monomial_value m + poly_value p.
  Proof.
    unfold prepend. destruct (Qeq_bool c 0) eqn:H.
    - rewrite (Qeq_eqR _ _ (Qeq_bool_eq _ _ H)). unfold Q2R; cbn. ring.
    - cbn [poly_value]. now rewrite (Qeq_eqR _ _ (Qred_correct c)).
  Qed.

  Lemma insert_value m c p : poly_value (insert m c p) = Q2R c * monomial_value m + poly_value p.
  Proof.
    induction p as [| [n d] p IH]; cbn [insert]; [apply prepend_value |].
    destruct (order m n) eqn:H; rewrite ?prepend_value; cbn [poly_value]; rewrite ?IH; try ring.
    rewrite (order_equal _ _ H), Q2R_plus. ring.
  Qed.

  Lemma constant_value c : poly_value (constant c) = Q2R c.
  Proof. unfold constant. rewrite prepend_value. cbn. ring. Qed.

  Lemma plus_value p q : poly_value (plus p q) = poly_value p + poly_value q.
  Proof. unfold plus. induction p as [| [m c] p IH]; cbn; rewrite ?insert_value, ?IH; ring. Qed.

  Lemma add_multiple_value m c q rest :
    poly_value (add_multiple m c q rest) = Q2R c * monomial_value m * poly_value q + poly_value rest.
  Proof.
    assert (H : forall n, monomial_value (fold_right with_factor n m) = monomial_value m * monomial_value n).
    { intros n. induction m as [| v m IH]; cbn; rewrite ?with_factor_value, ?IH; ring. }
    unfold add_multiple. induction q as [| [n d] q IH]; cbn; rewrite ?insert_value, ?IH, ?H, ?Q2R_mult; ring.
  Qed.

  Lemma times_value p q : poly_value (times p q) = poly_value p * poly_value q.
  Proof. unfold times. induction p as [| [m c] p IH]; cbn; rewrite ?add_multiple_value, ?IH; ring. Qed.

  Lemma minus_value p q : poly_value (minus p q) = poly_value p - poly_value q.
  Proof. unfold minus. rewrite add_multiple_value. unfold Q2R; cbn. field. Qed.

  Hint Rewrite constant_value plus_value times_value minus_value : values.

  Lemma indicator_value t : poly_value (indicator t) = If passes t then 1 else 0.
  Proof.
    induction t as [k | | s IHs t IHt | t IHt]; cbn [indicator]; autorewrite with values; rewrite ?IHs, ?IHt;
      cbn; unfold Q2R, when; cbn; repeat destruct holds_or_fails; try tauto; lra.
  Qed.

  Lemma normal_value a : poly_value (normal a) = value a.
  Proof.
    induction a; cbn [normal]; autorewrite with values; rewrite ?indicator_value, ?IHa, ?IHa1, ?IHa2;
      cbn; unfold Q2R, when; cbn; try destruct holds_or_fails; try reflexivity; lra.
  Qed.

  Lemma equal_polynomials a b : is_zero (minus (normal a) (normal b)) = true -> value a = value b.
  Proof.
    generalize (minus_value (normal a) (normal b)). rewrite !normal_value.
    destruct minus; [cbn; lra | discriminate].
  Qed.

  Definition row_holds '((s, p) : row) : Prop :=
    match s with
    | Zero => poly_value p = 0
    | Positive => 0 < poly_value p
    | NotNegative => 0 <= poly_value p
    | Unknown => True
    end.

  Definition has_sign (s : sign) (x : R) : Prop :=
    match s with Zero => x = 0 | Positive => 0 < x | NotNegative => 0 <= x | Unknown => True end.

  Lemma poly_sign_holds signs p : Forall2 has_sign signs numbers -> has_sign (poly_sign signs p) (poly_value p).
  Proof.
    intros given. assert (V : forall v, has_sign (variable_sign signs v) (variable v)).
    { intros [k | k |]; try exact I. cbn [variable_sign variable value]. unfold lookup.
      generalize (Z.to_nat (Z.pos k - 1)). induction given; intros [| place]; cbn; auto. }
    assert (T : forall m c, has_sign (term_sign signs m c) (Q2R c * monomial_value m)).
    { intros m c. unfold term_sign. induction m as [| v m IH]; cbn [fold_right monomial_value].
      - destruct c as [[] d]; try exact I. cbn. rewrite Rmult_1_r. apply Rdiv_lt_0_compat; now apply IZR_lt.
      - replace (Q2R c * _) with (variable v * (Q2R c * monomial_value m)) by ring.
        generalize (V v), IH. generalize (variable v), (Q2R c * monomial_value m). intros x y.
        destruct (variable_sign signs v), (fold_right _ _ m); cbn; trivial; nra. }
    unfold poly_sign. induction p as [| [m c] p IH]; [reflexivity |]. cbn [fold_right poly_value].
    generalize (T m c), IH. destruct (term_sign signs m c), (fold_right _ _ p); cbn; trivial; lra.
  Qed.

  (* The kernel's rule of this name, once the values are put in. *)
  Theorem rule_by_coefficients signs goal : follows signs goal = true -> Forall2 has_sign signs numbers ->
    match goal with Le a b => value a <= value b | Lt a b => value a < value b | _ => True end.
  Proof.
    intros checked given. destruct goal as [a b | a b | |]; trivial; cbn [follows] in checked;
      generalize (poly_sign_holds signs (minus (normal b) (normal a)) given); rewrite minus_value, !normal_value;
      destruct poly_sign; try discriminate; cbn; lra.
  Qed.

  Lemma product_holds rows a factors : Forall row_holds rows -> row_holds (product rows a factors).
  Proof.
    intros H. unfold product. induction factors as [| k factors IH]; cbn [fold_right].
    - destruct a as [[] | [] | | | | |]; try exact I; unfold multiplier, row_holds; rewrite normal_value.
      + now apply IZR_lt.
      + apply Rdiv_lt_0_compat; now apply IZR_lt.
    - generalize (lookup_Forall row_holds (Unknown, []) rows k I H), IH.
      destruct lookup as [[] p], fold_right as [[] q]; cbn -[times]; rewrite ?times_value; trivial; nra.
  Qed.

  Lemma between_holds one other : row_holds one -> row_holds other -> row_holds (between one other).
  Proof.
    destruct one as [[] p], other as [[] q]; try easy. unfold between.
    generalize (plus_value p q). destruct (plus p q); cbn; [lra | easy].
  Qed.

  Lemma derived_holds rows s : Forall row_holds rows -> row_holds (derived rows s).
  Proof.
    intros H. destruct s as [a | parts | j k]; cbn [derived].
    - unfold row_holds. rewrite times_value. nra.
    - induction parts as [| [a factors] parts IH]; [reflexivity |]. cbn [fold_right].
      generalize (product_holds rows a factors H), IH.
      destruct product as [[] p], fold_right as [[] q]; cbn -[plus]; rewrite ?plus_value; trivial; lra.
    - apply between_holds; now apply lookup_Forall.
  Qed.

  Lemma absurd_rows_sound steps : forall rows, Forall row_holds rows -> absurd_rows rows steps = true -> False.
  Proof.
    induction steps as [| s steps IH]; intros rows H; [discriminate |]. cbn [absurd_rows].
    pose proof (derived_holds rows s H) as new.
    assert (all : Forall row_holds (rows ++ [derived rows s])) by (apply Forall_app; auto).
    destruct derived as [[] [| first p]]; try exact (IH _ all). cbn in new. lra.
  Qed.

  Variable atoms : list atom.

  Definition atom_holds (k : positive) : Prop :=
    match lookup (Opaque 1) atoms (Zpos k) with
    | Le a b => value a <= value b
    | Lt a b => value a < value b
    | Eq a b => value a = value b
    | Opaque k => passes (Is k)
    end.

  Fixpoint holds (f : formula) : Prop :=
    match f with
    | Atom k => atom_holds k
    | Top => True
    | Bottom => False
    | Not f => ~ holds f
    | And f g => holds f /\ holds g
    | Or f g => holds f \/ holds g
    | Implies f g => holds f -> holds g
    | Iff f g => holds f <-> holds g
    end.

  Definition literal_holds (literal : Z) : Prop :=
    match literal with Zpos k => atom_holds k | Zneg k => ~ atom_holds k | Z0 => True end.
  Definition impossible (literals : list Z) : Prop := ~ Forall literal_holds literals.

  Lemma row_of_holds literal : literal_holds literal -> row_holds (row_of atoms literal).
  Proof.
    destruct literal as [| k | k]; [easy | |]; unfold row_of, literal_holds, atom_holds; cbn [Z.abs];
      destruct lookup; unfold row_holds; rewrite ?minus_value, ?normal_value; trivial; lra.
  Qed.

  Fixpoint all_hold (given : list positive) : Prop :=
    match given with [] => True | [k] => atom_holds k | k :: rest => atom_holds k /\ all_hold rest end.

  Lemma derives_sound goal steps : forall rows last, Forall row_holds rows -> row_holds last ->
    derives rows steps last (lookup (Opaque 1) atoms (Zpos goal)) = true -> atom_holds goal.
  Proof.
    induction steps as [| s steps IH]; intros rows [known p] H L; cbn [derives fst snd].
    - unfold atom_holds. destruct lookup as [a b | a b | a b |], known; try discriminate; cbn in L;
        generalize (minus_value p (minus (normal b) (normal a))); rewrite (minus_value (normal b)), !normal_value;
        (destruct (minus p); [cbn; lra | discriminate]).
    - apply IH; [apply Forall_app |]; auto using derived_holds.
  Qed.

  (* The kernel's rule of this name. *)
  Theorem rule_combine given goal steps :
    derives (map (fun k => row_of atoms (Zpos k)) given) steps (Unknown, []) (lookup (Opaque 1) atoms (Zpos goal)) = true ->
    all_hold given -> atom_holds goal.
  Proof.
    intros checked all. refine (derives_sound _ _ _ (Unknown, []) _ I checked). clear checked.
    induction given as [| k [| l rest] IH]; constructor; try apply (row_of_holds (Zpos k)); try apply IH;
      cbn [all_hold] in all; easy.
  Qed.

  Lemma among_holds literals l : Forall literal_holds literals -> among literals l = true -> literal_holds l.
  Proof.
    intros H (found & listed & ->%Z.eqb_eq)%existsb_exists. now apply (proj1 (Forall_forall _ _) H).
  Qed.

  Lemma forces_sound literals f : Forall literal_holds literals ->
    (forces literals true f = true -> holds f) /\ (forces literals false f = true -> ~ holds f).
  Proof.
    intros H. induction f; cbn [forces holds negb]; rewrite ?orb_true_iff, ?andb_true_iff; try easy; try tauto.
    exact (conj (among_holds _ (Zpos k) H) (among_holds _ (Zneg k) H)).
  Qed.

  Lemma resolves_sound clauses earlier : Forall impossible clauses ->
    forall literals, resolves clauses literals earlier = true -> impossible literals.
  Proof.
    intros known. induction earlier as [| k earlier IH]; intros literals; [discriminate |]. cbn [resolves].
    assert (used : impossible (lookup [1; -1]%Z clauses k)).
    { apply lookup_Forall; trivial. intros H. exact (Forall_inv (Forall_inv_tail H) (Forall_inv H)). }
    intros checked H. set (open := filter _ _) in checked. assert (rest : impossible open).
    { intros all. apply used, Forall_forall. intros l listed.
      destruct (among literals l) eqn:E; [exact (among_holds _ _ H E) |].
      apply (proj1 (Forall_forall _ _) all), filter_In. now rewrite E. }
    destruct open as [| l [|]]; [now apply rest | | discriminate].
    apply (IH _ checked). constructor; trivial.
    assert (~ literal_holds l) by (intros yes; apply rest; auto).
    destruct l; cbn in *; trivial. now apply NNPP.
  Qed.

  Lemma trichotomy_sound literals : denies_all_orders atoms literals = true -> impossible literals.
  Proof.
    destruct literals as [| [| | i] [| [| | j] [| [| | k] [|]]]]; try discriminate.
    unfold impossible. rewrite !Forall_cons_iff. cbn [denies_all_orders literal_holds]. unfold atom_holds.
    do 3 (destruct lookup; try discriminate). rewrite !andb_true_iff.
    intros [[[?%equal_polynomials ?%equal_polynomials] ?%equal_polynomials] ?%equal_polynomials] (? & ? & ? & _). lra.
  Qed.

  Lemma check_sound premises certificate : Forall holds premises ->
    forall clauses, Forall impossible clauses -> check atoms premises clauses certificate = true -> False.
  Proof.
    intros given. induction certificate as [| [literals why] rest IH]; intros clauses known; [discriminate |].
    cbn [check]. destruct justified eqn:E; [| discriminate]. assert (new : impossible literals).
    { destruct why as [k | steps | | earlier]; cbn [justified] in E.
      - intros H. apply (proj2 (forces_sound _ _ H) E). now apply lookup_Forall.
      - intros H. refine (absurd_rows_sound _ _ _ E). apply Forall_map. exact (Forall_impl _ row_of_holds H).
      - exact (trichotomy_sound _ E).
      - exact (resolves_sound _ _ known _ E). }
    destruct literals; [intros _; now apply new | apply IH; auto].
  Qed.

  Fixpoint contradictory (premises : list formula) : Prop :=
    match premises with [] => False | f :: rest => holds f -> contradictory rest end.

  Theorem certified premises certificate : check atoms premises [] certificate = true -> contradictory premises.
  Proof.
    intros checked. assert (H : ~ Forall holds premises) by (intros given; eapply check_sound; eauto).
    clear checked. induction premises as [| f rest IH]; cbn; [now apply H | intros yes; apply IH; auto].
  Qed.
End Meaning.

(* Conversion should unfold these, and not the operations on real numbers. *)
Strategy expand [contradictory all_hold holds atom_holds value passes lookup].

(* The computation is done once, when the proof is closed with Qed. *)
Ltac compute_check lemma := refine (lemma _); vm_cast_no_check (eq_refl true).
