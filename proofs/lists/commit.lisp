; The commit kernel on lists. After relax, it completes a round.

(in-package "ACL2")
(include-book "round")
(include-book "arrays")

(defun committed-row (new old)
  (if (endp old)
      nil
    (cons (min (at 0 new) (at 0 old))
          (committed-row (cdr new) (cdr old)))))

(defun committed-mask (mask new old)
  (if (endp old)
      nil
    (cons (if (< (at 0 new) (at 0 old)) 1 (car mask))
          (committed-mask (cdr mask) (cdr new) (cdr old)))))

(defthm len-of-committed
  (and (equal (len (committed-row new old)) (len old))
       (equal (len (committed-mask mask new old)) (len old))))

(defthm committed-row-stays-below
  (implies (all-belowp old bound)
           (all-belowp (committed-row new old) bound))
  :hints (("Goal" :in-theory (enable at nth))))

(defthm committed-mask-is-bits
  (implies (and (all-belowp mask 2) (equal (len mask) (len old)))
           (all-belowp (committed-mask mask new old) 2)))

(defthm apply-minima-keeps-the-shape
  (implies (and (minimap minima g) (equal (len row) (vertex-count g))
                (all-belowp row bound) (< 0 bound))
           (and (equal (len (apply-minima minima row)) (len row))
                (all-belowp (apply-minima minima row) bound)))
  :rule-classes nil
  :hints (("Goal" :induct (apply-minima minima row))
          ("Subgoal *1/2" :use (:instance at-is-below (i (caar minima)) (xs row)))))

(defthm round-minima-ignore-earlier-bits
  (implies (and (natp v) (< v u))
           (equal (round-minima u (update-nth v bit mask) row inf g)
                  (round-minima u mask row inf g))))

(local
 (defthm committing-a-clear-mask
   (equal (committed-mask (repeated (len old) 0) new old)
          (fallen new old))
   :hints (("Goal" :in-theory (enable repeated)))))

(defthm commit-completes-the-mask
  (implies (equal n (len row))
           (equal (committed-mask (repeated n 0) (next-row mask row inf g) row)
                  (next-mask mask row inf g)))
  :hints (("Goal" :in-theory (enable next-mask))))

(local
 (defthm nth-of-committed-row
   (implies (< (nfix v) (len old))
            (equal (nth v (committed-row new old)) (min (at v new) (at v old))))
   :hints (("Goal" :in-theory (enable nth at)
            :induct (walk-together v new old) :expand (committed-row new old)))))

(defthm commit-completes-the-row
  (let ((new (next-row mask row inf g)))
    (implies (and (rowp row inf g) (graphp g) (infp inf))
             (equal (committed-row new row) new)))
  :hints (("Goal" :in-theory (e/d (nth-of-row) (rowp-of-next-row))
           :use (rowp-of-next-row
                 (:instance equal-by-nth
                  (xs (committed-row (next-row mask row inf g) row))
                  (ys (next-row mask row inf g)))))))
