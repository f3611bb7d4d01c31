; The main theorems, about the executable model, in the terms of spec.lisp.
; docs/proofs.md says each in plain words, and examples.lisp meets their hypotheses.

(in-package "ACL2")
(include-book "model/sort")
(include-book "model/all-pairs")
(include-book "model/order")
(include-book "model/verdict")
(include-book "model/rounds")
(include-book "model/recovery")
(include-book "model/wrong-weight")

(defmacro theorem (name statement &rest hints)
  `(defthm ,name ,statement :rule-classes nil :hints (("Goal" :do-not-induct t ,@hints))))

; Guards are verified for these, and so for all that they call: no index leaves
; its array, and no value its word.
(assert-event
 (null (collect-non-common-lisp-compliants
        '(valid-graphp sort-sources start relax commit solve all-pairs
          stack-push stack-pop stack-top check-row search-row recover wrong-solve)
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

; 4. Closed edges and a cutoff.

(theorem nothing-closed-and-no-cutoff-is-plainly-right
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g)))
           (iff (right-row-underp row sources nil nil inf g)
                (right-rowp row sources inf g)))
  :use plain-row-is-right-under-nothing)

(theorem cutoff-hides-only-what-lies-past-it
  (let ((limit (cutoff-limit cutoff inf)))
    (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g))
                  (cutoffp cutoff) (vertexp v g)
                  (right-row-underp whole sources closed nil inf g)
                  (right-row-underp row sources closed cutoff inf g))
             (if (<= (at v whole) limit)
                 (equal (at v row) (at v whole))
               (< limit (at v row)))))
  :use ((:instance right-row-under-is-agreement (full (full-row)))
        (:instance right-row-under-is-agreement (full (full-row)) (row whole) (cutoff nil))
        (:instance agreep-necc (full (full-row)) (limit (cutoff-limit cutoff inf)))
        (:instance agreep-necc (full (full-row)) (row whole) (limit (- inf 1)))))

; 5. The search in bounded steps. BUDGETS has the steps allowed to each call.

(defun-nx runnablep (sources closed cutoff data)
  (and (solvablep sources data) (true-listp closed) (cutoffp cutoff)))

(defun-nx search-endsp (budgets sources closed cutoff data)
  (mv-nth 0 (search-row budgets sources closed cutoff data)))

(defun-nx searched-costs (budgets sources closed cutoff data)
  (cost-of (mv-nth 1 (search-row budgets sources closed cutoff data))))

(theorem search-ignores-how-it-is-cut
  (implies (or (equal (sum-of a) (sum-of b))
               (and (search-endsp a sources closed cutoff data)
                    (search-endsp b sources closed cutoff data)))
           (equal (search-row a sources closed cutoff data)
                  (search-row b sources closed cutoff data)))
  :use (:instance search-ends-one-way
        (a (sum-of a)) (b (sum-of b))
        (place (car (search-start sources data))) (data (mv-nth 1 (search-start sources data))))
  :in-theory (e/d (search-row) (search-advance)))

(theorem search-ends-within-its-bound
  (let ((n (vertex-count (graph-of data))) (m (edge-count (graph-of data))))
    (implies (and (runnablep sources closed cutoff data)
                  (<= (max 1 (* n (+ (* 2 n) m 3))) (sum-of budgets)))
             (search-endsp budgets sources closed cutoff data)))
  :use search-row-on-lists
  :in-theory (enable most-round-steps))

(theorem search-in-steps-is-the-whole-search
  (implies (and (solvablep sources data) (search-endsp budgets sources nil nil data))
           (equal (searched-costs budgets sources nil nil data)
                  (cost-of (solve sources data))))
  :use ((:instance search-row-on-lists (closed nil) (cutoff nil))
        (:instance searched-row-is-right (inf (inf-of data)) (g (graph-of data))))
  :in-theory (disable searched-row-is-right most-search-steps))

(theorem search-in-steps-finds-the-right-row
  (let ((row (searched-costs budgets sources closed cutoff data))
        (inf (inf-of data)))
    (implies (and (runnablep sources closed cutoff data)
                  (search-endsp budgets sources closed cutoff data))
             (and (right-row-underp row sources closed cutoff inf (graph-of data))
                  (or (<= (at v row) (cutoff-limit cutoff inf))
                      (equal (at v row) inf)))))
  :use search-row-on-lists
  :in-theory (disable most-search-steps))

; 6. The checker, which also runs in bounded steps.

(defun-nx checkablep (sources closed cutoff data)
  (and (runnablep sources closed cutoff data)
       (rowp (cost-of data) (inf-of data) (graph-of data))))

; :PENDING, or a flaw, or NIL to accept the row.
(defun-nx verdict (budgets sources closed cutoff data)
  (mv-nth 0 (check-row budgets sources closed cutoff data)))

(defun-nx check-endsp (budgets sources closed cutoff data)
  (not (equal (verdict budgets sources closed cutoff data) :pending)))

(defun-nx acceptsp (budgets sources closed cutoff data)
  (not (verdict budgets sources closed cutoff data)))

(defun-nx holds-a-right-rowp (sources closed cutoff data)
  (right-row-underp (cost-of data) sources closed cutoff (inf-of data) (graph-of data)))

(theorem checker-ignores-how-it-is-cut
  (implies (or (equal (sum-of a) (sum-of b))
               (and (check-endsp a sources closed cutoff data)
                    (check-endsp b sources closed cutoff data)))
           (equal (check-row a sources closed cutoff data)
                  (check-row b sources closed cutoff data)))
  :use (:instance check-ends-one-way
        (a (sum-of a)) (b (sum-of b))
        (place (car (check-start sources data))) (data (mv-nth 1 (check-start sources data))))
  :in-theory (enable check-row))

(theorem checker-ends-within-its-bound
  (let ((n (vertex-count (graph-of data))) (m (edge-count (graph-of data))))
    (implies (and (runnablep sources closed cutoff data)
                  (<= (+ (* 3 n) m (len sources)) (sum-of budgets)))
             (check-endsp budgets sources closed cutoff data)))
  :use check-row-on-lists)

(theorem checker-never-accepts-a-wrong-row
  (implies (and (checkablep sources closed cutoff data)
                (acceptsp budgets sources closed cutoff data))
           (holds-a-right-rowp sources closed cutoff data))
  :use (check-row-on-lists
        (:instance accepted-row-is-right
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
         (room (stack-length data)))))

(theorem checker-accepts-exactly-the-right-row
  (implies (and (checkablep sources closed cutoff data)
                (<= (vertex-count (graph-of data)) (stack-length data))
                (check-endsp budgets sources closed cutoff data))
           (iff (acceptsp budgets sources closed cutoff data)
                (holds-a-right-rowp sources closed cutoff data)))
  :use (checker-never-accepts-a-wrong-row
        check-row-on-lists
        (:instance right-row-is-accepted
         (row (cost-of data)) (inf (inf-of data)) (g (graph-of data))
         (room (stack-length data)))))

; 7. The stack, and recovery. (ITEMS DATA) is the stack as a list, top first.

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
         (right-rowp (cost-of data) (list s) (inf-of data) g)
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

; 8. The weight at W[E[I]].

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
