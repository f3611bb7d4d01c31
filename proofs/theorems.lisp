; The main theorems, about the executable model, in the terms of spec.lisp.
; docs/proofs.md says each in plain words, and examples.lisp meets their hypotheses.

(in-package "ACL2")
(include-book "model/sort")
(include-book "model/all-pairs")
(include-book "model/order")
(include-book "model/checker")
(include-book "model/recovery")
(include-book "model/wrong-weight")

(defmacro theorem (name statement &rest hints)
  `(defthm ,name ,statement :rule-classes nil :hints (("Goal" :do-not-induct t ,@hints))))

; Guards are verified for these, and so for all that they call: no index leaves
; its array, and no value its word.
(assert-event
 (null (collect-non-common-lisp-compliants
        '(valid-graphp sort-sources start relax commit solve all-pairs
          stack-push stack-pop stack-top check-row recover wrong-solve)
        (w state))))

; 1. Across Hardin's Bridge (bridge.lisp).

(theorem offsets-test-is-right
  (let ((g (graph-of data)))
    (implies (datap data)
             (iff (offsets-never-decrease data)
                  (and (orderedp (offsets g))
                       (all-belowp (offsets g) (+ 1 (edge-count g))))))))

(theorem validation-is-right
  (implies (datap data)
           (iff (valid-graphp data) (graphp (graph-of data)))))

(theorem sort-gives-an-ordered-permutation
  (let ((sorted (source-of (sort-sources data))))
    (implies (datap data)
             (and (orderedp sorted)
                  (permutationp sorted (source-of data))))))

; 2. The two kernels.

(defun-nx solvablep (sources data)
  (and (readyp data) (all-belowp sources (vertex-count (graph-of data)))))

(theorem kernels-stop-within-a-round-per-vertex
  (implies (solvablep sources data)
           (not (any-masked (run-rounds (vertex-count (graph-of data)) (start sources data)))))
  :use solve-on-lists
  :in-theory (e/d (solve) (solve-on-lists)))

(theorem kernels-find-the-right-row
  (implies (solvablep sources data)
           (right-rowp (cost-of (solve sources data)) sources (inf-of data) (graph-of data))))

; What a right row says, spelled out in both directions.

(theorem unreachable-exactly-when-there-is-no-path
  (implies (and (right-rowp row sources inf g) (vertexp v g))
           (iff (equal (at v row) inf) (not (some-path v sources g))))
  :use (right-costsp-necc
        (:instance some-path-suff
         (s (car (some-path-costs-witness (at v row) v sources g)))
         (path (mv-nth 1 (some-path-costs-witness (at v row) v sources g)))))
  :in-theory (enable right-rowp right-costp some-path-costs))

(theorem saturated-exactly-when-no-path-costs-less
  (implies (and (right-rowp row sources inf g) (infp inf) (vertexp v g))
           (iff (equal (at v row) (- inf 1))
                (and (some-path v sources g)
                     (not (some-path-costs-less (- inf 1) v sources g)))))
  :use (right-costsp-necc
        (:instance at-is-below (i v) (xs row) (bound (+ 1 inf)))
        (:instance some-path-costs-less-suff
         (c (- inf 1))
         (s (car (some-path-costs-witness (at v row) v sources g)))
         (path (mv-nth 1 (some-path-costs-witness (at v row) v sources g)))))
  :in-theory (enable right-rowp rowp right-costp some-path-costs))

(theorem cost-is-the-cheapest-paths-or-saturated
  (implies (and (right-rowp row sources inf g) (infp inf) (vertexp v g)
                (member s sources) (pathp path s v g)
                (not (some-path-costs-less (path-cost path g) v sources g)))
           (equal (at v row) (min (path-cost path g) (- inf 1))))
  :use (right-costsp-necc
        some-path-suff
        (:instance some-path-costs-less-suff (c (at v row)))
        (:instance some-path-costs-less-suff
         (c (path-cost path g))
         (s (car (some-path-costs-witness (at v row) v sources g)))
         (path (mv-nth 1 (some-path-costs-witness (at v row) v sources g)))))
  :in-theory (enable right-rowp right-costp some-path-costs))

(theorem only-one-row-is-right
  (implies (and (right-rowp a sources inf g) (right-rowp b sources inf g) (infp inf))
           (equal a b))
  :use right-row-is-unique)

(theorem all-pairs-rows-are-right
  (let ((g (graph-of data)))
    (implies (and (all-pairs-readyp data) (natp k) (< k (source-length data)))
             (right-rowp (result-row k (vertex-count g) (result-of (all-pairs data)))
                         (list (sourcei k data)) (inf-of data) g))))

; 3. Any order.

(theorem round-ignores-the-order-of-its-minima
  (implies (and (readyp data) (permutationp order (minima-of data)))
           (equal (commit (relax-in-order order data))
                  (commit (relax data))))
  :use relax-in-any-order
  :in-theory nil)

; 4. The checker.

(defun-nx checkablep (sources data)
  (and (solvablep sources data)
       (rowp (cost-of data) (inf-of data) (graph-of data))))

(defun-nx acceptsp (sources data)
  (not (mv-nth 0 (check-row sources data))))

(defun-nx holds-the-right-rowp (sources data)
  (right-rowp (cost-of data) sources (inf-of data) (graph-of data)))

(theorem checker-never-accepts-a-wrong-row
  (implies (and (checkablep sources data) (acceptsp sources data))
           (holds-the-right-rowp sources data))
  :use (:instance accepted-row-is-right
        (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
        (room (stack-length data))))

(theorem checker-accepts-exactly-the-right-row
  (implies (and (checkablep sources data)
                (<= (vertex-count (graph-of data)) (stack-length data)))
           (iff (acceptsp sources data) (holds-the-right-rowp sources data)))
  :use (checker-never-accepts-a-wrong-row
        (:instance right-row-is-accepted
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
         (room (stack-length data)))))

; 5. The stack, and recovery. (ITEMS DATA) is the stack as a list, top first.

(theorem stack-laws
  (implies (datap data)
           (and (stack-emptyp (stack-clear data))
                (equal (items (stack-pop data)) (cdr (items data)))
                (let ((pushed (stack-push x data)))
                  (if (stack-fullp data)
                      (equal pushed data)
                    (and (not (stack-emptyp pushed))
                         (equal (stack-top pushed) x)
                         (equal (items (stack-pop pushed)) (items data))))))))

(defun-nx recoverablep (s target data)
  (let ((g (graph-of data)))
    (and (readyp data) (vertexp s g) (vertexp target g)
         (holds-the-right-rowp (list s) data)
         (< (at target (cost-of data)) (- (inf-of data) 1))
         (<= (- (vertex-count g) 1) (stack-length data)))))

; A full stack would give :OVERFLOW, not :FOUND.
(theorem recovery-finds-a-cheapest-path
  (let ((g (graph-of data))
        (outcome (mv-nth 0 (recover s target data)))
        (path (mv-nth 1 (recover s target data))))
    (implies (recoverablep s target data)
             (and (equal outcome :found)
                  (pathp path s target g)
                  (equal (path-cost path g) (at target (cost-of data))))))
  :use (recover-on-lists
        (:instance right-row-is-zero-at-sources
         (sources (list s)) (some (list s))
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data)))
        (:instance walk-finds-an-exact-target
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
         (room (stack-length data)))
        (:instance found-trail-is-a-path-of-the-cost
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
         (room (stack-length data))))
  :in-theory (disable right-row-is-zero-at-sources))

; 6. The weight at W[E[I]].

; A stobj's value in the logic, with 16-bit costs and room for everything.
(defun example (offsets heads weights sources)
  (let ((zeros (repeated (len offsets) 0)))
    (list offsets heads weights zeros zeros zeros
          sources (repeated (* (len sources) (len offsets)) 0)
          zeros zeros 0 65535)))

; 0 to 2 weighs 1, 0 to 1 weighs 9, and 2 to 1 weighs 3.
(defconst *triangle* (example '(0 2 2) '(2 1 1) '(1 9 3) nil))

(theorem weight-at-the-head-is-wrong
  (let ((row (cost-of (wrong-solve '(0) *triangle*))))
    (and (denser-readyp *triangle*)     ; the guard, so it stays in bounds
         (equal row '(0 9 3))
         (equal (cost-of (solve '(0) *triangle*)) '(0 4 1))
         (not (right-rowp row '(0) 65535 (graph-of *triangle*)))))
  :use ((:instance kernels-find-the-right-row (sources '(0)) (data *triangle*))
        (:instance only-one-row-is-right
         (a '(0 9 3)) (b '(0 4 1)) (sources '(0)) (inf 65535) (g (graph-of *triangle*))))
  :in-theory (e/d (graph-of) ((right-rowp))))
