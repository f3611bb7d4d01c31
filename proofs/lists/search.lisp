; The kernels find the right row, on lists.
;
; Every round keeps the sources at 0, each finite cost that of some path, and
; the edges of unmasked vertices relaxed. With an empty mask, that is all edges.

(in-package "ACL2")
(include-book "termination")

(defun set-each (vertices x xs)
  (if (endp vertices)
      xs
    (set-each (cdr vertices) x (update-nth (car vertices) x xs))))

(defun start-mask (sources g)
  (set-each sources 1 (repeated (vertex-count g) 0)))

(defun start-row (sources inf g)
  (set-each sources 0 (repeated (vertex-count g) inf)))

(defun-nx searched-row (sources inf g)
  (mv-nth 1 (rounds (vertex-count g) (start-mask sources g) (start-row sources inf g) inf g)))

(defthm nth-of-set-each
  (implies (and (all-belowp vertices n) (natp v))
           (equal (nth v (set-each vertices x xs))
                  (if (member v vertices) x (nth v xs))))
  :hints (("Goal" :induct (set-each vertices x xs))
          ("Subgoal *1/2" :cases ((member v (cdr vertices))))))

(defthm len-of-set-each
  (implies (all-belowp vertices (len xs))
           (equal (len (set-each vertices x xs)) (len xs))))

(defthm len-of-start-mask
  (implies (all-belowp sources (vertex-count g))
           (equal (len (start-mask sources g)) (vertex-count g))))

(local
 (defthm rowp-of-set-each
   (implies (and (rowp row inf g) (all-belowp sources (vertex-count g)) (infp inf))
            (rowp (set-each sources 0 row) inf g))))

(defthm rowp-of-start-row
  (implies (and (all-belowp sources (vertex-count g)) (infp inf))
           (rowp (start-row sources inf g) inf g))
  :hints (("Goal" :expand (rowp (repeated (vertex-count g) inf) inf g)
           :cases ((rowp (repeated (vertex-count g) inf) inf g)))))

(defthm start-state
  (implies (and (all-belowp sources (vertex-count g)) (vertexp v g) (infp inf))
           (and (iff (markedp v (start-mask sources g)) (member v sources))
                (equal (at v (start-row sources inf g))
                       (if (member v sources) 0 inf))))
  :hints (("Goal" :in-theory (enable markedp at))))

(in-theory (disable start-mask start-row))

(defun-sk unmasked-stablep (mask row inf g)
  (forall (u e)
    (implies (and (leavesp e u g) (not (markedp u mask)))
             (<= (at (head e g) row) (offer e u row inf g)))))

(in-theory (disable unmasked-stablep unmasked-stablep-necc))

(defthm start-is-zero
  (implies (and (all-belowp sources (vertex-count g)) (subsetp some sources) (infp inf))
           (zero-atp some (start-row sources inf g))))

(defthm start-is-sound
  (implies (and (all-belowp sources (vertex-count g)) (infp inf))
           (soundp (start-row sources inf g) sources inf g))
  :hints (("Goal" :in-theory (enable soundp))))

(defthm start-is-stable
  (implies (and (all-belowp sources (vertex-count g)) (infp inf) (graphp g))
           (unmasked-stablep (start-mask sources g) (start-row sources inf g) inf g))
  :hints (("Goal" :in-theory (enable unmasked-stablep offer))))

(defthm round-keeps-zero
  (implies (zero-atp sources row)
           (zero-atp sources (next-row mask row inf g))))

(defthm finite-offer-is-attained
  (implies (and (offeredp v c mask row inf g) (< c inf)
                (soundp row sources inf g) (infp inf))
           (attainedp c v sources inf g))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable offeredp)
           :use ((:instance soundp-necc (v (car (offeredp-witness v c mask row inf g))))
                 (:instance offer-is-attained
                  (u (car (offeredp-witness v c mask row inf g)))
                  (e (mv-nth 1 (offeredp-witness v c mask row inf g))))))))

(defthm round-keeps-a-cost-sound
  (let ((c (at v (next-row mask row inf g))))
    (implies (and (soundp row sources inf g) (graphp g) (infp inf) (vertexp v g) (< c inf))
             (attainedp c v sources inf g)))
  :hints (("Goal" :use (soundp-necc
                        fallen-cost-was-offered
                        (:instance finite-offer-is-attained
                         (c (at v (next-row mask row inf g))))))))

(defthm round-keeps-sound
  (implies (and (soundp row sources inf g) (graphp g) (infp inf))
           (soundp (next-row mask row inf g) sources inf g))
  :hints (("Goal" :expand (soundp (next-row mask row inf g) sources inf g))))

(defthm round-keeps-an-edge-stable
  (let ((row2 (next-row mask row inf g)))
    (implies (and (unmasked-stablep mask row inf g) (infp inf)
                  (leavesp e u g) (<= (at u row) (at u row2)))
             (<= (at (head e g) row2) (offer e u row2 inf g))))
  :hints (("Goal" :in-theory (enable offer)
           :use (unmasked-stablep-necc round-relaxes-masked-vertices))))

(defthm round-keeps-stable
  (implies (and (unmasked-stablep mask row inf g) (rowp row inf g) (infp inf))
           (unmasked-stablep (next-mask mask row inf g) (next-row mask row inf g) inf g))
  :hints (("Goal" :expand (unmasked-stablep (next-mask mask row inf g)
                                            (next-row mask row inf g) inf g))))

(defthm empty-mask-is-stable
  (implies (and (unmasked-stablep mask row inf g) (not (any-markedp mask)))
           (stablep row inf g))
  :hints (("Goal" :in-theory (enable stablep)
           :use (:instance unmasked-stablep-necc
                 (u (car (stablep-witness row inf g)))
                 (e (mv-nth 1 (stablep-witness row inf g)))))))

(defthm finished-rounds-are-right
  (mv-let (last-mask last-row) (rounds limit mask row inf g)
    (implies (and (graphp g) (infp inf) (rowp row inf g)
                  (zero-atp sources row)
                  (soundp row sources inf g)
                  (unmasked-stablep mask row inf g)
                  (not (any-markedp last-mask)))
             (right-rowp last-row sources inf g)))
  :hints (("Goal" :induct (rounds limit mask row inf g))))

(defthm searched-row-is-right
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g)))
           (right-rowp (searched-row sources inf g) sources inf g)))

(in-theory (disable searched-row))
