; The published fault: the weight of edge I is read at W[E[I]], not at W[I].
;
; The guards below are verified for every graph with no fewer edges than
; vertices. So the fault stays in bounds, and only a specification catches it.

(in-package "ACL2")
(include-book "search")

(defun denser-readyp (data)
  (declare (xargs :stobjs data))
  (and (readyp data) (<= (offset-length data) (head-length data))))

(defun wrong-relax-edges (e end u data)
  (declare (xargs :stobjs data
                  :guard (and (denser-readyp data) (natp e) (natp end) (natp u)
                              (< u (offset-length data))
                              (<= end (head-length data)))
                  :measure (nfix (- end e))))
  (if (and (mbt (and (denser-readyp data) (natp e) (natp end) (natp u)
                     (< u (offset-length data))
                     (<= end (head-length data))))
           (< e end))
      (let* ((v (headi e data))
             (w (weighti v data))       ; the fault
             (data (atomic-min v (saturating-plus (costi u data) w (word-max data)) data)))
        (wrong-relax-edges (+ 1 e) end u data))
    data))

(local
 (defthm wrong-relax-edges-stays-ready
   (and (equal (graph-of (wrong-relax-edges e end u data)) (graph-of data))
        (implies (readyp data) (readyp (wrong-relax-edges e end u data))))))

(defun wrong-relax-from (u data)
  (declare (xargs :stobjs data
                  :guard (and (denser-readyp data) (natp u))
                  :measure (nfix (- (offset-length data) u))))
  (if (and (mbt (natp u)) (< u (offset-length data)))
      (let ((data (if (eql (maski u data) 1)
                      (let ((data (update-maski u 0 data)))
                        (wrong-relax-edges (offseti u data) (edges-end u data) u data))
                    data)))
        (wrong-relax-from (+ 1 u) data))
    data))

(local
 (defthm wrong-relax-from-stays-ready
   (and (equal (graph-of (wrong-relax-from u data)) (graph-of data))
        (implies (readyp data) (readyp (wrong-relax-from u data))))))

(defun wrong-rounds (limit data)
  (declare (xargs :stobjs data :guard (and (natp limit) (denser-readyp data))))
  (if (or (zp limit) (not (any-masked data)))
      data
    (let* ((data (wrong-relax-from 0 data))
           (data (commit data)))
      (wrong-rounds (- limit 1) data))))

(defun wrong-solve (sources data)
  (declare (xargs :stobjs data
                  :guard (and (denser-readyp data) (all-belowp sources (offset-length data)))))
  (let ((data (start sources data)))
    (wrong-rounds (offset-length data) data)))
