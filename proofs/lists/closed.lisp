; To close an edge is as good as to bend it into a loop at its tail, which
; shortens no path. Every edge keeps its number, and all that is proved of plain
; graphs holds of the bent one.

(in-package "ACL2")
(include-book "offsets")
(include-book "rows")

(defun bent-heads (e closed g)
  (declare (xargs :measure (nfix (- (edge-count g) e))))
  (if (and (natp e) (< e (edge-count g)))
      (cons (if (member e closed) (tail e g) (head e g))
            (bent-heads (+ 1 e) closed g))
    nil))

(defun bent (closed g)
  (if (endp closed)
      g
    (list (offsets g) (bent-heads 0 closed g) (weights g))))

(defthm nothing-closed-bends-nothing
  (equal (bent nil g) g))

(local
 (defthm len-of-bent-heads
   (implies (natp e)
            (equal (len (bent-heads e closed g)) (nfix (- (edge-count g) e))))))

(defthm bending-keeps-the-shape
  (and (equal (vertex-count (bent closed g)) (vertex-count g))
       (equal (edge-count (bent closed g)) (edge-count g))
       (equal (first-edge v (bent closed g)) (first-edge v g))
       (equal (weight e (bent closed g)) (weight e g)))
  :hints (("Goal" :in-theory (enable vertex-count edge-count first-edge weight))))

(local
 (defthm bent-heads-are-vertices
   (implies (graphp g)
            (all-belowp (bent-heads e closed g) (vertex-count g)))))

(defthm graphp-of-bent
  (implies (graphp g) (graphp (bent closed g)))
  :hints (("Goal" :in-theory (e/d (graphp vertex-count edge-count) (bent-heads-are-vertices))
           :use (:instance bent-heads-are-vertices (e 0)))))

(local (defun count-across (i e) (if (zp i) e (count-across (- i 1) (+ 1 e)))))

(local
 (defthm nth-of-bent-heads
   (implies (and (natp i) (natp e) (< (+ e i) (edge-count g)))
            (equal (nth i (bent-heads e closed g))
                   (if (member (+ e i) closed) (tail (+ e i) g) (head (+ e i) g))))
   :hints (("Goal" :induct (count-across i e) :in-theory (enable nth)
            :expand (bent-heads e closed g)))))

(defthm head-of-bent
  (implies (and (natp e) (< e (edge-count g)))
           (equal (head e (bent closed g))
                  (if (member e closed) (tail e g) (head e g))))
  :hints (("Goal" :in-theory (enable at) :expand (:free (a b c) (head e (list a b c))))))

(in-theory (disable bent))

(defthm bending-keeps-the-ends
  (equal (end-edge v (bent closed g)) (end-edge v g))
  :hints (("Goal" :in-theory (enable end-edge))))

(defthm bending-keeps-the-rest
  (and (equal (leavesp e v (bent closed g)) (leavesp e v g))
       (equal (offer e u row inf (bent closed g)) (offer e u row inf g))
       (equal (rowp row inf (bent closed g)) (rowp row inf g)))
  :hints (("Goal" :in-theory (enable leavesp offer rowp))))

(defthm bending-keeps-path-costs
  (equal (path-cost path (bent closed g)) (path-cost path g)))

(defthm leaving-edge-is-in-bounds
  (implies (and (leavesp e u g) (graphp g))
           (< e (edge-count g)))
  :rule-classes :forward-chaining)

; An open path is a path of the bent graph. A path of the bent graph, less its
; closed edges, is an open path that costs no more.

(defthm open-path-survives-bending
  (implies (and (graphp g) (not (intersectp path closed)))
           (equal (pathp path u v (bent closed g)) (pathp path u v g))))

(defthm bent-path-straightens
  (implies (and (graphp g) (pathp path u v (bent closed g)))
           (pathp (set-difference-equal path closed) u v g))
  :hints (("Goal" :induct (pathp path u v (bent closed g)))))

(defthm straightened-path-is-open
  (not (intersectp-equal (set-difference-equal path closed) closed)))

(defthm straightened-path-costs-no-more
  (<= (path-cost (set-difference-equal path closed) g) (path-cost path g))
  :rule-classes :linear)
