; Validating a graph, by loops that cross Hardin's Bridge to the specification.

(in-package "ACL2")
(include-book "data")
(include-book "../bridge")

; The offsets never decrease. Going down the array, CEILING is the offset just
; above, or NIL once a pair was out of order.

(defun-inline lower-ceiling (offset ceiling)
  (declare (xargs :guard (and (natp offset) (or (null ceiling) (natp ceiling)))))
  (and ceiling (<= offset ceiling) offset))

(defun offsets-loop (i ceiling data)
  (declare (xargs :stobjs data
                  :guard (and (natp i) (<= i (offset-length data))
                              (or (null ceiling) (natp ceiling)))))
  (if (zp i)
      ceiling
    (offsets-loop (- i 1) (lower-ceiling (offseti (- i 1) data) ceiling) data)))

(defun offsets-never-decrease (data)
  (declare (xargs :stobjs data))
  (and (offsets-loop (offset-length data) (head-length data) data) t))

(local
 (defun offsets-ceiling (xs m)
   (if (endp xs)
       m
     (lower-ceiling (car xs) (offsets-ceiling (cdr xs) m)))))

(local
 (defthm offsets-loop-on-lists
   (equal (offsets-loop (len (nth *offseti* data)) m data)
          (offsets-ceiling (nth *offseti* data) m))
   :hints (("Goal"
            :use (:instance
                  (:functional-instance
                   hardins-bridge
                   (cells (lambda (s) (nth *offseti* data)))
                   (visit (lambda (i s) (lower-ceiling (offseti i data) s)))
                   (so-far (lambda (i s) s))
                   (combine lower-ceiling$inline)
                   (seed (lambda () m))
                   (tail-loop (lambda (i s) (offsets-loop i s data)))
                   (list-loop (lambda (xs) (offsets-ceiling xs m))))
                  (s m))))))

(local
 (defthm offsets-ceiling-means-ordered
   (implies (and (all-belowp xs bound) (natp m))
            (equal (offsets-ceiling xs m)
                   (and (orderedp xs)
                        (all-belowp xs (+ 1 m))
                        (if (endp xs) m (car xs)))))
   :hints (("Goal" :induct (offsets-ceiling xs m)))))

(defthm offsets-never-decrease-is-ordered
  (implies (datap data)
           (let ((g (graph-of data)))
             (equal (offsets-never-decrease data)
                    (and (orderedp (offsets g))
                         (all-belowp (offsets g) (+ 1 (edge-count g)))))))
  :hints (("Goal" :in-theory (enable edge-count))))

; Every head is a vertex.

(defun heads-loop (i so-far data)
  (declare (xargs :stobjs data :guard (and (natp i) (<= i (head-length data)))))
  (if (zp i)
      so-far
    (heads-loop (- i 1) (and (< (headi (- i 1) data) (offset-length data)) so-far) data)))

(local
 (defun all-less (xs n)
   (or (endp xs) (and (< (car xs) n) (all-less (cdr xs) n)))))

(local
 (defthm heads-loop-on-lists
   (equal (heads-loop (len (nth *headi* data)) t data)
          (all-less (nth *headi* data) (offset-length data)))
   :hints (("Goal"
            :use (:instance
                  (:functional-instance
                   hardins-bridge
                   (cells (lambda (s) (nth *headi* data)))
                   (visit (lambda (i s) (and (< (headi i data) (offset-length data)) s)))
                   (so-far (lambda (i s) s))
                   (combine (lambda (x s) (and (< x (offset-length data)) s)))
                   (seed (lambda () t))
                   (tail-loop (lambda (i s) (heads-loop i s data)))
                   (list-loop (lambda (xs) (all-less xs (offset-length data)))))
                  (s t))))))

(local
 (defthm all-less-means-below
   (implies (all-belowp xs bound)
            (equal (all-less xs n) (all-belowp xs n)))))

(defun valid-graphp (data)
  (declare (xargs :stobjs data))
  (and (offsets-never-decrease data)
       (heads-loop (head-length data) t data)
       (equal (weight-length data) (head-length data))))

(defthm valid-graphp-is-graphp
  (implies (datap data)
           (equal (valid-graphp data) (graphp (graph-of data))))
  :hints (("Goal" :in-theory (e/d (graphp vertex-count edge-count)
                                  (offsets-never-decrease)))))

(in-theory (disable valid-graphp offsets-never-decrease))
