; The checker on the stobj. It judges the cost array, and shares nothing with
; the kernels but the addition.

(in-package "ACL2")
(include-book "marks")
(include-book "../lists/checker")

(defun mark-and-push (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (and (readyp data) (valid-stackp data) (< v (offset-length data)))))
  (let ((data (update-seeni v 1 data)))
    (stack-push v data)))

(defun flood (e end u todo data)
  (declare (type (unsigned-byte 32) e end u)
           (xargs :stobjs data
                  :guard (and (readyp data)
                              (stack-belowp (offset-length data) data)
                              (all-belowp todo (offset-length data))
                              (<= end (head-length data))
                              (or (<= end e) (< u (offset-length data))))
                  :measure (two-part-measure (+ (* 2 (unmarked-count (seen-of data)))
                                                (len (items data))
                                                (len todo))
                                             (- end e))))
  (cond ((not (mbt (and (readyp data) (natp e) (natp end) (<= end (head-length data))
                        (all-belowp todo (offset-length data)))))
         (mv nil data))
        ((< e end)
         (let ((v (headi e data))
               (c (saturating-plus (costi u data) (weighti e data) (word-max data))))
           (cond ((< c (costi v data)) (mv (list :improvable e) data))
                 ((or (> c (costi v data)) (eql (seeni v data) 1))
                  (flood (+ 1 e) end u todo data))
                 ((stack-fullp data) (mv '(:overflow) data))
                 (t (let ((data (mark-and-push v data)))
                      (flood (+ 1 e) end u todo data))))))
        ((not (stack-emptyp data))
         (let* ((u (stack-top data))
                (data (stack-pop data)))
           (flood (offseti u data) (edges-end u data) u todo data)))
        ((endp todo) (mv nil data))
        ((eql (seeni (car todo) data) 1) (flood e end u (cdr todo) data))
        ((stack-fullp data) (mv '(:overflow) data))
        (t (let ((data (mark-and-push (car todo) data)))
             (flood e end u (cdr todo) data)))))

(defthm flood-keeps-its-input
  (let ((done (mv-nth 1 (flood e end u todo data))))
    (and (equal (graph-of done) (graph-of data))
         (equal (cost-of done) (cost-of data))
         (equal (inf-of done) (inf-of data))
         (implies (readyp data) (readyp done))))
  :hints (("Goal" :induct (flood e end u todo data))))

(defthm flood-on-lists
  (let ((g (graph-of data)))
    (mv-let (flaw marks)
      (flood-lists e end u todo (items data) (seen-of data)
                   (len (stack-of data)) (cost-of data) (inf-of data) g)
      (implies (and (readyp data) (natp e) (natp end) (natp u) (<= end (edge-count g))
                    (or (<= end e) (< u (vertex-count g)))
                    (all-belowp todo (vertex-count g))
                    (all-belowp (items data) (vertex-count g)))
               (and (equal (car (flood e end u todo data)) flaw)
                    (equal (seen-of (mv-nth 1 (flood e end u todo data))) marks)))))
  :hints (("Goal" :induct (flood e end u todo data)
           :expand ((:free (stack marks room row inf g)
                           (flood-lists e end u todo stack marks room row inf g))
                    (:free (marks room row inf g)
                           (flood-lists e end u nil nil marks room row inf g))))))

(defun nonzero-source (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (cond ((endp sources) nil)
        ((eql (costi (car sources) data) 0) (nonzero-source (cdr sources) data))
        (t (list :source-not-zero (car sources)))))

(defun cheapest-unseen (v best data)
  (declare (type (unsigned-byte 32) v best)
           (xargs :stobjs data
                  :guard (and (readyp data) (< best (offset-length data)))
                  :measure (nfix (- (offset-length data) v))))
  (cond ((not (and (mbt (natp v)) (< v (offset-length data)))) best)
        ((and (< (costi v data) (costi best data)) (not (eql (seeni v data) 1)))
         (cheapest-unseen (+ 1 v) v data))
        (t (cheapest-unseen (+ 1 v) best data))))

(defun unfounded-from (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data
                  :guard (readyp data)
                  :measure (nfix (- (offset-length data) v))))
  (cond ((not (and (mbt (natp v)) (< v (offset-length data)))) nil)
        ((and (< (costi v data) (word-max data)) (not (eql (seeni v data) 1)))
         (list :unfounded (cheapest-unseen v v data)))
        (t (unfounded-from (+ 1 v) data))))

; The first flaw found in the cost array, or NIL to accept it.
(defun check-row (sources data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (all-belowp sources (offset-length data)))))
  (let ((flaw (nonzero-source sources data)))
    (if flaw
        (mv flaw data)
      (let ((data (forget data)))
        (mv-let (flaw data) (flood 0 0 0 sources data)
          (mv (or flaw (unfounded-from 0 data)) data))))))

(local
 (defthm nonzero-source-on-lists
   (implies (and (readyp data) (all-belowp sources (vertex-count (graph-of data))))
            (equal (nonzero-source sources data) (source-flaw sources (cost-of data))))))

(local
 (defthm cheapest-unseen-on-lists
   (implies (and (readyp data) (vertexp best (graph-of data)))
            (equal (cheapest-unseen v best data)
                   (cheapest-unmarked v best (seen-of data) (cost-of data) (graph-of data))))))

(local
 (defthm unfounded-from-on-lists
   (implies (readyp data)
            (equal (unfounded-from v data)
                   (unfounded-flaw v (seen-of data) (cost-of data) (inf-of data)
                                   (graph-of data))))
   :hints (("Goal" :in-theory (enable unfounded-flaw)))))

(defthm check-row-on-lists
  (implies (and (readyp data) (all-belowp sources (vertex-count (graph-of data))))
           (equal (car (check-row sources data))
                  (first-flaw (cost-of data) sources (len (stack-of data))
                              (inf-of data) (graph-of data))))
  :hints (("Goal" :in-theory (disable flood unfounded-from))))

(in-theory (disable check-row first-flaw))
