; One round of the two kernels, on lists. Between rounds the updating costs
; equal the costs, so a round maps a mask and a row to the next pair.

(in-package "ACL2")
(include-book "minima")

(defun edge-minima (e u row inf g)
  (declare (xargs :measure (nfix (- (end-edge u g) e))))
  (if (and (natp e) (< e (end-edge u g)))
      (cons (cons (head e g) (offer e u row inf g))
            (edge-minima (+ 1 e) u row inf g))
    nil))

; The atomic minima that the masked vertices from U on ask for.
(defun round-minima (u mask row inf g)
  (declare (xargs :measure (nfix (- (vertex-count g) u))))
  (cond ((not (vertexp u g)) nil)
        ((markedp u mask)
         (append (edge-minima (first-edge u g) u row inf g)
                 (round-minima (+ 1 u) mask row inf g)))
        (t (round-minima (+ 1 u) mask row inf g))))

(defun next-row (mask row inf g)
  (apply-minima (round-minima 0 mask row inf g) row))

(defun fallen (new old)
  (if (endp old)
      nil
    (cons (if (< (at 0 new) (at 0 old)) 1 0)
          (fallen (cdr new) (cdr old)))))

(defun next-mask (mask row inf g)
  (fallen (next-row mask row inf g) row))

(defthm len-of-fallen
  (equal (len (fallen new old)) (len old)))

; An induction scheme, for the NTH of a list that is built from two.
(defun walk-together (v xs ys)
  (if (zp v) (list xs ys) (walk-together (- v 1) (cdr xs) (cdr ys))))

(defthm nth-of-fallen
  (equal (nth v (fallen new old))
         (and (< (nfix v) (len old))
              (if (< (at v new) (at v old)) 1 0)))
  :hints (("Goal" :in-theory (enable nth at)
           :induct (walk-together v new old) :expand (fallen new old))))

(defthm minimap-of-edge-minima
  (implies (and (graphp g) (infp inf) (< 0 (vertex-count g)))
           (minimap (edge-minima e u row inf g) g)))

(defthm minimap-of-round-minima
  (implies (and (graphp g) (infp inf))
           (minimap (round-minima u mask row inf g) g)))

; The minima are exactly the offers of the edges of masked vertices.

(local
 (defthm edge-makes-its-offer
   (implies (and (natp from) (natp e) (<= from e) (< e (end-edge u g)))
            (member (cons (head e g) (offer e u row inf g))
                    (edge-minima from u row inf g)))))

(local
 (defthm masked-vertex-makes-its-offers
   (implies (and (natp from) (<= from u) (leavesp e u g) (markedp u mask))
            (member (cons (head e g) (offer e u row inf g))
                    (round-minima from mask row inf g)))))

(defun-sk offeredp (v c mask row inf g)
  (exists (u e)
    (and (markedp u mask)
         (leavesp e u g)
         (equal v (head e g))
         (equal c (offer e u row inf g)))))

(in-theory (disable offeredp))

(local
 (defthm edge-minimum-is-offered
   (implies (and (member (cons v c) (edge-minima e u row inf g))
                 (markedp u mask) (vertexp u g) (<= (first-edge u g) e))
            (offeredp v c mask row inf g))
   :hints (("Goal" :induct (edge-minima e u row inf g))
           ("Subgoal *1/1" :use offeredp-suff))))

(local
 (defthm round-minimum-is-offered
   (implies (member (cons v c) (round-minima u mask row inf g))
            (offeredp v c mask row inf g))))

; All that later books know of a round.

(defthm rowp-of-next-row
  (implies (and (rowp row inf g) (graphp g) (infp inf))
           (rowp (next-row mask row inf g) inf g)))

(defthm round-never-raises
  (<= (at v (next-row mask row inf g)) (at v row))
  :rule-classes :linear)

(defthm round-relaxes-masked-vertices
  (implies (and (markedp u mask) (leavesp e u g) (infp inf))
           (<= (at (head e g) (next-row mask row inf g))
               (offer e u row inf g)))
  :rule-classes nil
  :hints (("Goal" :use (:instance each-minimum-holds
                        (v (head e g)) (c (offer e u row inf g))
                        (minima (round-minima 0 mask row inf g))))))

(defthm fallen-cost-was-offered
  (let ((c (at v (next-row mask row inf g))))
    (implies (and (< c (at v row)) (natp v) (graphp g) (infp inf))
             (offeredp v c mask row inf g)))
  :rule-classes nil
  :hints (("Goal" :use ((:instance some-minimum-wins
                         (minima (round-minima 0 mask row inf g)))
                        (:instance round-minimum-is-offered
                         (u 0) (c (at v (next-row mask row inf g))))))))

(defthm markedp-of-next-mask
  (equal (markedp v (next-mask mask row inf g))
         (and (< (nfix v) (len row))
              (< (at v (next-row mask row inf g)) (at v row))))
  :hints (("Goal" :in-theory (e/d (markedp) (next-row)))))

(local
 (defthm fallen-is-bits
   (all-belowp (fallen new old) 2)))

(defthm next-mask-is-bits
  (all-belowp (next-mask mask row inf g) 2))

(defthm len-of-next-mask
  (equal (len (next-mask mask row inf g)) (len row)))

(in-theory (disable next-row next-mask offeredp-suff))

; Rounds, until no vertex is masked or LIMIT of them have run.

(defun any-markedp (mask)
  (and (member 1 mask) t))

(defun rounds (limit mask row inf g)
  (if (or (zp limit) (not (any-markedp mask)))
      (mv mask row)
    (rounds (- limit 1) (next-mask mask row inf g) (next-row mask row inf g) inf g)))

(defthm nothing-is-marked
  (implies (not (any-markedp mask)) (not (markedp v mask)))
  :hints (("Goal" :in-theory (enable markedp nth))))

(defun first-marked (mask)
  (if (or (endp mask) (equal (car mask) 1)) 0 (+ 1 (first-marked (cdr mask)))))

(defthm something-is-marked
  (implies (any-markedp mask)
           (and (markedp (first-marked mask) mask)
                (< (first-marked mask) (len mask))))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable markedp nth))))

(in-theory (disable any-markedp))
