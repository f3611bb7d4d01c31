; Perfect customization, as in hierarchy/src/metric/prune.rs: an arc stays only
; if it costs what the cheapest way between its ends does.

(in-package "ACL2")
(include-book "climb")
(include-book "unpack")

(defun neededp (arc h inf)
  (and (< (arc-cost arc) inf)
       (<= (arc-cost arc) (between (arc-from arc) (arc-to arc) h inf))))

(defun needed (arcs h inf)
  (cond ((endp arcs) nil)
        ((neededp (car arcs) h inf) (cons (car arcs) (needed (cdr arcs) h inf)))
        (t (needed (cdr arcs) h inf))))

(defun prune (h inf)
  (and (consp h)
       (cons (record (vertex (car h)) (parent (car h))
                     (needed (arcs t (car h)) h inf)
                     (needed (arcs nil (car h)) h inf))
             (prune (cdr h) inf))))

(local (in-theory (disable neededp)))

(local
 (defthm member-of-needed
   (iff (member arc (needed arcs h inf))
        (and (member arc arcs) (neededp arc h inf)))))

(defthm prune-keeps-the-tree
  (and (equal (order-of (prune h inf)) (order-of h))
       (equal (lineage v (prune h inf)) (lineage v h))))

(local
 (defthm needed-arcs-join
   (implies (all-joinp up arcs v ancestors)
            (all-joinp up (needed arcs h inf) v ancestors))))

(local
 (defthm prune-makes-a-tree
   (implies (treep h) (treep (prune h inf)))))

; No way gets dearer. A dropped arc gives way to a strictly cheaper arc of the
; same vertex, so this ends even among weights of zero.

(local
 (defthm a-dropped-arc-gives-way
   (let ((better (best-arc up (arcs up (car h)) (higher-end up arc) (cdr h) inf)))
     (implies (and (treep h) (consp h) (triangularp (cdr h) inf) (infp inf)
                   (booleanp up) (member arc (arcs up (car h)))
                   (< (arc-cost arc) inf) (not (neededp arc h inf)))
              (and (member better (arcs up (car h)))
                   (< (arc-cost better) (arc-cost arc))
                   (<= (onward up better other (cdr h) inf) (onward up arc other (cdr h) inf)))))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (e/d (neededp) (treep plus-associates))
            :expand ((:free (from to) (between from to h inf)))
            :use (arc-of-the-first-record
                  (:instance through-is-attained
                   (arcs (arcs up (car h))) (other (higher-end up arc)) (h (cdr h)))
                  (:instance plus-lowers-nothing
                   (a (arc-cost (best-arc up (arcs up (car h)) (higher-end up arc) (cdr h) inf)))
                   (b (beyond up (best-arc up (arcs up (car h)) (higher-end up arc) (cdr h) inf)
                              (higher-end up arc) (cdr h) inf)))
                  (:instance onward-by-a-third
                   (arc (best-arc up (arcs up (car h)) (higher-end up arc) (cdr h) inf))
                   (by (higher-end up arc)) (h (cdr h)))
                  (:instance plus-is-monotone
                   (a (through up (arcs up (car h)) (higher-end up arc) (cdr h) inf))
                   (c (arc-cost arc))
                   (b (beyond up arc other (cdr h) inf)) (d (beyond up arc other (cdr h) inf))))))))

(local
 (defun-sk no-dearerp (h inf)
   (forall (from to)
     (<= (between from to (prune h inf) inf) (between from to h inf)))))

(local (in-theory (disable no-dearerp no-dearerp-necc)))

(local
 (defthm a-kept-arc-serves
   (implies (and (no-dearerp above inf) (member arc kept) (infp inf))
            (<= (through up kept other (prune above inf) inf) (onward up arc other above inf)))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :use ((:instance through-is-least (arcs kept) (h (prune above inf)))
                  (:instance no-dearerp-necc
                   (h above) (from (if up (arc-to arc) other)) (to (if up other (arc-from arc))))
                  (:instance plus-is-monotone
                   (a (arc-cost arc)) (b (beyond up arc other (prune above inf) inf))
                   (c (arc-cost arc)) (d (beyond up arc other above inf))))))))

(local
 (defun ever-cheaper (up arc h inf)
   (declare (xargs :measure (arc-cost arc)))
   (let ((better (best-arc up (arcs up (car h)) (higher-end up arc) (cdr h) inf)))
     (and (< (arc-cost better) (arc-cost arc))
          (ever-cheaper up better h inf)))))

(local
 (defthm onward-of-no-path
   (implies (and (<= inf (arc-cost arc)) (infp inf))
            (equal (onward up arc other h inf) inf))))

(local
 (defthm some-kept-arc-serves
   (implies (and (treep h) (consp h) (triangularp (cdr h) inf) (no-dearerp (cdr h) inf)
                 (infp inf) (booleanp up) (member arc (arcs up (car h))))
            (<= (through up (needed (arcs up (car h)) h inf) other (prune (cdr h) inf) inf)
                (onward up arc other (cdr h) inf)))
   :rule-classes nil
   :hints (("Goal" :induct (ever-cheaper up arc h inf))
           (and (equal (len (access clause-id id :case-lst)) 1)
                '(:in-theory (disable onward higher-end treep neededp any-truth-is-up)
                  :use (a-dropped-arc-gives-way
                        (:instance a-kept-arc-serves
                         (above (cdr h)) (kept (needed (arcs up (car h)) h inf)))))))))

(local
 (defthm one-more-record-is-no-dearer
   (implies (and (treep h) (or (endp h) (no-dearerp (cdr h) inf))
                 (needs-no-valleyp h inf) (infp inf))
            (<= (between from to (prune h inf) inf) (between from to h inf)))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable onward treep)
            :expand ((prune h inf) (:free (from to) (between from to h inf))
                     (between from to nil inf)
                     (:free (from to record rest) (between from to (cons record rest) inf)))
            :use ((:instance no-dearerp-necc (h (cdr h)))
                  (:instance through-is-attained
                   (up t) (arcs (arcs t (car h))) (other to) (h (cdr h)))
                  (:instance through-is-attained
                   (up nil) (arcs (arcs nil (car h))) (other from) (h (cdr h)))
                  (:instance some-kept-arc-serves
                   (up t) (other to) (arc (best-arc t (arcs t (car h)) to (cdr h) inf)))
                  (:instance some-kept-arc-serves
                   (up nil) (other from)
                   (arc (best-arc nil (arcs nil (car h)) from (cdr h) inf))))))))

(local
 (defthm prune-is-no-dearer
   (implies (and (treep h) (needs-no-valleyp h inf) (infp inf))
            (no-dearerp h inf))
   :hints (("Goal" :induct (len h))
           (and (equal (len (access clause-id id :case-lst)) 1)
                '(:expand (no-dearerp h inf)
                  :in-theory (disable prune)
                  :use (:instance one-more-record-is-no-dearer
                        (from (mv-nth 0 (no-dearerp-witness h inf)))
                        (to (mv-nth 1 (no-dearerp-witness h inf)))))))))

(local
 (defthm prune-raises-nothing
   (implies (and (treep h) (needs-no-valleyp h inf) (infp inf))
            (<= (between from to (prune h inf) inf) (between from to h inf)))
   :rule-classes :linear
   :hints (("Goal" :use no-dearerp-necc))))

; So what was covered still is.

(local
 (defthm prune-covers
   (implies (and (coveredp arcs h inf) (treep h) (needs-no-valleyp h inf) (infp inf))
            (coveredp arcs (prune h inf) inf))
   :hints (("Goal" :induct (len arcs) :in-theory (disable prune)))))

(local
 (defthm prune-covers-valleys-after
   (implies (and (valleys-after-coveredp down ups h inf)
                 (treep h) (needs-no-valleyp h inf) (infp inf))
            (valleys-after-coveredp down (needed ups whole inf) (prune h inf) inf))
   :hints (("Goal" :induct (len ups) :in-theory (disable prune)))))

(local
 (defthm prune-covers-valleys
   (implies (and (valleys-coveredp downs ups h inf) (treep h) (needs-no-valleyp h inf) (infp inf))
            (valleys-coveredp (needed downs whole inf) (needed ups whole inf) (prune h inf) inf))
   :hints (("Goal" :induct (len downs) :in-theory (disable prune)))))

(local
 (defthm prune-needs-no-valley
   (implies (and (treep h) (needs-no-valleyp h inf) (infp inf))
            (needs-no-valleyp (prune h inf) inf))))

(local
 (defthm needed-arcs-are-honest
   (implies (all-honestp arcs inf g) (all-honestp (needed arcs h inf) inf g))))

(local
 (defthm prune-is-honest
   (implies (all-honestp (all-arcs h) inf g) (all-honestp (all-arcs (prune h inf)) inf g))))

(defthm prune-is-fit-to-climb
  (implies (and (fit-to-climbp h inf g) (infp inf))
           (fit-to-climbp (prune h inf) inf g))
  :rule-classes nil)

; A kept arc with an exact cost keeps its halves, as a cheaper half would make
; it cheaper too. A saturated arc may lose them.

(local
 (defthm needed-past-a-record
   (implies (and (treep h) (subsetp arcs (all-arcs (cdr h))))
            (equal (needed arcs (cdr h) inf) (needed arcs h inf)))
   :rule-classes nil
   :hints (("Goal" :induct (len arcs) :in-theory (e/d (neededp) (all-arcs)))
           ("Subgoal *1/1"
            :use ((:instance arc-joins-records (h (cdr h)) (arc (car arcs)))
                  (:instance between-past-a-record
                   (from (arc-from (car arcs))) (to (arc-to (car arcs)))))
            :in-theory (e/d (neededp) (all-arcs arc-joins-records))))))

(local
 (defthm needed-of-append
   (equal (needed (append xs ys) h inf) (append (needed xs h inf) (needed ys h inf)))))

(local
 (defthm all-arcs-of-prune
   (implies (treep h)
            (equal (all-arcs (prune h inf)) (needed (all-arcs h) h inf)))
   :hints (("Goal" :induct (len h))
           ("Subgoal *1/1" :use (:instance needed-past-a-record (arcs (all-arcs (cdr h))))))))

(local
 (defthm some-arcs-of-a-record
   (implies (subsetp arcs (arcs up (record-of v h)))
            (subsetp arcs (all-arcs h)))
   :hints (("Goal" :induct (len arcs) :in-theory (disable any-truth-is-up)))))

(local
 (defthm record-of-prune
   (implies (treep h)
            (equal (arcs up (record-of v (prune h inf)))
                   (needed (arcs up (record-of v h)) h inf)))
   :hints (("Goal" :induct (len h))
           ("Subgoal *1/1"
            :use ((:instance needed-past-a-record (arcs (arcs up (record-of v (cdr h)))))
                  (:instance some-arcs-of-a-record
                   (h (cdr h)) (arcs (arcs up (record-of v (cdr h))))))))))

(local
 (defthm find-a-needed-arc
   (implies (and (find-arc from to arcs) (neededp (find-arc from to arcs) h inf))
            (equal (find-arc from to (needed arcs h inf)) (find-arc from to arcs)))))

(local
 (defthm first-arcs-are-covered
   (implies (and (treep h) (consp h) (member arc (arcs up (car h))) (booleanp up) (infp inf))
            (<= (between (arc-from arc) (arc-to arc) h inf) (arc-cost arc)))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable treep)
            :expand ((:free (from to) (between from to h inf)))
            :use (arc-of-the-first-record
                  (:instance through-is-least
                   (arcs (arcs up (car h))) (other (higher-end up arc)) (h (cdr h))))))))

(local
 (defthm the-halves-are-needed
   (let ((first (first-half arc h))
         (second (second-half arc h)))
     (implies (and (treep h) (triangularp h inf) (infp inf)
                   (foundedp arc h edges inf) (shortcutp arc)
                   (neededp arc h inf) (< (arc-cost arc) (- inf 1))
                   (<= (between (arc-from first) (arc-to first) h inf) (arc-cost first))
                   (<= (between (arc-from second) (arc-to second) h inf) (arc-cost second)))
              (and (neededp first h inf) (neededp second h inf))))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (e/d (neededp plus) (treep all-arcs))
            :use (the-halves
                  (:instance triangularp-necc
                   (from (arc-from arc)) (by (middle arc)) (to (arc-to arc))))))))

(local
 (defthm own-arcs-are-covered
   (implies (and (treep h) (member arc (all-arcs h)) (infp inf))
            (<= (between (arc-from arc) (arc-to arc) h inf) (arc-cost arc)))
   :rule-classes nil
   :hints (("Goal" :induct (len h))
           ("Subgoal *1/1"
            :in-theory (disable arc-joins-records)
            :use ((:instance first-arcs-are-covered (up t))
                  (:instance first-arcs-are-covered (up nil))
                  (:instance arc-joins-records (h (cdr h)))
                  (:instance between-past-a-record (from (arc-from arc)) (to (arc-to arc))))))))

(local
 (defthm halves-of-prune
   (implies (treep h)
            (and (implies (and (first-half arc h) (neededp (first-half arc h) h inf))
                          (equal (first-half arc (prune h inf)) (first-half arc h)))
                 (implies (and (second-half arc h) (neededp (second-half arc h) h inf))
                          (equal (second-half arc (prune h inf)) (second-half arc h)))))
   :hints (("Goal" :in-theory (enable first-half second-half)))))

(local
 (defthm a-needed-arc-stays-founded
   (implies (and (treep h) (triangularp h inf) (infp inf) (foundedp arc h edges inf)
                 (neededp arc h inf) (< (arc-cost arc) (- inf 1)))
            (foundedp arc (prune h inf) edges inf))
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable treep all-arcs prune)
            :use (the-halves
                  the-halves-are-needed
                  (:instance own-arcs-are-covered (arc (first-half arc h)))
                  (:instance own-arcs-are-covered (arc (second-half arc h))))))))

(local
 (defthm needed-arcs-stay-founded
   (implies (and (treep h) (triangularp h inf) (infp inf) (all-foundedp arcs inf h edges inf))
            (all-foundedp (needed arcs h inf) (+ -1 inf) (prune h inf) edges inf))
   :hints (("Goal" :induct (len arcs) :in-theory (disable foundedp prune)))))

(defthm prune-is-founded
  (implies (and (fit-to-climbp h inf g) (infp inf) (all-foundedp (all-arcs h) inf h edges inf))
           (all-foundedp (all-arcs (prune h inf)) (- inf 1) (prune h inf) edges inf))
  :rule-classes nil)
