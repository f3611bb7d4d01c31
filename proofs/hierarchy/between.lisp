; The cost of the cheapest way up some arcs and then down some. If no way down
; one arc and up another is cheaper, no way at all is.

(in-package "ACL2")
(include-book "tree")

; The lower of the two vertices takes one of its arcs. Perfect customization and
; the checker fill a table with this, from the roots down.
(mutual-recursion
 (defun between (from to h inf)
   (declare (xargs :measure (make-ord 1 (+ 1 (len h)) 0)))
   (cond ((equal from to) 0)
         ((endp h) (nfix inf))
         ((equal from (vertex (car h))) (through t (arcs t (car h)) to (cdr h) inf))
         ((equal to (vertex (car h))) (through nil (arcs nil (car h)) from (cdr h) inf))
         (t (between from to (cdr h) inf))))

 (defun through (up arcs other h inf)
   (declare (xargs :measure (make-ord 1 (+ 1 (len h)) (+ 1 (len arcs)))))
   (if (endp arcs)
       (nfix inf)
     (min (plus (arc-cost (car arcs))
                (if up
                    (between (arc-to (car arcs)) other h inf)
                  (between other (arc-from (car arcs)) h inf))
                inf)
          (through up (cdr arcs) other h inf)))))

; The part of a way that lies beyond the arc at its lower end.
(defun beyond (up arc other h inf)
  (if up
      (between (arc-to arc) other h inf)
    (between other (arc-from arc) h inf)))

(defun onward (up arc other h inf)
  (plus (arc-cost arc) (beyond up arc other h inf) inf))

(defun best-arc (up arcs other h inf)
  (cond ((endp arcs) nil)
        ((< (onward up (car arcs) other h inf) (through up (cdr arcs) other h inf)) (car arcs))
        (t (best-arc up (cdr arcs) other h inf))))

(defthm through-is-at-most-inf
  (implies (infp inf) (<= (through up arcs other h inf) inf))
  :rule-classes :linear
  :hints (("Goal" :induct (len arcs))))

(defthm between-is-at-most-inf
  (implies (infp inf) (<= (between from to h inf) inf))
  :rule-classes :linear
  :hints (("Goal" :induct (len h) :expand (between from to h inf))))

(defthm between-itself
  (equal (between v v h inf) 0))

(defthm through-is-least
  (implies (member arc arcs)
           (<= (through up arcs other h inf) (onward up arc other h inf)))
  :rule-classes nil
  :hints (("Goal" :induct (len arcs))))

(defthm through-is-attained
  (let ((arc (best-arc up arcs other h inf)))
    (implies (< (through up arcs other h inf) (nfix inf))
             (and (member arc arcs)
                  (equal (through up arcs other h inf) (onward up arc other h inf)))))
  :rule-classes nil
  :hints (("Goal" :induct (len arcs))))

(in-theory (disable through best-arc))

(defthm between-past-a-record
  (implies (and (not (equal from (vertex (car h)))) (not (equal to (vertex (car h)))))
           (equal (between from to (cdr h) inf) (between from to h inf)))
  :rule-classes nil)

; No arc is cheaper than the hierarchy's way between its ends.
(defun coveredp (arcs h inf)
  (or (endp arcs)
      (and (<= (between (arc-from (car arcs)) (arc-to (car arcs)) h inf) (arc-cost (car arcs)))
           (coveredp (cdr arcs) h inf))))

(defthm covered-arc
  (implies (and (coveredp arcs h inf) (member arc arcs))
           (<= (between (arc-from arc) (arc-to arc) h inf) (arc-cost arc)))
  :rule-classes nil)

; A valley is an arc down to a vertex and an arc up from it. H is what lies above.
(defun valleys-after-coveredp (down ups h inf)
  (or (endp ups)
      (and (<= (between (arc-from down) (arc-to (car ups)) h inf)
               (plus (arc-cost down) (arc-cost (car ups)) inf))
           (valleys-after-coveredp down (cdr ups) h inf))))

(defun valleys-coveredp (downs ups h inf)
  (or (endp downs)
      (and (valleys-after-coveredp (car downs) ups h inf)
           (valleys-coveredp (cdr downs) ups h inf))))

(defun needs-no-valleyp (h inf)
  (or (endp h)
      (and (valleys-coveredp (arcs nil (car h)) (arcs t (car h)) (cdr h) inf)
           (needs-no-valleyp (cdr h) inf))))

(local
 (defthm covered-valley-after
   (implies (and (valleys-after-coveredp down ups h inf) (member up ups))
            (<= (between (arc-from down) (arc-to up) h inf)
                (plus (arc-cost down) (arc-cost up) inf)))))

(defthm covered-valley
  (implies (and (valleys-coveredp downs ups h inf) (member down downs) (member up ups))
           (<= (between (arc-from down) (arc-to up) h inf)
               (plus (arc-cost down) (arc-cost up) inf)))
  :rule-classes nil)

(defun-sk triangularp (h inf)
  (forall (from by to)
    (<= (between from to h inf)
        (plus (between from by h inf) (between by to h inf) inf))))

(in-theory (disable triangularp triangularp-necc))

(defthm onward-by-a-third
  (implies (and (triangularp h inf) (infp inf))
           (<= (onward up arc other h inf)
               (plus (onward up arc by h inf)
                     (if up (between by other h inf) (between other by h inf))
                     inf)))
  :rule-classes nil
  :hints (("Goal"
           :in-theory (disable between)
           :use ((:instance triangularp-necc
                  (from (if up (arc-to arc) other)) (to (if up other (arc-from arc))))
                 (:instance plus-is-monotone
                  (a (arc-cost arc)) (c (arc-cost arc)) (b (beyond up arc other h inf))
                  (d (plus (beyond up arc by h inf)
                           (if up (between by other h inf) (between other by h inf))
                           inf)))))))

(local
 (defthm an-end-is-lowest
   (implies (and (triangularp h inf) (infp inf))
            (<= (through up arcs other h inf)
                (plus (through up arcs by h inf)
                      (if up (between by other h inf) (between other by h inf))
                      inf)))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (disable between onward)
            :use ((:instance through-is-attained (other by))
                  (:instance through-is-least (arc (best-arc up arcs by h inf)))
                  (:instance onward-by-a-third (arc (best-arc up arcs by h inf))))))))

(local
 (defthm across-a-valley
   (implies (and (triangularp h inf) (infp inf)
                 (<= (between (arc-from down) (arc-to up) h inf)
                     (plus (arc-cost down) (arc-cost up) inf)))
            (<= (between from to h inf)
                (plus (onward nil down from h inf) (onward t up to h inf) inf)))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (disable between)
            :use ((:instance triangularp-necc (by (arc-from down)))
                  (:instance triangularp-necc (from (arc-from down)) (by (arc-to up)))
                  (:instance plus-is-monotone
                   (a (between (arc-from down) (arc-to up) h inf))
                   (c (plus (arc-cost down) (arc-cost up) inf))
                   (b (beyond t up to h inf)) (d (beyond t up to h inf)))
                  (:instance plus-is-monotone
                   (a (beyond nil down from h inf)) (c (beyond nil down from h inf))
                   (b (between (arc-from down) to h inf))
                   (d (plus (arc-cost down) (onward t up to h inf) inf))))))))

(local
 (defthm the-third-is-lowest
   (implies (and (triangularp h inf) (valleys-coveredp downs ups h inf) (infp inf))
            (<= (between from to h inf)
                (plus (through nil downs from h inf) (through t ups to h inf) inf)))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (disable between onward)
            :use ((:instance through-is-attained (up nil) (arcs downs) (other from))
                  (:instance through-is-attained (up t) (arcs ups) (other to))
                  (:instance covered-valley
                   (down (best-arc nil downs from h inf)) (up (best-arc t ups to h inf)))
                  (:instance across-a-valley
                   (down (best-arc nil downs from h inf)) (up (best-arc t ups to h inf))))))))

(local
 (defthm one-more-record
   (implies (and (or (endp h) (triangularp (cdr h) inf)) (needs-no-valleyp h inf) (infp inf))
            (<= (between from to h inf)
                (plus (between from by h inf) (between by to h inf) inf)))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :expand ((:free (from to) (between from to h inf)))
            :use ((:instance triangularp-necc (h (cdr h)))
                  (:instance an-end-is-lowest (h (cdr h)) (up t) (arcs (arcs t (car h))) (other to))
                  (:instance an-end-is-lowest
                   (h (cdr h)) (up nil) (arcs (arcs nil (car h))) (other from))
                  (:instance the-third-is-lowest
                   (h (cdr h)) (downs (arcs nil (car h))) (ups (arcs t (car h)))))))))

(local
 (defthm one-more-record-is-triangular
   (implies (and (or (endp h) (triangularp (cdr h) inf)) (needs-no-valleyp h inf) (infp inf))
            (triangularp h inf))
   :hints (("Goal"
            :expand (triangularp h inf)
            :in-theory (disable between needs-no-valleyp)
            :use (:instance one-more-record
                  (from (mv-nth 0 (triangularp-witness h inf)))
                  (by (mv-nth 1 (triangularp-witness h inf)))
                  (to (mv-nth 2 (triangularp-witness h inf))))))))

(defthm no-valley-makes-it-triangular
  (implies (and (needs-no-valleyp h inf) (infp inf))
           (triangularp h inf))
  :hints (("Goal" :induct (len h))))

(in-theory (disable between))

(defthm no-path-is-cheaper
  (implies (and (triangularp h inf) (coveredp (edge-arcs inf g) h inf) (infp inf)
                (pathp path from to g))
           (<= (between from to h inf) (min (path-cost path g) (- inf 1))))
  :rule-classes nil
  :hints (("Goal" :induct (pathp path from to g))
          ("Subgoal *1/2"
           :in-theory (enable plus)
           :use ((:instance triangularp-necc (by (head (car path) g)))
                 (:instance edge-is-an-arc (e (car path)) (u from))
                 (:instance covered-arc
                  (arcs (edge-arcs inf g)) (arc (edge-arc (car path) from inf g)))))))
