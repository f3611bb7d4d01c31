; The checker accepts a row exactly when it is right, on lists and in one go.

(in-package "ACL2")
(include-book "tight")
(include-book "cutoff")

; The checker passes over an edge that is closed, or that offers more than LIMIT.
(defun countsp (e u closed limit row inf g)
  (and (not (member e closed)) (<= (offer e u row inf g) limit)))

; Flood tight edges from the sources in TODO. STACK holds marked vertices whose
; edges are yet to be examined, ROOM of them at most, and the edges from E to END
; are those left of U. Returns a flaw or NIL, and the marks.
(defun flood (e end u todo stack marks room closed limit row inf g)
  (declare (xargs :measure (two-part-measure
                            (+ (* 2 (unmarked-count marks)) (len stack) (len todo))
                            (- end e))))
  (cond ((and (natp e) (natp end) (< e end))
         (let ((v (head e g))
               (c (offer e u row inf g))
               (counts (countsp e u closed limit row inf g)))
           (cond ((and counts (< c (at v row))) (mv (list :improvable e) marks))
                 ((not (and counts (equal c (at v row)) (freshp v marks)))
                  (flood (+ 1 e) end u todo stack marks room closed limit row inf g))
                 ((<= room (len stack)) (mv '(:overflow) marks))
                 (t (flood (+ 1 e) end u todo (cons v stack) (update-nth v 1 marks)
                           room closed limit row inf g)))))
        ((consp stack)
         (flood (first-edge (car stack) g) (end-edge (car stack) g) (car stack)
                todo (cdr stack) marks room closed limit row inf g))
        ((endp todo) (mv nil marks))
        ((not (freshp (car todo) marks))
         (flood e end u (cdr todo) stack marks room closed limit row inf g))
        ((<= room 0) (mv '(:overflow) marks))
        (t (flood e end u (cdr todo) (list (car todo)) (update-nth (car todo) 1 marks)
                  room closed limit row inf g))))

(defun source-flaw (sources row)
  (cond ((endp sources) nil)
        ((equal (at (car sources) row) 0) (source-flaw (cdr sources) row))
        (t (list :source-not-zero (car sources)))))

; Looks from V on for reached vertices that are not marked. It blames the first
; of the cheapest, BEST so far, since another may be right but lie past a wrong one.
(defun audit (v best marks limit row g)
  (declare (xargs :measure (nfix (- (vertex-count g) v))))
  (cond ((not (vertexp v g)) (and best (list :unfounded best)))
        ((and (<= (at v row) limit)
              (not (markedp v marks))
              (or (not best) (< (at v row) (at best row))))
         (audit (+ 1 v) v marks limit row g))
        (t (audit (+ 1 v) best marks limit row g))))

; These macros read the variables of the place that uses them.
(defmacro rest-of-flood ()
  '(flood e end u todo stack marks room closed limit row inf g))

(defmacro whole-flood ()
  '(flood 0 0 0 sources nil (repeated (vertex-count g) 0) room closed limit row inf g))

(defun first-flaw (row sources room closed limit inf g)
  (or (source-flaw sources row)
      (mv-let (flaw marks) (whole-flood)
        (or flaw (audit 0 nil marks limit row g)))))

(defthm source-flaw-meaning
  (iff (source-flaw sources row) (not (zero-atp sources row))))

(local
 (defthm audit-keeps-a-suspect
   (implies best (audit v best marks limit row g))))

(local
 (defthm audit-misses-nothing
   (implies (and (not (audit from best marks limit row g))
                 (natp from) (<= from v) (vertexp v g) (<= (at v row) limit))
            (markedp v marks))))

; What a flood that ends without a flaw has done.

(defun examinedp (f x marks closed limit row inf g)
  (implies (countsp f x closed limit row inf g)
           (and (<= (at (head f g) row) (offer f x row inf g))
                (or (not (equal (at (head f g) row) (offer f x row inf g)))
                    (markedp (head f g) marks)))))

(local
 (defthm flood-examines-marked-vertices
   (mv-let (flaw last-marks) (rest-of-flood)
     (implies (and (graphp g) (equal (len marks) (vertex-count g)) (natp e) (natp end)
                   (leavesp f x g) (not flaw) (markedp x last-marks)
                   (countsp f x closed limit row inf g)
                   (or (not (markedp x marks))
                       (member x stack)
                       (and (equal x u) (<= e f) (< f end))
                       (examinedp f x marks closed limit row inf g)))
              (examinedp f x last-marks closed limit row inf g)))
   :rule-classes nil
   :hints (("Goal" :induct (rest-of-flood) :in-theory (disable countsp)))))

(local
 (defthm flood-marks-the-sources
   (mv-let (flaw last-marks) (rest-of-flood)
     (implies (and (not flaw) (natp s) (< s (len marks))
                   (or (member s todo) (markedp s marks)))
              (markedp s last-marks)))
   :hints (("Goal" :induct (rest-of-flood) :in-theory (disable countsp)))))

; Whatever the flood has in hand is reached, and has the cost of some open path.

(defun foundedp (v sources closed limit row inf g)
  (and (<= (at v row) limit)
       (attainedp (at v row) v sources inf (bent closed g))))

(defun all-foundedp (vertices sources closed limit row inf g)
  (or (endp vertices)
      (and (vertexp (car vertices) g)
           (foundedp (car vertices) sources closed limit row inf g)
           (all-foundedp (cdr vertices) sources closed limit row inf g))))

(defun in-handp (e end u todo stack sources closed limit row inf g)
  (and (graphp g) (infp inf)
       (all-foundedp todo sources closed limit row inf g)
       (all-foundedp stack sources closed limit row inf g)
       (or (<= end e)
           (and (all-foundedp (list u) sources closed limit row inf g)
                (<= (first-edge u g) e)
                (equal end (end-edge u g))))))

(local
 (defthm tight-edge-founds-its-head
   (implies (and (countsp e u closed limit row inf g)
                 (equal (offer e u row inf g) (at (head e g) row))
                 (foundedp u sources closed limit row inf g)
                 (leavesp e u g) (graphp g) (infp inf))
            (foundedp (head e g) sources closed limit row inf g))
   :hints (("Goal" :use (:instance offer-is-attained (g (bent closed g)))
            :in-theory (disable offer-is-attained)))))

(local
 (defthm flood-marks-only-founded-vertices
   (implies (and (in-handp e end u todo stack sources closed limit row inf g) (natp v)
                 (or (not (markedp v marks)) (foundedp v sources closed limit row inf g))
                 (markedp v (mv-nth 1 (rest-of-flood))))
            (foundedp v sources closed limit row inf g))
   :rule-classes nil
   :hints (("Goal" :induct (rest-of-flood) :in-theory (disable countsp foundedp)))))

(local
 (defthm sources-are-founded
   (implies (and (zero-atp sources row) (all-belowp sources (vertex-count g))
                 (subsetp some sources) (infp inf) (natp limit))
            (all-foundedp some sources closed limit row inf g))))

(local
 (defthm whole-flood-marks-only-founded-vertices
   (implies (and (markedp v (mv-nth 1 (whole-flood))) (natp v) (natp limit) (graphp g) (infp inf)
                 (zero-atp sources row) (all-belowp sources (vertex-count g)))
            (foundedp v sources closed limit row inf g))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable flood)
            :use (:instance flood-marks-only-founded-vertices
                  (e 0) (end 0) (u 0) (todo sources) (stack nil)
                  (marks (repeated (vertex-count g) 0)))))))

; A closed edge is a loop of the bent graph, and a loop has nothing to examine.
(local
 (defthm whole-flood-examines-the-bent-graph
   (mv-let (flaw marks) (whole-flood)
     (implies (and (graphp g) (infp inf) (leavesp e u g) (not flaw) (markedp u marks))
              (examinedp e u marks nil limit row inf (bent closed g))))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable flood)
            :use (:instance flood-examines-marked-vertices
                  (f e) (x u) (e 0) (end 0) (u 0) (todo sources) (stack nil)
                  (marks (repeated (vertex-count g) 0)))))))

; The row is judged against FULL, the right row of the bent graph.
(defun judgeablep (full sources closed limit inf g)
  (and (fullp full sources closed inf g)
       (all-belowp sources (vertex-count g))
       (natp limit) (< limit inf)))

; Soundness.

(local (in-theory (disable flood (:definition audit))))

(local
 (defthm accepted-row-is-stable-to-the-limit
   (implies (and (not (first-flaw row sources room closed limit inf g))
                 (graphp g) (infp inf) (leavesp e u g) (<= (offer e u row inf g) limit))
            (<= (at (head e (bent closed g)) row) (offer e u row inf g)))
   :rule-classes nil
   :hints (("Goal" :use whole-flood-examines-the-bent-graph :in-theory (disable head-of-bent)))))

(local
 (defthm no-path-beats-an-accepted-row
   (let ((c (plus (at u row) (path-cost path g) inf)))
     (implies (and (not (first-flaw row sources room closed limit inf g))
                   (graphp g) (infp inf) (pathp path u v (bent closed g))
                   (<= c limit) (< limit inf))
              (<= (at v row) c)))
   :rule-classes nil
   :hints (("Goal" :induct (pathp path u v (bent closed g))
            :in-theory (e/d (offer) (first-flaw head-of-bent)))
           ("Subgoal *1/2" :use (:instance accepted-row-is-stable-to-the-limit (e (car path)))))))

(local
 (defthm accepted-cost-is-not-too-high
   (implies (and (not (first-flaw row sources room closed limit inf g))
                 (judgeablep full sources closed limit inf g)
                 (vertexp v g) (<= (at v full) limit))
            (<= (at v row) (at v full)))
   :rule-classes nil
   :hints (("Goal" :in-theory (enable attainedp)
            :use ((:instance soundp-necc (row full) (g (bent closed g)))
                  (:instance no-path-beats-an-accepted-row
                   (u (car (attainedp-witness (at v full) v sources inf (bent closed g))))
                   (path (mv-nth 1 (attainedp-witness (at v full) v sources inf
                                                      (bent closed g))))))))))

(local
 (defthm accepted-cost-is-not-too-low
   (implies (and (not (first-flaw row sources room closed limit inf g))
                 (judgeablep full sources closed limit inf g)
                 (vertexp v g) (<= (at v row) limit))
            (<= (at v full) (at v row)))
   :rule-classes nil
   :hints (("Goal" :use (whole-flood-marks-only-founded-vertices
                         (:instance right-row-is-least
                          (row full) (d (at v row)) (g (bent closed g))))))))

(local
 (defthm accepted-row-agrees
   (implies (and (not (first-flaw row sources room closed limit inf g))
                 (judgeablep full sources closed limit inf g))
            (agreep row full limit g))
   :rule-classes nil
   :hints (("Goal" :in-theory (e/d (agreep) (first-flaw))
            :use ((:instance accepted-cost-is-not-too-high (v (agreep-witness row full limit g)))
                  (:instance accepted-cost-is-not-too-low
                   (v (agreep-witness row full limit g))))))))

(defthm accepted-row-is-right
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g))
                (cutoffp cutoff) (rowp row inf g)
                (not (first-flaw row sources room closed (cutoff-limit cutoff inf) inf g)))
           (right-row-underp row sources closed cutoff inf g))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable first-flaw)
           :use ((:instance right-row-under-is-agreement (full (full-row)))
                 (:instance accepted-row-agrees
                  (full (full-row)) (limit (cutoff-limit cutoff inf)))))))

; Completeness.

(local
 (defthm agreeing-row-cannot-be-lowered
   (implies (and (agreep row full limit g) (fullp full sources closed inf g)
                 (countsp e u closed limit row inf g) (leavesp e u g))
            (not (< (offer e u row inf g) (at (head e g) row))))
   :hints (("Goal" :in-theory (enable offer)
            :use ((:instance stablep-necc (row full) (g (bent closed g)))
                  (:instance agreep-necc (v u))
                  (:instance agreep-necc (v (head e g))))))))

; Each push marks a vertex, so one place a vertex is room enough.
(local
 (defthm agreeing-row-floods-without-a-flaw
   (implies (and (in-handp e end u todo stack sources closed limit row inf g)
                 (agreep row full limit g) (fullp full sources closed inf g)
                 (<= (+ (len stack) (unmarked-count marks)) room))
            (not (car (rest-of-flood))))
   :rule-classes nil
   :hints (("Goal" :induct (rest-of-flood) :in-theory (e/d (flood) (countsp foundedp))))))

(local
 (defthm agreeing-row-is-zero-at-sources
   (implies (and (agreep row full limit g) (zero-atp sources full)
                 (all-belowp sources (vertex-count g)) (natp limit))
            (zero-atp sources row))
   :hints (("Goal" :induct (zero-atp sources row))
           (and stable-under-simplificationp '(:use (:instance agreep-necc (v (car sources))))))))

(local
 (defthm whole-flood-follows-an-edge-of-the-full-row
   (mv-let (flaw marks) (whole-flood)
     (implies (and (agreep row full limit g) (graphp g) (infp inf) (not flaw)
                   (leavesp e u g) (markedp u marks))
              (followedp e u limit marks full inf (bent closed g))))
   :hints (("Goal" :in-theory (e/d (offer) (head-of-bent))
            :use (whole-flood-examines-the-bent-graph
                  (:instance head-is-a-vertex (g (bent closed g)))
                  (:instance agreep-necc (v u))
                  (:instance agreep-necc (v (head e (bent closed g)))))))))

(local
 (defthm whole-flood-follows-the-full-row
   (mv-let (flaw marks) (whole-flood)
     (implies (and (agreep row full limit g) (graphp g) (infp inf) (not flaw))
              (all-followedp limit marks full inf (bent closed g))))
   :hints (("Goal" :in-theory (e/d (all-followedp) (followedp))))))

(local
 (defthm whole-flood-marks-the-sources
   (mv-let (flaw marks) (whole-flood)
     (implies (and (not flaw) (all-belowp sources (vertex-count g)) (subsetp some sources))
              (all-markedp some marks)))))

(local
 (defthm followed-marks-pass-the-audit
   (implies (and (judgeablep full sources closed limit inf g) (agreep row full limit g)
                 (all-followedp limit marks full inf (bent closed g)) (all-markedp sources marks)
                 (not best))
            (not (audit v best marks limit row g)))
   :rule-classes nil
   :hints (("Goal" :induct (audit v best marks limit row g) :in-theory (enable audit))
           ("Subgoal *1/2" :use (agreep-necc
                                 (:instance reached-vertex-is-marked
                                  (row full) (g (bent closed g))))))))

(local
 (defthm agreeing-row-is-accepted
   (implies (and (agreep row full limit g) (judgeablep full sources closed limit inf g)
                 (<= (vertex-count g) room))
            (not (first-flaw row sources room closed limit inf g)))
   :rule-classes nil
   :hints (("Goal" :in-theory (disable right-row-is-zero-at-sources)
            :use ((:instance right-row-is-zero-at-sources
                   (row full) (some sources) (g (bent closed g)))
                  (:instance followed-marks-pass-the-audit
                   (v 0) (best nil) (marks (mv-nth 1 (whole-flood))))
                  (:instance agreeing-row-floods-without-a-flaw
                   (e 0) (end 0) (u 0) (todo sources) (stack nil)
                   (marks (repeated (vertex-count g) 0))))))))

(defthm right-row-is-accepted
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g))
                (cutoffp cutoff) (<= (vertex-count g) room)
                (right-row-underp row sources closed cutoff inf g))
           (not (first-flaw row sources room closed (cutoff-limit cutoff inf) inf g)))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable first-flaw)
           :use ((:instance right-row-under-is-agreement (full (full-row)))
                 (:instance agreeing-row-is-accepted
                  (full (full-row)) (limit (cutoff-limit cutoff inf)))))))
