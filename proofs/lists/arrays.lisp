; A loop from index I reads (NTHCDR I XS) and writes with OVERWRITE.

(in-package "ACL2")
(include-book "basics")

(local (in-theory (enable nth update-nth)))

(defthm nthcdr-of-zero
  (equal (nthcdr 0 xs) xs))

(defthm consp-of-nthcdr
  (iff (consp (nthcdr i xs)) (< (nfix i) (len xs)))
  :hints (("Goal" :induct (nthcdr i xs))))

(defthm car-of-nthcdr
  (equal (car (nthcdr i xs)) (nth i xs)))

(defthm cdr-of-nthcdr
  (implies (natp i)
           (equal (cdr (nthcdr i xs)) (nthcdr (+ 1 i) xs))))

(defthm at-of-nthcdr
  (equal (at 0 (nthcdr i xs)) (at i xs))
  :hints (("Goal" :in-theory (enable at))))

(defthm nthcdr-past-the-end
  (implies (and (true-listp xs) (<= (len xs) (nfix i)))
           (equal (nthcdr i xs) nil)))

(defthm nthcdr-of-earlier-update
  (implies (and (natp i) (natp j) (< j i))
           (equal (nthcdr i (update-nth j x xs)) (nthcdr i xs))))

(defthmd nthcdr-opens
  (implies (and (natp i) (< i (len xs)))
           (equal (nthcdr i xs) (cons (nth i xs) (nthcdr (+ 1 i) xs)))))

; Updates of a stobj's fields are kept in the order of the fields.
(defthm update-nth-in-order
  (implies (and (syntaxp (and (quotep i) (quotep j))) (natp i) (natp j) (< j i))
           (equal (update-nth i x (update-nth j y xs))
                  (update-nth j y (update-nth i x xs))))
  :rule-classes ((:rewrite :loop-stopper nil)))

(defun overwrite (i new xs)
  (if (endp new)
      xs
    (overwrite (+ 1 i) (cdr new) (update-nth i (car new) xs))))

(local (in-theory (disable nth update-nth nthcdr)))

(defthm len-of-overwrite
  (implies (and (natp i) (<= (+ i (len new)) (len xs)))
           (equal (len (overwrite i new xs)) (len xs))))

(defthm true-listp-of-overwrite
  (implies (true-listp xs) (true-listp (overwrite i new xs))))

(defthm all-belowp-of-overwrite
  (implies (and (all-belowp xs bound) (all-belowp new bound)
                (natp i) (<= (+ i (len new)) (len xs)))
           (all-belowp (overwrite i new xs) bound)))

(defthm nth-of-overwrite
  (implies (and (natp i) (natp j))
           (equal (nth j (overwrite i new xs))
                  (if (and (<= i j) (< j (+ i (len new))))
                      (nth (- j i) new)
                    (nth j xs))))
  :hints (("Goal" :induct (overwrite i new xs)
           :expand ((:free (k) (nth k new))))))

(defthm overwrite-everything
  (implies (and (true-listp new) (true-listp xs) (equal (len new) (len xs)))
           (equal (overwrite 0 new xs) new))
  :hints (("Goal" :use (:instance equal-by-nth (xs (overwrite 0 new xs)) (ys new)))))

(defthm all-belowp-weakens
  (implies (and (all-belowp xs low) (<= low high))
           (all-belowp xs high)))

(in-theory (disable nthcdr))
