; Sums that saturate, and what makes a cost right: some path has it, and no
; path has less.

(in-package "ACL2")
(include-book "../spec")

; INF is no path. Any other sum stops at INF - 1.
(defun plus (a b inf)
  (nfix (if (and (< a inf) (< b inf))
            (min (+ a b) (- inf 1))
          inf)))

(defthm infp-is-an-integer
  (implies (infp inf) (and (integerp inf) (< 1 inf)))
  :rule-classes (:compound-recognizer :forward-chaining))

(defthm plus-is-at-most-inf
  (implies (infp inf) (<= (plus a b inf) inf))
  :rule-classes :linear)

(defthm plus-commutes
  (equal (plus a b inf) (plus b a inf)))

(defthm plus-associates
  (implies (and (natp a) (natp b) (natp c) (infp inf))
           (and (equal (plus (plus a b inf) c inf) (plus a (plus b c inf) inf))
                (equal (plus b (plus a c inf) inf) (plus a (plus b c inf) inf)))))

(defthm plus-of-zero
  (implies (and (natp a) (infp inf))
           (equal (plus 0 a inf) (min a inf))))

(defthm plus-of-no-path
  (implies (and (<= inf a) (infp inf))
           (and (equal (plus a b inf) inf)
                (equal (plus b a inf) inf))))

(defthm plus-is-monotone
  (implies (and (<= a c) (<= b d) (natp a) (natp b) (natp c) (natp d) (infp inf))
           (<= (plus a b inf) (plus c d inf)))
  :rule-classes nil)

(defthm plus-lowers-nothing
  (implies (and (natp a) (natp b) (infp inf) (< (plus a b inf) inf))
           (and (<= a (plus a b inf)) (<= b (plus a b inf))))
  :rule-classes nil)

(defthm pathp-of-append
  (implies (and (pathp p from by g) (pathp q by to g))
           (pathp (append p q) from to g))
  :hints (("Goal" :in-theory (disable leavesp head))))

(defthm path-cost-of-append
  (equal (path-cost (append p q) g)
         (+ (path-cost p g) (path-cost q g))))

; C promises no path, or else there is one that costs C.
(defun-sk honestp (c from to inf g)
  (exists path
    (or (<= inf c)
        (and (pathp path from to g)
             (equal c (min (path-cost path g) (- inf 1)))))))

(in-theory (disable infp honestp honestp-suff))

(defthm no-path-is-honest
  (implies (<= inf c) (honestp c from to inf g))
  :hints (("Goal" :use honestp-suff)))

(defthm staying-is-honest
  (implies (infp inf) (honestp 0 v v inf g))
  :hints (("Goal" :use (:instance honestp-suff (c 0) (from v) (to v) (path nil)))))

(defthm sum-is-honest
  (implies (and (honestp a from by inf g) (honestp b by to inf g) (infp inf))
           (honestp (plus a b inf) from to inf g))
  :rule-classes nil
  :hints (("Goal"
           :expand ((honestp a from by inf g) (honestp b by to inf g))
           :use (:instance honestp-suff
                 (c (plus a b inf))
                 (path (append (honestp-witness a from by inf g)
                               (honestp-witness b by to inf g)))))))

(defun-sk unbeatenp (c from to inf g)
  (forall path
    (implies (pathp path from to g)
             (<= c (min (path-cost path g) (- inf 1))))))

(in-theory (disable unbeatenp unbeatenp-necc
                    some-path-suff some-path-costs-suff some-path-costs-less-suff
                    some-path some-path-costs some-path-costs-less))

(local
 (defthm unbeaten-by-the-specification
   (implies (unbeatenp c from to inf g)
            (and (not (some-path-costs-less c to (list from) g))
                 (implies (some-path to (list from) g) (< c inf))))
   :rule-classes nil
   :hints (("Goal"
            :in-theory (enable some-path some-path-costs-less)
            :use ((:instance unbeatenp-necc
                   (path (mv-nth 1 (some-path-witness to (list from) g))))
                  (:instance unbeatenp-necc
                   (path (mv-nth 1 (some-path-costs-less-witness c to (list from) g)))))))))

(defthm honest-and-unbeaten-is-right
  (implies (and (honestp c from to inf g) (unbeatenp c from to inf g)
                (natp c) (<= c inf) (infp inf))
           (right-costp c to (list from) inf g))
  :rule-classes nil
  :hints (("Goal"
           :in-theory (enable honestp)
           :use (unbeaten-by-the-specification
                 (:instance some-path-suff (v to) (sources (list from)) (s from)
                  (path (honestp-witness c from to inf g)))
                 (:instance some-path-costs-suff (v to) (sources (list from)) (s from)
                  (path (honestp-witness c from to inf g)))))))

(defthm unbeaten-is-least
  (implies (and (unbeatenp c from to inf g) (honestp d from to inf g) (<= c inf))
           (<= c d))
  :rule-classes nil
  :hints (("Goal"
           :in-theory (enable honestp)
           :use (:instance unbeatenp-necc (path (honestp-witness d from to inf g))))))

(in-theory (disable plus right-costp))
