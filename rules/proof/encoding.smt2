; How the prover writes items and sequences. Every question to a solver begins with this text.
; What it says of XQuery's values is in the .kernel files instead, where the interpreter can test it.
(declare-sort Item 0)
(declare-sort Items 0)

; A sequence has an item at each index from 0 to below its length.
(declare-fun len (Items) Int)
(declare-fun has (Items Int) Bool)
(declare-fun at (Items Int) Item)
(declare-fun nil () Items)
(declare-fun unit (Item) Items)
(assert (forall ((s Items) (i Int))
  (! (= (has s i) (and (<= 0 i) (< i (len s)))) :pattern ((has s i)))))
(assert (forall ((s Items))
  (! (and (<= 0 (len s)) (or (= s nil) (has s 0)) (=> (= (len s) 1) (= s (unit (at s 0)))))
     :pattern ((len s)))))
(assert (= (len nil) 0))
(assert (forall ((x Item)) (! (and (= (len (unit x)) 1) (= (at (unit x) 0) x)) :pattern ((unit x)))))

; Integers and booleans as items. `rank` is an item's place under `order by`: for a node, its place
; in document order.
(declare-fun int (Int) Item)
(declare-fun int-of (Item) Int)
(declare-fun bool (Bool) Item)
(declare-fun bool-of (Item) Bool)
(declare-fun rank (Item) Real)
(assert (forall ((i Int))
  (! (and (= (int-of (int i)) i) (= (rank (int i)) (to_real i))) :pattern ((int i)))))
(assert (and (bool-of (bool true)) (not (bool-of (bool false)))))

; The place of a list of keys under `order by`.
(declare-fun rank-of-keys (Items) Real)
(assert (forall ((x Item))
  (! (= (rank-of-keys (unit x)) (rank x)) :pattern ((rank-of-keys (unit x))))))

; A term that constructs nodes gives the same in each evaluation, but for their identity. `copy` is
; an item of its result as the evaluation with a given number makes it, and `stamp` all of them.
(declare-fun copy (Item Int) Item)
(declare-fun stamp (Items Int) Items)
(assert (forall ((s Items) (e Int)) (! (= (len (stamp s e)) (len s)) :pattern ((stamp s e)))))
(assert (forall ((s Items) (e Int) (i Int))
  (! (=> (has s i) (= (at (stamp s e) i) (copy (at s i) e))) :pattern ((at (stamp s e) i)))))
(declare-fun is-atomic (Item) Bool)
(assert (forall ((x Item) (e Int)) (! (=> (is-atomic x) (= (copy x e) x)) :pattern ((copy x e)))))

; No two nodes have one place in document order.
(declare-fun is-node (Item) Bool)
(declare-fun node-at (Real) Item)
(assert (forall ((x Item)) (! (=> (is-node x) (= (node-at (rank x)) x)) :pattern ((rank x)))))
