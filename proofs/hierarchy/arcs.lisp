; Arcs, and a graph's edges as arcs.

(in-package "ACL2")
(include-book "costs")

; The via of an arc is the number of an edge, or else a list of the one vertex
; that the shortcut goes by. An arc that costs INF stands for no path.
(defun arc (from to cost via) (list from to cost via))
(defun arc-from (arc) (first arc))
(defun arc-to (arc) (second arc))
(defun arc-cost (arc) (nfix (third arc)))
(defun arc-via (arc) (fourth arc))

(defun shortcutp (arc) (consp (arc-via arc)))
(defun middle (arc) (car (arc-via arc)))

(defthm fields-of-arc
  (let ((arc (arc from to cost via)))
    (and (equal (arc-from arc) from)
         (equal (arc-to arc) to)
         (equal (arc-cost arc) (nfix cost))
         (equal (arc-via arc) via))))

(in-theory (disable arc arc-from arc-to arc-cost arc-via))

; UP is T for an arc from its lower end to its higher, and NIL for one back.
(defun lower-end (up arc) (if up (arc-from arc) (arc-to arc)))
(defun higher-end (up arc) (if up (arc-to arc) (arc-from arc)))

(defun find-arc (from to arcs)
  (cond ((endp arcs) nil)
        ((and (equal (arc-from (car arcs)) from) (equal (arc-to (car arcs)) to)) (car arcs))
        (t (find-arc from to (cdr arcs)))))

(defthm found-arc
  (let ((arc (find-arc from to arcs)))
    (implies arc
             (and (member arc arcs) (equal (arc-from arc) from) (equal (arc-to arc) to))))
  :rule-classes nil)

(defthm member-of-append
  (iff (member x (append xs ys))
       (or (member x xs) (member x ys))))

(defthm member-of-subset
  (implies (and (subsetp xs ys) (member x xs)) (member x ys)))

(defthm subsetp-of-cons
  (implies (subsetp xs ys) (subsetp xs (cons y ys))))

(defthm subsetp-is-reflexive
  (subsetp xs xs))

(defun range (from end)
  (declare (xargs :measure (nfix (- end from))))
  (and (natp from) (natp end) (< from end)
       (cons from (range (+ 1 from) end))))

(defthm member-of-range
  (implies (and (natp from) (natp end))
           (iff (member x (range from end))
                (and (integerp x) (<= from x) (< x end)))))

(defun vertices (g) (range 0 (vertex-count g)))

(defthm member-of-vertices
  (iff (member v (vertices g)) (vertexp v g)))

(defun edge-arc (e u inf g)
  (arc u (head e g) (min (weight e g) (- inf 1)) e))

(defun arcs-of-edges (es u inf g)
  (and (consp es)
       (cons (edge-arc (car es) u inf g) (arcs-of-edges (cdr es) u inf g))))

(defun arcs-leaving (us inf g)
  (and (consp us)
       (append (arcs-of-edges (range (first-edge (car us) g) (end-edge (car us) g))
                              (car us) inf g)
               (arcs-leaving (cdr us) inf g))))

(defun edge-arcs (inf g) (arcs-leaving (vertices g) inf g))

(in-theory (disable head weight first-edge end-edge vertex-count vertices))

(local
 (defthm member-of-arcs-of-edges
   (implies (member e es)
            (member (edge-arc e u inf g) (arcs-of-edges es u inf g)))
   :hints (("Goal" :in-theory (disable edge-arc)))))

(local
 (defthm member-of-arcs-leaving
   (implies (and (member u us) (leavesp e u g))
            (member (edge-arc e u inf g) (arcs-leaving us inf g)))
   :hints (("Goal" :induct (len us) :in-theory (e/d (end-edge) (edge-arc))))))

(defthm edge-is-an-arc
  (implies (leavesp e u g)
           (member (edge-arc e u inf g) (edge-arcs inf g)))
  :hints (("Goal" :in-theory (disable edge-arc))))

(defun edge-arcp (arc inf g)
  (and (natp (arc-via arc))
       (leavesp (arc-via arc) (arc-from arc) g)
       (equal (arc-to arc) (head (arc-via arc) g))
       (equal (arc-cost arc) (min (weight (arc-via arc) g) (- inf 1)))))

(local
 (defthm arcs-of-edges-are-edges
   (implies (and (member arc (arcs-of-edges (range e (end-edge u g)) u inf g))
                 (<= (first-edge u g) e) (vertexp u g) (infp inf))
            (edge-arcp arc inf g))
   :hints (("Goal" :induct (range e (end-edge u g))))))

(local
 (defthm arcs-leaving-are-edges
   (implies (and (member arc (arcs-leaving us inf g)) (subsetp us (vertices g)) (infp inf))
            (edge-arcp arc inf g))
   :hints (("Goal" :induct (len us) :in-theory (disable edge-arcp vertexp)))))

(defthm edge-arc-is-an-edge
  (implies (and (member arc (edge-arcs inf g)) (infp inf))
           (edge-arcp arc inf g))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable edge-arcp))))

(local
 (defthm nth-is-below
   (implies (and (all-belowp xs bound) (< 0 bound))
            (< (nfix (nth i xs)) bound))
   :rule-classes nil))

(defthm edge-joins-vertices
  (implies (and (leavesp e u g) (graphp g))
           (and (vertexp u g) (vertexp (head e g) g)))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable head)
           :use (:instance nth-is-below (i e) (xs (heads g)) (bound (vertex-count g))))))

(in-theory (disable edge-arcs leavesp graphp vertexp))

(defun all-honestp (arcs inf g)
  (or (endp arcs)
      (and (honestp (arc-cost (car arcs)) (arc-from (car arcs)) (arc-to (car arcs)) inf g)
           (all-honestp (cdr arcs) inf g))))

(defthm all-honestp-of-append
  (equal (all-honestp (append xs ys) inf g)
         (and (all-honestp xs inf g) (all-honestp ys inf g))))
