; All pairs: a search for each entry of the source array, into the result array.

(in-package "ACL2")
(include-book "search")

(defun copy-row (v to data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (natp v) (natp to)
                              (<= (+ to (offset-length data)) (+ v (result-length data))))
                  :measure (nfix (- (offset-length data) v))))
  (if (and (mbt (natp v)) (< v (offset-length data)))
      (let ((data (update-resulti to (costi v data) data)))
        (copy-row (+ 1 v) (+ 1 to) data))
    data))

(defthm copy-row-on-lists
  (implies (and (readyp data) (natp v) (natp to)
                (<= (+ to (vertex-count (graph-of data))) (+ v (len (result-of data)))))
           (equal (copy-row v to data)
                  (fields data *resulti*
                          (overwrite to (nthcdr v (cost-of data)) (result-of data)))))
  :hints (("Goal" :induct (copy-row v to data)
           :in-theory (enable nth-is-at)
           :expand (overwrite to (nthcdr v (cost-of data)) (result-of data)))))

(defun sources-known-below (i data)
  (declare (xargs :stobjs data :guard (and (natp i) (<= i (source-length data)))))
  (or (zp i)
      (and (< (sourcei (- i 1) data) (offset-length data))
           (sources-known-below (- i 1) data))))

; Every source is a vertex, and the results have room for a row each.
(defun all-pairs-readyp (data)
  (declare (xargs :stobjs data))
  (and (readyp data)
       (sources-known-below (source-length data) data)
       (<= (* (source-length data) (offset-length data)) (result-length data))))

(local
 (defthm known-source-is-a-vertex
   (implies (and (sources-known-below k data) (natp k) (natp i) (< i k))
            (< (nth i (source-of data)) (vertex-count (graph-of data))))))

(local
 (defthm earlier-row-ends-sooner
   (implies (and (natp i) (natp k) (natp n) (< i k))
            (<= (+ n (* i n)) (* k n)))
   :rule-classes nil
   :hints (("Goal" :nonlinearp t))))

(defthm each-row-fits
  (let ((n (vertex-count (graph-of data))))
    (implies (and (all-pairs-readyp data) (natp i) (< i (len (source-of data))))
             (and (< (nth i (source-of data)) n)
                  (<= (+ n (* i n)) (len (result-of data))))))
  :rule-classes (:rewrite (:linear :trigger-terms ((* i (vertex-count (graph-of data))))))
  :hints (("Goal" :use (:instance earlier-row-ends-sooner
                        (k (len (source-of data))) (n (vertex-count (graph-of data)))))))

(defthm all-pairs-readyp-is-ready
  (implies (all-pairs-readyp data) (readyp data))
  :rule-classes :forward-chaining)

(local
 (defthm sources-known-below-reads-two-fields
   (implies (and (equal (source-of other) (source-of data))
                 (equal (graph-of other) (graph-of data))
                 (sources-known-below i data))
            (sources-known-below i other))
   :rule-classes nil))

(in-theory (disable all-pairs-readyp))

(defun solve-row (i data)
  (declare (xargs :stobjs data
                  :guard (and (all-pairs-readyp data) (natp i) (< i (source-length data)))))
  (let ((data (solve (list (sourcei i data)) data)))
    (copy-row 0 (* i (offset-length data)) data)))

(defthm searched-row-shape
  (implies (and (readyp data) (vertexp s (graph-of data)))
           (let ((row (searched-row (list s) (inf-of data) (graph-of data))))
             (and (equal (len row) (vertex-count (graph-of data)))
                  (true-listp row)
                  (all-belowp row *words*))))
  :hints (("Goal" :in-theory (disable searched-row-is-right)
           :use (:instance searched-row-is-right
                 (sources (list s)) (inf (inf-of data)) (g (graph-of data))))))

(defthm solve-row-on-lists
  (let ((g (graph-of data)) (done (solve-row i data)))
    (implies (and (all-pairs-readyp data) (natp i) (< i (len (source-of data))))
             (and (equal (result-of done)
                         (overwrite (* i (vertex-count g))
                                    (searched-row (list (nth i (source-of data))) (inf-of data) g)
                                    (result-of data)))
                  (equal (graph-of done) g)
                  (equal (source-of done) (source-of data))
                  (equal (inf-of done) (inf-of data))
                  (readyp done)))))

(in-theory (disable solve-row))

(defthm solve-row-stays-ready
  (implies (and (all-pairs-readyp data) (natp i) (< i (len (source-of data))))
           (all-pairs-readyp (solve-row i data)))
  :hints (("Goal" :expand (all-pairs-readyp (solve-row i data))
           :use (all-pairs-readyp
                 (:instance sources-known-below-reads-two-fields
                  (other (solve-row i data)) (i (len (source-of data))))))))

(defun all-pairs-from (i data)
  (declare (xargs :stobjs data
                  :guard (and (all-pairs-readyp data) (natp i))
                  :measure (nfix (- (source-length data) i))))
  (if (and (mbt (and (all-pairs-readyp data) (natp i))) (< i (source-length data)))
      (let ((data (solve-row i data)))
        (all-pairs-from (+ 1 i) data))
    data))

(defun all-pairs (data)
  (declare (xargs :stobjs data :guard (all-pairs-readyp data)))
  (all-pairs-from 0 data))

(local
 (defthm all-pairs-from-on-lists
   (let* ((g (graph-of data)) (place (+ (* k (vertex-count g)) v)))
     (implies (and (all-pairs-readyp data) (natp i) (vertexp v g)
                   (natp k) (< k (len (source-of data))))
              (equal (nth place (result-of (all-pairs-from i data)))
                     (if (< k i)
                         (nth place (result-of data))
                       (nth v (searched-row (list (nth k (source-of data))) (inf-of data) g))))))
   :hints (("Goal" :induct (all-pairs-from i data))
           ("Subgoal *1/1"
            :use ((:instance earlier-row-ends-sooner (n (vertex-count (graph-of data))))
                  (:instance earlier-row-ends-sooner
                   (i k) (k i) (n (vertex-count (graph-of data)))))))))

; Row K of the results, whose rows are N long.
(defun result-row (k n results)
  (take n (nthcdr (* k n) results)))

(local
 (defthm len-of-take
   (equal (len (take n xs)) (nfix n))))

(local
 (defun count-both-down (i n xs)
   (if (or (zp i) (zp n)) xs (count-both-down (- i 1) (- n 1) (cdr xs)))))

(local
 (defthm nth-of-take
   (implies (and (natp i) (natp n) (< i n))
            (equal (nth i (take n xs)) (nth i xs)))
   :hints (("Goal" :induct (count-both-down i n xs) :in-theory (enable nth)
            :expand (take n xs)))))

(local
 (defthm nth-of-nthcdr
   (implies (and (natp i) (natp from))
            (equal (nth i (nthcdr from xs)) (nth (+ from i) xs)))
   :hints (("Goal" :induct (nthcdr from xs) :in-theory (enable nth nthcdr)))))

(defthm all-pairs-on-lists
  (let ((g (graph-of data)))
    (implies (and (all-pairs-readyp data) (natp k) (< k (len (source-of data))))
             (equal (result-row k (vertex-count g) (result-of (all-pairs data)))
                    (searched-row (list (nth k (source-of data))) (inf-of data) g))))
  :hints (("Goal" :do-not-induct t :in-theory (disable take all-pairs-from)
           :use (:instance equal-by-nth
                 (xs (result-row k (vertex-count (graph-of data)) (result-of (all-pairs data))))
                 (ys (searched-row (list (nth k (source-of data)))
                                   (inf-of data) (graph-of data)))))))

(in-theory (disable all-pairs result-row))
