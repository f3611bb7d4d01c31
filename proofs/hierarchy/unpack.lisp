; Splitting shortcuts until each is an edge, as in core/src/image/unpack.rs.

(in-package "ACL2")
(include-book "tree")

; A shortcut's halves are in the record of its middle.
(defun first-half (arc h)
  (find-arc (arc-from arc) (middle arc) (arcs nil (record-of (middle arc) h))))

(defun second-half (arc h)
  (find-arc (middle arc) (arc-to arc) (arcs t (record-of (middle arc) h))))

; An arc is one of the EDGES, or costs what its halves do.
(defun foundedp (arc h edges inf)
  (if (shortcutp arc)
      (and (first-half arc h)
           (second-half arc h)
           (equal (arc-cost arc)
                  (plus (arc-cost (first-half arc h)) (arc-cost (second-half arc h)) inf)))
    (member-equal arc edges)))

; Those that cost less than LIMIT.
(defun all-foundedp (arcs limit h edges inf)
  (or (endp arcs)
      (and (or (<= limit (arc-cost (car arcs))) (foundedp (car arcs) h edges inf))
           (all-foundedp (cdr arcs) limit h edges inf))))

; How many more times an arc may split, which bounds the work that is left.
(defun splits (arc h)
  (if (shortcutp arc) (nfix (- (+ 1 (height h)) (level (middle arc) h))) 0))

(defun work (splits)
  (if (zp splits) 1 (* 3 (work (- splits 1)))))

(defun work-left (stack h)
  (if (endp stack) 0 (+ (work (splits (car stack) h)) (work-left (cdr stack) h))))

(defthm work-is-positive
  (posp (work splits))
  :rule-classes :type-prescription)

(local
 (defthm fewer-splits-are-less-work
   (implies (and (< a b) (natp a) (natp b))
            (<= (* 3 (work a)) (work b)))
   :rule-classes nil
   :hints (("Goal" :induct (work b)))))

(defthm splitting-leaves-less-work
  (implies (and (< (splits first h) (splits (car stack) h))
                (< (splits second h) (splits (car stack) h))
                (consp stack))
           (< (work-left (list* first second (cdr stack)) h) (work-left stack h)))
  :hints (("Goal"
           :in-theory (disable splits)
           :use ((:instance fewer-splits-are-less-work
                  (a (splits first h)) (b (splits (car stack) h)))
                 (:instance fewer-splits-are-less-work
                  (a (splits second h)) (b (splits (car stack) h)))))))

(defthm popping-leaves-less-work
  (implies (consp stack) (< (work-left (cdr stack) h) (work-left stack h))))

(in-theory (disable work-left splits))

; The edges of the arcs on a stack that has ROOM for so many, or a keyword. The
; second half takes a shortcut's place, and the first goes on top.
(defun unpack (stack room h)
  (declare (xargs :measure (work-left stack h)))
  (cond ((endp stack) nil)
        ((< room (len stack)) :overflow)
        ((not (shortcutp (car stack)))
         (let ((rest (unpack (cdr stack) room h)))
           (if (listp rest) (cons (arc-via (car stack)) rest) rest)))
        (t (let ((first (first-half (car stack) h))
                 (second (second-half (car stack) h)))
             (if (and first second
                      (< (splits first h) (splits (car stack) h))
                      (< (splits second h) (splits (car stack) h)))
                 (unpack (list* first second (cdr stack)) room h)
               :malformed)))))

; Legs are arcs that lead on from each other, each ending deeper than the next.
(defun legsp (stack from to limit h)
  (if (endp stack)
      (equal from to)
    (and (member-equal (car stack) (all-arcs h))
         (< (arc-cost (car stack)) limit)
         (equal (arc-from (car stack)) from)
         (or (endp (cdr stack))
             (< (level (arc-to (cadr stack)) h) (level (arc-to (car stack)) h)))
         (legsp (cdr stack) (arc-to (car stack)) to limit h))))

(defun cost-of-legs (stack inf)
  (if (endp stack) 0 (plus (arc-cost (car stack)) (cost-of-legs (cdr stack) inf) inf)))

(defthm founded-arc
  (implies (and (all-foundedp arcs limit h edges inf) (member arc arcs) (< (arc-cost arc) limit))
           (foundedp arc h edges inf))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable foundedp))))

(defthm the-halves
  (let ((first (first-half arc h))
        (second (second-half arc h)))
    (implies (and (treep h) first second)
             (and (member first (all-arcs h))
                  (member second (all-arcs h))
                  (equal (arc-from first) (arc-from arc))
                  (equal (arc-to first) (middle arc))
                  (equal (arc-from second) (middle arc))
                  (equal (arc-to second) (arc-to arc))
                  (< (level (arc-from arc) h) (level (middle arc) h))
                  (< (level (arc-to arc) h) (level (middle arc) h)))))
  :rule-classes nil
  :hints (("Goal"
           :do-not-induct t
           :in-theory (disable middle)
           :use ((:instance found-arc (from (arc-from arc)) (to (middle arc))
                  (arcs (arcs nil (record-of (middle arc) h))))
                 (:instance found-arc (from (middle arc)) (to (arc-to arc))
                  (arcs (arcs t (record-of (middle arc) h))))
                 (:instance arc-leads-to-a-lesser-level
                  (up nil) (v (middle arc)) (arc (first-half arc h)))
                 (:instance arc-leads-to-a-lesser-level
                  (up t) (v (middle arc)) (arc (second-half arc h)))))))

(in-theory (disable first-half second-half middle shortcutp))

(local
 (defthm legs-fit
   (implies (and (legsp stack from to limit h) (treep h) (consp stack))
            (<= (len stack) (level (arc-to (car stack)) h)))
   :rule-classes nil))

(local
 (defthm a-half-splits-less
   (implies (and (treep h) (foundedp half h edges inf) (shortcutp arc)
                 (or (equal (arc-from half) (middle arc)) (equal (arc-to half) (middle arc))))
            (< (splits half h) (splits arc h)))
   :rule-classes nil
   :hints (("Goal" :do-not-induct t :in-theory (enable splits)
            :use (:instance the-halves (arc half))))))

(local
 (defthm splitting-keeps-the-legs
   (let* ((first (first-half (car stack) h))
          (second (second-half (car stack) h))
          (split (list* first second (cdr stack))))
     (implies (and (treep h) (all-foundedp (all-arcs h) limit h edges inf)
                   (infp inf) (<= limit inf)
                   (legsp stack from to limit h) (consp stack) (shortcutp (car stack)))
              (and first second
                   (< (splits first h) (splits (car stack) h))
                   (< (splits second h) (splits (car stack) h))
                   (legsp split from to limit h)
                   (equal (cost-of-legs split inf) (cost-of-legs stack inf)))))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable foundedp treep all-arcs all-foundedp member-equal len
                                member-of-subset level-is-positive)
            :expand ((foundedp (car stack) h edges inf) (legsp stack from to limit h))
            :use ((:instance the-halves (arc (car stack)))
                  (:instance plus-lowers-nothing
                   (a (arc-cost (first-half (car stack) h)))
                   (b (arc-cost (second-half (car stack) h))))
                  (:instance founded-arc (arcs (all-arcs h)) (arc (car stack)))
                  (:instance founded-arc (arcs (all-arcs h)) (arc (first-half (car stack) h)))
                  (:instance founded-arc (arcs (all-arcs h)) (arc (second-half (car stack) h)))
                  (:instance a-half-splits-less (arc (car stack)) (half (first-half (car stack) h)))
                  (:instance a-half-splits-less
                   (arc (car stack)) (half (second-half (car stack) h))))))))

(defun path-withp (path cost from to inf g)
  (and (true-listp path)
       (pathp path from to g)
       (equal (min (path-cost path g) (- inf 1)) cost)))

(local
 (defthm taking-an-edge
   (implies (and (all-foundedp (all-arcs h) limit h (edge-arcs inf g) inf) (infp inf)
                 (legsp stack from to limit h) (consp stack) (not (shortcutp (car stack))))
            (and (legsp (cdr stack) (arc-to (car stack)) to limit h)
                 (implies (path-withp rest (cost-of-legs (cdr stack) inf)
                                      (arc-to (car stack)) to inf g)
                          (and (listp rest)
                               (path-withp (cons (arc-via (car stack)) rest)
                                           (cost-of-legs stack inf) from to inf g)))))
   :rule-classes nil
   :hints (("Goal"
            :do-not-induct t
            :in-theory (enable plus)
            :use ((:instance founded-arc
                   (arcs (all-arcs h)) (arc (car stack)) (edges (edge-arcs inf g)))
                  (:instance edge-arc-is-an-edge (arc (car stack))))))))

(local
 (defun along-the-stack (stack from h)
   (declare (xargs :measure (work-left stack h)))
   (cond ((endp stack) from)
         ((not (shortcutp (car stack))) (along-the-stack (cdr stack) (arc-to (car stack)) h))
         (t (let ((first (first-half (car stack) h))
                  (second (second-half (car stack) h)))
              (and first second
                   (< (splits first h) (splits (car stack) h))
                   (< (splits second h) (splits (car stack) h))
                   (along-the-stack (list* first second (cdr stack)) from h)))))))

(defthm unpack-is-right
  (implies (and (treep h) (all-foundedp (all-arcs h) limit h (edge-arcs inf g) inf)
                (infp inf) (<= limit inf) (<= (height h) room)
                (legsp stack from to limit h))
           (path-withp (unpack stack room h) (cost-of-legs stack inf) from to inf g))
  :rule-classes nil
  :hints (("Goal" :induct (along-the-stack stack from h))
          (and (equal (len (access clause-id id :case-lst)) 1)
               (< 1 (car (access clause-id id :case-lst)))
               '(:in-theory (disable path-withp legsp cost-of-legs treep all-arcs listp)
                 :expand (unpack stack room h)
                 :use (legs-fit
                       (:instance taking-an-edge (rest (unpack (cdr stack) room h)))
                       (:instance splitting-keeps-the-legs (edges (edge-arcs inf g))))))))

(defthm unpacking-one-arc
  (implies (and (treep h) (all-foundedp (all-arcs h) limit h (edge-arcs inf g) inf)
                (infp inf) (<= limit inf)
                (member arc (all-arcs h)) (< (arc-cost arc) limit))
           (path-withp (unpack (list arc) (height h) h)
                       (arc-cost arc) (arc-from arc) (arc-to arc) inf g))
  :rule-classes nil
  :hints (("Goal"
           :in-theory (disable path-withp unpack)
           :use (:instance unpack-is-right
                 (stack (list arc)) (from (arc-from arc)) (to (arc-to arc)) (room (height h))))))

(local
 (defthm founded-arc-is-honest
   (implies (and (treep h) (all-foundedp (all-arcs h) inf h (edge-arcs inf g) inf) (infp inf)
                 (member arc (all-arcs h)))
            (honestp (arc-cost arc) (arc-from arc) (arc-to arc) inf g))
   :hints (("Goal"
            :in-theory (disable unpack min)
            :use ((:instance unpacking-one-arc (limit inf))
                  (:instance honestp-suff
                   (c (arc-cost arc)) (from (arc-from arc)) (to (arc-to arc))
                   (path (unpack (list arc) (height h) h))))))))

(defthm founded-arcs-are-honest
  (implies (and (treep h) (all-foundedp (all-arcs h) inf h (edge-arcs inf g) inf) (infp inf)
                (subsetp arcs (all-arcs h)))
           (all-honestp arcs inf g))
  :hints (("Goal" :induct (len arcs))))

(in-theory (disable unpack path-withp))
