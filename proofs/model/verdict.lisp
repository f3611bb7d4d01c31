; The checker's steps end, and in the verdict of the check on lists. A step
; keeps the verdict that lies ahead, and lowers a bound on the steps to it.

(in-package "ACL2")
(include-book "checker")
(include-book "../lists/checker")

; The marks as they will be once the clearing, now at V, is over.
(defun cleared-from (v marks)
  (overwrite v (repeated (- (len marks) v) 0) marks))

(local
 (defthm cleared-from-laws
   (and (implies (and (natp v) (< v (len marks)))
                 (equal (cleared-from (+ 1 v) (update-nth v 0 marks)) (cleared-from v marks)))
        (implies (and (natp v) (<= (len marks) v))
                 (equal (cleared-from v marks) marks))
        (implies (true-listp marks)
                 (equal (cleared-from 0 marks) (repeated (len marks) 0))))
   :hints (("Goal" :expand ((repeated (+ (- v) (len marks)) 0))))))

(defun-nx verdict-ahead (place closed cutoff data)
  (let ((g (graph-of data)) (row (cost-of data)) (inf (inf-of data))
        (limit (cutoff-limit cutoff (inf-of data))) (room (len (stack-of data))))
    (with-check
     (let ((stack (items data)) (marks (cleared-from cleared (seen-of data))))
       (if (consp flaw)
           flaw
         (mv-let (flaw marks) (rest-of-flood)
           (or flaw (audit audited best marks limit row g))))))))

; A vertex that is stacked, or may yet be, takes a pop and a step for each edge.

(defun stacked-load (stack g)
  (if (endp stack) 0 (+ 1 (degree (car stack) g) (stacked-load (cdr stack) g))))

(defun unmarked-load (v marks g)
  (declare (xargs :measure (nfix (- (vertex-count g) v))))
  (if (vertexp v g)
      (+ (if (markedp v marks) 0 (+ 1 (degree v g))) (unmarked-load (+ 1 v) marks g))
    0))

(local
 (defthm unmarked-load-of-marking
   (implies (and (natp from) (vertexp v g) (not (markedp v marks)))
            (equal (unmarked-load from (update-nth v 1 marks) g)
                   (- (unmarked-load from marks g) (if (<= from v) (+ 1 (degree v g)) 0))))
   :hints (("Goal" :induct (unmarked-load from marks g) :in-theory (disable degree)))))

(local
 (defthm unmarked-load-is-at-most-the-graph
   (implies (and (graphp g) (natp v) (<= v (vertex-count g)))
            (<= (unmarked-load v marks g) (+ (- (vertex-count g) v) (edges-from v g))))
   :rule-classes :linear
   :hints (("Goal" :induct (unmarked-load v marks g) :in-theory (disable degree)))))

(defun-nx steps-ahead (place data)
  (let ((g (graph-of data)))
    (with-check
     (+ (nfix (- (vertex-count g) cleared))
        (nfix (- end e))
        (stacked-load (items data) g)
        (unmarked-load 0 (cleared-from cleared (seen-of data)) g)
        (len todo)
        (nfix (- (vertex-count g) audited))))))

(local (in-theory (disable cleared-from (:definition unmarked-load) (:definition flood)
                           (:definition audit))))

; The guard and the test for the end stay closed, or each goal would split on them.

(local
 (defthm guard-facts
   (let ((g (graph-of data)))
     (with-check
      (implies (check-fitsp place closed cutoff data)
               (and (readyp data) (valid-stackp data)
                    (natp cleared) (natp audited) (natp u) (natp e) (natp end)
                    (all-belowp todo (vertex-count g))
                    (all-belowp (items data) (vertex-count g))
                    (<= end (edge-count g))))))
   :rule-classes :forward-chaining))

(local
 (defthm guarded-vertices
   (let ((row (cost-of data)))
     (with-check
      (implies (check-fitsp place closed cutoff data)
               (and (implies (< e end) (equal (costi u data) (at u row)))
                    (implies best (equal (costi best data) (at best row)))))))))

(local
 (defthm no-flaw-before-the-end
   (implies (not (check-donep place data))
            (not (consp (check-flaw place))))))

(local
 (defthm audit-is-last
   (with-check
    (implies (and (not (check-donep place data)) (check-fitsp place closed cutoff data)
                  (<= (vertex-count (graph-of data)) cleared) (<= end e)
                  (not (consp (items data))) (not (consp todo)))
             (< audited (vertex-count (graph-of data)))))
   :rule-classes nil))

(local
 (defthm dry-flood
   (implies (and (<= end e) (atom stack) (atom todo))
            (equal (rest-of-flood) (mv nil marks)))
   :hints (("Goal" :in-theory (enable flood)))))

(local
 (defthm step-keeps-the-verdict
   (after (check-step place closed cutoff data)
     (implies (and (check-fitsp place closed cutoff data) (not (check-donep place data)))
              (equal (verdict-ahead next-place closed cutoff next-data)
                     (verdict-ahead place closed cutoff data))))
   :hints (("Goal" :do-not-induct t :use audit-is-last
            :in-theory (disable check-fitsp check-donep all-belowp)
            :expand ((:free (stack room limit row inf g)
                            (flood (check-e place) (check-end place) (check-u place)
                                   (check-todo place) stack (seen-of data)
                                   room closed limit row inf g))
                     (:free (best limit row g)
                            (audit (check-audited place) best (seen-of data) limit row g)))))))

(local
 (defthm step-nears-the-end
   (after (check-step place closed cutoff data)
     (implies (and (check-fitsp place closed cutoff data) (not (check-donep place data)))
              (< (steps-ahead next-place next-data) (steps-ahead place data))))
   :rule-classes nil
   :hints (("Goal" :do-not-induct t :use audit-is-last
            :in-theory (disable check-fitsp check-donep all-belowp)))))

(local
 (defthm verdict-at-the-end
   (implies (and (check-fitsp place closed cutoff data) (check-donep place data))
            (equal (verdict-ahead place closed cutoff data) (check-verdict place data)))
   :hints (("Goal" :in-theory (enable flood audit)))))

(local
 (defthm steps-ahead-is-natural
   (natp (steps-ahead place data))
   :rule-classes :type-prescription))

(local
 (defthm enough-steps-reach-the-verdict
   (after (check-advance steps place closed cutoff data)
     (implies (and (check-fitsp place closed cutoff data)
                   (natp steps) (<= (steps-ahead place data) steps))
              (and (check-donep next-place next-data)
                   (equal (check-verdict next-place next-data)
                          (verdict-ahead place closed cutoff data)))))
   :rule-classes nil
   :hints (("Goal" :induct (check-advance steps place closed cutoff data)
            :in-theory (disable check-step check-fitsp check-donep check-verdict
                                steps-ahead verdict-ahead))
           (and stable-under-simplificationp '(:use step-nears-the-end)))))

(local
 (defthm nonzero-source-on-lists
   (implies (and (readyp data) (all-belowp sources (vertex-count (graph-of data))))
            (equal (nonzero-source sources data) (source-flaw sources (cost-of data))))))

(local
 (defthm source-flaw-is-a-flaw
   (and (equal (consp (source-flaw sources row)) (not (zero-atp sources row)))
        (implies (zero-atp sources row) (equal (source-flaw sources row) nil)))))

; To clear, pop and audit each vertex, examine each edge, and take each source.
(defun most-check-steps (sources g)
  (+ (* 3 (vertex-count g)) (edge-count g) (len sources)))

(local
 (defthm whole-check-on-lists
   (let ((g (graph-of data)) (inf (inf-of data)))
     (mv-let (place started) (check-start sources data)
       (after (check-advance steps place closed cutoff started)
         (implies (and (readyp data) (all-belowp sources (vertex-count g))
                       (true-listp closed) (cutoffp cutoff)
                       (natp steps) (<= (most-check-steps sources g) steps))
                  (and (check-donep next-place next-data)
                       (equal (check-verdict next-place next-data)
                              (first-flaw (cost-of data) sources (len (stack-of data))
                                          closed (cutoff-limit cutoff inf) inf g)))))))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable check-donep check-verdict check-advance)
            :use (:instance enough-steps-reach-the-verdict
                  (place (car (check-start sources data)))
                  (data (mv-nth 1 (check-start sources data))))))))

(defthm pending-until-done
  (equal (equal (check-verdict place data) :pending)
         (not (check-donep place data))))

(in-theory (disable check-start check-donep check-verdict check-advance))

(defthm check-row-on-lists
  (let ((g (graph-of data)) (inf (inf-of data))
        (verdict (car (check-row budgets sources closed cutoff data))))
    (implies (and (readyp data) (all-belowp sources (vertex-count g))
                  (true-listp closed) (cutoffp cutoff)
                  (or (not (equal verdict :pending))
                      (<= (most-check-steps sources g) (sum-of budgets))))
             (and (not (equal verdict :pending))
                  (equal verdict (first-flaw (cost-of data) sources (len (stack-of data))
                                             closed (cutoff-limit cutoff inf) inf g)))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :in-theory (disable first-flaw most-check-steps)
           :use ((:instance whole-check-on-lists
                  (steps (max (sum-of budgets) (most-check-steps sources (graph-of data)))))
                 (:instance check-stays-done
                  (a (sum-of budgets)) (b (most-check-steps sources (graph-of data)))
                  (place (car (check-start sources data)))
                  (data (mv-nth 1 (check-start sources data))))))))

(in-theory (disable check-row first-flaw))
