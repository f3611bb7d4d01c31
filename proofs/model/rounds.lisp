; The steps of a search end, and in the row of the whole search on the bent
; graph, trimmed to the cutoff.

(in-package "ACL2")
(include-book "phases")

(local (in-theory (disable search-advance entering)))

; CALL ends the search, and leaves ROW, trimmed.
(defmacro ends-in (call row)
  `(after ,call
     (and (equal (search-place-phase next-place) :done)
          (equal (cost-of next-data)
                 (trimmed ,row (cutoff-limit cutoff (inf-of data)) (inf-of data))))))

(local
 (defthm phase-of-entering
   (equal (search-place-phase (entering phase)) phase)
   :hints (("Goal" :in-theory (enable entering)))))

(local
 (defthm after-the-last-round
   (implies (and (steppablep closed cutoff data) (fitsp mask row data)
                 (natp steps) (<= (vertex-count (graph-of data)) steps))
            (ends-in (search-advance steps (entering (after-commit nil cutoff)) closed cutoff
                                     (holding mask row data))
                     row))
   :rule-classes nil
   :hints (("Goal" :use (:instance whole-trim (data (holding mask row data)))))))

(local
 (defun rounds-with-steps (limit steps mask row inf g)
   (if (or (zp limit) (not (any-markedp mask)))
       (list steps row)
     (rounds-with-steps (- limit 1) (- steps (round-steps mask row inf g))
                        (next-mask mask row inf g) (next-row mask row inf g) inf g))))

(local
 (defthm rowp-of-a-bent-round
   (implies (and (rowp row inf g) (graphp g) (infp inf))
            (rowp (next-row mask row inf (bent closed g)) inf g))
   :hints (("Goal" :in-theory (disable rowp-of-next-row)
            :use (:instance rowp-of-next-row (g (bent closed g)))))))

; A product by repeated addition, so that the arithmetic stays linear.
(local (defun times (k x) (if (zp k) 0 (+ (nfix x) (times (- k 1) x)))))

(local
 (defthm rest-of-the-rounds
   (let* ((g (graph-of data))
          (last (rounds limit mask row (inf-of data) (bent closed g))))
     (implies (and (steppablep closed cutoff data) (fitsp mask row data)
                   (not (any-markedp (car last)))
                   (natp steps) (<= (+ (times limit (most-round-steps g)) (vertex-count g)) steps))
              (ends-in (search-advance steps (entering (after-commit (any-markedp mask) cutoff))
                                       closed cutoff (holding mask row data))
                       (mv-nth 1 last))))
   :rule-classes nil
   :hints (("Goal" :induct (rounds-with-steps limit steps mask row
                                              (inf-of data) (bent closed (graph-of data))))
           ("Subgoal *1/2" :use whole-round :expand (:free (x) (times limit x)))
           ("Subgoal *1/1" :use after-the-last-round))))

; With no source the core still runs one round, which changes nothing.

(local
 (defthm empty-mask-asks-for-nothing
   (implies (not (any-markedp mask))
            (equal (round-minima u mask row inf g) nil))))

(local
 (defthm nothing-falls-below-itself
   (not (any-markedp (fallen row row)))
   :hints (("Goal" :in-theory (enable any-markedp)))))

(local
 (defthm empty-round
   (implies (not (any-markedp mask))
            (and (equal (next-row mask row inf g) row)
                 (not (any-markedp (next-mask mask row inf g)))))
   :hints (("Goal" :in-theory (enable next-row next-mask)))))

(local
 (defthm all-the-rounds
   (let* ((g (graph-of data)) (n (vertex-count g)))
     (implies (and (steppablep closed cutoff data) (fitsp mask row data)
                   (natp steps) (<= (+ (times n (most-round-steps g)) n) steps))
              (ends-in (search-advance steps (entering :relax) closed cutoff
                                       (holding mask row data))
                       (mv-nth 1 (rounds n mask row (inf-of data) (bent closed g))))))
   :rule-classes nil
   :hints (("Goal" :do-not-induct t :cases ((any-markedp mask)))
           ("Subgoal 2"
            :expand (times (vertex-count (graph-of data)) (most-round-steps (graph-of data)))
            :use (whole-round
                  (:instance after-the-last-round
                   (mask (next-mask mask row (inf-of data) (bent closed (graph-of data))))
                   (steps (- steps (round-steps mask row (inf-of data)
                                                (bent closed (graph-of data))))))))
           ("Subgoal 1"
            :in-theory (disable rounds-empty-the-mask)
            :use ((:instance rest-of-the-rounds (limit (vertex-count (graph-of data))))
                  (:instance rounds-empty-the-mask
                   (inf (inf-of data)) (g (bent closed (graph-of data)))))))))

(local
 (defthm times-multiplies
   (implies (and (natp k) (natp x))
            (equal (times k x) (* k x)))))

; A round for each vertex, a reset and a trim. A graph of no vertices takes one step.
(defun most-search-steps (g)
  (max 1 (* (vertex-count g) (+ (most-round-steps g) 2))))

(local
 (defthm empty-row
   (implies (and (all-belowp row bound) (equal (len row) 0))
            (equal row nil))
   :rule-classes nil))

(local
 (defthm enough-steps-end-in-the-row
   (let ((g (graph-of data)))
     (after (search-start sources data)
       (implies (and (readyp data) (all-belowp sources (vertex-count g))
                     (true-listp closed) (cutoffp cutoff)
                     (natp steps) (<= (most-search-steps g) steps))
                (ends-in (search-advance steps next-place closed cutoff next-data)
                         (searched-row sources (inf-of data) (bent closed g))))))
   :rule-classes nil
   :hints (("Goal" :do-not-induct t :in-theory (enable searched-row)
            :cases ((equal (vertex-count (graph-of data)) 0)))
           ("Subgoal 2"
            :use (whole-reset
                  (:instance all-the-rounds
                   (steps (- steps (vertex-count (graph-of data))))
                   (mask (start-mask sources (graph-of data)))
                   (row (start-row sources (inf-of data) (graph-of data))))))
           ("Subgoal 1"
            :in-theory (enable searched-row start-row entering repeated)
            :use (:instance empty-row (row (cost-of data)) (bound *words*))
            :expand (:free (place data) (search-advance steps place closed cutoff data))))))

(defthm search-row-on-lists
  (let ((g (graph-of data)) (inf (inf-of data))
        (outcome (search-row budgets sources closed cutoff data)))
    (implies (and (readyp data) (all-belowp sources (vertex-count g))
                  (true-listp closed) (cutoffp cutoff)
                  (or (car outcome) (<= (most-search-steps g) (sum-of budgets))))
             (and (car outcome)
                  (equal (cost-of (mv-nth 1 outcome))
                         (trimmed (searched-row sources inf (bent closed g))
                                  (cutoff-limit cutoff inf) inf)))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :in-theory (disable search-start-on-lists most-search-steps)
           :use ((:instance enough-steps-end-in-the-row
                  (steps (max (sum-of budgets) (most-search-steps (graph-of data)))))
                 (:instance search-stays-done
                  (a (sum-of budgets)) (b (most-search-steps (graph-of data)))
                  (place (car (search-start sources data)))
                  (data (mv-nth 1 (search-start sources data))))))))

(in-theory (disable search-row))
