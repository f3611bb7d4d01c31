; Lists used as arrays, and what a valid graph guarantees.

(in-package "ACL2")
(include-book "../spec")

(defthm cancel-sum
  (and (equal (+ x (- x) y) (fix y))
       (equal (+ (- x) x y) (fix y))))

(defthm fold-constants
  (implies (syntaxp (and (quotep a) (quotep b)))
           (equal (+ a b x) (+ (+ a b) x))))

(defthm len-is-zero
  (equal (equal (len xs) 0) (atom xs)))

(defthm member-of-append
  (iff (member x (append xs ys))
       (or (member x xs) (member x ys))))

(defthm at-of-update-nth
  (equal (at i (update-nth j x xs))
         (if (equal (nfix i) (nfix j)) (nfix x) (at i xs))))

(defthm update-nth-keeps-the-length
  (implies (< (nfix i) (len xs))
           (equal (len (update-nth i x xs)) (len xs))))

(defthm update-nth-twice
  (equal (update-nth i x (update-nth i y xs))
         (update-nth i x xs)))

(defthm update-nth-with-itself
  (implies (and (natp i) (< i (len xs)) (equal x (nth i xs)))
           (equal (update-nth i x xs) xs)))

(defthm all-belowp-is-a-list
  (implies (all-belowp xs bound) (true-listp xs))
  :rule-classes :forward-chaining)

(defthm all-belowp-of-update-nth
  (implies (and (all-belowp xs bound) (natp x) (< x bound) (< (nfix i) (len xs)))
           (all-belowp (update-nth i x xs) bound)))

(defthm at-is-below
  (implies (and (all-belowp xs bound) (< 0 bound))
           (< (at i xs) bound))
  :rule-classes nil)

(defthmd nth-is-at
  (implies (and (all-belowp xs bound) (< (nfix i) (len xs)))
           (equal (nth i xs) (at i xs))))

; Two lists are equal if they agree at the one index that this finds.

(defun first-difference (xs ys)
  (if (and (consp xs) (equal (car xs) (car ys)))
      (+ 1 (first-difference (cdr xs) (cdr ys)))
    0))

(defthm equal-by-nth
  (let ((i (first-difference xs ys)))
    (implies (and (true-listp xs)
                  (true-listp ys)
                  (equal (len xs) (len ys))
                  (implies (< i (len xs)) (equal (nth i xs) (nth i ys))))
             (equal xs ys)))
  :rule-classes nil)

(defun repeated (n x)
  (if (zp n) nil (cons x (repeated (- n 1) x))))

(defthm len-of-repeated
  (equal (len (repeated n x)) (nfix n)))

(local (defun count-both-down (i n)
         (if (or (zp i) (zp n)) nil (count-both-down (- i 1) (- n 1)))))

(defthm nth-of-repeated
  (equal (nth i (repeated n x))
         (if (< (nfix i) (nfix n)) x nil))
  :hints (("Goal" :induct (count-both-down i n) :expand (repeated n x))))

(defthm all-belowp-of-repeated
  (implies (and (natp x) (< x bound))
           (all-belowp (repeated n x) bound)))

; A set of vertices is a list of bits.

(defun markedp (v bits) (equal (nth v bits) 1))

(defthm markedp-of-update-nth
  (equal (markedp i (update-nth j bit bits))
         (if (equal (nfix i) (nfix j)) (equal bit 1) (markedp i bits))))

(defthm markedp-of-zeros
  (not (markedp v (repeated n 0))))

(defun unmarked-count (bits)
  (if (endp bits)
      0
    (+ (if (equal (car bits) 1) 0 1) (unmarked-count (cdr bits)))))

(defthm unmarked-count-of-zeros
  (equal (unmarked-count (repeated n 0)) (nfix n)))

(defthm unmarked-count-of-marking
  (implies (and (not (markedp v bits)) (< (nfix v) (len bits)))
           (equal (unmarked-count (update-nth v 1 bits))
                  (- (unmarked-count bits) 1))))

(defthm unmarked-count-is-positive
  (implies (and (not (markedp v bits)) (< (nfix v) (len bits)))
           (< 0 (unmarked-count bits)))
  :rule-classes :linear)

(defthm infp-is-an-integer
  (implies (infp inf) (and (integerp inf) (< 1 inf)))
  :rule-classes (:compound-recognizer :forward-chaining))

(defthm row-is-a-list
  (implies (rowp row inf g) (true-listp row))
  :rule-classes :forward-chaining)

(defthm len-of-row
  (implies (rowp row inf g) (equal (len row) (vertex-count g))))

(defthm cost-is-at-most-inf
  (implies (and (rowp row inf g) (infp inf))
           (<= (at v row) inf))
  :rule-classes ((:linear :trigger-terms ((at v row))))
  :hints (("Goal" :use (:instance at-is-below (i v) (xs row) (bound (+ 1 inf))))))

(defthm rowp-of-update-nth
  (implies (and (rowp row inf g) (vertexp v g) (natp c) (<= c inf))
           (rowp (update-nth v c row) inf g)))

(defthm end-edge-is-in-bounds
  (implies (graphp g)
           (<= (end-edge v g) (edge-count g)))
  :rule-classes :linear
  :hints (("Goal" :use (:instance at-is-below (i (+ 1 v)) (xs (offsets g))
                                  (bound (+ 1 (edge-count g)))))))

(defthm head-is-a-vertex
  (implies (and (graphp g) (< 0 (vertex-count g)))
           (< (head e g) (vertex-count g)))
  :rule-classes :linear
  :hints (("Goal" :use (:instance at-is-below (i e) (xs (heads g))
                                  (bound (vertex-count g))))))

(defthm leavesp-bounds
  (implies (leavesp e v g)
           (and (natp v) (< v (vertex-count g))
                (natp e) (<= (first-edge v g) e) (< e (end-edge v g))))
  :rule-classes :forward-chaining)

(defthm leavesp-from-bounds
  (implies (and (vertexp v g) (natp e) (<= (first-edge v g) e) (< e (end-edge v g)))
           (leavesp e v g)))

(defthm member-is-below
  (implies (and (member x xs) (all-belowp xs bound))
           (and (natp x) (< x bound)))
  :rule-classes :forward-chaining)

(in-theory (disable nth update-nth (:definition repeated) at markedp
                    infp rowp graphp leavesp
                    vertex-count edge-count head weight first-edge end-edge
                    some-path some-path-suff
                    some-path-costs some-path-costs-suff
                    some-path-costs-less some-path-costs-less-suff
                    right-costsp right-costsp-necc right-rowp
                    permutationp permutationp-necc))
