; Recovery finds a cheapest path, on lists.

(in-package "ACL2")
(include-book "tight")

; A trail is the edges walked from the source S, the latest first.
(defun tip (trail s g)
  (if (endp trail) s (head (car trail) g)))

; Costs never fall along tight edges, so none above LIMIT leads to the target.
(defun leads-onp (e u limit row inf g)
  (and (equal (offer e u row inf g) (at (head e g) row))
       (<= (at (head e g) row) limit)))

; A depth-first walk, about to try edge E of the trail's tip. Returns an
; outcome, the trail and the marks.
(defun walk-lists (e trail marks s target room row inf g)
  (declare (xargs :measure (two-part-measure
                            (+ (* 2 (unmarked-count marks)) (len trail))
                            (- (end-edge (tip trail s g) g) e))
                  :hints (("Goal" :in-theory (disable tip)))))
  (let ((here (tip trail s g)))
    (cond ((equal here target) (mv :found trail marks))
          ((not (and (natp e) (< e (end-edge here g))))
           (if (endp trail)
               (mv :unfounded trail marks)
             (walk-lists (+ 1 (car trail)) (cdr trail) marks s target room row inf g)))
          ((not (and (leads-onp e here (at target row) row inf g)
                     (freshp (head e g) marks)))
           (walk-lists (+ 1 e) trail marks s target room row inf g))
          ((<= room (len trail)) (mv :overflow trail marks))
          (t (walk-lists (first-edge (head e g) g) (cons e trail)
                         (update-nth (head e g) 1 marks) s target room row inf g)))))

; The walk from its start. The macro reads the variables of the place that uses it.
(defmacro whole-walk ()
  '(walk-lists (first-edge s g) nil (update-nth s 1 (repeated (vertex-count g) 0))
               s target room row inf g))

(defthm tip-of-a-known-trail
  (and (implies (atom trail) (equal (tip trail s g) s))
       (equal (tip (cons e trail) s g) (head e g))))

(defthm tip-is-a-vertex
  (implies (and (graphp g) (vertexp s g))
           (< (tip trail s g) (vertex-count g)))
  :rule-classes :linear)

(defthm tip-is-natural
  (implies (natp s) (natp (tip trail s g)))
  :rule-classes :type-prescription)

; The trail is always a tight path.

(defun trailp (trail s limit row inf g)
  (or (endp trail)
      (let ((u (tip (cdr trail) s g)))
        (and (leavesp (car trail) u g)
             (leads-onp (car trail) u limit row inf g)
             (trailp (cdr trail) s limit row inf g)))))

(defthm trail-is-a-path
  (implies (and (trailp trail s limit row inf g) (pathp rest (tip trail s g) v g))
           (pathp (revappend trail rest) s v g)))

(defthm trail-costs-what-its-tip-does
  (implies (and (trailp trail s limit row inf g) (< limit (- inf 1)) (infp inf))
           (equal (+ (at s row) (path-cost (revappend trail rest) g))
                  (+ (at (tip trail s g) row) (path-cost rest g))))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable offer))))

(in-theory (disable tip))

(defthm walk-keeps-a-trail
  (mv-let (outcome last-trail last-marks) (walk-lists e trail marks s target room row inf g)
    (declare (ignore last-marks))
    (implies (and (graphp g) (vertexp s g)
                  (trailp trail s (at target row) row inf g)
                  (<= (first-edge (tip trail s g) g) e)
                  (equal outcome :found))
             (and (trailp last-trail s (at target row) row inf g)
                  (equal (tip last-trail s g) target))))
  :rule-classes nil
  :hints (("Goal" :induct (walk-lists e trail marks s target room row inf g))))

; Each push marks a vertex, so the trail cannot outgrow the graph.
(defthm walk-finds-or-gives-up
  (let ((outcome (car (walk-lists e trail marks s target room row inf g))))
    (implies (<= (+ (len trail) (unmarked-count marks)) room)
             (or (equal outcome :found) (equal outcome :unfounded))))
  :rule-classes nil
  :hints (("Goal" :induct (walk-lists e trail marks s target room row inf g))))

; A walk that gives up has followed every tight edge of every marked vertex,
; and yet not marked the target. With a right row that cannot be.

(defun untriedp (f x e trail s g)
  (or (and (equal x (tip trail s g)) (<= e f))
      (and (consp trail) (untriedp f x (+ 1 (car trail)) (cdr trail) s g))))

(defthm untriedp-after-a-push
  (equal (untriedp f x next (cons e trail) s g)
         (or (and (equal x (head e g)) (<= next f))
             (untriedp f x (+ 1 e) trail s g))))

(defthm failed-walk-followed-everything
  (mv-let (outcome last-trail last-marks) (walk-lists e trail marks s target room row inf g)
    (declare (ignore last-trail))
    (implies (and (graphp g) (equal (len marks) (vertex-count g)) (natp e) (nat-listp trail)
                  (leavesp f x g) (equal outcome :unfounded) (markedp x last-marks)
                  (or (not (markedp x marks))
                      (untriedp f x e trail s g)
                      (followedp f x (at target row) marks row inf g)))
             (followedp f x (at target row) last-marks row inf g)))
  :rule-classes nil
  :hints (("Goal" :induct (walk-lists e trail marks s target room row inf g)
           :expand ((:free (x e) (untriedp f x e trail s g))))))

(defthm failed-walk-missed-the-target
  (mv-let (outcome last-trail last-marks) (walk-lists e trail marks s target room row inf g)
    (declare (ignore last-trail))
    (implies (and (equal outcome :unfounded) (natp target)
                  (or (not (markedp target marks)) (equal (tip trail s g) target)))
             (not (markedp target last-marks))))
  :hints (("Goal" :induct (walk-lists e trail marks s target room row inf g))))

(defthm walk-keeps-marks
  (implies (markedp v marks)
           (markedp v (mv-nth 2 (walk-lists e trail marks s target room row inf g)))))

(in-theory (disable walk-lists))

(defthm failed-walk-is-closed
  (implies (and (graphp g) (vertexp s g) (equal (car (whole-walk)) :unfounded))
           (all-followedp (at target row) (mv-nth 2 (whole-walk)) row inf g))
  :hints (("Goal" :in-theory (e/d (all-followedp) (followedp))
           :use (:instance failed-walk-followed-everything
                 (e (first-edge s g)) (trail nil)
                 (marks (update-nth s 1 (repeated (vertex-count g) 0)))
                 (x (car (all-followedp-witness (at target row) (mv-nth 2 (whole-walk)) row inf g)))
                 (f (mv-nth 1 (all-followedp-witness (at target row) (mv-nth 2 (whole-walk))
                                               row inf g)))))))

(defthm walk-finds-an-exact-target
  (implies (and (graphp g) (infp inf) (vertexp s g) (vertexp target g)
                (right-rowp row (list s) inf g) (< (at target row) (- inf 1))
                (<= (- (vertex-count g) 1) room))
           (equal (car (whole-walk)) :found))
  :rule-classes nil
  :hints (("Goal" :use ((:instance walk-finds-or-gives-up
                         (e (first-edge s g)) (trail nil)
                         (marks (update-nth s 1 (repeated (vertex-count g) 0))))
                        (:instance exact-vertex-is-marked
                         (v target) (sources (list s)) (limit (at target row))
                         (marks (mv-nth 2 (whole-walk))))))))

; This half does not need the row to be right.
(defthm found-trail-is-a-path-of-the-cost
  (let ((path (revappend (mv-nth 1 (whole-walk)) nil)))
    (implies (and (graphp g) (infp inf) (vertexp s g)
                  (equal (at s row) 0) (< (at target row) (- inf 1))
                  (equal (car (whole-walk)) :found))
             (and (pathp path s target g)
                  (equal (path-cost path g) (at target row)))))
  :rule-classes nil
  :hints (("Goal" :use ((:instance walk-keeps-a-trail
                         (e (first-edge s g)) (trail nil)
                         (marks (update-nth s 1 (repeated (vertex-count g) 0))))
                        (:instance trail-costs-what-its-tip-does
                         (trail (mv-nth 1 (whole-walk))) (rest nil) (limit (at target row)))))))
