; The steps of each phase of the search add up to the whole kernel on lists, and
; their number is known.

(in-package "ACL2")
(include-book "stepped")
(include-book "../lists/phases")

; These macros read the variables of the place that uses them.
(defmacro run ()
  '(search-advance steps place closed cutoff data))

; In phase NAME, and if COUNT holds of the steps, the run gives RESULT.
(defmacro in-phase (name count result)
  `(let ((g (graph-of data)) (inf (inf-of data)))
     (declare (ignorable inf))
     (with-search-place
      (implies (and (search-fitsp place closed cutoff data) (equal phase ,name) ,count)
               (equal (run) ,result)))))

(local
 (defthm marked-at-the-front
   (equal (markedp 0 (nthcdr v bits)) (markedp v bits))
   :hints (("Goal" :in-theory (e/d (markedp nth nthcdr) (bit-is-marked))))))

(local
 (defthm rest-of-reset
   (in-phase :reset (equal steps (- (vertex-count g) v))
             (let ((new (reset-row (nthcdr v (mask-of data)) inf)))
               (list (entering :relax)
                     (fields data
                             *costi* (overwrite v new (cost-of data))
                             *updatingi* (overwrite v new (updating-of data))))))
   :rule-classes nil
   :hints (("Goal" :induct (run)
            :expand ((run)
                     (:free (inf)
                            (reset-row (nthcdr (search-place-v place) (mask-of data)) inf)))))))

(local
 (defthm rest-of-trim
   (in-phase :trim (equal steps (- (vertex-count g) v))
             (let ((new (trimmed (nthcdr v (cost-of data)) (cutoff-limit cutoff inf) inf)))
               (list (entering :done)
                     (fields data *costi* (overwrite v new (cost-of data))))))
   :rule-classes nil
   :hints (("Goal" :induct (run)
            :expand ((run)
                     (:free (limit inf)
                            (trimmed (nthcdr (search-place-v place) (cost-of data)) limit inf)))))))

(local
 (defthm any-marked-of-cons
   (equal (any-markedp (cons bit bits)) (or (equal bit 1) (any-markedp bits)))
   :hints (("Goal" :in-theory (enable any-markedp)))))

(local
 (defthm rest-of-commit
   (in-phase :commit (equal steps (- (vertex-count g) v))
             (let ((fell (fallen (nthcdr v (updating-of data)) (nthcdr v (cost-of data)))))
               (list (entering (after-commit (or masked (any-markedp fell)) cutoff))
                     (commit-from v data))))
   :rule-classes nil
   :hints (("Goal" :induct (run)
            :expand ((run)
                     (commit-from (search-place-v place) data)
                     (:free (new) (fallen new (nthcdr (search-place-v place) (cost-of data)))))))))

; A closed edge is passed over. As a loop of the bent graph it would do nothing
; either, since no updating cost is above its cost.

(defun-sk no-higherp (new old)
  (forall v (implies (natp v) (<= (at v new) (at v old)))))

(local (in-theory (disable no-higherp no-higherp-necc)))

(local
 (defthm lowering-keeps-no-higher
   (implies (and (no-higherp new old) (natp c) (natp v) (< c (at v new)))
            (no-higherp (update-nth v c new) old))
   :hints (("Goal" :expand (no-higherp (update-nth v c new) old)
            :use (no-higherp-necc
                  (:instance no-higherp-necc (v (no-higherp-witness (update-nth v c new) old))))))))

(local
 (defthm loop-lowers-nothing
   (implies (and (no-higherp new old) (natp u) (infp inf))
            (not (< (offer e u old inf g) (at u new))))
   :hints (("Goal" :use (:instance no-higherp-necc (v u))))))

(local
 (defthm len-of-append
   (equal (len (append xs ys)) (+ (len xs) (len ys)))))

(local
 (defthm len-of-edge-minima
   (implies (natp e)
            (equal (len (edge-minima e u row inf g)) (nfix (- (end-edge u g) e))))))

(defun-nx minima-ahead (place closed data)
  (let ((g (bent closed (graph-of data))) (row (cost-of data)) (inf (inf-of data)))
    (with-search-place
     (append (and (< e end) (edge-minima e u row inf g))
             (round-minima v (mask-of data) row inf g)))))

(local
 (defthm rest-of-relax
   (in-phase :relax (and (equal steps (+ 1 (- (vertex-count g) v)
                                         (len (minima-ahead place closed data))))
                         (< 0 (vertex-count g))
                         (<= v (vertex-count g))
                         (or (<= end e) (and (leavesp e u g) (equal end (end-edge u g))))
                         (no-higherp (updating-of data) (cost-of data)))
             (list (entering :commit)
                   (fields data
                           *maski* (overwrite v (repeated (- (vertex-count g) v) 0) (mask-of data))
                           *updatingi* (apply-minima (minima-ahead place closed data)
                                                     (updating-of data)))))
   :rule-classes nil
   :hints (("Goal" :induct (run) :in-theory (enable unmarked-bit-is-zero)
            :expand ((run)
                     (repeated (+ (- (search-place-v place)) (vertex-count (graph-of data))) 0))))))

; Each phase from its start. The steps that are left over go to the next.

(defun-nx steppablep (closed cutoff data)
  (and (readyp data) (< 0 (vertex-count (graph-of data))) (true-listp closed) (cutoffp cutoff)))

(local (in-theory (disable search-advance (:definition round-minima))))

(local
 (defthm splitting-a-run
   (after (search-advance first place closed cutoff data)
     (implies (and (natp first) (natp steps) (<= first steps))
              (equal (run) (search-advance (- steps first) next-place closed cutoff next-data))))
   :rule-classes nil
   :hints (("Goal" :use (:instance search-advances-add-up (a first) (b (- steps first)))))))

(defthm whole-reset
  (let* ((g (graph-of data)) (n (vertex-count g)) (mask (start-mask sources g)))
    (implies (and (steppablep closed cutoff data) (all-belowp sources n)
                  (natp steps) (<= n steps))
             (equal (search-advance steps (entering :reset) closed cutoff
                                    (fields data *maski* mask))
                    (search-advance (- steps n) (entering :relax) closed cutoff
                                    (holding mask (start-row sources (inf-of data) g) data)))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :in-theory (e/d (holding) (rowp-of-start-row))
           :use ((:instance rowp-of-start-row (inf (inf-of data)) (g (graph-of data)))
                 (:instance splitting-a-run
                  (first (vertex-count (graph-of data))) (place (entering :reset))
                  (data (fields data *maski* (start-mask sources (graph-of data)))))
                 (:instance rest-of-reset
                  (steps (vertex-count (graph-of data))) (place (entering :reset))
                  (data (fields data *maski* (start-mask sources (graph-of data)))))))))

(defthm whole-trim
  (let ((n (vertex-count (graph-of data))) (inf (inf-of data)))
    (implies (and (steppablep closed cutoff data) (natp steps) (<= n steps))
             (equal (search-advance steps (entering :trim) closed cutoff data)
                    (list (entering :done)
                          (fields data *costi*
                                  (trimmed (cost-of data) (cutoff-limit cutoff inf) inf))))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t
           :use ((:instance splitting-a-run
                  (first (vertex-count (graph-of data))) (place (entering :trim)))
                 (:instance rest-of-trim
                  (steps (vertex-count (graph-of data))) (place (entering :trim)))))))

(local
 (defthm whole-commit
   (let ((n (vertex-count (graph-of data)))
         (masked (any-markedp (fallen (updating-of data) (cost-of data)))))
     (implies (and (steppablep closed cutoff data) (natp steps) (<= n steps))
              (equal (search-advance steps (search-place :commit 0 0 0 0 nil) closed cutoff data)
                     (search-advance (- steps n) (entering (after-commit masked cutoff))
                                     closed cutoff (commit data)))))
   :hints (("Goal" :do-not-induct t :in-theory (e/d (commit) (commit-on-lists after-commit))
            :use ((:instance splitting-a-run
                   (first (vertex-count (graph-of data))) (place (entering :commit)))
                  (:instance rest-of-commit
                   (steps (vertex-count (graph-of data))) (place (entering :commit))))))))

(local
 (defthm row-is-no-higher-than-itself
   (no-higherp row row)
   :hints (("Goal" :in-theory (enable no-higherp)))))

(defun relax-steps (mask row inf g)
  (+ 1 (vertex-count g) (len (round-minima 0 mask row inf g))))

(local
 (defthm whole-relax
   (let* ((inf (inf-of data)) (g (bent closed (graph-of data)))
          (count (relax-steps mask row inf g)))
     (implies (and (steppablep closed cutoff data) (fitsp mask row data)
                   (natp steps) (<= count steps))
              (equal (search-advance steps (search-place :relax 0 0 0 0 nil) closed cutoff
                                     (holding mask row data))
                     (search-advance (- steps count) (entering :commit) closed cutoff
                                     (fields data
                                             *maski* (repeated (vertex-count g) 0)
                                             *costi* row
                                             *updatingi* (next-row mask row inf g))))))
   :hints (("Goal" :do-not-induct t :in-theory (e/d (holding next-row) (whole-commit))
            :use ((:instance splitting-a-run
                   (first (relax-steps mask row (inf-of data) (bent closed (graph-of data))))
                   (place (entering :relax)) (data (holding mask row data)))
                  (:instance rest-of-relax
                   (steps (relax-steps mask row (inf-of data) (bent closed (graph-of data))))
                   (place (entering :relax)) (data (holding mask row data))))))))

(defun round-steps (mask row inf g)
  (+ (relax-steps mask row inf g) (vertex-count g)))

(defthm whole-round
  (let* ((inf (inf-of data)) (g (bent closed (graph-of data)))
         (count (round-steps mask row inf g))
         (mask2 (next-mask mask row inf g)))
    (implies (and (steppablep closed cutoff data) (fitsp mask row data)
                  (natp steps) (<= count steps))
             (equal (search-advance steps (entering :relax) closed cutoff (holding mask row data))
                    (search-advance (- steps count)
                                    (entering (after-commit (any-markedp mask2) cutoff))
                                    closed cutoff
                                    (holding mask2 (next-row mask row inf g) data)))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t
           :in-theory (disable after-commit rowp-of-next-row commit-completes-the-row)
           :use ((:instance rowp-of-next-row (inf (inf-of data)) (g (bent closed (graph-of data))))
                 (:instance commit-completes-the-row
                  (inf (inf-of data)) (g (bent closed (graph-of data))))))
          (and stable-under-simplificationp '(:in-theory (enable holding next-mask)))))

(local
 (defthm each-edge-is-relaxed-at-most-once
   (implies (and (graphp g) (natp v))
            (<= (len (round-minima v mask row inf g)) (edges-from v g)))
   :rule-classes :linear
   :hints (("Goal" :induct (round-minima v mask row inf g) :in-theory (enable round-minima))
           (and stable-under-simplificationp '(:use edges-from-a-vertex)))))

(defun most-round-steps (g)
  (+ (* 2 (vertex-count g)) (edge-count g) 1))

(defthm round-steps-bound
  (implies (graphp g)
           (<= (round-steps mask row inf (bent closed g)) (most-round-steps g)))
  :rule-classes :linear)

(in-theory (disable round-steps most-round-steps))
