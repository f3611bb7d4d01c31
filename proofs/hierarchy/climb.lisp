; The climb from both ends, as in core/src/image/router.rs.

(in-package "ACL2")
(include-book "between")

; A row has the costs found so far between one end and its ancestors, each with
; its trail: the arcs that gave it, the highest first.
(defun known (v row inf)
  (cond ((endp row) (nfix inf))
        ((equal (caar row) v) (nfix (cadar row)))
        (t (known v (cdr row) inf))))

(defun trail (v row)
  (cond ((endp row) nil)
        ((equal (caar row) v) (cddar row))
        (t (trail v (cdr row)))))

(defun offer-arcs (up cost trail arcs row inf)
  (if (endp arcs)
      row
    (let ((v (higher-end up (car arcs)))
          (offer (plus cost (arc-cost (car arcs)) inf)))
      (offer-arcs up cost trail (cdr arcs)
                  (if (< offer (known v row inf)) (cons (list* v offer (car arcs) trail) row) row)
                  inf))))

; Takes a climb that is AT some vertex past a record.
(defun row-after (up at record row best inf)
  (if (and (equal at (vertex record)) (< (known at row inf) best))
      (offer-arcs up (known at row inf) (trail at row) (arcs up record) row inf)
    row))

(defun at-after (at record)
  (if (equal at (vertex record)) (parent record) at))

(defun best-after (left right record there back best inf)
  (if (and (equal left (vertex record)) (equal right (vertex record)))
      (min best (plus (known left there inf) (known right back inf) inf))
    best))

; LEFT and RIGHT are where the climbs from the source and the target have got
; to, and THERE and BACK are their rows.
(defun climb-on (left right there back best h inf)
  (if (endp h)
      best
    (let ((best (best-after left right (car h) there back best inf)))
      (climb-on (at-after left (car h)) (at-after right (car h))
                (row-after t left (car h) there best inf)
                (row-after nil right (car h) back best inf)
                best (cdr h) inf))))

(defun first-row (end) (list (list end 0)))

(defun climb (from to h inf)
  (climb-on from to (first-row from) (first-row to) inf h inf))

(defthm best-after-is-natural
  (implies (natp best) (natp (best-after left right record there back best inf)))
  :rule-classes :type-prescription)

(defthm climb-on-is-natural
  (implies (natp best) (natp (climb-on left right there back best h inf)))
  :rule-classes :type-prescription
  :hints (("Goal" :in-theory (disable best-after row-after at-after))))

; The climb's cost is that of some path.

(local
 (defun honest-rowp (up end row inf g)
   (or (endp row)
       (and (honestp (nfix (cadar row)) (if up end (caar row)) (if up (caar row) end) inf g)
            (honest-rowp up end (cdr row) inf g)))))

(local
 (defthm known-is-honest
   (implies (infp inf)
            (and (implies (and (honest-rowp up end row inf g) up)
                          (honestp (known v row inf) end v inf g))
                 (implies (honest-rowp nil end row inf g)
                          (honestp (known v row inf) v end inf g))))))

(local
 (defthm offer-is-honest
   (implies (and (honestp a from by inf g) (honestp b by to inf g) (infp inf))
            (and (honestp (plus a b inf) from to inf g)
                 (honestp (plus b a inf) from to inf g)))
   :hints (("Goal" :use sum-is-honest))))

(local
 (defthm offers-are-honest
   (implies (and (all-joinp up arcs v ancestors) (all-honestp arcs inf g)
                 (honest-rowp up end row inf g) (infp inf)
                 (honestp cost (if up end v) (if up v end) inf g))
            (honest-rowp up end (offer-arcs up cost trail arcs row inf) inf g))
   :hints (("Goal" :induct (offer-arcs up cost trail arcs row inf)))))

(local
 (defthm best-after-is-honest
   (implies (and (honest-rowp t from there inf g) (honest-rowp nil to back inf g)
                 (honestp best from to inf g) (infp inf))
            (honestp (best-after left right record there back best inf) from to inf g))
   :hints (("Goal" :use (:instance sum-is-honest
                         (a (known left there inf)) (b (known left back inf)) (by left))))))

(local
 (defthm climb-on-is-honest
   (implies (and (treep h) (all-honestp (all-arcs h) inf g) (infp inf)
                 (honest-rowp t from there inf g) (honest-rowp nil to back inf g)
                 (honestp best from to inf g))
            (honestp (climb-on left right there back best h inf) from to inf g))
   :hints (("Goal" :induct (climb-on left right there back best h inf)
            :in-theory (disable best-after at-after)))))

; It is no more than that of any way up and then down.

(local
 (defthm offers-raise-nothing
   (<= (known v (offer-arcs up cost trail arcs row inf) inf) (known v row inf))
   :rule-classes :linear))

(local
 (defthm each-arc-is-offered
   (implies (member arc arcs)
            (<= (known (higher-end up arc) (offer-arcs up cost trail arcs row inf) inf)
                (plus cost (arc-cost arc) inf)))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable higher-end)))))

(local
 (defthm climb-on-raises-nothing
   (<= (climb-on left right there back best h inf) best)
   :rule-classes :linear
   :hints (("Goal" :in-theory (disable row-after at-after)))))

; Where the cheapest way from V, or to it, goes after the first record.
(local
 (defun next (up v other h inf)
   (if (equal v (vertex (car h)))
       (higher-end up (best-arc up (arcs up (car h)) other (cdr h) inf))
     v)))

(local
 (defun by-way-of (x y there back h inf)
   (plus (known x there inf) (plus (between x y h inf) (known y back inf) inf) inf)))

(local
 (defthm three-sums
   (implies (and (<= a2 (plus a w inf)) (<= b2 b)
                 (natp a2) (natp a) (natp w) (natp d) (natp b) (natp b2) (infp inf))
            (<= (plus a2 (plus d b2 inf) inf) (plus a (plus (plus w d inf) b inf) inf)))
   :rule-classes nil
   :hints (("Goal" :use ((:instance plus-is-monotone (a d) (c d) (b b2) (d b))
                         (:instance plus-is-monotone
                          (a a2) (c (plus a w inf)) (b (plus d b2 inf)) (d (plus d b inf))))))))

(local
 (defthm within-three-sums
   (implies (and (< (plus a (plus d b inf) inf) inf) (natp a) (natp d) (natp b) (infp inf))
            (and (<= a (plus a (plus d b inf) inf))
                 (<= d (plus a (plus d b inf) inf))))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable plus)))))

(local
 (defthm row-after-raises-nothing
   (<= (known v (row-after up at record row best inf) inf) (known v row inf))
   :rule-classes :linear))

(local
 (defthm lineage-after
   (implies (and (member v (lineage at h)) (not (equal v (vertex (car h)))))
            (member v (lineage (at-after at (car h)) (cdr h))))))

(local
 (defthm the-lowest-is-where-the-climb-is
   (implies (and (treep h) (member (vertex (car h)) (lineage at h)))
            (equal at (vertex (car h))))
   :rule-classes nil))

(local
 (defthm one-end-takes-an-arc
   (let* ((v (vertex (car h)))
          (arc (best-arc up (arcs up (car h)) other (cdr h) inf))
          (cost (plus (known v row inf)
                      (plus (through up (arcs up (car h)) other (cdr h) inf) rest inf)
                      inf)))
     (implies (and (treep h) (consp h) (infp inf) (< cost best) (<= best inf)
                   (natp rest) (natp rest2) (<= rest2 rest))
              (and (member (higher-end up arc) (lineage (parent (car h)) (cdr h)))
                   (<= (plus (known (higher-end up arc) (row-after up v (car h) row best inf) inf)
                             (plus (beyond up arc other (cdr h) inf) rest2 inf)
                             inf)
                       cost))))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable treep higher-end lower-end beyond plus-commutes plus-associates)
            :use ((:instance through-is-attained (arcs (arcs up (car h))) (h (cdr h)))
                  (:instance within-three-sums
                   (a (known (vertex (car h)) row inf)) (b rest)
                   (d (through up (arcs up (car h)) other (cdr h) inf)))
                  (:instance arc-of-the-first-record
                   (arc (best-arc up (arcs up (car h)) other (cdr h) inf)))
                  (:instance each-arc-is-offered
                   (arc (best-arc up (arcs up (car h)) other (cdr h) inf))
                   (arcs (arcs up (car h))) (cost (known (vertex (car h)) row inf))
                   (trail (trail (vertex (car h)) row)))
                  (:instance three-sums
                   (a2 (known (higher-end up (best-arc up (arcs up (car h)) other (cdr h) inf))
                              (row-after up (vertex (car h)) (car h) row best inf) inf))
                   (a (known (vertex (car h)) row inf)) (b rest) (b2 rest2)
                   (w (arc-cost (best-arc up (arcs up (car h)) other (cdr h) inf)))
                   (d (beyond up (best-arc up (arcs up (car h)) other (cdr h) inf)
                              other (cdr h) inf))))))))

(local
 (defthm neither-end-moves
   (implies (and (<= a2 a) (<= b2 b) (natp a2) (natp a) (natp d) (natp b) (natp b2) (infp inf))
            (<= (plus a2 (plus d b2 inf) inf) (plus a (plus d b inf) inf)))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable plus)))))

(local
 (defun survivesp (x y left right there back best h inf)
   (let ((x2 (next t x y h inf))
         (y2 (next nil y x h inf)))
     (and (member x2 (lineage (at-after left (car h)) (cdr h)))
          (member y2 (lineage (at-after right (car h)) (cdr h)))
          (<= (by-way-of x2 y2
                         (row-after t left (car h) there best inf)
                         (row-after nil right (car h) back best inf)
                         (cdr h) inf)
              (by-way-of x y there back h inf))))))

(local
 (defmacro the-way-survives (name when &rest uses)
   `(defthm ,name
      (implies (and ,when (treep h) (consp h) (infp inf) (<= best inf)
                    (member x (lineage left h)) (member y (lineage right h))
                    (< (by-way-of x y there back h inf) best))
               (survivesp x y left right there back best h inf))
      :hints (("Goal"
               :do-not-induct t
               :in-theory (disable treep row-after lineage lineage-after member-of-subset)
               :expand ((:free (x y) (between x y h inf)))
               :use ,uses)))))

(local
 (the-way-survives when-its-start-is-passed
   (and (equal x (vertex (car h))) (not (equal y x)))
   (:instance the-lowest-is-where-the-climb-is (at left))
   (:instance lineage-after (v y) (at right))
   (:instance one-end-takes-an-arc
    (up t) (other y) (row there) (rest (known y back inf))
    (rest2 (known y (row-after nil right (car h) back best inf) inf)))))

(local
 (the-way-survives when-its-end-is-passed
   (and (equal y (vertex (car h))) (not (equal y x)))
   (:instance the-lowest-is-where-the-climb-is (at right))
   (:instance lineage-after (v x) (at left))
   (:instance one-end-takes-an-arc
    (up nil) (other x) (row back) (rest (known x there inf))
    (rest2 (known x (row-after t left (car h) there best inf) inf)))))

(local
 (the-way-survives when-neither-is-passed
   (and (not (equal x (vertex (car h)))) (not (equal y (vertex (car h)))))
   (:instance lineage-after (v x) (at left))
   (:instance lineage-after (v y) (at right))
   (:instance neither-end-moves
    (a (known x there inf)) (b (known y back inf)) (d (between x y (cdr h) inf))
    (a2 (known x (row-after t left (car h) there best inf) inf))
    (b2 (known y (row-after nil right (car h) back best inf) inf)))))

(local
 (defthm the-way-survives-a-record
   (implies (and (treep h) (consp h) (infp inf) (<= best inf)
                 (member x (lineage left h)) (member y (lineage right h))
                 (not (and (equal x (vertex (car h))) (equal y (vertex (car h)))))
                 (< (by-way-of x y there back h inf) best))
            (survivesp x y left right there back best h inf))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable survivesp by-way-of treep lineage)
            :cases ((equal x (vertex (car h))) (equal y (vertex (car h))))))))

(local
 (defthm the-ends-meet
   (implies (and (treep h) (infp inf) (<= best inf) (natp best)
                 (member (vertex (car h)) (lineage left h))
                 (member (vertex (car h)) (lineage right h)))
            (<= (best-after left right (car h) there back best inf)
                (by-way-of (vertex (car h)) (vertex (car h)) there back h inf)))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable treep lineage)
            :use ((:instance the-lowest-is-where-the-climb-is (at left))
                  (:instance the-lowest-is-where-the-climb-is (at right)))))))

(local
 (defthm best-after-raises-nothing
   (<= (best-after left right record there back best inf) best)
   :rule-classes :linear))

(local
 (defun along-the-way (x y left right there back best h inf)
   (if (endp h)
       (list x y left right there back best)
     (let ((best (best-after left right (car h) there back best inf)))
       (along-the-way (next t x y h inf) (next nil y x h inf)
                      (at-after left (car h)) (at-after right (car h))
                      (row-after t left (car h) there best inf)
                      (row-after nil right (car h) back best inf)
                      best (cdr h) inf)))))

(local
 (defthm climb-on-is-least
   (implies (and (treep h) (infp inf) (natp best) (<= best inf)
                 (member x (lineage left h)) (member y (lineage right h)))
            (<= (climb-on left right there back best h inf) (by-way-of x y there back h inf)))
   :rule-classes nil
   :hints (("Goal" :induct (along-the-way x y left right there back best h inf)
            :in-theory (disable by-way-of next best-after row-after at-after))
           ("Subgoal *1/2"
            :in-theory (disable by-way-of next best-after row-after at-after lineage all-joinp
                                when-its-start-is-passed when-its-end-is-passed
                                when-neither-is-passed)
            :use (the-ends-meet
                  (:instance the-way-survives-a-record
                   (best (best-after left right (car h) there back best inf))))))))

; All that the climb needs of a hierarchy.
(defun fit-to-climbp (h inf g)
  (and (treep h)
       (subsetp (vertices g) (order-of h))
       (all-honestp (all-arcs h) inf g)
       (coveredp (edge-arcs inf g) h inf)
       (needs-no-valleyp h inf)))

(local
 (defthm climb-is-least
   (implies (and (treep h) (infp inf) (member from (order-of h)) (member to (order-of h)))
            (<= (climb from to h inf) (between from to h inf)))
   :rule-classes nil
   :hints (("Goal" :use (:instance climb-on-is-least
                         (x from) (y to) (left from) (right to) (best inf)
                         (there (first-row from)) (back (first-row to)))))))

(local
 (defthm climb-is-honest
   (implies (and (treep h) (all-honestp (all-arcs h) inf g) (infp inf))
            (and (natp (climb from to h inf))
                 (honestp (climb from to h inf) from to inf g)))
   :rule-classes nil))

(in-theory (disable climb))

(local
 (defthm climb-is-unbeaten
   (implies (and (fit-to-climbp h inf g) (infp inf) (vertexp from g) (vertexp to g))
            (and (natp (climb from to h inf))
                 (<= (climb from to h inf) inf)
                 (honestp (climb from to h inf) from to inf g)
                 (unbeatenp (climb from to h inf) from to inf g)))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (e/d (unbeatenp) (min))
            :use (climb-is-least
                  climb-is-honest
                  (:instance no-path-is-cheaper
                   (path (unbeatenp-witness (climb from to h inf) from to inf g))))))))

(local (in-theory (disable fit-to-climbp)))

(defthm fit-hierarchies-agree
  (implies (and (fit-to-climbp a inf g) (fit-to-climbp b inf g)
                (infp inf) (vertexp from g) (vertexp to g))
           (equal (climb from to a inf) (climb from to b inf)))
  :rule-classes nil
  :hints (("Goal" :use ((:instance climb-is-unbeaten (h a))
                        (:instance climb-is-unbeaten (h b))
                        (:instance unbeaten-is-least
                         (c (climb from to a inf)) (d (climb from to b inf)))
                        (:instance unbeaten-is-least
                         (c (climb from to b inf)) (d (climb from to a inf)))))))

(defun climbs (from targets h inf)
  (and (consp targets)
       (cons (climb from (car targets) h inf) (climbs from (cdr targets) h inf))))

; A climb from one source to each vertex.
(defun row-of-climbs (from h inf g) (climbs from (vertices g) h inf))

(local
 (defthm len-of-climbs
   (implies (and (natp start) (natp end))
            (equal (len (climbs from (range start end) h inf)) (nfix (- end start))))))

(local
 (defun count-along (i start)
   (if (zp i) start (count-along (- i 1) (+ 1 start)))))

(local
 (defthm nth-of-climbs
   (implies (and (natp i) (natp start) (natp end) (< (+ start i) end))
            (equal (nth i (climbs from (range start end) h inf)) (climb from (+ start i) h inf)))
   :hints (("Goal" :induct (count-along i start) :expand (range start end)))))

(local
 (defthm climbs-fit-the-word
   (implies (and (fit-to-climbp h inf g) (infp inf) (vertexp from g)
                 (subsetp targets (vertices g)))
            (all-belowp (climbs from targets h inf) (+ 1 inf)))
   :hints (("Goal" :induct (len targets))
           ("Subgoal *1/1" :use (:instance climb-is-unbeaten (to (car targets)))))))

(local
 (defthm each-climb-is-right
   (implies (and (fit-to-climbp h inf g) (infp inf) (vertexp from g) (vertexp to g))
            (right-costp (at to (row-of-climbs from h inf g)) to (list from) inf g))
   :hints (("Goal"
            :in-theory (enable vertices vertexp)
            :use (climb-is-unbeaten
                  (:instance honest-and-unbeaten-is-right (c (climb from to h inf))))))))

(local
 (defthm climbs-make-a-row
   (implies (and (fit-to-climbp h inf g) (infp inf) (vertexp from g))
            (rowp (row-of-climbs from h inf g) inf g))
   :hints ((and stable-under-simplificationp '(:in-theory (enable vertices))))))

(defthm climbs-are-right
  (implies (and (fit-to-climbp h inf g) (infp inf) (vertexp from g))
           (right-rowp (row-of-climbs from h inf g) (list from) inf g))
  :hints (("Goal" :in-theory (disable row-of-climbs rowp at))))

(in-theory (disable row-of-climbs right-rowp))
