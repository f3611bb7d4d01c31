; Following tight edges from the sources of a right row finds every vertex that
; it should. The checker and recovery both rest on this.

(in-package "ACL2")
(include-book "rows")

; A vertex that a walk may still enter.
(defun freshp (v marks)
  (and (natp v) (< v (len marks)) (not (markedp v marks))))

(defun all-markedp (vertices marks)
  (or (endp vertices)
      (and (markedp (car vertices) marks)
           (all-markedp (cdr vertices) marks))))

(defthm member-is-marked
  (implies (and (all-markedp vertices marks) (member v vertices))
           (markedp v marks)))

; If E is tight and its head costs at most LIMIT, that head is marked.
(defun followedp (e u limit marks row inf g)
  (implies (and (equal (offer e u row inf g) (at (head e g) row))
                (<= (at (head e g) row) limit))
           (markedp (head e g) marks)))

(defun-sk all-followedp (limit marks row inf g)
  (forall (u e)
    (implies (and (leavesp e u g) (markedp u marks))
             (followedp e u limit marks row inf g))))

(in-theory (disable all-followedp all-followedp-necc))

; Every edge of a cheapest path is tight.
(local
 (defthm cheapest-path-is-followed
   (implies (and (all-followedp limit marks row inf g) (stablep row inf g) (infp inf)
                 (pathp path u v g) (markedp u marks)
                 (equal (at v row) (+ (at u row) (path-cost path g)))
                 (< (at v row) (- inf 1)) (<= (at v row) limit))
            (markedp v marks))
   :rule-classes nil
   :hints (("Goal" :induct (pathp path u v g) :in-theory (enable offer))
           ("Subgoal *1/2"
            :use ((:instance all-followedp-necc (e (car path)))
                  (:instance stablep-necc (e (car path)))
                  (:instance no-path-beats-a-stable-row
                   (path (cdr path)) (u (head (car path) g))))))))

(defthm exact-vertex-is-marked
  (implies (and (all-followedp limit marks row inf g) (all-markedp sources marks)
                (right-rowp row sources inf g) (graphp g) (infp inf)
                (all-belowp sources (vertex-count g)) (vertexp v g)
                (< (at v row) (- inf 1)) (<= (at v row) limit))
           (markedp v marks))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (attainedp) (right-row-is-zero-at-sources))
           :use (soundp-necc
                 (:instance right-row-is-zero-at-sources (some sources))
                 (:instance cheapest-path-is-followed
                  (u (car (attainedp-witness (at v row) v sources inf g)))
                  (path (mv-nth 1 (attainedp-witness (at v row) v sources inf g))))))))

; A path to a saturated vertex need not be tight. But each vertex on it is exact,
; and so marked, or saturated, and then the edge into it is tight.
(local
 (defthm any-path-is-followed
   (implies (and (all-followedp (- inf 1) marks row inf g) (all-markedp sources marks)
                 (right-rowp row sources inf g) (graphp g) (infp inf)
                 (all-belowp sources (vertex-count g))
                 (pathp path u v g) (markedp u marks) (< (at u row) inf))
            (markedp v marks))
   :rule-classes nil
   :hints (("Goal" :induct (pathp path u v g) :in-theory (enable offer))
           ("Subgoal *1/2"
            :use ((:instance all-followedp-necc (limit (- inf 1)) (e (car path)))
                  (:instance stablep-necc (e (car path)))
                  (:instance exact-vertex-is-marked (limit (- inf 1)) (v (head (car path) g))))))))

(defthm reached-vertex-is-marked
  (implies (and (all-followedp limit marks row inf g) (all-markedp sources marks)
                (right-rowp row sources inf g) (graphp g) (infp inf)
                (all-belowp sources (vertex-count g)) (vertexp v g)
                (integerp limit) (< limit inf) (<= (at v row) limit))
           (markedp v marks))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (attainedp) (right-row-is-zero-at-sources))
           :use (soundp-necc
                 exact-vertex-is-marked
                 (:instance right-row-is-zero-at-sources (some sources))
                 (:instance any-path-is-followed
                  (u (car (attainedp-witness (at v row) v sources inf g)))
                  (path (mv-nth 1 (attainedp-witness (at v row) v sources inf g))))))))

; A walk's measure: FIRST, and among equals SECOND.
(defun two-part-measure (first second)
  (make-ord 1 (+ 1 (nfix first)) (nfix second)))
