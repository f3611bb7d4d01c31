; The checker accepts a row exactly when it is right, on lists.

(in-package "ACL2")
(include-book "tight")

; Flood tight edges from the sources in TODO. STACK holds marked vertices whose
; edges are yet to be examined, ROOM of them at most, and the edges from E to END
; are those left of U. Returns a flaw or NIL, and the marks.
(defun flood-lists (e end u todo stack marks room row inf g)
  (declare (xargs :measure (two-part-measure
                            (+ (* 2 (unmarked-count marks)) (len stack) (len todo))
                            (- end e))))
  (cond ((and (natp e) (natp end) (< e end))
         (let ((v (head e g))
               (c (offer e u row inf g)))
           (cond ((< c (at v row)) (mv (list :improvable e) marks))
                 ((not (and (equal c (at v row)) (freshp v marks)))
                  (flood-lists (+ 1 e) end u todo stack marks room row inf g))
                 ((<= room (len stack)) (mv '(:overflow) marks))
                 (t (flood-lists (+ 1 e) end u todo (cons v stack) (update-nth v 1 marks)
                                 room row inf g)))))
        ((consp stack)
         (flood-lists (first-edge (car stack) g) (end-edge (car stack) g) (car stack)
                      todo (cdr stack) marks room row inf g))
        ((endp todo) (mv nil marks))
        ((not (freshp (car todo) marks))
         (flood-lists e end u (cdr todo) stack marks room row inf g))
        ((<= room 0) (mv '(:overflow) marks))
        (t (flood-lists e end u (cdr todo) (list (car todo)) (update-nth (car todo) 1 marks)
                        room row inf g))))

(defun source-flaw (sources row)
  (cond ((endp sources) nil)
        ((equal (at (car sources) row) 0) (source-flaw (cdr sources) row))
        (t (list :source-not-zero (car sources)))))

; The first of the cheapest among BEST and the unmarked vertices from V on.
(defun cheapest-unmarked (v best marks row g)
  (declare (xargs :measure (nfix (- (vertex-count g) v))))
  (cond ((not (vertexp v g)) best)
        ((and (< (at v row) (at best row)) (not (markedp v marks)))
         (cheapest-unmarked (+ 1 v) v marks row g))
        (t (cheapest-unmarked (+ 1 v) best marks row g))))

; It blames the cheapest, since another may be right but lie past a wrong one.
(defun unfounded-flaw (v marks row inf g)
  (declare (xargs :measure (nfix (- (vertex-count g) v))))
  (cond ((not (vertexp v g)) nil)
        ((and (< (at v row) inf) (not (markedp v marks)))
         (list :unfounded (cheapest-unmarked v v marks row g)))
        (t (unfounded-flaw (+ 1 v) marks row inf g))))

; The flood from its start. The macro reads the variables of the place that uses it.
(defmacro whole-flood ()
  '(flood-lists 0 0 0 sources nil (repeated (vertex-count g) 0) room row inf g))

(defun first-flaw (row sources room inf g)
  (or (source-flaw sources row)
      (mv-let (flaw marks) (whole-flood)
        (or flaw (unfounded-flaw 0 marks row inf g)))))

(defthm source-flaw-meaning
  (iff (source-flaw sources row) (not (zero-atp sources row))))

(defthm no-unfounded-flaw
  (implies (and (not (unfounded-flaw from marks row inf g))
                (natp from) (<= from v) (vertexp v g) (< (at v row) inf))
           (markedp v marks)))

; What a flood that ends without a flaw has done.

(defun examinedp (f x marks row inf g)
  (and (<= (at (head f g) row) (offer f x row inf g))
       (or (not (equal (at (head f g) row) (offer f x row inf g)))
           (markedp (head f g) marks))))

(defthm flood-examines-marked-vertices
  (mv-let (flaw last-marks) (flood-lists e end u todo stack marks room row inf g)
    (implies (and (graphp g) (equal (len marks) (vertex-count g)) (natp e) (natp end)
                  (leavesp f x g) (not flaw) (markedp x last-marks)
                  (or (not (markedp x marks))
                      (member x stack)
                      (and (equal x u) (<= e f) (< f end))
                      (examinedp f x marks row inf g)))
             (examinedp f x last-marks row inf g)))
  :rule-classes nil
  :hints (("Goal" :induct (flood-lists e end u todo stack marks room row inf g))))

(defthm flood-marks-the-sources
  (mv-let (flaw last-marks) (flood-lists e end u todo stack marks room row inf g)
    (implies (and (not flaw) (natp s) (< s (len marks))
                  (or (member s todo) (markedp s marks)))
             (markedp s last-marks)))
  :hints (("Goal" :induct (flood-lists e end u todo stack marks room row inf g))))

; Whatever the flood has in hand has the cost of some path.

(defun all-attainedp (vertices row sources inf g)
  (or (endp vertices)
      (and (vertexp (car vertices) g)
           (attainedp (at (car vertices) row) (car vertices) sources inf g)
           (all-attainedp (cdr vertices) row sources inf g))))

(defun in-handp (e end u todo stack row sources inf g)
  (and (graphp g) (infp inf)
       (all-attainedp todo row sources inf g)
       (all-attainedp stack row sources inf g)
       (or (<= end e)
           (and (all-attainedp (list u) row sources inf g)
                (<= (first-edge u g) e)
                (equal end (end-edge u g))))))

(defthm tight-edge-attains-its-head
  (implies (and (equal (offer e u row inf g) (at (head e g) row))
                (attainedp (at u row) u sources inf g) (leavesp e u g) (infp inf))
           (attainedp (at (head e g) row) (head e g) sources inf g))
  :hints (("Goal" :use offer-is-attained :in-theory (disable offer-is-attained))))

(defthm flood-marks-only-attained-vertices
  (implies (and (in-handp e end u todo stack row sources inf g) (natp v)
                (or (not (markedp v marks)) (attainedp (at v row) v sources inf g))
                (markedp v (mv-nth 1 (flood-lists e end u todo stack marks room row inf g))))
           (attainedp (at v row) v sources inf g))
  :rule-classes nil
  :hints (("Goal" :induct (flood-lists e end u todo stack marks room row inf g))))

(defthm stable-edge-does-not-lower
  (implies (and (stablep row inf g) (leavesp e u g))
           (not (< (offer e u row inf g) (at (head e g) row))))
  :hints (("Goal" :use stablep-necc)))

; Each push marks a vertex, so one place a vertex is room enough.
(defthm stable-row-floods-without-a-flaw
  (implies (and (in-handp e end u todo stack row sources inf g) (stablep row inf g)
                (<= (+ (len stack) (unmarked-count marks)) room))
           (not (car (flood-lists e end u todo stack marks room row inf g))))
  :rule-classes nil
  :hints (("Goal" :induct (flood-lists e end u todo stack marks room row inf g))))

(defthm sources-are-attained
  (implies (and (zero-atp sources row) (all-belowp sources (vertex-count g))
                (subsetp some sources) (infp inf))
           (all-attainedp some row sources inf g)))

(in-theory (disable flood-lists (:definition unfounded-flaw)))

; Soundness.

(defthm accepted-row-is-sound
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g))
                (not (first-flaw row sources room inf g)))
           (soundp row sources inf g))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable soundp)
           :use (:instance flood-marks-only-attained-vertices
                 (e 0) (end 0) (u 0) (todo sources) (stack nil)
                 (marks (repeated (vertex-count g) 0))
                 (v (soundp-witness row sources inf g))))))

(defthm whole-flood-examines-marked-vertices
  (mv-let (flaw marks) (whole-flood)
    (implies (and (graphp g) (leavesp e u g) (not flaw) (markedp u marks))
             (examinedp e u marks row inf g)))
  :rule-classes nil
  :hints (("Goal" :use (:instance flood-examines-marked-vertices
                        (f e) (x u) (e 0) (end 0) (u 0) (todo sources) (stack nil)
                        (marks (repeated (vertex-count g) 0))))))

(defthm accepted-row-is-stable
  (implies (and (graphp g) (infp inf) (rowp row inf g)
                (not (first-flaw row sources room inf g)))
           (stablep row inf g))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable stablep offer)
           :cases ((< (at (car (stablep-witness row inf g)) row) inf)))
          ("Subgoal 1" :use (:instance whole-flood-examines-marked-vertices
                             (u (car (stablep-witness row inf g)))
                             (e (mv-nth 1 (stablep-witness row inf g)))))))

(defthm accepted-row-is-right
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g)) (rowp row inf g)
                (not (first-flaw row sources room inf g)))
           (right-rowp row sources inf g))
  :rule-classes nil
  :hints (("Goal" :use (accepted-row-is-sound accepted-row-is-stable))))

; Completeness.

(defthm whole-flood-is-closed
  (mv-let (flaw marks) (whole-flood)
    (implies (and (graphp g) (not flaw))
             (closedp inf marks row inf g)))
  :hints (("Goal" :in-theory (enable closedp)
           :use (:instance whole-flood-examines-marked-vertices
                 (u (car (closedp-witness inf (mv-nth 1 (whole-flood)) row inf g)))
                 (e (mv-nth 1 (closedp-witness inf (mv-nth 1 (whole-flood)) row inf g)))))))

(defthm whole-flood-marks-the-sources
  (mv-let (flaw marks) (whole-flood)
    (implies (and (not flaw) (all-belowp sources (vertex-count g)) (subsetp some sources))
             (all-markedp some marks))))

(defthm closed-marks-leave-nothing-unfounded
  (implies (and (right-rowp row sources inf g)
                (closedp inf marks row inf g) (all-markedp sources marks)
                (graphp g) (infp inf) (all-belowp sources (vertex-count g)))
           (not (unfounded-flaw v marks row inf g)))
  :hints (("Goal" :induct (unfounded-flaw v marks row inf g) :in-theory (enable unfounded-flaw))
          ("Subgoal *1/2" :use reached-vertex-is-marked)))

(defthm right-row-is-accepted
  (implies (and (graphp g) (infp inf) (all-belowp sources (vertex-count g))
                (<= (vertex-count g) room)
                (right-rowp row sources inf g))
           (not (first-flaw row sources room inf g)))
  :rule-classes nil
  :hints (("Goal" :use (:instance stable-row-floods-without-a-flaw
                        (e 0) (end 0) (u 0) (todo sources) (stack nil)
                        (marks (repeated (vertex-count g) 0))))))
