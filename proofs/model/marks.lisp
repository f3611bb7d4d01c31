; The marks and the stack that the checker and recovery each start by emptying.

(in-package "ACL2")
(include-book "stack")

(defun unmark-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (if (and (mbt (natp v)) (< v (offset-length data)))
      (let ((data (update-seeni v 0 data)))
        (unmark-from (+ 1 v) data))
    data))

(defthm unmark-from-on-lists
  (implies (and (readyp data) (natp v))
           (equal (unmark-from v data)
                  (fields data *seeni*
                          (overwrite v (repeated (- (vertex-count (graph-of data)) v) 0)
                                     (seen-of data)))))
  :hints (("Goal" :induct (unmark-from v data)
           :expand (repeated (+ (- v) (vertex-count (graph-of data))) 0))))

(defun forget (data)
  (declare (xargs :stobjs data :guard (readyp data)))
  (let ((data (unmark-from 0 data)))
    (stack-clear data)))

; Both walks index an array by what they pop, so their guards say that every
; item is below BOUND.
(defun stack-belowp (bound data)
  (declare (xargs :stobjs data :guard (natp bound)))
  (and (valid-stackp data)
       (all-belowp (stack-from-bottom data) bound)))

(local
 (defthm all-belowp-of-revappend
   (implies (true-listp xs)
            (equal (all-belowp (revappend xs ys) bound)
                   (and (all-belowp xs bound) (all-belowp ys bound))))
   :hints (("Goal" :induct (revappend xs ys)))))

(defthm stack-belowp-on-lists
  (equal (stack-belowp bound data)
         (and (valid-stackp data) (all-belowp (items data) bound))))

(defthm first-item-is-below
  (implies (and (all-belowp xs bound) (consp xs))
           (and (natp (car xs)) (< (car xs) bound)))
  :rule-classes :forward-chaining)

(in-theory (disable stack-belowp))
