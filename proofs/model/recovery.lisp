; Path recovery on the stobj, from the cost array. The stack holds edges only:
; the walk stands at the head of the top one.

(in-package "ACL2")
(include-book "marks")
(include-book "../lists/recovery")

(defun standing-at (s data)
  (declare (xargs :stobjs data
                  :guard (and (readyp data) (stack-belowp (head-length data) data))))
  (if (stack-emptyp data) s (headi (stack-top data) data)))

(defthm standing-at-on-lists
  (implies (and (readyp data) (all-belowp (items data) (edge-count (graph-of data))))
           (equal (standing-at s data) (tip (items data) s (graph-of data))))
  :hints (("Goal" :in-theory (enable tip))))

(in-theory (disable standing-at))

(defun walk (e s target data)
  (declare (type (unsigned-byte 32) e s target)
           (xargs :stobjs data
                  :guard (and (readyp data)
                              (stack-belowp (head-length data) data)
                              (< s (offset-length data))
                              (< target (offset-length data)))
                  :measure (two-part-measure
                            (+ (* 2 (unmarked-count (seen-of data))) (len (items data)))
                            (- (edges-end (standing-at s data) data) e))))
  (if (not (mbt (and (readyp data) (stack-belowp (head-length data) data)
                     (natp e) (natp s) (< s (offset-length data)))))
      (mv nil data)
    (let ((here (standing-at s data)))
      (cond ((eql here target) (mv :found data))
            ((< e (edges-end here data))
             (let ((v (headi e data))
                   (c (saturating-plus (costi here data) (weighti e data) (word-max data))))
               (cond ((or (/= c (costi v data)) (> c (costi target data)) (eql (seeni v data) 1))
                      (walk (+ 1 e) s target data))
                     ((stack-fullp data) (mv :overflow data))
                     (t (let* ((data (update-seeni v 1 data))
                               (data (stack-push e data)))
                          (walk (offseti v data) s target data))))))
            ((stack-emptyp data) (mv :unfounded data))
            (t (let* ((dead-end (stack-top data))
                      (data (stack-pop data)))
                 (walk (+ 1 dead-end) s target data)))))))

(defthm walk-on-lists
  (let ((g (graph-of data)) (done (mv-nth 1 (walk e s target data))))
    (mv-let (outcome trail marks)
      (walk-lists e (items data) (seen-of data) s target
                  (len (stack-of data)) (cost-of data) (inf-of data) g)
      (declare (ignore marks))
      (implies (and (readyp data) (stack-belowp (edge-count g) data)
                    (natp e) (vertexp s g) (vertexp target g))
               (and (equal (car (walk e s target data)) outcome)
                    (equal (items done) trail)
                    (valid-stackp done)))))
  :hints (("Goal" :induct (walk e s target data)
           :expand ((:free (trail marks s target room row inf g)
                           (walk-lists e trail marks s target room row inf g))))))

; Returns :FOUND and the path from S to TARGET, or else why there is none.
(defun recover (s target data)
  (declare (type (unsigned-byte 32) s target)
           (xargs :stobjs data
                  :guard (and (readyp data)
                              (< s (offset-length data))
                              (< target (offset-length data)))))
  (cond ((/= (costi s data) 0) (mv :source-not-zero nil data))
        ((= (costi target data) (word-max data)) (mv :unreachable nil data))
        ((= (costi target data) (- (word-max data) 1)) (mv :saturated nil data))
        (t (let* ((data (forget data))
                  (data (update-seeni s 1 data)))
             (mv-let (outcome data) (walk (offseti s data) s target data)
               (mv outcome (and (eq outcome :found) (stack-from-bottom data)) data))))))

(defthm recover-on-lists
  (let ((g (graph-of data)) (row (cost-of data)) (inf (inf-of data))
        (room (len (stack-of data))))
    (implies (and (readyp data) (vertexp s g) (vertexp target g)
                  (equal (at s row) 0) (< (at target row) (- inf 1))
                  (equal (car (whole-walk)) :found))
             (and (equal (car (recover s target data)) :found)
                  (equal (mv-nth 1 (recover s target data))
                         (revappend (mv-nth 1 (whole-walk)) nil)))))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable walk))))

(in-theory (disable recover))
