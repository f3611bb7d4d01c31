; A stack in an array, and its laws.

(in-package "ACL2")
(include-book "ready")

(defun valid-stackp (data)
  (declare (xargs :stobjs data))
  (and (mbt (datap data))
       (<= (depth data) (stack-length data))
       (< (stack-length data) *indices*)))

(defun stack-emptyp (data)
  (declare (xargs :stobjs data))
  (zp (depth data)))

(defun stack-fullp (data)
  (declare (xargs :stobjs data))
  (<= (stack-length data) (depth data)))

(defun stack-clear (data)
  (declare (xargs :stobjs data))
  (update-depth 0 data))

(defun stack-push (x data)
  (declare (type (unsigned-byte 32) x) (xargs :stobjs data :guard (valid-stackp data)))
  (if (stack-fullp data)
      data
    (let ((data (update-stacki (depth data) x data)))
      (update-depth (+ 1 (depth data)) data))))

(defun stack-pop (data)
  (declare (xargs :stobjs data))
  (if (stack-emptyp data)
      data
    (update-depth (- (depth data) 1) data)))

(defun stack-top (data)
  (declare (xargs :stobjs data :guard (valid-stackp data)))
  (and (not (stack-emptyp data))
       (stacki (- (depth data) 1) data)))

; The lowest K items, from the bottom up, in front of ABOVE.
(defun items-below (k above data)
  (declare (xargs :stobjs data :guard (and (natp k) (<= k (stack-length data)))))
  (if (zp k)
      above
    (items-below (- k 1) (cons (stacki (- k 1) data) above) data)))

(defun stack-from-bottom (data)
  (declare (xargs :stobjs data :guard (valid-stackp data)))
  (items-below (depth data) nil data))

; What the stack means: a list, top first.

(defun top-down (k xs)
  (if (zp k) nil (cons (nth (- k 1) xs) (top-down (- k 1) xs))))

(defun-nx items (data)
  (top-down (depth data) (stack-of data)))

(local
 (defthm top-down-basics
   (and (equal (len (top-down k xs)) (nfix k))
        (equal (consp (top-down k xs)) (not (zp k))))))

(local
 (defthm top-down-ignores-what-is-above
   (implies (and (natp i) (<= k i))
            (equal (top-down k (update-nth i x xs)) (top-down k xs)))))

(local
 (defthm items-below-on-lists
   (equal (items-below k above data) (revappend (top-down k (stack-of data)) above))))

(defthm stack-from-bottom-on-lists
  (equal (stack-from-bottom data) (revappend (items data) nil)))

(defthm stack-emptyp-on-lists
  (equal (stack-emptyp data) (atom (items data))))

(defthm stack-fullp-on-lists
  (implies (datap data)
           (equal (stack-fullp data) (<= (len (stack-of data)) (len (items data))))))

(defthm stack-top-on-lists
  (equal (stack-top data) (car (items data))))

(defthm items-of-clear
  (equal (items (stack-clear data)) nil))

(defthm items-of-push
  (implies (and (datap data) (not (stack-fullp data)))
           (equal (items (stack-push x data)) (cons x (items data)))))

(defthm items-of-pop
  (equal (items (stack-pop data)) (cdr (items data))))

(defthm push-on-a-full-stack
  (implies (stack-fullp data) (equal (stack-push x data) data)))

; The stack and the rest of the stobj leave each other alone.

(defthm stack-operations-keep-other-fields
  (implies (not (member (nfix field) (list *stacki* *depth*)))
           (and (equal (nth field (stack-push x data)) (nth field data))
                (equal (nth field (stack-pop data)) (nth field data))
                (equal (nth field (stack-clear data)) (nth field data)))))

(defthm stack-operations-keep-the-graph-and-the-room
  (and (equal (graph-of (stack-push x data)) (graph-of data))
       (equal (graph-of (stack-pop data)) (graph-of data))
       (equal (graph-of (stack-clear data)) (graph-of data))
       (implies (datap data)
                (equal (len (stack-of (stack-push x data))) (len (stack-of data))))
       (equal (stack-of (stack-pop data)) (stack-of data))
       (equal (stack-of (stack-clear data)) (stack-of data))))

(defthm stack-operations-keep-the-guards
  (implies (readyp data)
           (and (readyp (stack-clear data))
                (valid-stackp (stack-clear data))
                (readyp (stack-pop data))
                (implies (valid-stackp data) (valid-stackp (stack-pop data)))
                (implies (unsigned-byte-p 32 x) (readyp (stack-push x data)))
                (implies (and (valid-stackp data) (unsigned-byte-p 32 x))
                         (valid-stackp (stack-push x data))))))

(defthm marking-keeps-the-stack
  (and (equal (items (update-nth *seeni* x data)) (items data))
       (implies (and (valid-stackp data) (all-belowp x 2))
                (valid-stackp (update-nth *seeni* x data)))))

(in-theory (disable valid-stackp stack-emptyp stack-fullp stack-clear stack-push stack-pop
                    stack-top stack-from-bottom items))
