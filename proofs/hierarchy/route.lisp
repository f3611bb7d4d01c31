; A route's path: the arcs by which the climbs met, unpacked.

(in-package "ACL2")
(include-book "climb")
(include-book "unpack")

; The two trails at the first vertex that gives the climb's cost.
(defun meeting (left right there back best trails h inf)
  (if (endp h)
      trails
    (let ((better (best-after left right (car h) there back best inf)))
      (meeting (at-after left (car h)) (at-after right (car h))
               (row-after t left (car h) there better inf)
               (row-after nil right (car h) back better inf)
               better
               (if (< better best) (cons (trail left there) (trail right back)) trails)
               (cdr h) inf))))

(defun joined (path rest)
  (cond ((not (listp path)) path)
        ((not (listp rest)) rest)
        (t (append path rest))))

; The way up is stacked whole, the highest arc first.
(defun stacked (trail)
  (and (consp trail) (append (stacked (cdr trail)) (list (car trail)))))

; The way down is stacked an arc at a time.
(defun descend (trail h)
  (and (consp trail)
       (joined (unpack (list (car trail)) (height h) h) (descend (cdr trail) h))))

(defun path-of (trails h)
  (joined (unpack (stacked (car trails)) (height h) h) (descend (cdr trails) h)))

(defun route (from to h inf)
  (path-of (meeting from to (first-row from) (first-row to) inf nil h inf) h))

(local
 (defthm joining-paths
   (implies (and (path-withp p a from by inf g) (path-withp q b by to inf g) (infp inf))
            (path-withp (joined p q) (plus a b inf) from to inf g))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable path-withp plus)))))

(local
 (defthm one-more-leg
   (implies (and (legsp stack from (arc-from arc) limit h)
                 (member arc (all-arcs h)) (< (arc-cost arc) limit)
                 (< (level (arc-to arc) h) (level (arc-from arc) h)))
            (legsp (append stack (list arc)) from (arc-to arc) limit h))
   :hints (("Goal" :in-theory (disable all-arcs)))))

(local
 (defthm cost-of-one-more-leg
   (implies (infp inf)
            (equal (cost-of-legs (append stack (list arc)) inf)
                   (plus (cost-of-legs stack inf) (arc-cost arc) inf)))))

; The trail of an exact cost leads between V and the END that climbed.
(local
 (defun leadsp (up trail cost v end h inf g)
   (or (<= (- inf 1) cost)
       (if up
           (and (legsp (stacked trail) end v (- inf 1) h)
                (equal (cost-of-legs (stacked trail) inf) cost))
         (path-withp (descend trail h) cost v end inf g)))))

(local
 (defun all-leadp (up row end h inf g)
   (or (endp row)
       (and (leadsp up (cddar row) (nfix (cadar row)) (caar row) end h inf g)
            (all-leadp up (cdr row) end h inf g)))))

(local
 (defun unpackablep (h inf g)
   (and (treep h) (all-foundedp (all-arcs h) (- inf 1) h (edge-arcs inf g) inf))))

(local
 (defthm an-offer-leads
   (implies (and (unpackablep h inf g) (infp inf) (natp cost)
                 (member arc (arcs up (record-of v h))) (equal (lower-end up arc) v)
                 (leadsp up trail cost v end h inf g))
            (leadsp up (cons arc trail) (plus cost (arc-cost arc) inf)
                    (higher-end up arc) end h inf g))
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable treep all-arcs joined legsp arc-of-a-record)
            :use (arc-of-a-record
                  arc-leads-to-a-lesser-level
                  (:instance plus-lowers-nothing (a cost) (b (arc-cost arc)))
                  (:instance unpacking-one-arc (limit (- inf 1)))
                  (:instance joining-paths
                   (p (unpack (list arc) (height h) h)) (a (arc-cost arc)) (from (arc-from arc))
                   (by v) (q (descend trail h)) (b cost) (to end)))))))

(local
 (defthm the-trails-join
   (implies (and (unpackablep h inf g) (infp inf) (natp a) (natp b)
                 (leadsp t ascent a v from h inf g) (leadsp nil descent b v to h inf g)
                 (< (plus a b inf) (- inf 1)))
            (path-withp (path-of (cons ascent descent) h) (plus a b inf) from to inf g))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable treep all-arcs joined legsp)
            :use (plus-lowers-nothing
                  (:instance unpack-is-right
                   (stack (stacked ascent)) (to v) (limit (- inf 1)) (room (height h)))
                  (:instance joining-paths
                   (p (unpack (stacked ascent) (height h) h)) (by v) (q (descend descent h))))))))

(local
 (defthm no-path-leads
   (leadsp up trail inf v end h inf g)))

(local
 (defthm the-first-row-leads
   (implies (infp inf) (all-leadp up (first-row end) end h inf g))
   :hints (("Goal" :in-theory (enable path-withp)))))

(local (in-theory (disable leadsp unpackablep path-of first-row higher-end lower-end
                           any-truth-is-up plus-commutes)))

(local
 (defthm a-known-trail-leads
   (implies (and (all-leadp up row end h inf g) (infp inf))
            (leadsp up (trail v row) (known v row inf) v end h inf g))))

(local
 (defthm offers-lead
   (implies (and (all-joinp up arcs v ancestors) (subsetp arcs (arcs up (record-of v h)))
                 (unpackablep h inf g) (infp inf) (natp cost)
                 (leadsp up trail cost v end h inf g) (all-leadp up row end h inf g))
            (all-leadp up (offer-arcs up cost trail arcs row inf) end h inf g))
   :hints (("Goal" :induct (offer-arcs up cost trail arcs row inf)))))

(local
 (defthm the-next-row-leads
   (implies (and (member record h) (unpackablep h inf g) (infp inf)
                 (all-joinp up (arcs up record) (vertex record) ancestors)
                 (all-leadp up row end h inf g))
            (all-leadp up (row-after up at record row best inf) end h inf g))
   :hints (("Goal" :do-not-induct t :expand (unpackablep h inf g) :use record-of-its-vertex)
           (and stable-under-simplificationp '(:in-theory (enable unpackablep))))))

(local
 (defun arrivesp (trails best from to h inf g)
   (or (<= (- inf 1) best) (path-withp (path-of trails h) best from to inf g))))

(local
 (defthm a-better-meeting-arrives
   (let ((better (best-after left right record there back best inf)))
     (implies (and (unpackablep h inf g) (infp inf) (natp best)
                   (all-leadp t there from h inf g) (all-leadp nil back to h inf g))
              (and (implies (< better best)
                            (arrivesp (cons (trail left there) (trail right back))
                                      better from to h inf g))
                   (implies (and (<= best better) (arrivesp trails best from to h inf g))
                            (arrivesp trails better from to h inf g)))))
   :hints (("Goal" :use (:instance the-trails-join
                         (v left) (ascent (trail left there)) (descent (trail left back))
                         (a (known left there inf)) (b (known left back inf)))))))

(local
 (defthm the-meeting-arrives
   (implies (and (unpackablep whole inf g) (subsetp h whole) (treep h) (infp inf) (natp best)
                 (all-leadp t there from whole inf g) (all-leadp nil back to whole inf g)
                 (arrivesp trails best from to whole inf g))
            (arrivesp (meeting left right there back best trails h inf)
                      (climb-on left right there back best h inf)
                      from to whole inf g))
   :rule-classes nil
   :hints (("Goal" :induct (meeting left right there back best trails h inf)
            :in-theory (disable arrivesp best-after row-after at-after all-joinp lineage)))))

(local
 (defthm fewer-are-founded
   (implies (and (all-foundedp arcs limit h edges inf) (<= less limit))
            (all-foundedp arcs less h edges inf))
   :hints (("Goal" :in-theory (disable foundedp)))))

(defthm route-is-right
  (let ((path (route from to h inf)))
    (implies (and (treep h) (all-foundedp (all-arcs h) limit h (edge-arcs inf g) inf)
                  (infp inf) (<= (- inf 1) limit) (< (climb from to h inf) (- inf 1)))
             (and (true-listp path)
                  (pathp path from to g)
                  (equal (path-cost path g) (climb from to h inf)))))
  :rule-classes nil
  :hints (("Goal"
           :do-not-induct t
           :in-theory (enable climb unpackablep path-withp)
           :use (:instance the-meeting-arrives
                 (whole h) (left from) (right to) (there (first-row from)) (back (first-row to))
                 (best inf) (trails nil)))))

(in-theory (disable route))
