; The checker on the stobj, a step at a time, as the core takes them. It judges
; the cost array, and shares nothing with the kernels but the addition.

(in-package "ACL2")
(include-book "marks")
(include-book "steps")
(include-book "../lists/cutoff")

(define-place check
  cleared       ; how many marks have been cleared
  todo          ; the sources that the flood has not yet started from
  u e end       ; the edges from E to END are those of U still to be examined
  audited       ; how many vertices have been audited
  best          ; the cheapest of those that is reached but not marked, or NIL
  flaw)         ; what has ended the check early, or NIL

(defun check-fitsp (place closed cutoff data)
  (declare (xargs :stobjs data))
  (and (readyp data) (true-listp closed) (cutoffp cutoff) (true-listp place)
       (let ((n (offset-length data)))
         (with-check
          (and (natp cleared) (natp audited) (natp u) (natp e) (natp end)
               (all-belowp todo n)
               (stack-belowp n data)
               (<= end (head-length data))
               (or (<= end e) (< u n))
               (or (not best) (and (natp best) (< best n))))))))

; Marks V and pushes it, unless it is marked already. Returns a flaw or NIL.
(defun reach (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (and (readyp data) (valid-stackp data) (< v (offset-length data)))))
  (if (eql (seeni v data) 1)
      (mv nil data)
    (let ((data (update-seeni v 1 data)))
      (if (stack-fullp data)
          (mv '(:overflow) data)
        (let ((data (stack-push v data)))
          (mv nil data))))))

; One step clears a mark, examines an edge, pops a vertex, takes a source or
; audits a vertex: the first of these that there is left to do.
(defun check-step (place closed cutoff data)
  (declare (xargs :stobjs data :guard (check-fitsp place closed cutoff data)))
  (let ((limit (cutoff-limit cutoff (word-max data))))
    (with-check
     (cond ((< cleared (offset-length data))
            (let ((data (update-seeni cleared 0 data)))
              (mv (next-check :cleared (+ 1 cleared)) data)))
           ((< e end)
            (let ((v (headi e data))
                  (c (saturating-plus (costi u data) (weighti e data) (word-max data))))
              (mv-let (flaw data)
                (cond ((or (> c (costi v data)) (> c limit) (member e closed)) (mv nil data))
                      ((< c (costi v data)) (mv (list :improvable e) data))
                      (t (reach v data)))
                (mv (next-check :e (+ 1 e) :flaw flaw) data))))
           ((not (stack-emptyp data))
            (let* ((u (stack-top data))
                   (data (stack-pop data)))
              (mv (next-check :u u :e (offseti u data) :end (edges-end u data)) data)))
           ((consp todo)
            (mv-let (flaw data) (reach (car todo) data)
              (mv (next-check :todo (cdr todo) :flaw flaw) data)))
           ((and (< audited (offset-length data))
                 (<= (costi audited data) limit)
                 (not (eql (seeni audited data) 1))
                 (or (not best) (< (costi audited data) (costi best data))))
            (mv (next-check :audited (+ 1 audited) :best audited) data))
           (t (mv (next-check :audited (+ 1 audited)) data))))))

(defun check-donep (place data)
  (declare (xargs :stobjs data :guard (true-listp place)))
  (with-check
   (or (consp flaw)
       (and (<= (offset-length data) (nfix cleared))
            (<= (nfix end) (nfix e))
            (stack-emptyp data)
            (atom todo)
            (<= (offset-length data) (nfix audited))))))

; :PENDING, or the first flaw found, or NIL to accept the row.
(defun check-verdict (place data)
  (declare (xargs :stobjs data :guard (true-listp place)))
  (with-check
   (cond ((not (check-donep place data)) :pending)
         ((consp flaw) flaw)
         (t (and best (list :unfounded best))))))

(defthm check-step-keeps-the-guard
  (after (check-step place closed cutoff data)
    (implies (check-fitsp place closed cutoff data)
             (check-fitsp next-place closed cutoff next-data))))

(defthm check-place-is-a-list
  (implies (check-fitsp place closed cutoff data) (and (true-listp place) (datap data)))
  :rule-classes :forward-chaining)

(define-run check)

(defun nonzero-source (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (cond ((endp sources) nil)
        ((eql (costi (car sources) data) 0) (nonzero-source (cdr sources) data))
        (t (list :source-not-zero (car sources)))))

(defun check-start (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (let* ((flaw (nonzero-source sources data))
         (data (stack-clear data)))
    (mv (check 0 sources 0 0 0 0 nil flaw) data)))

; The verdict after a call for each of BUDGETS.
(defun check-row (budgets sources closed cutoff data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (nat-listp budgets) (true-listp closed) (cutoffp cutoff)
                              (all-belowp sources (offset-length data)))))
  (mv-let (place data) (check-start sources data)
    (mv-let (place data) (check-by-budgets budgets place closed cutoff data)
      (mv (check-verdict place data) data))))
