; The search a step at a time, as the core takes them, with closed edges and a cutoff.

(in-package "ACL2")
(include-book "search")
(include-book "steps")
(include-book "../lists/cutoff")

(define-place search-place
  phase         ; :RESET, :RELAX, :COMMIT, :TRIM or :DONE
  v             ; how many vertices this phase has visited
  u e end       ; the edges from E to END are those of U still to be relaxed
  masked)       ; whether this commit has masked a vertex

(defun entering (phase)
  (declare (xargs :guard t))
  (search-place phase 0 0 0 0 nil))

(in-theory (disable (entering)))

(defun search-fitsp (place closed cutoff data)
  (declare (xargs :stobjs data))
  (and (readyp data) (true-listp closed) (cutoffp cutoff) (true-listp place)
       (with-search-place
        (and (natp v) (natp u) (natp e) (natp end)
             (or (not (member phase '(:reset :commit :trim))) (< v (offset-length data)))
             (<= end (head-length data))
             (or (<= end e) (< u (offset-length data)))))))

(defun after-commit (masked cutoff)
  (declare (xargs :guard t))
  (cond (masked :relax) (cutoff :trim) (t :done)))

; One step visits a vertex, relaxes an edge, or finds that relax has no vertex
; left. The other phases end with their last vertex, and so are left out if the
; graph has none.
(defun search-step (place closed cutoff data)
  (declare (xargs :stobjs data :guard (search-fitsp place closed cutoff data)))
  (with-search-place
   (let ((more (< (+ 1 v) (offset-length data))))
     (case phase
       (:reset
        (let* ((c (if (eql (maski v data) 1) 0 (word-max data)))
               (data (update-costi v c data))
               (data (update-updatingi v c data)))
          (mv (if more (next-search-place :v (+ 1 v)) (entering :relax)) data)))
       (:relax
        (cond ((< e end)
               (let* ((c (saturating-plus (costi u data) (weighti e data) (word-max data)))
                      (data (if (member e closed) data (atomic-min (headi e data) c data))))
                 (mv (next-search-place :e (+ 1 e)) data)))
              ((<= (offset-length data) v)
               (mv (entering (if (zp (offset-length data)) :done :commit)) data))
              ((eql (maski v data) 1)
               (let ((data (update-maski v 0 data)))
                 (mv (next-search-place :v (+ 1 v) :u v :e (offseti v data) :end (edges-end v data))
                     data)))
              (t (mv (next-search-place :v (+ 1 v)) data))))
       (:commit
        (let* ((masked (or masked (< (updatingi v data) (costi v data))))
               (data (commit-vertex v data)))
          (mv (if more (next-search-place :v (+ 1 v)) (entering (after-commit masked cutoff)))
              data)))
       (:trim
        (let ((data (if (> (costi v data) (cutoff-limit cutoff (word-max data)))
                        (update-costi v (word-max data) data)
                      data)))
          (mv (if more (next-search-place :v (+ 1 v)) (entering :done)) data)))
       (otherwise (mv place data))))))

(defun search-donep (place data)
  (declare (xargs :stobjs data :guard (true-listp place)) (ignore data))
  (eq (search-place-phase place) :done))

(defthm search-step-keeps-the-guard
  (after (search-step place closed cutoff data)
    (implies (search-fitsp place closed cutoff data)
             (search-fitsp next-place closed cutoff next-data))))

(defthm search-place-is-a-list
  (implies (search-fitsp place closed cutoff data) (and (true-listp place) (datap data)))
  :rule-classes :forward-chaining)

(define-run search)

; A start leaves the costs to the first phase, and only masks the sources.

(defun unmask-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (if (and (mbt (natp v)) (< v (offset-length data)))
      (let ((data (update-maski v 0 data)))
        (unmask-from (+ 1 v) data))
    data))

(defthm unmask-from-on-lists
  (implies (and (readyp data) (natp v))
           (equal (unmask-from v data)
                  (fields data *maski*
                          (overwrite v (repeated (- (vertex-count (graph-of data)) v) 0)
                                     (mask-of data)))))
  :hints (("Goal" :induct (unmask-from v data)
           :expand (repeated (+ (- v) (vertex-count (graph-of data))) 0))))

(defun mask-each (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (if (endp sources)
      data
    (let ((data (update-maski (car sources) 1 data)))
      (mask-each (cdr sources) data))))

(defthm mask-each-on-lists
  (implies (and (readyp data) (all-belowp sources (vertex-count (graph-of data))))
           (equal (mask-each sources data)
                  (fields data *maski* (set-each sources 1 (mask-of data)))))
  :hints (("Goal" :induct (mask-each sources data))))

(defun search-start (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (let* ((data (unmask-from 0 data))
         (data (mask-each sources data)))
    (mv (entering (if (zp (offset-length data)) :relax :reset)) data)))

(defthm search-start-on-lists
  (let ((g (graph-of data)))
    (implies (and (readyp data) (all-belowp sources (vertex-count g)))
             (equal (search-start sources data)
                    (list (entering (if (zp (vertex-count g)) :relax :reset))
                          (fields data *maski* (start-mask sources g))))))
  :hints (("Goal" :in-theory (enable start-mask))))

(in-theory (disable search-start))

; Whether the search is done after a call for each of BUDGETS.
(defun search-row (budgets sources closed cutoff data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (nat-listp budgets) (true-listp closed) (cutoffp cutoff)
                              (all-belowp sources (offset-length data)))))
  (mv-let (place data) (search-start sources data)
    (mv-let (place data) (search-by-budgets budgets place closed cutoff data)
      (mv (search-donep place data) data))))
