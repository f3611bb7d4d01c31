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
(local (in-theory (e/d (graph-of items) ((right-rowp) (permutationp)))))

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

; Vertex 5 has a tight edge into it whatever it costs: its own free loop.
(theorem checker-example
  (let ((right (holding-row *row*))
        (wrong (holding-row '(0 3 3 5 65534 9))))
    (and (<= (vertex-count *graph*) (stack-length *data*))
         (checkablep '(0) right)
         (acceptsp '(0) right)
         (checkablep '(0) wrong)
         (equal (mv-nth 0 (check-row '(0) wrong)) '(:unfounded 5)))))

(theorem stack-example
  (and (not (stack-fullp *data*))
       (equal (items (stack-push 8 (stack-push 7 *data*))) '(8 7))
       (stack-fullp (fields *data* *depth* 6))))

(theorem recovery-example
  (let ((data (holding-row *row*)))
    (and (recoverablep 0 3 data)
         (equal (mv-nth 1 (recover 0 3 data)) '(1 2 4))))
  :use kernels-example)
