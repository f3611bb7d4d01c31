; A row is right under closed edges and a cutoff exactly when it agrees, up to
; the limit, with the right row of the bent graph. That row is called FULL here.

(in-package "ACL2")
(include-book "closed")
(include-book "search")

(defthm limit-is-natural
  (implies (and (cutoffp cutoff) (infp inf))
           (natp (cutoff-limit cutoff inf)))
  :rule-classes :type-prescription)

(defthm limit-is-finite
  (implies (infp inf) (< (cutoff-limit cutoff inf) inf))
  :rule-classes :linear)

(defthm limit-of-no-cutoff
  (equal (cutoff-limit nil inf) (- inf 1)))

(defun-sk agreep (row full limit g)
  (forall v
    (implies (and (vertexp v g) (or (<= (at v row) limit) (<= (at v full) limit)))
             (equal (at v row) (at v full)))))

(in-theory (disable cutoffp cutoff-limit agreep agreep-necc
                    some-open-path-gives some-open-path-gives-suff
                    some-open-path-gives-less some-open-path-gives-less-suff
                    right-costs-underp right-costs-underp-necc right-row-underp))

(defun fullp (full sources closed inf g)
  (and (right-rowp full sources inf (bent closed g)) (graphp g) (infp inf)))

(local
 (defthm no-open-path-beats-the-full-row
   (implies (and (fullp full sources closed inf g) (vertexp v g)
                 (member s sources) (open-pathp path s v closed g))
            (<= (at v full) (path-gives path inf g)))
   :rule-classes nil
   :hints (("Goal" :use ((:instance attainedp-suff (c (path-gives path inf g)) (g (bent closed g)))
                         (:instance right-row-is-least
                          (row full) (d (path-gives path inf g)) (g (bent closed g))))))))

(local
 (defthm an-open-path-gives-the-full-cost
   (implies (and (fullp full sources closed inf g) (vertexp v g) (< (at v full) inf))
            (some-open-path-gives (at v full) v sources closed inf g))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable attainedp)
            :use ((:instance soundp-necc (row full) (g (bent closed g)))
                  (:instance
                   (:theorem
                    (implies (and (fullp full sources closed inf g) (vertexp v g)
                                  (member s sources) (pathp path s v (bent closed g))
                                  (equal (at v full) (path-gives path inf g)))
                             (some-open-path-gives (at v full) v sources closed inf g)))
                   (s (car (attainedp-witness (at v full) v sources inf (bent closed g))))
                   (path (mv-nth 1 (attainedp-witness (at v full) v sources inf
                                                      (bent closed g)))))))
           ("Subgoal 1"
            :use ((:instance no-open-path-beats-the-full-row
                   (path (set-difference-equal path closed)))
                  (:instance some-open-path-gives-suff
                   (c (at v full)) (path (set-difference-equal path closed))))))))

(local
 (defthm open-paths-give-no-less
   (implies (and (fullp full sources closed inf g) (vertexp v g)
                 (some-open-path-gives c v sources closed inf g))
            (<= (at v full) c))
   :rule-classes nil
   :hints (("Goal" :in-theory (e/d (some-open-path-gives) (fullp open-pathp path-gives))
            :use (:instance no-open-path-beats-the-full-row
                  (s (car (some-open-path-gives-witness c v sources closed inf g)))
                  (path (mv-nth 1 (some-open-path-gives-witness c v sources closed inf g))))))))

(local
 (defthm giving-less-is-exceeding-the-full-cost
   (implies (and (fullp full sources closed inf g) (vertexp v g) (<= c inf))
            (iff (some-open-path-gives-less c v sources closed inf g)
                 (< (at v full) c)))
   :hints (("Goal" :in-theory (e/d (some-open-path-gives) (fullp open-pathp path-gives))
            :cases ((< (at v full) c)))
           ("Subgoal 2"
            :expand (some-open-path-gives-less c v sources closed inf g)
            :use (:instance no-open-path-beats-the-full-row
                  (s (car (some-open-path-gives-less-witness c v sources closed inf g)))
                  (path (mv-nth 1 (some-open-path-gives-less-witness c v sources closed inf g)))))
           ("Subgoal 1"
            :use (an-open-path-gives-the-full-cost
                  (:instance some-open-path-gives-less-suff
                   (s (car (some-open-path-gives-witness (at v full) v sources closed inf g)))
                   (path (mv-nth 1 (some-open-path-gives-witness (at v full) v
                                                                 sources closed inf g)))))))))

(defthm fullp-facts
  (implies (fullp full sources closed inf g)
           (and (right-rowp full sources inf (bent closed g))
                (rowp full inf g) (graphp g) (infp inf)))
  :rule-classes :forward-chaining
  :hints (("Goal" :in-theory (enable right-rowp))))

; There always is a full row, since the kernels find it. The macro reads the
; variables of the place that uses it.
(defmacro full-row ()
  '(searched-row sources inf (bent closed g)))

(defthm searched-row-is-full
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g)))
           (fullp (full-row) sources closed inf g)))

(in-theory (disable fullp))

(local
 (defthm right-cost-under-is-agreement
   (let ((limit (cutoff-limit cutoff inf)))
     (implies (and (fullp full sources closed inf g) (cutoffp cutoff) (vertexp v g) (natp c))
              (iff (right-cost-underp c v sources closed cutoff inf g)
                   (or (equal c (at v full))
                       (and (< limit c) (< limit (at v full)))))))
   :hints (("Goal" :use (an-open-path-gives-the-full-cost open-paths-give-no-less)))))

(in-theory (disable right-cost-underp))

(defthm right-row-under-is-agreement
  (implies (and (fullp full sources closed inf g) (cutoffp cutoff))
           (iff (right-row-underp row sources closed cutoff inf g)
                (and (rowp row inf g) (agreep row full (cutoff-limit cutoff inf) g))))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable right-row-underp)
           :cases ((right-costs-underp row sources closed cutoff inf g)))
          ("Subgoal 2"
           :expand (right-costs-underp row sources closed cutoff inf g)
           :use (:instance agreep-necc
                 (limit (cutoff-limit cutoff inf))
                 (v (right-costs-underp-witness row sources closed cutoff inf g))))
          ("Subgoal 1"
           :expand (agreep row full (cutoff-limit cutoff inf) g)
           :use (:instance right-costs-underp-necc
                 (v (agreep-witness row full (cutoff-limit cutoff inf) g))))))

(local
 (defthm agreement-with-no-cutoff
   (implies (and (rowp row inf g) (rowp full inf g) (infp inf))
            (iff (agreep row full (+ -1 inf) g) (equal row full)))
   :hints (("Goal" :cases ((equal row full)))
           ("Subgoal 2" :in-theory (enable nth-of-row)
            :use ((:instance equal-by-nth (xs row) (ys full))
                  (:instance agreep-necc (limit (- inf 1)) (v (first-difference row full)))))
           ("Subgoal 1" :in-theory (enable agreep)))))

(defthm plain-row-is-right-under-nothing
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g)))
           (iff (right-row-underp row sources nil nil inf g)
                (right-rowp row sources inf g)))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :in-theory (disable searched-row-is-full searched-row-is-right)
           :use (searched-row-is-right
                 (:instance searched-row-is-full (closed nil))
                 (:instance right-row-under-is-agreement
                  (full (searched-row sources inf g)) (closed nil) (cutoff nil))
                 (:instance right-row-is-unique (a row) (b (searched-row sources inf g)))))))
