; The kernels stop within one round per vertex, from any state.
;
; No offer is below the least masked cost. So a vertex that is unmasked and
; costs no more than that is settled for good, and each round settles at least
; the cheapest masked vertex.

(in-package "ACL2")
(include-book "round")

; The cheapest masked vertex below K, or NIL.
(defun cheapest (k mask row)
  (if (zp k)
      nil
    (let ((v (- k 1))
          (best (cheapest (- k 1) mask row)))
      (if (and (markedp v mask) (or (not best) (< (at v row) (at best row))))
          v
        best))))

(defthm cheapest-is-masked
  (let ((best (cheapest k mask row)))
    (implies best (and (natp best) (< best k) (markedp best mask))))
  :rule-classes nil)

(defthm cheapest-is-least
  (let ((best (cheapest k mask row)))
    (implies (and (markedp v mask) (natp v) (natp k) (< v k))
             (and best (<= (at best row) (at v row)))))
  :rule-classes nil)

(defun least-cost (mask row g)
  (at (cheapest (vertex-count g) mask row) row))

(defthm fallen-cost-is-not-below-the-least
  (let ((c (at v (next-row mask row inf g))))
    (implies (and (< c (at v row)) (natp v) (graphp g) (infp inf))
             (<= (least-cost mask row g) c)))
  :rule-classes :linear
  :hints (("Goal" :in-theory (enable offeredp)
           :use (fallen-cost-was-offered
                 (:instance cheapest-is-least
                  (k (vertex-count g))
                  (v (car (offeredp-witness v (at v (next-row mask row inf g))
                                            mask row inf g))))))))

(defthm cheapest-exists
  (implies (and (any-markedp mask) (equal (len mask) (vertex-count g)))
           (let ((best (cheapest (vertex-count g) mask row)))
             (and (vertexp best g)
                  (markedp best mask)
                  (equal (at best row) (least-cost mask row g)))))
  :rule-classes nil
  :hints (("Goal" :use (something-is-marked
                        (:instance cheapest-is-masked (k (vertex-count g)))
                        (:instance cheapest-is-least
                         (k (vertex-count g)) (v (first-marked mask)))))))

(in-theory (disable least-cost))

(defthm least-cost-never-falls
  (let ((mask2 (next-mask mask row inf g))
        (row2 (next-row mask row inf g)))
    (implies (and (any-markedp mask2) (rowp row inf g) (graphp g) (infp inf))
             (<= (least-cost mask row g) (least-cost mask2 row2 g))))
  :rule-classes nil
  :hints (("Goal" :use ((:instance cheapest-exists
                         (mask (next-mask mask row inf g))
                         (row (next-row mask row inf g)))
                        (:instance fallen-cost-is-not-below-the-least
                         (v (cheapest (vertex-count g)
                                      (next-mask mask row inf g)
                                      (next-row mask row inf g))))))))

(defun unsettled (k least mask row)
  (if (zp k)
      0
    (+ (if (or (markedp (- k 1) mask) (< least (at (- k 1) row))) 1 0)
       (unsettled (- k 1) least mask row))))

(defthm unsettled-is-at-most-all
  (implies (natp k) (<= (unsettled k least mask row) k))
  :rule-classes :linear)

(defthm masked-vertex-is-unsettled
  (implies (and (markedp v mask) (natp v) (natp k) (< v k))
           (< 0 (unsettled k least mask row)))
  :rule-classes nil)

(defthm round-settles-the-cheapest
  (implies (and (graphp g) (infp inf) (natp k)
                (natp best) (markedp best mask)
                (equal (at best row) (least-cost mask row g))
                (<= (least-cost mask row g) least))
           (<= (+ (if (< best k) 1 0)
                  (unsettled k least (next-mask mask row inf g) (next-row mask row inf g)))
               (unsettled k (least-cost mask row g) mask row)))
  :rule-classes nil
  :hints (("Goal" :induct (cheapest k mask row))
          (and stable-under-simplificationp
               '(:use (:instance fallen-cost-is-not-below-the-least (v (- k 1)))))))

(defun rounds-left (mask row g)
  (if (any-markedp mask)
      (unsettled (vertex-count g) (least-cost mask row g) mask row)
    0))

(defthm rounds-left-falls
  (implies (and (any-markedp mask) (equal (len mask) (vertex-count g))
                (rowp row inf g) (graphp g) (infp inf))
           (< (rounds-left (next-mask mask row inf g) (next-row mask row inf g) g)
              (rounds-left mask row g)))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t
           :use (cheapest-exists
                 least-cost-never-falls
                 (:instance masked-vertex-is-unsettled
                  (v (cheapest (vertex-count g) mask row))
                  (k (vertex-count g))
                  (least (least-cost mask row g)))
                 (:instance round-settles-the-cheapest
                  (k (vertex-count g))
                  (best (cheapest (vertex-count g) mask row))
                  (least (least-cost (next-mask mask row inf g)
                                     (next-row mask row inf g) g)))))))

(defthm enough-rounds-empty-the-mask
  (implies (and (equal (len mask) (vertex-count g))
                (rowp row inf g) (graphp g) (infp inf)
                (natp limit) (<= (rounds-left mask row g) limit))
           (not (any-markedp (car (rounds limit mask row inf g)))))
  :rule-classes nil
  :hints (("Goal" :induct (rounds limit mask row inf g)
           :in-theory (disable rounds-left))
          (and stable-under-simplificationp '(:use rounds-left-falls))))

(defthm rounds-empty-the-mask
  (implies (and (equal (len mask) (vertex-count g))
                (rowp row inf g) (graphp g) (infp inf))
           (not (any-markedp (car (rounds (vertex-count g) mask row inf g)))))
  :hints (("Goal" :use (:instance enough-rounds-empty-the-mask (limit (vertex-count g))))))
