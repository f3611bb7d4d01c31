; The main theorems about hierarchies, in the terms of spec.lisp. docs/proofs.md
; says each in plain words, and examples.lisp meets their hypotheses.

(in-package "ACL2")
(include-book "customize")
(include-book "prune")
(include-book "checker")
(include-book "route")

(defmacro theorem (name statement &rest hints)
  `(defthm ,name ,statement :rule-classes nil :hints (("Goal" :do-not-induct t ,@hints))))

(defun contractiblep (order inf g)
  (and (graphp g) (infp inf) (orderp order g)))

; With a stack as deep as the tree is high, ARC unpacks to a path with its cost.
(defun unpacksp (arc h inf g)
  (let ((path (unpack (list arc) (height h) h)))
    (and (true-listp path)              ; so neither :OVERFLOW nor :MALFORMED
         (pathp path (arc-from arc) (arc-to arc) g)
         (equal (min (path-cost path g) (- inf 1)) (arc-cost arc)))))

; If the climb's cost is exact, the route is a path with that cost.
(defun routesp (from to h inf g)
  (let ((path (route from to h inf)))
    (implies (< (climb from to h inf) (- inf 1))
             (and (true-listp path)
                  (pathp path from to g)
                  (equal (path-cost path g) (climb from to h inf))))))

(local (in-theory (e/d (path-withp) (min all-arcs all-foundedp))))

; 1. Costs.

(theorem contraction-in-any-order-keeps-costs
  (implies (and (contractiblep order inf g) (vertexp from g))
           (right-rowp (row-of-climbs from (customize order inf g) inf g) (list from) inf g))
  :use customize-is-right)

(theorem pruning-changes-no-answer
  (let ((h (customize order inf g)))
    (implies (and (contractiblep order inf g) (vertexp from g) (vertexp to g))
             (equal (climb from to (prune h inf) inf) (climb from to h inf))))
  :use (customize-is-right
        (:instance prune-is-fit-to-climb (h (customize order inf g)))
        (:instance fit-hierarchies-agree
         (a (prune (customize order inf g) inf)) (b (customize order inf g)))))

; 2. Paths. An arc that costs INF stands for none.

(theorem each-arc-unpacks-to-a-path-with-its-cost
  (let ((h (customize order inf g)))
    (implies (and (contractiblep order inf g) (member arc (all-arcs h)) (< (arc-cost arc) inf))
             (unpacksp arc h inf g)))
  :use (customize-is-right
        (:instance unpacking-one-arc (h (customize order inf g)) (limit inf))))

(theorem an-exact-arc-still-unpacks-after-pruning
  (let ((h (prune (customize order inf g) inf)))
    (implies (and (contractiblep order inf g)
                  (member arc (all-arcs h))
                  (< (arc-cost arc) (- inf 1)))
             (unpacksp arc h inf g)))
  :use (customize-is-right
        (:instance prune-is-fit-to-climb (h (customize order inf g)))
        (:instance prune-is-founded (h (customize order inf g)) (edges (edge-arcs inf g)))
        (:instance unpacking-one-arc (h (prune (customize order inf g) inf)) (limit (- inf 1)))))

(theorem a-route-is-a-path-with-the-climbs-cost
  (let ((h (customize order inf g)))
    (implies (contractiblep order inf g)
             (and (routesp from to h inf g)
                  (routesp from to (prune h inf) inf g))))
  :use (customize-is-right
        (:instance prune-is-fit-to-climb (h (customize order inf g)))
        (:instance prune-is-founded (h (customize order inf g)) (edges (edge-arcs inf g)))
        (:instance route-is-right (h (customize order inf g)) (limit inf))
        (:instance route-is-right (h (prune (customize order inf g) inf)) (limit (- inf 1)))))

; 3. The checker. H may be anything at all.

(theorem an-accepted-hierarchy-gives-the-right-costs
  (implies (and (equal (verdict h inf g) :right) (infp inf) (vertexp from g))
           (right-rowp (row-of-climbs from h inf g) (list from) inf g))
  :use accepted-is-right)

(theorem an-accepted-hierarchy-gives-real-paths
  (implies (and (equal (verdict h inf g) :right) (infp inf))
           (and (routesp from to h inf g)
                (implies (and (member arc (all-arcs h)) (< (arc-cost arc) inf))
                         (unpacksp arc h inf g))))
  :use (accepted-is-right
        (:instance route-is-right (limit inf))
        (:instance unpacking-one-arc (limit inf))))
