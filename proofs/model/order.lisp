; Relax as a GPU runs it: the same atomic minima, in whatever order they land.
; No minimum depends on another, since relax reads costs and writes only
; updating costs.

(in-package "ACL2")
(include-book "kernels")

(defun-nx minima-of (data)
  (round-minima 0 (mask-of data) (cost-of data) (inf-of data) (graph-of data)))

(defun-nx relax-in-order (minima data)
  (if (endp minima)
      (fields data *maski* (repeated (offset-length data) 0))
    (relax-in-order (cdr minima) (atomic-min (caar minima) (cdar minima) data))))

(local
 (defthm relax-in-order-on-lists
   (implies (and (readyp data) (minimap minima (graph-of data)))
            (equal (relax-in-order minima data)
                   (fields data
                           *maski* (repeated (vertex-count (graph-of data)) 0)
                           *updatingi* (apply-minima minima (updating-of data)))))
   :hints (("Goal" :induct (relax-in-order minima data)))))

(defthm relax-in-any-order
  (implies (and (readyp data) (permutationp order (minima-of data)))
           (equal (relax-in-order order data) (relax data)))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable rowp) :do-not-induct t
           :use (:instance permuted-minima-give-the-same-row
                 (xs order) (ys (minima-of data)) (row (updating-of data))
                 (inf (- *words* 1)) (g (graph-of data))))))
