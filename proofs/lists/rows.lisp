; A row is right exactly when its sources are 0, no edge lowers a cost, and
; each finite cost is that of some path. The search, the checker and recovery
; all reach the specification through this.

(in-package "ACL2")
(include-book "basics")

; Saturating addition: it stops at INF - 1, and leaves INF alone.
(defun plus (c w inf)
  (max c (min (+ c w) (- inf 1))))

; What edge E, which leaves U, offers its head.
(defun offer (e u row inf g)
  (plus (at u row) (weight e g) inf))

(defthm offer-is-natural
  (implies (infp inf) (natp (offer e u row inf g)))
  :rule-classes :type-prescription)

(defun zero-atp (sources row)
  (or (endp sources)
      (and (equal (at (car sources) row) 0)
           (zero-atp (cdr sources) row))))

(defthm source-is-zero
  (implies (and (zero-atp sources row) (member s sources))
           (equal (at s row) 0)))

(defun-sk stablep (row inf g)
  (forall (u e)
    (implies (leavesp e u g)
             (<= (at (head e g) row) (offer e u row inf g)))))

(defun-sk attainedp (c v sources inf g)
  (exists (s path)
    (and (member s sources)
         (pathp path s v g)
         (equal c (min (path-cost path g) (- inf 1))))))

(defun-sk soundp (row sources inf g)
  (forall v
    (implies (and (vertexp v g) (< (at v row) inf))
             (attainedp (at v row) v sources inf g))))

(in-theory (disable stablep stablep-necc attainedp attainedp-suff soundp soundp-necc))

(defthm pathp-of-append
  (implies (and (pathp p from via g) (pathp q via to g))
           (pathp (append p q) from to g)))

(defthm path-cost-of-append
  (equal (path-cost (append p q) g)
         (+ (path-cost p g) (path-cost q g))))

(defthm source-is-attained
  (implies (and (member s sources) (infp inf))
           (attainedp 0 s sources inf g))
  :hints (("Goal" :use (:instance attainedp-suff (c 0) (v s) (path nil)))))

(defthm attained-is-finite
  (implies (attainedp c v sources inf g) (< c inf))
  :rule-classes :forward-chaining
  :hints (("Goal" :in-theory (enable attainedp))))

(defthm offer-is-attained
  (implies (and (attainedp (at u row) u sources inf g) (leavesp e u g) (infp inf))
           (attainedp (offer e u row inf g) (head e g) sources inf g))
  :hints (("Goal"
           :expand (attainedp (at u row) u sources inf g)
           :use (:instance attainedp-suff
                 (c (offer e u row inf g))
                 (v (head e g))
                 (s (car (attainedp-witness (at u row) u sources inf g)))
                 (path (append (mv-nth 1 (attainedp-witness (at u row) u sources inf g))
                               (list e)))))))

(defthm no-path-beats-a-stable-row
  (implies (and (stablep row inf g) (pathp path u v g) (< (at u row) inf) (infp inf))
           (and (< (at v row) inf)
                (<= (at v row) (+ (at u row) (path-cost path g)))))
  :rule-classes nil
  :hints (("Goal" :induct (pathp path u v g))
          ("Subgoal *1/2" :use (:instance stablep-necc (e (car path))))))

; The three conditions make a row right.

(local
 (defthm stable-row-bounds-each-path
   (implies (and (stablep row inf g) (zero-atp sources row) (infp inf))
            (and (not (some-path-costs-less (at v row) v sources g))
                 (implies (some-path v sources g) (< (at v row) inf))))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (enable some-path some-path-costs-less)
            :use ((:instance no-path-beats-a-stable-row
                   (u (car (some-path-witness v sources g)))
                   (path (mv-nth 1 (some-path-witness v sources g))))
                  (:instance no-path-beats-a-stable-row
                   (u (car (some-path-costs-less-witness (at v row) v sources g)))
                   (path (mv-nth 1 (some-path-costs-less-witness (at v row) v sources g)))))))))

(local
 (defthm attained-cost-has-a-path
   (implies (attainedp c v sources inf g)
            (and (some-path v sources g)
                 (or (equal c (- inf 1)) (some-path-costs c v sources g))))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (enable attainedp)
            :use ((:instance some-path-suff
                   (s (car (attainedp-witness c v sources inf g)))
                   (path (mv-nth 1 (attainedp-witness c v sources inf g))))
                  (:instance some-path-costs-suff
                   (s (car (attainedp-witness c v sources inf g)))
                   (path (mv-nth 1 (attainedp-witness c v sources inf g)))))))))

(local
 (defthm conditions-give-a-right-cost
   (implies (and (rowp row inf g) (infp inf) (vertexp v g)
                 (zero-atp sources row) (stablep row inf g) (soundp row sources inf g))
            (right-costp (at v row) v sources inf g))
   :hints (("Goal" :use (stable-row-bounds-each-path
                         soundp-necc
                         (:instance attained-cost-has-a-path (c (at v row))))))))

(defthm conditions-give-a-right-row
  (implies (and (rowp row inf g) (infp inf)
                (zero-atp sources row) (stablep row inf g) (soundp row sources inf g))
           (right-rowp row sources inf g))
  :hints (("Goal" :in-theory (e/d (right-rowp right-costsp) (right-costp)))))

; A right row meets the three conditions.

(defthm right-row-is-a-row
  (implies (right-rowp row sources inf g) (rowp row inf g))
  :rule-classes :forward-chaining
  :hints (("Goal" :in-theory (enable right-rowp))))

(local
 (defthm right-cost-is-least
   (implies (and (right-costp c v sources inf g) (attainedp d v sources inf g) (infp inf)
                 (natp c) (<= c inf))
            (<= c d))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (enable attainedp)
            :use ((:instance some-path-suff
                   (s (car (attainedp-witness d v sources inf g)))
                   (path (mv-nth 1 (attainedp-witness d v sources inf g))))
                  (:instance some-path-costs-less-suff
                   (s (car (attainedp-witness d v sources inf g)))
                   (path (mv-nth 1 (attainedp-witness d v sources inf g)))))))))

(local
 (defthm right-cost-is-attained
   (implies (and (right-costp c v sources inf g) (natp c) (< c inf) (infp inf))
            (attainedp c v sources inf g))
   :hints (("Goal"
            :in-theory (enable some-path some-path-costs)
            :use ((:instance attainedp-suff
                   (s (car (some-path-witness v sources g)))
                   (path (mv-nth 1 (some-path-witness v sources g))))
                  (:instance some-path-costs-less-suff
                   (s (car (some-path-witness v sources g)))
                   (path (mv-nth 1 (some-path-witness v sources g))))
                  (:instance attainedp-suff
                   (s (car (some-path-costs-witness c v sources g)))
                   (path (mv-nth 1 (some-path-costs-witness c v sources g)))))))))

(in-theory (disable right-costp))

(defthm right-row-is-sound
  (implies (and (right-rowp row sources inf g) (infp inf))
           (soundp row sources inf g))
  :hints (("Goal" :in-theory (enable soundp right-rowp)
           :use (:instance right-costsp-necc (v (soundp-witness row sources inf g))))))

(defthm right-row-is-least
  (implies (and (right-rowp row sources inf g) (attainedp d v sources inf g)
                (vertexp v g) (infp inf))
           (<= (at v row) d))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable right-rowp)
           :use (right-costsp-necc (:instance right-cost-is-least (c (at v row)))))))

(local
 (defthm right-row-is-stable-at-an-edge
   (implies (and (right-rowp row sources inf g) (graphp g) (infp inf) (leavesp e u g))
            (<= (at (head e g) row) (offer e u row inf g)))
   :rule-classes nil
   :hints (("Goal" :use ((:instance soundp-necc (v u))
                         offer-is-attained
                         (:instance right-row-is-least
                          (v (head e g)) (d (offer e u row inf g))))))))

(defthm right-row-is-stable
  (implies (and (right-rowp row sources inf g) (graphp g) (infp inf))
           (stablep row inf g))
  :hints (("Goal" :in-theory (e/d (stablep) (offer))
           :use (:instance right-row-is-stable-at-an-edge
                 (u (car (stablep-witness row inf g)))
                 (e (mv-nth 1 (stablep-witness row inf g)))))))

(defthm subsetp-of-cons
  (implies (subsetp xs ys) (subsetp xs (cons y ys))))

(defthm subsetp-is-reflexive
  (subsetp xs xs))

(defthm right-row-is-zero-at-sources
  (implies (and (right-rowp row sources inf g) (infp inf)
                (all-belowp sources (vertex-count g))
                (subsetp some sources))
           (zero-atp some row))
  :hints (("Goal" :induct (zero-atp some row))
          ("Subgoal *1/3" :use (:instance right-row-is-least (v (car some)) (d 0)))))

; So there is one right row, and the three cases of RIGHT-COSTP exclude each other.

(local
 (defthm right-rows-agree
   (implies (and (right-rowp a sources inf g) (right-rowp b sources inf g)
                 (vertexp v g) (infp inf))
            (equal (at v a) (at v b)))
   :rule-classes nil
   :hints (("Goal" :use ((:instance soundp-necc (row a))
                         (:instance soundp-necc (row b))
                         (:instance right-row-is-least (row a) (d (at v b)))
                         (:instance right-row-is-least (row b) (d (at v a))))))))

(defthmd nth-of-row
  (implies (and (rowp row inf g) (vertexp v g))
           (equal (nth v row) (at v row)))
  :hints (("Goal" :in-theory (enable rowp nth-is-at))))

(defthm right-row-is-unique
  (implies (and (right-rowp a sources inf g) (right-rowp b sources inf g) (infp inf))
           (equal a b))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable nth-of-row)
           :use ((:instance equal-by-nth (xs a) (ys b))
                 (:instance right-rows-agree (v (first-difference a b)))))))

(defthm offer-bounds
  (implies (infp inf)
           (<= (at u row) (offer e u row inf g)))
  :rule-classes ((:linear :trigger-terms ((offer e u row inf g)))))

(in-theory (disable offer))
