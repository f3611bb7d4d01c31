; Hardin's Bridge, stated once for any loop.
;
; The loop that runs fast is tail-recursive and steps through an array. The one
; that is easy to reason about recurs on a list. The bridge joins them by way of
; a third, which recurs on the index but not in tail position.
;
; To cross it, functionally instantiate HARDINS-BRIDGE, as model/graph.lisp and
; model/sort.lisp do.

(in-package "ACL2")
(include-book "lists/arrays")

; A state S, which may be a stobj, has an array (CELLS S). The loop visits it
; from the last index to the first. (SO-FAR I S) is its answer for the cells
; from I on. A visit may rewrite those cells, but not the ones still to come.
(encapsulate
  (((cells *) => *)
   ((visit * *) => *)
   ((so-far * *) => *)
   ((combine * *) => *)
   ((seed) => *))

  (local (defun cells (s) s))
  (local (defun visit (i s) (declare (ignore i)) s))
  (local (defun so-far (i s) (declare (ignore i s)) nil))
  (local (defun combine (x answer) (declare (ignore x)) answer))
  (local (defun seed () nil))

  (defthm visit-keeps-the-length
    (implies (and (natp i) (< i (len (cells s))))
             (equal (len (cells (visit i s))) (len (cells s)))))

  (defthm visit-keeps-earlier-cells
    (implies (and (natp j) (natp i) (< j i) (< i (len (cells s))))
             (equal (nth j (cells (visit i s))) (nth j (cells s)))))

  (defthm visit-combines
    (implies (and (natp i) (< i (len (cells s))))
             (equal (so-far i (visit i s))
                    (combine (nth i (cells s)) (so-far (+ 1 i) s))))))

(defun tail-loop (i s)
  (if (zp i)
      s
    (tail-loop (- i 1) (visit (- i 1) s))))

(defun index-loop (i n s)
  (declare (xargs :measure (nfix (- n i))))
  (if (and (natp i) (natp n) (< i n))
      (visit i (index-loop (+ 1 i) n s))
    s))

(defun list-loop (xs)
  (if (endp xs)
      (seed)
    (combine (car xs) (list-loop (cdr xs)))))

; The first span: the tail recursion finishes what the index recursion began.

(local
 (defthm tail-loop-continues-index-loop
   (implies (and (natp i) (natp n) (<= i n))
            (equal (tail-loop i (index-loop i n s))
                   (index-loop 0 n s)))
   :rule-classes nil
   :hints (("Goal" :induct (repeated i s)))))

; The second span: the index recursion is the list recursion on NTHCDR.

(local
 (defthm index-loop-keeps-the-length
   (implies (<= n (len (cells s)))
            (equal (len (cells (index-loop i n s))) (len (cells s))))))

(local
 (defthm index-loop-keeps-earlier-cells
   (implies (and (natp j) (< j i) (<= n (len (cells s))))
            (equal (nth j (cells (index-loop i n s))) (nth j (cells s))))))

(local
 (defthm index-loop-is-list-loop
   (implies (and (equal n (len (cells s))) (equal (so-far n s) (seed))
                 (natp i) (<= i n))
            (equal (so-far i (index-loop i n s))
                   (list-loop (nthcdr i (cells s)))))
   :rule-classes nil
   :hints (("Goal" :induct (index-loop i n s)
            :expand (list-loop (nthcdr i (cells s)))))))

(defthm hardins-bridge
  (let ((n (len (cells s))))
    (implies (equal (so-far n s) (seed))
             (equal (so-far 0 (tail-loop n s))
                    (list-loop (cells s)))))
  :rule-classes nil
  :hints (("Goal" :expand ((:free (n) (index-loop n n s)))
           :use ((:instance tail-loop-continues-index-loop
                  (i (len (cells s))) (n (len (cells s))))
                 (:instance index-loop-is-list-loop
                  (i 0) (n (len (cells s))))))))
