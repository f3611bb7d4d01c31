; A theorem whose hypotheses cannot be met says nothing. These meet them all, on
; one graph with a free cycle, parallel edges and all three kinds of cost.

(in-package "ACL2")
(include-book "theorems")

;   edge     0    1    2    3    4    5      6
;   from-to  0-1  0-1  1-2  2-1  2-3  3-4    5-5
;   weight   7    3    0    0    2    65535  0
(defconst *data* (example '(0 2 3 5 6 6) '(1 1 2 1 3 4 5) '(7 3 0 0 2 65535 0) '(2 0)))
(defconst *graph* (take 3 *data*))
(defconst *row* '(0 3 3 5 65534 65535))

(defmacro holding-row (row) `(fields *data* *costi* ,row))

; Quantifiers cannot be run, so the prover must not try.
(local (in-theory (e/d (graph-of items) ((right-rowp) (right-row-underp) (permutationp)))))

(theorem validation-example
  (and (datap *data*)
       (valid-graphp *data*)
       (not (offsets-never-decrease (fields *data* *offseti* '(0 3 2 5 6 6))))))

(theorem sort-example
  (let ((data (fields *data* *sourcei* '(4 1 5 1 0))))
    (and (datap data)
         (equal (source-of (sort-sources data)) '(0 1 1 4 5)))))

(theorem kernels-example
  (and (solvablep '(0) *data*)
       (equal (cost-of (solve '(0) *data*)) *row*)
       (right-rowp *row* '(0) 65535 *graph*))
  :use (:instance kernels-find-the-right-row (sources '(0)) (data *data*)))

; A chain needs every one of its rounds, so the bound cannot be lowered.
(theorem last-round-example
  (let ((chain (example '(0 1 2) '(1 2) '(1 1) nil)))
    (and (solvablep '(0) chain)
         (any-masked (run-rounds 2 (start '(0) chain))))))

(theorem cheapest-path-example
  (and (pathp '(1 2 4) 0 3 *graph*)
       (not (some-path-costs-less (path-cost '(1 2 4) *graph*) 3 '(0) *graph*)))
  :use (kernels-example
        (:instance right-costsp-necc (v 3) (row *row*) (sources '(0)) (inf 65535) (g *graph*)))
  :in-theory (enable right-rowp right-costp))

(theorem all-pairs-example
  (and (all-pairs-readyp *data*)
       (equal (result-of (all-pairs *data*))
              (append '(65535 0 0 2 65534 65535) *row*))))

(local
 (defthm a-pair-may-be-swapped
   (permutationp (list x y) (list y x))
   :hints (("Goal" :in-theory (enable permutationp)))))

(theorem order-example
  (let ((data (start '(0) *data*)))
    (and (readyp data)
         (equal (minima-of data) '((1 . 7) (1 . 3)))
         (permutationp '((1 . 3) (1 . 7)) (minima-of data)))))

; With edge 1 closed, vertex 1 costs 7. A cutoff of 7 keeps it, and hides the rest.
(defconst *detour* '(0 7 7 9 65534 65535))
(defconst *cut-off* '(0 7 7 65535 65535 65535))

(theorem search-in-steps-example
  (and (runnablep '(0) '(1) 7 *data*)
       (not (search-endsp '(40 0 42) '(0) '(1) 7 *data*))
       (search-endsp '(40 0 43) '(0) '(1) 7 *data*)
       (search-endsp (repeated 132 1) '(0) '(1) 7 *data*) ; the bound, 6 * (12 + 7 + 3)
       (equal (searched-costs '(40 0 43) '(0) '(1) 7 *data*) *cut-off*)
       (search-endsp '(132) '(0) nil nil *data*)
       (equal (searched-costs '(132) '(0) nil nil *data*) *row*)))

(theorem cutoff-example
  (and (graphp *graph*)
       (right-row-underp *detour* '(0) '(1) nil 65535 *graph*)
       (right-row-underp *cut-off* '(0) '(1) 7 65535 *graph*))
  :use ((:instance search-in-steps-finds-the-right-row
         (budgets '(132)) (sources '(0)) (closed '(1)) (cutoff nil) (data *data*))
        (:instance search-in-steps-finds-the-right-row
         (budgets '(132)) (sources '(0)) (closed '(1)) (cutoff 7) (data *data*))))

; The bound is 3 * 6 + 7 + 1.
(defmacro judging (row closed cutoff)
  `(and (checkablep '(0) ,closed ,cutoff (holding-row ,row))
        (or (verdict '(20 6) '(0) ,closed ,cutoff (holding-row ,row)) :accepted)))

(theorem checker-example
  (and (<= (vertex-count *graph*) (stack-length *data*))
       (equal (judging *row* nil nil) :accepted)
       ; Vertex 5 has a tight edge into it whatever it costs: its own free loop.
       (equal (judging '(0 3 3 5 65534 9) nil nil) '(:unfounded 5))
       (equal (judging *detour* '(1) nil) :accepted)
       (equal (judging *detour* nil nil) '(:improvable 1))
       (equal (judging *row* '(1) nil) '(:unfounded 1))
       (equal (judging *cut-off* '(1) 8) :accepted)
       (equal (judging *cut-off* '(1) 9) '(:improvable 4))
       (equal (judging '(0 7 7 8 8 8) '(1) 7) :accepted)
       (equal (judging *row* nil 65534) :accepted)
       (equal (judging '(0 3 3 5 65535 65535) nil 65533) :accepted)
       (equal (judging '(0 3 3 5 65535 65535) nil 65534) '(:improvable 5))))

; A row that reaches every vertex needs all of the bound, so it cannot be lowered.
(theorem last-step-example
  (let ((data (holding-row '(0 3 3 5 65534 0))))
    (and (checkablep '(0 5) nil nil data)
         (not (check-endsp '(9 17) '(0 5) nil nil data))
         (acceptsp '(9 18) '(0 5) nil nil data)
         (acceptsp (repeated 27 1) '(0 5) nil nil data))))

(theorem stack-example
  (and (not (stack-fullp *data*))
       (equal (items (stack-push 8 (stack-push 7 *data*))) '(8 7))
       (stack-fullp (fields *data* *depth* 6))))

(theorem recovery-example
  (let ((data (holding-row *row*)))
    (and (recoverablep 0 3 data)
         (equal (mv-nth 1 (recover 0 3 data)) '(1 2 4))))
  :use kernels-example)
