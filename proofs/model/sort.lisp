; An in-place insertion sort of the source array, proved across Hardin's Bridge.

(in-package "ACL2")
(include-book "data")
(include-book "../bridge")

; Carry the source at I to its place among the sorted ones above it.
(defun sift (i data)
  (declare (xargs :stobjs data
                  :guard (natp i)
                  :measure (nfix (- (source-length data) i))))
  (if (and (mbt (natp i))
           (< (+ 1 i) (source-length data))
           (< (sourcei (+ 1 i) data) (sourcei i data)))
      (let* ((carried (sourcei i data))
             (data (update-sourcei i (sourcei (+ 1 i) data) data))
             (data (update-sourcei (+ 1 i) carried data)))
        (sift (+ 1 i) data))
    data))

(defthm sift-keeps-the-length
  (equal (len (source-of (sift i data))) (len (source-of data))))

(defun sort-loop (i data)
  (declare (xargs :stobjs data :guard (natp i)))
  (if (zp i)
      data
    (let ((data (sift (- i 1) data)))
      (sort-loop (- i 1) data))))

(defun sort-sources (data)
  (declare (xargs :stobjs data))
  (sort-loop (source-length data) data))

; The same sort on lists.

(defun insert (x xs)
  (if (and (consp xs) (< (car xs) x))
      (cons (car xs) (insert x (cdr xs)))
    (cons x xs)))

(defun insertion-sort (xs)
  (if (endp xs)
      nil
    (insert (car xs) (insertion-sort (cdr xs)))))

(defthm insertion-sort-is-ordered
  (orderedp (insertion-sort xs)))

(local
 (defthm occurrences-of-insert
   (equal (occurrences y (insert x xs)) (occurrences y (cons x xs)))))

(local
 (defthm occurrences-of-insertion-sort
   (equal (occurrences y (insertion-sort xs)) (occurrences y xs))))

(defthm insertion-sort-is-a-permutation
  (permutationp (insertion-sort xs) xs)
  :hints (("Goal" :in-theory (enable permutationp))))

; The crossing.

(local
 (defthm sift-keeps-earlier-sources
   (implies (and (natp j) (< j i))
            (equal (nth j (source-of (sift i data))) (nth j (source-of data))))))

(local
 (defthm sift-inserts
   (implies (and (natp i) (< i (len (source-of data))))
            (equal (nthcdr i (source-of (sift i data)))
                   (insert (nth i (source-of data)) (nthcdr (+ 1 i) (source-of data)))))
   :hints (("Goal" :induct (sift i data))
           ("Subgoal *1/2" :use (:instance nthcdr-opens (xs (source-of data))))
           ("Subgoal *1/1" :use (:instance nthcdr-opens (xs (source-of (sift i data))))))))

(defthm sort-sources-is-insertion-sort
  (implies (datap data)
           (equal (source-of (sort-sources data))
                  (insertion-sort (source-of data))))
  :hints (("Goal"
           :use (:instance
                 (:functional-instance
                  hardins-bridge
                  (cells (lambda (s) (source-of s)))
                  (visit sift)
                  (so-far (lambda (i s) (nthcdr i (source-of s))))
                  (combine insert)
                  (seed (lambda () nil))
                  (tail-loop sort-loop)
                  (list-loop insertion-sort))
                 (s data)))))

(in-theory (disable sort-sources))
