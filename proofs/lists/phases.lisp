; The first and last phases of a stepped search, on lists.

(in-package "ACL2")
(include-book "cutoff")

(defun reset-row (mask inf)
  (if (endp mask)
      nil
    (cons (if (markedp 0 mask) 0 inf) (reset-row (cdr mask) inf))))

(local
 (defthm reset-row-of-marking
   (implies (< (nfix s) (len mask))
            (equal (reset-row (update-nth s 1 mask) inf)
                   (update-nth s 0 (reset-row mask inf))))
   :hints (("Goal" :in-theory (enable update-nth markedp nth)))))

(local
 (defthm reset-row-of-set-each
   (implies (all-belowp sources (len mask))
            (equal (reset-row (set-each sources 1 mask) inf)
                   (set-each sources 0 (reset-row mask inf))))
   :hints (("Goal" :induct (set-each sources 1 mask)))))

(local
 (defthm reset-row-of-zeros
   (equal (reset-row (repeated n 0) inf) (repeated n inf))
   :hints (("Goal" :in-theory (enable repeated markedp nth)))))

(defthm reset-gives-the-start-row
  (implies (all-belowp sources (vertex-count g))
           (equal (reset-row (start-mask sources g) inf) (start-row sources inf g)))
  :hints (("Goal" :in-theory (enable start-mask start-row))))

; ROW with INF for all that lies past LIMIT.
(defun trimmed (row limit inf)
  (if (endp row)
      nil
    (cons (if (< limit (at 0 row)) inf (car row)) (trimmed (cdr row) limit inf))))

(defthm len-of-trimmed
  (equal (len (trimmed row limit inf)) (len row)))

(defthm at-of-trimmed
  (implies (and (natp limit) (natp inf))
           (equal (at v (trimmed row limit inf))
                  (if (< limit (at v row)) inf (at v row))))
  :hints (("Goal" :in-theory (enable at nth) :induct (nth v row))))

(local
 (defthm trimmed-stays-below
   (implies (and (all-belowp row (+ 1 inf)) (natp inf))
            (all-belowp (trimmed row limit inf) (+ 1 inf)))))

(defthm rowp-of-trimmed
  (implies (and (rowp row inf g) (infp inf))
           (rowp (trimmed row limit inf) inf g))
  :hints (("Goal" :in-theory (enable rowp))))

(local
 (defthm nothing-to-trim
   (implies (and (all-belowp row (+ 1 inf)) (natp inf))
            (equal (trimmed row (+ -1 inf) inf) row))
   :hints (("Goal" :in-theory (enable at nth)))))

(defthm no-cutoff-trims-nothing
  (implies (and (rowp row inf g) (infp inf))
           (equal (trimmed row (+ -1 inf) inf) row))
  :hints (("Goal" :in-theory (enable rowp))))

(defthm trimmed-full-row-is-right
  (implies (and (fullp full sources closed inf g) (cutoffp cutoff))
           (right-row-underp (trimmed full (cutoff-limit cutoff inf) inf)
                             sources closed cutoff inf g))
  :hints (("Goal" :in-theory (enable agreep)
           :use (:instance right-row-under-is-agreement
                 (row (trimmed full (cutoff-limit cutoff inf) inf))))))

(defthm bending-keeps-the-start
  (and (equal (start-mask sources (bent closed g)) (start-mask sources g))
       (equal (start-row sources inf (bent closed g)) (start-row sources inf g)))
  :hints (("Goal" :in-theory (enable start-mask start-row))))
