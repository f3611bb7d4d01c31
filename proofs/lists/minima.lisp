; Atomic minima, each a pair (vertex . cost), may be applied in any order.

(in-package "ACL2")
(include-book "rows")

(defun apply-minima (minima row)
  (if (endp minima)
      row
    (let ((v (caar minima)) (c (cdar minima)))
      (apply-minima (cdr minima)
                    (if (< c (at v row)) (update-nth v c row) row)))))

(defun minimap (minima g)
  (or (endp minima)
      (and (vertexp (caar minima) g)
           (natp (cdar minima))
           (minimap (cdr minima) g))))

(defthm minimap-of-append
  (equal (minimap (append xs ys) g)
         (and (minimap xs g) (minimap ys g))))

(defthm apply-minima-of-append
  (equal (apply-minima (append xs ys) row)
         (apply-minima ys (apply-minima xs row))))

(defthm rowp-of-apply-minima
  (implies (and (rowp row inf g) (minimap minima g) (infp inf))
           (rowp (apply-minima minima row) inf g)))

; These three fix each entry of the result, and none of them mentions order.

(defthm minima-never-raise
  (<= (at v (apply-minima minima row)) (at v row))
  :rule-classes :linear
  :hints (("Goal" :induct (apply-minima minima row))
          (and stable-under-simplificationp '(:in-theory (enable at nth)))))

(defthm each-minimum-holds
  (implies (and (member (cons v c) minima) (natp c))
           (<= (at v (apply-minima minima row)) c))
  :rule-classes nil)

(defthm some-minimum-wins
  (let ((c (at v (apply-minima minima row))))
    (implies (and (minimap minima g) (natp v) (not (equal c (at v row))))
             (member (cons v c) minima)))
  :rule-classes nil)

(local
 (defthm member-of-subset
   (implies (and (subsetp xs ys) (member x xs)) (member x ys))))

(local
 (defthm minimap-of-subset
   (implies (and (subsetp xs ys) (minimap ys g)) (minimap xs g))))

(local
 (defthm more-minima-go-lower
   (implies (and (subsetp xs ys) (minimap xs g) (natp v))
            (<= (at v (apply-minima ys row)) (at v (apply-minima xs row))))
   :rule-classes nil
   :hints (("Goal" :do-not-induct t
            :use ((:instance some-minimum-wins (minima xs))
                  (:instance each-minimum-holds
                   (minima ys) (c (at v (apply-minima xs row)))))))))

; Repeats do no harm either: only the set of minima counts.
(defthm same-minima-give-the-same-row
  (implies (and (subsetp xs ys) (subsetp ys xs)
                (minimap ys g) (rowp row inf g) (infp inf))
           (equal (apply-minima xs row) (apply-minima ys row)))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t
           :in-theory (e/d (nth-of-row) (rowp-of-apply-minima))
           :use ((:instance rowp-of-apply-minima (minima xs))
                 (:instance rowp-of-apply-minima (minima ys))
                 (:instance equal-by-nth
                  (xs (apply-minima xs row)) (ys (apply-minima ys row)))
                 (:instance more-minima-go-lower
                  (v (first-difference (apply-minima xs row) (apply-minima ys row))))
                 (:instance more-minima-go-lower (xs ys) (ys xs)
                  (v (first-difference (apply-minima xs row) (apply-minima ys row))))))))

(local
 (defthm occurs-if-member
   (iff (equal (occurrences x xs) 0) (not (member x xs)))))

(local
 (defthm permutation-has-the-same-members
   (implies (permutationp xs ys)
            (and (implies (member x xs) (member x ys))
                 (implies (member x ys) (member x xs))))
   :hints (("Goal" :in-theory (disable occurs-if-member)
            :use (permutationp-necc occurs-if-member (:instance occurs-if-member (xs ys)))))))

(local
 (defthm permutation-has-the-same-subsets
   (implies (permutationp xs ys)
            (and (implies (subsetp zs xs) (subsetp zs ys))
                 (implies (subsetp zs ys) (subsetp zs xs))))
   :rule-classes nil))

(defthm permuted-minima-give-the-same-row
  (implies (and (permutationp xs ys) (minimap ys g) (rowp row inf g) (infp inf))
           (and (minimap xs g)
                (equal (apply-minima xs row) (apply-minima ys row))))
  :rule-classes nil
  :hints (("Goal" :use (same-minima-give-the-same-row
                        (:instance permutation-has-the-same-subsets (zs xs))
                        (:instance permutation-has-the-same-subsets (zs ys))))))
