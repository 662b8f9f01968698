(* Bounded things are finitely many if the weight is small. *)
Definition small {A} (w : A -> N) := forall n, exists L, forall a, w a <= n -> In a L.

Definition total {A} (w : A -> N) := fold_right (fun a others => 1 + w a + others) 0.

Lemma list_bounded {A} (w : A -> N) L : exists most, forall a, In a L -> w a <= most.
Proof.
  induction L as [|b L [most H]]; [exists 0; intros a []|].
  exists (w b + most). intros a [->|H']; [|apply H in H']; lia.
Qed.

Lemma count_up (P : N -> Prop) :
  (forall k, k = 0 -> P k) -> (forall j k, k = j + 1 -> P j -> P k) -> forall k, P k.
Proof. intros H H'. apply N.peano_ind; [now apply H|]. intros j. apply H'. lia. Qed.

Lemma named {A} (a : A) : exists b, a = b.
Proof. now exists a. Qed.

Definition naturals (n : N) := map N.of_nat (List.seq 0 (S (N.to_nat n))).

Lemma in_naturals k n : k <= n -> In k (naturals n).
Proof. intros H. rewrite <- (N2Nat.id k). apply in_map, in_seq. lia. Qed.

Definition integers (n : N) := map Z.of_N (naturals n) ++ map (fun k => Z.opp (Z.of_N k)) (naturals n).

Lemma in_integers k n : Z.abs_N k <= n -> In k (integers n).
Proof.
  intros H. apply in_naturals in H. apply in_or_app.
  destruct (Z.le_ge_cases 0 k); [left|right]; apply in_map_iff; exists (Z.abs_N k); (split; [lia|exact H]).
Qed.

Definition each_applied {A B} (F : list (A -> B)) (L : list A) := flat_map (fun f => map f L) F.

Lemma in_applied {A B} (F : list (A -> B)) L f a : In f F -> In a L -> In (f a) (each_applied F L).
Proof. intros H H'. apply in_flat_map. exists f. auto using in_map. Qed.

Lemma in_row {A} k (rows : list (list A)) a : In a (List.nth (N.to_nat k) rows []) -> In a (List.concat rows).
Proof.
  intros H. apply in_concat. exists (List.nth (N.to_nat k) rows []). split; [|exact H].
  destruct (nth_in_or_default (N.to_nat k) rows []) as [H'|H']; [exact H'|]. now rewrite H' in H.
Qed.

Lemma few_lists {A} (w : A -> N) L n :
  (forall a, w a < n -> In a L) -> exists lists, forall l, total w l <= n -> In l lists.
Proof.
  induction n as [n H|j n E H] using count_up; intros H'.
  - exists [[]]. intros [|a l]; cbn [total fold_right]; [now left|lia].
  - destruct H as [lists H]; [intros a B; apply H'; lia|].
    exists ([] :: each_applied (each_applied [cons] L) lists).
    intros [|a l] B; [now left|right]. change (1 + w a + total w l <= n) in B.
    apply in_applied; [apply in_applied; [now left|apply H'; lia]|apply H; lia].
Qed.

Lemma small_by_steps {A} (w : A -> N) :
  (forall n L, (forall a, w a < n -> In a L) -> exists L', forall a, w a <= n -> In a L') -> small w.
Proof.
  intros H n. induction n as [n E|j n E [L H']] using count_up.
  - apply (H n []). lia.
  - apply (H n L). intros a B. apply H'. lia.
Qed.

Lemma few_arguments n : exists lists, forall l, total weight l <= n -> In l lists.
Proof. destruct (small_terms n) as [L H]. apply (few_lists weight L). intros a B. apply H. lia. Qed.

(* Any function is bounded on arguments of bounded weight. *)
Lemma function_bounded (f : list term -> N) n : exists most, forall l, total weight l <= n -> f l <= most.
Proof.
  destruct (few_arguments n) as [lists H]. destruct (list_bounded f lists) as [most H']. exists most. auto.
Qed.

(* So is a functional relation, given the excluded middle: nothing else says where it is defined. *)
Lemma graph_bounded (R : list term -> term -> Prop) n :
  (forall l a b, R l a -> R l b -> a = b) ->
  exists most, forall l a, R l a -> total weight l <= n -> weight a <= most.
Proof.
  intros F. destruct (few_arguments n) as [lists H].
  enough (exists most, forall l a, R l a -> In l lists -> weight a <= most) as [most H'] by eauto. clear H.
  induction lists as [|k lists [most H]]; [now exists 0|].
  destruct (Classical_Prop.classic (exists b, R k b)) as [[b B]|B].
  - exists (most + weight b). intros l a H' [<-|E]; [rewrite (F _ _ _ H' B)|specialize (H _ _ H' E)]; lia.
  - exists most. intros l a H' [<-|E]; [exfalso|]; eauto.
Qed.

Fixpoint lex (these those : list N) : Prop :=
  match these, those with
  | this :: these, that :: those => this < that \/ this = that /\ lex these those
  | _, _ => False
  end.

Definition at_most m limit := forall m', lex m' m -> lex m' limit.

Lemma at_most_pointwise m m' limit : at_most m' limit -> Forall2 N.le m m' -> at_most m limit.
Proof.
  intros H F k B. apply H. clear H. revert k B.
  induction F as [|a b m m' E F H]; intros [|c k]; cbn [lex]; [easy..|].
  intros [B|[-> B]]; [lia|]. apply H in B. destruct (N.eq_dec a b); [tauto|lia].
Qed.

(* Claims relate a measure, the weight of what is known, and the weight of what is wanted. *)
Definition claims := list N -> N -> N -> Prop.

Definition bounded (R : claims) := forall n, exists most, forall m k w, R m k w -> k <= n -> w <= most.

Definition bounded_below (R : claims) limit := forall n, exists most,
  forall m', at_most m' limit -> forall m k w, R m k w -> lex m m' /\ k <= n -> w <= most.

Definition within limit n most m (k w : N) := at_most m limit -> k <= n -> w <= most.

(* To bound claims at one measure, those at smaller measures may be taken as bounded. *)
Lemma descend d : forall R : claims,
  (forall n, exists most, forall m k w, R m k w -> k <= n -> length m = d /\ fold_right N.add 0 m <= most) ->
  (forall limit, bounded_below R limit -> forall n, exists most, forall m k w, R m k w -> within limit n most m k w) ->
  bounded R.
Proof.
  assert (T : forall m, at_most m m) by now intros m m'.
  induction d as [|d D]; intros R B H.
  - intros n. destruct (B n) as [b B'], (H []) with (n := n) as [most H'].
    { intros n'. exists 0. intros m' E m k w _ [L _]. apply E in L. now destruct m. }
    exists most. intros m k w E K. apply (H' m k w E); [|exact K]. now destruct m, (B' _ _ _ E K).
  - assert (A : forall b n, exists most, forall a m k w, R (a :: m) k w -> a < b -> k <= n -> w <= most).
    { intros b. induction b as [b E|b b' E A] using count_up; [exists 0; lia|].
      assert (C : bounded (fun m => R (b :: m))).
      { apply D.
        - intros n. destruct (B n) as [most B']. exists most. intros m k w F K.
          specialize (B' _ _ _ F K). cbn [length fold_right] in B'. lia.
        - intros limit C n. destruct (H (b :: limit)) with (n := n) as [most H'].
          + intros n'. destruct (A n') as [p P], (C n') as [q Q]. exists (p + q).
            intros m' M m k w F [L K]. apply M in L. destruct m as [|a m]; [easy|]. destruct L as [L|[-> L]].
            * specialize (P _ _ _ _ F L K). lia.
            * specialize (Q _ (T _) _ _ _ F (conj L K)). lia.
          + exists most. intros m k w F M. apply (H' _ _ _ F).
            intros [|a m']; [easy|]. cbn [lex]. specialize (M m'). tauto. }
      intros n. destruct (A n) as [p P], (C n) as [q Q]. exists (p + q).
      intros a m k w F L K. destruct (N.eq_dec a b) as [->|].
      + specialize (Q _ _ _ F K). lia.
      + specialize (P _ _ _ _ F). lia. }
    intros n. destruct (B n) as [b B'], (A (b + 1) n) as [most H']. exists most.
    intros [|a m] k w F K; destruct (B' _ _ _ F K) as [E L]; [easy|].
    apply (H' _ _ _ _ F); [cbn [fold_right] in L; lia|exact K].
Qed.

Lemma before_asymmetric a b : before a b -> before b a -> False.
Proof.
  unfold before. generalize (code a) (code b). clear. intros l.
  induction l as [|a l H]; intros [|b k]; cbn [earlier]; [easy..|].
  rewrite (Z.eqb_sym b a). destruct (a =? b)%Z; [apply H|]. rewrite !Z.ltb_lt. lia.
Qed.

Lemma before_transitive a b c : before a b -> before b c -> before a c.
Proof.
  unfold before. generalize (code a) (code b) (code c). clear. intros l.
  induction l as [|a l H]; intros [|b k] [|c m]; cbn [earlier]; try easy.
  destruct (Z.eqb_spec a b), (Z.eqb_spec b c), (Z.eqb_spec a c); rewrite ?Z.ltb_lt; try lia. apply H.
Qed.

Definition later_than a := total (fun b => if earlier (code a) (code b) then 1 else 0).

Lemma fewer_later a b L :
  before a b -> later_than b L <= later_than a L /\ (In b L -> later_than b L < later_than a L).
Proof.
  intros B. unfold later_than, total. induction L as [|c L H]; cbn [fold_right In]; [lia|].
  pose proof (before_transitive a b c B) as T. pose proof (before_asymmetric b b) as A. unfold before in *.
  split; [|intros [->|E]; [|apply H in E]]; destruct H as [H _].
  - destruct (earlier (code b) (code c)); [rewrite T by easy|destruct (earlier (code a) (code c))]; lia.
  - rewrite B. destruct (earlier (code b) (code b)); [tauto|lia].
  - destruct (earlier (code b) (code c)); [rewrite T by easy|destruct (earlier (code a) (code c))]; lia.
Qed.

(* Maps and sets are bounded if their entries are, since the keys rise and are few. *)
Lemma ordered_bounded (P : term -> Prop) (R : term -> term -> Prop) n :
  (forall t, P t -> weight t <= n \/
     exists k r, (weight k <= n /\ weight t <= n + weight r) /\ P r /\ R k r /\ forall j, R j t -> before j k) ->
  exists most, forall t, P t -> weight t <= most.
Proof.
  intros H. destruct (small_terms n) as [L F].
  assert (A : forall m, exists most, forall j t, P t -> R j t -> later_than j L < m -> weight t <= most).
  { intros m. induction m as [m E|m m' E [most A]] using count_up; [exists 0; lia|].
    exists (n + most). intros j t T J B. destruct (H t T) as [|(k & r & [K W] & Q & J' & C)]; [lia|].
    pose proof (proj2 (fewer_later j k L (C j J)) (F k K)). specialize (A k r Q J'). lia. }
  destruct (norm_bounded (fun k => later_than k L) n) as [m M], (A (m + 1)) as [most A'].
  exists (n + most). intros t T. destruct (H t T) as [|(k & r & [K W] & Q & J & _)]; [lia|].
  specialize (A' k r Q J). specialize (M k K). lia.
Qed.

(* The rule cannot conclude the formula. *)
Ltac no_match :=
  intros; repeat apply conj; try exact I; repeat intro; exfalso;
  match goal with E : _ :: _ = _ :: _ |- _ => solve [discriminate E | clear - E; congruence] end.

(* Puts in the values that an equation between terms gives to its variables. *)
Ltac solved_by E values :=
  let H := fresh in
  assert (H : values) by (clear - E; repeat split; congruence); clear E;
  repeat lazymatch type of H with _ /\ _ => destruct H as [-> H] end;
  revert H; intros ->.

(* Unfolds a norm at a constructor, with a case for each length of a tuple that it tells apart. *)
Ltac counts norm :=
  cbn [norm]; repeat match goal with |- context [match ?L with _ => _ end] => destruct L end; lia.

(* Makes a goal of the first premise of H. *)
Ltac discharge H :=
  lazymatch type of H with ?P -> _ => let H' := fresh in assert (H' : P); [|specialize (H H'); clear H'] end.

Lemma holds_certain : forall f, derivable possible f -> certain f.
Proof. intros f H C H'. apply H'. revert f H. apply antitone, antitone. intros f H. now apply H. Qed.

Lemma certain_holds : forall f, certain f -> derivable possible f.
Proof. intros f H. apply H. apply antitone, antitone, holds_certain. Qed.

Lemma holds_possible : forall f, derivable possible f -> possible f.
Proof. intros f H. apply (holds_certain f H). apply antitone, certain_holds. Qed.

Lemma stable_and_least :
  let stable C P := (forall f, C f <-> derivable P f) /\ (forall f, P f <-> derivable C f) in
  stable (derivable possible) possible /\
  forall C P, stable C P -> forall f, (derivable possible f -> C f) /\ (P f -> possible f).
Proof.
  split.
  - split; intros f; [easy|]. split; apply antitone; [apply holds_certain|apply certain_holds].
  - intros C P [A B] f.
    assert (E : forall g, certain g -> C g).
    { intros g H. apply H. intros h H'. apply A. revert h H'. apply antitone. apply B. }
    split; intros H; [now apply E, holds_certain|]. apply (antitone _ _ E), B, H.
Qed.

Lemma norm_bounded (f : term -> N) n : exists most, forall a, weight a <= n -> f a <= most.
Proof. destruct (small_terms n) as [L H]. destruct (list_bounded f L) as [most H']. exists most. auto. Qed.
