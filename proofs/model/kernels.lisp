; The two kernels on the stobj, each proved equal to its form on lists.

(in-package "ACL2")
(include-book "ready")
(include-book "../lists/commit")

(defthm minima-keep-the-updating-array
  (implies (and (readyp data) (minimap minima (graph-of data)))
           (and (equal (len (apply-minima minima (updating-of data)))
                       (vertex-count (graph-of data)))
                (all-belowp (apply-minima minima (updating-of data)) *words*)))
  :hints (("Goal" :use (:instance apply-minima-keeps-the-shape
                        (row (updating-of data)) (g (graph-of data)) (bound *words*)))))

; Relax.

(defun-inline atomic-min (v c data)
  (declare (type (unsigned-byte 32) v) (type (unsigned-byte 64) c)
           (xargs :stobjs data :guard (and (readyp data) (< v (offset-length data)))))
  (if (< c (updatingi v data))
      (update-updatingi v c data)
    data))

(defun relax-edges (e end u data)
  (declare (type (unsigned-byte 32) e end u)
           (xargs :stobjs data
                  :guard (and (readyp data)
                              (< u (offset-length data))
                              (<= end (head-length data)))
                  :measure (nfix (- end e))))
  (if (and (mbt (and (natp e) (natp end))) (< e end))
      (let ((data (atomic-min (headi e data)
                              (saturating-plus (costi u data) (weighti e data) (word-max data))
                              data)))
        (relax-edges (+ 1 e) end u data))
    data))

(defthm relax-edges-on-lists
  (let ((g (graph-of data)))
    (implies (and (readyp data) (vertexp u g) (equal end (end-edge u g)))
             (equal (relax-edges e end u data)
                    (fields data *updatingi*
                            (apply-minima (edge-minima e u (cost-of data) (inf-of data) g)
                                          (updating-of data))))))
  :hints (("Goal" :induct (relax-edges e end u data))))

(defun relax-from (u data)
  (declare (type (unsigned-byte 32) u)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) u))))
  (if (and (mbt (and (readyp data) (natp u))) (< u (offset-length data)))
      (let ((data (if (eql (maski u data) 1)
                      (let ((data (update-maski u 0 data)))
                        (relax-edges (offseti u data) (edges-end u data) u data))
                    data)))
        (relax-from (+ 1 u) data))
    data))

(defun relax (data)
  (declare (xargs :stobjs data :guard (readyp data)))
  (relax-from 0 data))

(defthmd unmarked-bit-is-zero
  (implies (and (all-belowp bits 2) (< (nfix v) (len bits)) (not (markedp v bits)))
           (equal (nth v bits) 0))
  :hints (("Goal" :in-theory (e/d (markedp nth) (bit-is-marked)))))

(local
 (defthm relax-from-on-lists
   (let ((g (graph-of data)))
     (implies (and (readyp data) (natp u))
              (equal (relax-from u data)
                     (fields data
                             *maski* (overwrite u (repeated (- (vertex-count g) u) 0)
                                                (mask-of data))
                             *updatingi* (apply-minima (round-minima u (mask-of data) (cost-of data)
                                                                     (inf-of data) g)
                                                       (updating-of data))))))
   :hints (("Goal" :induct (relax-from u data)
            :in-theory (enable unmarked-bit-is-zero)
            :expand (repeated (+ (- u) (vertex-count (graph-of data))) 0)))))

(defthm relax-on-lists
  (let ((g (graph-of data)))
    (implies (readyp data)
             (equal (relax data)
                    (fields data
                            *maski* (repeated (vertex-count g) 0)
                            *updatingi* (apply-minima (round-minima 0 (mask-of data) (cost-of data)
                                                                    (inf-of data) g)
                                                      (updating-of data)))))))

; Commit.

(defun-inline commit-vertex (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data :guard (and (readyp data) (< v (offset-length data)))))
  (let ((data (if (< (updatingi v data) (costi v data))
                  (let ((data (update-costi v (updatingi v data) data)))
                    (update-maski v 1 data))
                data)))
    (update-updatingi v (costi v data) data)))

(defun commit-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (if (and (mbt (natp v)) (< v (offset-length data)))
      (let ((data (commit-vertex v data)))
        (commit-from (+ 1 v) data))
    data))

(defun commit (data)
  (declare (xargs :stobjs data :guard (readyp data)))
  (commit-from 0 data))

(local
 (defthm commit-from-on-lists
   (let ((mask (nthcdr v (mask-of data)))
         (old (nthcdr v (cost-of data)))
         (new (nthcdr v (updating-of data))))
     (implies (and (readyp data) (natp v))
              (equal (commit-from v data)
                     (fields data
                             *maski* (overwrite v (committed-mask mask new old) (mask-of data))
                             *costi* (overwrite v (committed-row new old) (cost-of data))
                             *updatingi* (overwrite v (committed-row new old)
                                                    (updating-of data))))))
   :hints (("Goal" :induct (commit-from v data)
            :in-theory (enable nth-is-at)
            :expand ((:free (mask new) (committed-mask mask new (nthcdr v (cost-of data))))
                     (:free (new) (committed-row new (nthcdr v (cost-of data)))))))))

(defthm commit-on-lists
  (let ((old (cost-of data))
        (new (updating-of data)))
    (implies (readyp data)
             (equal (commit data)
                    (fields data
                            *maski* (committed-mask (mask-of data) new old)
                            *costi* (committed-row new old)
                            *updatingi* (committed-row new old))))))

(in-theory (disable relax commit))
