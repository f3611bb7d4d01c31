; A search: set up the arrays, then run the two kernels until no vertex is masked.

(in-package "ACL2")
(include-book "kernels")
(include-book "../lists/search")

(defun reset-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (if (and (mbt (natp v)) (< v (offset-length data)))
      (let* ((data (update-maski v 0 data))
             (data (update-costi v (word-max data) data))
             (data (update-updatingi v (word-max data) data)))
        (reset-from (+ 1 v) data))
    data))

(defthm reset-from-on-lists
  (let ((left (- (vertex-count (graph-of data)) v)))
    (implies (and (readyp data) (natp v))
             (equal (reset-from v data)
                    (fields data
                            *maski* (overwrite v (repeated left 0) (mask-of data))
                            *costi* (overwrite v (repeated left (inf-of data)) (cost-of data))
                            *updatingi* (overwrite v (repeated left (inf-of data))
                                                   (updating-of data))))))
  :hints (("Goal" :induct (reset-from v data)
           :expand ((:free (x) (repeated (+ (- v) (vertex-count (graph-of data))) x))))))

(defun mask-sources (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (if (endp sources)
      data
    (let* ((data (update-maski (car sources) 1 data))
           (data (update-costi (car sources) 0 data))
           (data (update-updatingi (car sources) 0 data)))
      (mask-sources (cdr sources) data))))

(defthm mask-sources-on-lists
  (implies (and (readyp data) (all-belowp sources (vertex-count (graph-of data))))
           (equal (mask-sources sources data)
                  (fields data
                          *maski* (set-each sources 1 (mask-of data))
                          *costi* (set-each sources 0 (cost-of data))
                          *updatingi* (set-each sources 0 (updating-of data)))))
  :hints (("Goal" :induct (mask-sources sources data))))

(defun start (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (let ((data (reset-from 0 data)))
    (mask-sources sources data)))

(defun any-masked-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (and (mbt (natp v))
       (< v (offset-length data))
       (or (eql (maski v data) 1)
           (any-masked-from (+ 1 v) data))))

(defun any-masked (data)
  (declare (xargs :stobjs data :guard (readyp data)))
  (any-masked-from 0 data))

(local
 (defthm any-masked-from-on-lists
   (implies (and (readyp data) (natp v))
            (equal (any-masked-from v data)
                   (any-markedp (nthcdr v (mask-of data)))))
   :hints (("Goal" :induct (any-masked-from v data)
            :in-theory (enable any-markedp)
            :expand (member-equal 1 (nthcdr v (mask-of data))))
           ("Subgoal *1/1" :use (:instance nthcdr-opens (i v) (xs (mask-of data)))))))

(defthm any-masked-on-lists
  (implies (readyp data)
           (equal (any-masked data) (any-markedp (mask-of data)))))

(defthm readyp-after-each-kernel
  (implies (readyp data)
           (and (readyp (relax data)) (readyp (commit data)))))

; LIMIT is there so that the function plainly stops. It never cuts a search short.
(defun run-rounds (limit data)
  (declare (xargs :stobjs data
                  :guard (and (natp limit) (readyp data))
                  :guard-hints (("Goal" :in-theory (disable relax-on-lists commit-on-lists)))))
  (if (or (zp limit) (not (any-masked data)))
      data
    (let* ((data (relax data))
           (data (commit data)))
      (run-rounds (- limit 1) data))))

; Between rounds, the stobj holds a mask and one row, twice.

(defun-nx holding (mask row data)
  (fields data *maski* mask *costi* row *updatingi* row))

(defun-nx fitsp (mask row data)
  (and (readyp data)
       (all-belowp mask 2)
       (equal (len mask) (vertex-count (graph-of data)))
       (rowp row (inf-of data) (graph-of data))))

(defthm row-is-words
  (implies (and (rowp row (inf-of data) g) (datap data))
           (all-belowp row *words*))
  :hints (("Goal" :in-theory (enable rowp))))

(defthm holding-keeps-the-rest
  (and (equal (graph-of (holding mask row data)) (graph-of data))
       (equal (nth field (holding mask row data))
              (cond ((equal (nfix field) *maski*) mask)
                    ((member (nfix field) (list *costi* *updatingi*)) row)
                    (t (nth field data))))
       (implies (fitsp mask row data) (readyp (holding mask row data)))))

(defthm round-on-lists
  (let ((inf (inf-of data)) (g (graph-of data)))
    (implies (fitsp mask row data)
             (equal (commit (relax (holding mask row data)))
                    (holding (next-mask mask row inf g) (next-row mask row inf g) data))))
  :hints (("Goal" :in-theory (e/d (next-row) (commit-completes-the-row commit-completes-the-mask
                                              rowp-of-next-row))
           :use ((:instance rowp-of-next-row (inf (inf-of data)) (g (graph-of data)))
                 (:instance commit-completes-the-row (inf (inf-of data)) (g (graph-of data)))
                 (:instance commit-completes-the-mask (inf (inf-of data)) (g (graph-of data))
                            (n (vertex-count (graph-of data))))))))

(defthm start-on-lists
  (let ((inf (inf-of data)) (g (graph-of data)))
    (implies (and (readyp data) (all-belowp sources (vertex-count g)))
             (equal (start sources data)
                    (holding (start-mask sources g) (start-row sources inf g) data))))
  :hints (("Goal" :in-theory (enable start-mask start-row))))

(local
 (defthm set-each-keeps-bits
   (implies (and (all-belowp mask 2) (all-belowp sources (len mask)))
            (all-belowp (set-each sources 1 mask) 2))))

(defthm start-mask-is-bits
  (implies (all-belowp sources (vertex-count g))
           (all-belowp (start-mask sources g) 2))
  :hints (("Goal" :in-theory (enable start-mask))))

(in-theory (disable start any-masked holding))

(defthm run-rounds-on-lists
  (mv-let (last-mask last-row) (rounds limit mask row (inf-of data) (graph-of data))
    (implies (fitsp mask row data)
             (and (equal (run-rounds limit (holding mask row data))
                         (holding last-mask last-row data))
                  (fitsp last-mask last-row data))))
  :rule-classes nil
  :hints (("Goal" :induct (rounds limit mask row (inf-of data) (graph-of data))
           :in-theory (disable relax-on-lists commit-on-lists))))

(defun solve (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (let ((data (start sources data)))
    (run-rounds (offset-length data) data)))

(defthm solve-on-lists
  (let ((g (graph-of data)) (done (solve sources data)))
    (implies (and (readyp data) (all-belowp sources (vertex-count g)))
             (and (equal (cost-of done) (searched-row sources (inf-of data) g))
                  (not (any-markedp (mask-of done)))
                  (readyp done)
                  (equal (graph-of done) g)
                  (implies (not (member (nfix field) (list *maski* *costi* *updatingi*)))
                           (equal (nth field done) (nth field data))))))
  :hints (("Goal" :in-theory (enable searched-row) :do-not-induct t
           :use (:instance run-rounds-on-lists
                 (limit (vertex-count (graph-of data)))
                 (mask (start-mask sources (graph-of data)))
                 (row (start-row sources (inf-of data) (graph-of data)))))))

(in-theory (disable solve))
