; These meet the hypotheses of theorems.lisp, on a graph with a free cycle,
; parallel edges, a self-loop and all three kinds of cost.

(in-package "ACL2")
(include-book "theorems")

;   edge     0    1    2    3    4    5    6      7    8
;   from-to  0-1  0-1  0-3  1-2  2-1  2-4  3-5    4-3  6-6
;   weight   7    3    9    0    0    1    65535  1    0
(defconst *graph* '((0 3 4 6 7 8 8) (1 1 3 2 1 4 5 3 6) (7 3 9 0 0 1 65535 1 0)))
(defconst *order* '(1 2 0 3 6 5 4))
(defconst *row* '(0 3 3 5 4 65534 65535))

(defconst *whole* (customize *order* 65535 *graph*))
(defconst *pruned* (prune *whole* 65535))
(defconst *shortcut* (arc 0 4 4 '(2)))

; Quantifiers cannot be run, so the prover must not try.
(local (in-theory (disable (right-rowp))))

(theorem contraction-example
  (and (contractiblep *order* 65535 *graph*)
       (equal (row-of-climbs 0 *whole* 65535 *graph*) *row*)
       (right-rowp *row* '(0) 65535 *graph*))
  :use (:instance contraction-in-any-order-keeps-costs
        (order *order*) (inf 65535) (g *graph*) (from 0)))

; The way over vertex 4, which is higher, is cheaper than edge 2.
(theorem pruning-example
  (and (member (arc 0 3 9 2) (all-arcs *whole*))
       (not (find-arc 0 3 (all-arcs *pruned*)))
       (equal (row-of-climbs 0 *pruned* 65535 *graph*) *row*)))

(theorem unpacking-example
  (and (member *shortcut* (all-arcs *whole*))
       (member *shortcut* (all-arcs *pruned*))
       (equal (unpack (list *shortcut*) (height *pruned*) *pruned*) '(1 3 5))
       (equal (unpack (list *shortcut*) 2 *pruned*) :overflow)))

(theorem route-example
  (and (equal (climb 0 3 *pruned* 65535) 5)
       (equal (route 0 3 *pruned* 65535) '(1 3 5 7))
       (equal (route 0 3 *whole* 65535) '(1 3 5 7))))

(defun with-arc (old new h)
  (cond ((equal h old) new)
        ((atom h) h)
        (t (cons (with-arc old new (car h)) (with-arc old new (cdr h))))))

(theorem checker-example
  (and (equal (verdict *whole* 65535 *graph*) :right)
       (equal (verdict *pruned* 65535 *graph*) :right)
       (equal (verdict (cdr *pruned*) 65535 *graph*) :no-tree)
       (equal (verdict (with-arc *shortcut* (arc 0 4 3 '(2)) *pruned*) 65535 *graph*) :unfounded)
       (equal (verdict (with-arc *shortcut* (arc 0 4 65535 nil) *pruned*) 65535 *graph*)
              :too-dear)))
