; What "the right cost" means. The theorems say no more than this book does,
; so read it by eye. It holds definitions only.

(in-package "ACL2")

(defun at (i xs) (nfix (nth i xs)))

(defun all-belowp (xs bound)
  (declare (xargs :guard (integerp bound)))
  (if (atom xs)
      (null xs)
    (and (natp (car xs))
         (< (car xs) bound)
         (all-belowp (cdr xs) bound))))

(defun orderedp (xs)
  (or (endp (cdr xs))
      (and (<= (car xs) (cadr xs))
           (orderedp (cdr xs)))))

(defun occurrences (x xs)
  (cond ((endp xs) 0)
        ((equal x (car xs)) (+ 1 (occurrences x (cdr xs))))
        (t (occurrences x (cdr xs)))))

(defun-sk permutationp (xs ys)
  (forall x (equal (occurrences x xs) (occurrences x ys))))

; A graph is three lists: an offset per vertex, a head and a weight per edge.

(defun offsets (g) (first g))
(defun heads (g) (second g))
(defun weights (g) (third g))

(defun vertex-count (g) (len (offsets g)))
(defun edge-count (g) (len (heads g)))
(defun head (e g) (at e (heads g)))
(defun weight (e g) (at e (weights g)))

(defun graphp (g)
  (and (orderedp (offsets g))
       (all-belowp (offsets g) (+ 1 (edge-count g)))
       (all-belowp (heads g) (vertex-count g))
       (equal (len (weights g)) (edge-count g))))

(defun vertexp (v g) (and (natp v) (< v (vertex-count g))))

; The edges of a vertex run from its offset to the next, or to the last edge.

(defun first-edge (v g) (at v (offsets g)))

(defun end-edge (v g)
  (if (< (+ 1 v) (vertex-count g))
      (first-edge (+ 1 v) g)
    (edge-count g)))

(defun leavesp (e v g)
  (and (vertexp v g)
       (natp e)
       (<= (first-edge v g) e)
       (< e (end-edge v g))))

; A path is a list of edges, each leaving the head of the one before. Its cost
; is a true sum, with no bound.

(defun pathp (path from to g)
  (if (endp path)
      (equal from to)
    (and (leavesp (car path) from g)
         (pathp (cdr path) (head (car path) g) to g))))

(defun path-cost (path g)
  (if (endp path)
      0
    (+ (weight (car path) g) (path-cost (cdr path) g))))

(defun-sk some-path (v sources g)
  (exists (s path)
    (and (member s sources) (pathp path s v g))))

(defun-sk some-path-costs (c v sources g)
  (exists (s path)
    (and (member s sources) (pathp path s v g) (equal (path-cost path g) c))))

(defun-sk some-path-costs-less (c v sources g)
  (exists (s path)
    (and (member s sources) (pathp path s v g) (< (path-cost path g) c))))

; INF is the largest value of the cost word, such as 65535.

(defun infp (inf)
  (declare (xargs :guard t))
  (and (integerp inf) (<= 2 inf)))

(defun right-costp (c v sources inf g)
  (cond ((equal c inf)                  ; unreachable
         (not (some-path v sources g)))
        ((equal c (- inf 1))            ; saturated
         (and (some-path v sources g)
              (not (some-path-costs-less c v sources g))))
        (t                              ; exact
         (and (some-path-costs c v sources g)
              (not (some-path-costs-less c v sources g))))))

(defun-sk right-costsp (row sources inf g)
  (forall v
    (implies (vertexp v g)
             (right-costp (at v row) v sources inf g))))

(defun rowp (row inf g)
  (and (equal (len row) (vertex-count g))
       (all-belowp row (+ 1 inf))))

(defun right-rowp (row sources inf g)
  (and (rowp row inf g)
       (right-costsp row sources inf g)))

; Closed edges and a cutoff. CLOSED is a list of edges, and an open path takes
; none of them. A path gives its cost, or INF - 1 if that is less.

(defun open-pathp (path from to closed g)
  (and (pathp path from to g)
       (not (intersectp path closed))))

(defun path-gives (path inf g)
  (min (path-cost path g) (- inf 1)))

(defun-sk some-open-path-gives (c v sources closed inf g)
  (exists (s path)
    (and (member s sources) (open-pathp path s v closed g) (equal (path-gives path inf g) c))))

(defun-sk some-open-path-gives-less (c v sources closed inf g)
  (exists (s path)
    (and (member s sources) (open-pathp path s v closed g) (< (path-gives path inf g) c))))

; A cutoff is NIL for none. Its limit is the largest value that means "reached".

(defun cutoffp (cutoff)
  (declare (xargs :guard t))
  (or (null cutoff) (natp cutoff)))

(defun cutoff-limit (cutoff inf)
  (declare (xargs :guard (and (cutoffp cutoff) (infp inf))))
  (if cutoff (min cutoff (- inf 1)) (- inf 1)))

; Every value above the limit says the same: that no open path is within it.
(defun right-cost-underp (c v sources closed cutoff inf g)
  (let ((limit (cutoff-limit cutoff inf)))
    (if (<= c limit)
        (and (some-open-path-gives c v sources closed inf g)
             (not (some-open-path-gives-less c v sources closed inf g)))
      (not (some-open-path-gives-less (+ limit 1) v sources closed inf g)))))

(defun-sk right-costs-underp (row sources closed cutoff inf g)
  (forall v
    (implies (vertexp v g)
             (right-cost-underp (at v row) v sources closed cutoff inf g))))

(defun right-row-underp (row sources closed cutoff inf g)
  (and (rowp row inf g)
       (right-costs-underp row sources closed cutoff inf g)))
