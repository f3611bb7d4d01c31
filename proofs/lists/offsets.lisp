; The offsets are in order, so no two vertices share an edge.

(in-package "ACL2")
(include-book "basics")

(defthm first-edge-is-in-bounds
  (implies (graphp g) (<= (first-edge v g) (edge-count g)))
  :rule-classes :linear
  :hints (("Goal" :in-theory (enable graphp first-edge)
           :use (:instance at-is-below (i v) (xs (offsets g)) (bound (+ 1 (edge-count g)))))))

(defthm an-edge-needs-a-vertex
  (implies (and (graphp g) (< 0 (edge-count g))) (< 0 (vertex-count g)))
  :rule-classes :linear
  :hints (("Goal" :in-theory (enable graphp edge-count) :expand (len (cadr g)))))

(local
 (defthm neighbours-are-in-order
   (implies (and (orderedp xs) (all-belowp xs bound) (natp i) (< (+ 1 i) (len xs)))
            (<= (at i xs) (at (+ 1 i) xs)))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable at nth) :induct (nth i xs)))))

(defthm edges-run-forward
  (implies (and (graphp g) (natp v))
           (<= (first-edge v g) (end-edge v g)))
  :rule-classes ((:linear :trigger-terms ((end-edge v g))))
  :hints (("Goal" :in-theory (enable graphp first-edge end-edge vertex-count)
           :use ((:instance neighbours-are-in-order
                  (i v) (xs (offsets g)) (bound (+ 1 (edge-count g))))
                 (:instance at-is-below (i v) (xs (offsets g)) (bound (+ 1 (edge-count g))))))))

; How many edges the vertices from V on have.
(defun edges-from (v g)
  (if (vertexp v g) (- (edge-count g) (first-edge v g)) 0))

(defun degree (v g)
  (nfix (- (end-edge v g) (first-edge v g))))

(defthm edges-from-bounds
  (implies (graphp g)
           (and (<= 0 (edges-from v g))
                (<= (edges-from v g) (edge-count g))))
  :rule-classes :linear
  :hints (("Goal" :use edges-run-forward)))

(defthm edges-from-a-vertex
  (implies (and (graphp g) (vertexp v g))
           (equal (+ (degree v g) (edges-from (+ 1 v) g)) (edges-from v g)))
  :rule-classes :linear
  :hints (("Goal" :use edges-run-forward :expand (end-edge v g))))

(in-theory (disable edges-from))

; The vertex below K that edge E leaves, or 0 if there is none.
(defun tail-below (k e g)
  (cond ((zp k) 0)
        ((<= (first-edge (- k 1) g) e) (- k 1))
        (t (tail-below (- k 1) e g))))

(defun tail (e g)
  (tail-below (vertex-count g) e g))

(local
 (defthm later-vertices-have-later-edges
   (implies (and (graphp g) (natp u) (vertexp v g) (< u v))
            (<= (end-edge u g) (first-edge v g)))
   :rule-classes nil
   :hints (("Goal" :induct (repeated v g) :in-theory (enable (:induction repeated)))
           ("Subgoal *1/2" :use (:instance edges-run-forward (v (- v 1)))
            :in-theory (enable end-edge)))))

(local
 (defthm tail-below-finds-the-tail
   (implies (and (leavesp e u g) (graphp g) (natp k) (< u k) (<= k (vertex-count g)))
            (equal (tail-below k e g) u))
   :hints (("Goal" :induct (tail-below k e g))
           (and stable-under-simplificationp
                '(:use (:instance later-vertices-have-later-edges (v (- k 1))))))))

(defthm edge-leaves-its-tail
  (implies (and (leavesp e u g) (graphp g))
           (equal (tail e g) u)))

(local
 (defthm tail-below-is-below
   (implies (< 0 k) (< (tail-below k e g) k))))

(defthm tail-is-a-vertex
  (implies (< 0 (vertex-count g))
           (< (tail e g) (vertex-count g))))

(in-theory (disable tail))
