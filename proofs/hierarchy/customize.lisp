; Contraction in a given order, with the weights: what hierarchy/src/topology
; and hierarchy/src/metric/customize.rs do in two passes.

(in-package "ACL2")
(include-book "climb")
(include-book "unpack")

; OFFERS are the graph's edges, and then the ways through each vertex that has
; been contracted. Among the cheapest between two vertices, the first wins.
(defun cheapest (from to offers inf)
  (if (endp offers)
      (arc from to inf nil)
    (let ((other (cheapest from to (cdr offers) inf)))
      (if (and (equal (arc-from (car offers)) from)
               (equal (arc-to (car offers)) to)
               (<= (arc-cost (car offers)) (arc-cost other)))
          (car offers)
        other))))

(defun joinedp (a b offers)
  (and (consp offers)
       (or (and (equal (arc-from (car offers)) a) (equal (arc-to (car offers)) b))
           (and (equal (arc-from (car offers)) b) (equal (arc-to (car offers)) a))
           (joinedp a b (cdr offers)))))

; They depend on no weight.
(defun neighbours (v later offers)
  (cond ((endp later) nil)
        ((joinedp v (car later) offers) (cons (car later) (neighbours v (cdr later) offers)))
        (t (neighbours v (cdr later) offers))))

(defun arcs-with (up v neighbours offers inf)
  (and (consp neighbours)
       (cons (if up
                 (cheapest v (car neighbours) offers inf)
               (cheapest (car neighbours) v offers inf))
             (arcs-with up v (cdr neighbours) offers inf))))

; The parent is the neighbour that is contracted first.
(defun contracted (v later offers inf)
  (let ((neighbours (neighbours v later offers)))
    (record v (car neighbours)
            (arcs-with t v neighbours offers inf)
            (arcs-with nil v neighbours offers inf))))

(defun shortcut (down v up inf)
  (arc (arc-from down) (arc-to up) (plus (arc-cost down) (arc-cost up) inf) (list v)))

(defun shortcuts-after (down v ups inf)
  (and (consp ups)
       (cons (shortcut down v (car ups) inf) (shortcuts-after down v (cdr ups) inf))))

(defun shortcuts (downs v ups inf)
  (and (consp downs)
       (append (shortcuts-after (car downs) v ups inf) (shortcuts (cdr downs) v ups inf))))

(defun contract (order offers inf)
  (and (consp order)
       (let* ((record (contracted (car order) (cdr order) offers inf))
              (more (shortcuts (arcs nil record) (car order) (arcs t record) inf)))
         (cons record (contract (cdr order) (append offers more) inf)))))

(defun customize (order inf g)
  (contract order (edge-arcs inf g) inf))

; An order has each vertex once.
(defun orderp (order g)
  (and (no-duplicatesp order) (nat-listp order) (subsetp (vertices g) order)))

(local
 (defthm ends-of-cheapest
   (and (equal (arc-from (cheapest from to offers inf)) from)
        (equal (arc-to (cheapest from to offers inf)) to))))

(local
 (defthm order-of-contract
   (equal (order-of (contract order offers inf)) (true-list-fix order))
   :hints (("Goal" :induct (contract order offers inf) :expand (contract order offers inf)))))

(local
 (defthm member-of-true-list-fix
   (iff (member x (true-list-fix xs)) (member x xs))))

(local
 (defthm subsetp-of-true-list-fix
   (equal (subsetp xs (true-list-fix ys)) (subsetp xs ys))))

(local
 (defthm member-of-neighbours
   (iff (member x (neighbours v later offers))
        (and (member x later) (joinedp v x offers)))))

(local
 (defthm member-of-arcs-with
   (implies (member x neighbours)
            (and (member (cheapest v x offers inf) (arcs-with t v neighbours offers inf))
                 (member (cheapest x v offers inf) (arcs-with nil v neighbours offers inf))))))

(local
 (defthm member-of-shortcuts-after
   (implies (member up ups)
            (member (shortcut down v up inf) (shortcuts-after down v ups inf)))
   :hints (("Goal" :in-theory (disable shortcut)))))

(local
 (defthm member-of-shortcuts
   (implies (and (member down downs) (member up ups))
            (member (shortcut down v up inf) (shortcuts downs v ups inf)))
   :hints (("Goal" :in-theory (disable shortcut)))))

; Each arc leads to an ancestor, since a vertex's neighbours become its parent's.

(local
 (defthm joinedp-of-append
   (equal (joinedp a b (append xs ys))
          (or (joinedp a b xs) (joinedp a b ys)))))

(local
 (defthm offer-joins-its-ends
   (implies (member offer offers)
            (joinedp (arc-from offer) (arc-to offer) offers))
   :rule-classes nil))

(local
 (defthm neighbours-are-joined
   (implies (and (member a ns) (member b ns))
            (joinedp a b (shortcuts (arcs-with nil v ns offers inf) v
                                    (arcs-with t v ns offers inf) inf)))
   :hints (("Goal"
            :do-not-induct t
            :in-theory (disable member-of-shortcuts)
            :use ((:instance member-of-shortcuts
                   (down (cheapest a v offers inf)) (downs (arcs-with nil v ns offers inf))
                   (up (cheapest v b offers inf)) (ups (arcs-with t v ns offers inf)))
                  (:instance offer-joins-its-ends
                   (offer (shortcut (cheapest a v offers inf) v (cheapest v b offers inf) inf))
                   (offers (shortcuts (arcs-with nil v ns offers inf) v
                                      (arcs-with t v ns offers inf) inf))))))))

(local
 (defthm first-neighbour
   (implies (and (member x later) (joinedp v x offers))
            (and (member (car (neighbours v later offers)) later)
                 (joinedp v (car (neighbours v later offers)) offers)))))

(local
 (defthm first-neighbour-comes-first
   (implies (and (member x later) (joinedp v x offers))
            (member x (member (car (neighbours v later offers)) later)))))

(local
 (defthm member-of-member
   (implies (not (member x xs)) (not (member x (member y xs))))))

(local
 (defun towards (x v order offers inf)
   (if (endp order)
       (list x v offers)
     (let ((record (contracted (car order) (cdr order) offers inf)))
       (towards x (if (equal v (car order)) (parent record) v) (cdr order)
                (append offers (shortcuts (arcs nil record) (car order) (arcs t record) inf))
                inf)))))

(local
 (defthm a-later-neighbour-is-an-ancestor
   (implies (and (member x (member v order)) (or (equal x v) (joinedp v x offers)))
            (member x (lineage v (contract order offers inf))))
   :hints (("Goal" :induct (towards x v order offers inf)
            :expand (contract order offers inf)))))

(local
 (defthm arcs-with-join
   (implies (subsetp neighbours ancestors)
            (all-joinp up (arcs-with up v neighbours offers inf) v ancestors))))

(local
 (defthm neighbours-are-ancestors
   (let ((ns (neighbours v later offers)))
     (implies (subsetp some ns)
              (subsetp some
                       (lineage (car ns)
                                (contract later
                                          (append offers
                                                  (shortcuts (arcs-with nil v ns offers inf) v
                                                             (arcs-with t v ns offers inf) inf))
                                          inf)))))
   :hints (("Goal" :induct (len some) :in-theory (disable contract)))))

(local
 (defthm contract-makes-a-tree
   (implies (no-duplicatesp order) (treep (contract order offers inf)))
   :hints (("Goal" :induct (contract order offers inf) :expand (contract order offers inf)))))

; No offer is cheaper than the hierarchy, and each valley is offered.

(local
 (defthm cheapest-is-least
   (implies (member offer offers)
            (<= (arc-cost (cheapest (arc-from offer) (arc-to offer) offers inf)) (arc-cost offer)))
   :rule-classes nil))

(local
 (defthm cheapest-is-at-most-inf
   (implies (infp inf) (<= (arc-cost (cheapest from to offers inf)) inf))
   :rule-classes :linear))

(local
 (defthm more-offers-raise-nothing
   (implies (infp inf)
            (<= (arc-cost (cheapest from to (append offers more) inf))
                (arc-cost (cheapest from to offers inf))))
   :rule-classes :linear))

(local
 (defthm cheapest-of-none
   (implies (and (not (joinedp a b offers)) (infp inf))
            (and (equal (arc-cost (cheapest a b offers inf)) inf)
                 (equal (arc-cost (cheapest b a offers inf)) inf)))))

(local
 (defthm own-arc-is-a-way
   (let ((ns (neighbours v later offers)))
     (implies (and (member x later) (infp inf))
              (and (<= (through t (arcs-with t v ns offers inf) x h inf)
                       (arc-cost (cheapest v x offers inf)))
                   (<= (through nil (arcs-with nil v ns offers inf) x h inf)
                       (arc-cost (cheapest x v offers inf))))))
   :rule-classes :linear
   :hints (("Goal"
            :do-not-induct t
            :cases ((joinedp v x offers))
            :use ((:instance through-is-least
                   (up t) (other x) (arc (cheapest v x offers inf))
                   (arcs (arcs-with t v (neighbours v later offers) offers inf)))
                  (:instance through-is-least
                   (up nil) (other x) (arc (cheapest x v offers inf))
                   (arcs (arcs-with nil v (neighbours v later offers) offers inf))))))))

(local
 (defthm contract-keeps-the-cheapest
   (implies (and (member from order) (member to order) (infp inf))
            (<= (between from to (contract order offers inf) inf)
                (arc-cost (cheapest from to offers inf))))
   :rule-classes nil
   :hints (("Goal" :induct (contract order offers inf)
            :expand ((contract order offers inf)
                     (:free (record h) (between from to (cons record h) inf)))))))

(local
 (defthm contract-covers-an-offer
   (implies (and (member offer offers) (infp inf)
                 (member (arc-from offer) order) (member (arc-to offer) order))
            (<= (between (arc-from offer) (arc-to offer) (contract order offers inf) inf)
                (arc-cost offer)))
   :rule-classes nil
   :hints (("Goal" :use (cheapest-is-least
                         (:instance contract-keeps-the-cheapest
                          (from (arc-from offer)) (to (arc-to offer))))))))

(local
 (defthm contract-covers-valleys-after
   (implies (and (subsetp (shortcuts-after down v ups inf) offers) (infp inf)
                 (member (arc-from down) order) (all-joinp t ups v order))
            (valleys-after-coveredp down ups (contract order offers inf) inf))
   :hints (("Goal" :induct (len ups) :in-theory (disable contract))
           ("Subgoal *1/1" :use (:instance contract-covers-an-offer
                                 (offer (shortcut down v (car ups) inf)))))))

(local
 (defthm subsetp-of-append
   (equal (subsetp (append xs ys) zs) (and (subsetp xs zs) (subsetp ys zs)))))

(local
 (defthm subsetp-of-a-longer-list
   (implies (subsetp xs zs) (subsetp xs (append ys zs)))))

(local
 (defthm contract-covers-valleys
   (implies (and (all-joinp nil downs v order) (all-joinp t ups v order) (infp inf)
                 (subsetp (shortcuts downs v ups inf) offers))
            (valleys-coveredp downs ups (contract order offers inf) inf))
   :rule-classes nil
   :hints (("Goal" :induct (len downs) :in-theory (disable contract)))))

(local
 (defthm neighbours-are-later
   (subsetp (neighbours v later offers) later)))

(local
 (defthm contract-needs-no-valley
   (implies (infp inf) (needs-no-valleyp (contract order offers inf) inf))
   :hints (("Goal" :induct (contract order offers inf) :expand (contract order offers inf))
           ("Subgoal *1/1"
            :use (:instance contract-covers-valleys
                  (v (car order)) (order (cdr order))
                  (downs (arcs nil (contracted (car order) (cdr order) offers inf)))
                  (ups (arcs t (contracted (car order) (cdr order) offers inf)))
                  (offers (let ((record (contracted (car order) (cdr order) offers inf)))
                            (append offers (shortcuts (arcs nil record) (car order)
                                                      (arcs t record) inf)))))))))

(local
 (defthm contract-covers-the-edges
   (implies (and (subsetp some (edge-arcs inf g)) (subsetp (vertices g) order)
                 (graphp g) (infp inf))
            (coveredp some (contract order (edge-arcs inf g) inf) inf))
   :hints (("Goal" :induct (len some) :in-theory (disable contract min))
           ("Subgoal *1/1"
            :use ((:instance edge-arc-is-an-edge (arc (car some)))
                  (:instance edge-joins-vertices (e (arc-via (car some))) (u (arc-from (car some))))
                  (:instance contract-covers-an-offer
                   (offer (car some)) (offers (edge-arcs inf g))))))))

; Each offer is an edge, or costs what two arcs of its middle do.

(local
 (defthm all-foundedp-of-append
   (equal (all-foundedp (append xs ys) limit h edges inf)
          (and (all-foundedp xs limit h edges inf) (all-foundedp ys limit h edges inf)))
   :hints (("Goal" :in-theory (disable foundedp)))))

(local
 (defthm cheapest-is-founded
   (implies (and (all-foundedp offers inf h edges inf) (infp inf)
                 (< (arc-cost (cheapest from to offers inf)) inf))
            (foundedp (cheapest from to offers inf) h edges inf))
   :hints (("Goal" :in-theory (disable foundedp)))))

(local
 (defthm arcs-with-are-founded
   (implies (and (all-foundedp offers inf h edges inf) (infp inf))
            (all-foundedp (arcs-with up v ns offers inf) inf h edges inf))
   :hints (("Goal" :induct (len ns) :in-theory (disable foundedp)))))

(local
 (defthm find-arc-with
   (implies (member x ns)
            (and (equal (find-arc v x (arcs-with t v ns offers inf)) (cheapest v x offers inf))
                 (equal (find-arc x v (arcs-with nil v ns offers inf))
                        (cheapest x v offers inf))))))

(local
 (defthm cheapest-is-not-nil
   (implies (or from to) (cheapest from to offers inf))
   :hints (("Goal" :use ends-of-cheapest :in-theory (disable ends-of-cheapest)))))

(local
 (defthm shortcuts-after-are-founded
   (implies (and (equal (record-of v h)
                        (record v parent (arcs-with t v ns offers inf)
                                (arcs-with nil v ns offers inf)))
                 v (member x ns) (subsetp some ns))
            (all-foundedp (shortcuts-after (cheapest x v offers inf) v
                                           (arcs-with t v some offers inf) inf)
                          inf h edges inf))
   :hints (("Goal" :induct (len some)
            :in-theory (enable first-half second-half middle shortcutp)))))

(local
 (defthm shortcuts-are-founded
   (implies (and (equal (record-of v h)
                        (record v parent (arcs-with t v ns offers inf)
                                (arcs-with nil v ns offers inf)))
                 v (subsetp some ns))
            (all-foundedp (shortcuts (arcs-with nil v some offers inf) v
                                     (arcs-with t v ns offers inf) inf)
                          inf h edges inf))
   :rule-classes nil
   :hints (("Goal" :induct (len some))
           ("Subgoal *1/1" :use (:instance shortcuts-after-are-founded (x (car some)) (some ns))))))

(local
 (defthm contract-is-founded
   (implies (and (treep h) (subsetp (contract order offers inf) h) (infp inf)
                 (nat-listp order) (all-foundedp offers inf h edges inf))
            (all-foundedp (all-arcs (contract order offers inf)) inf h edges inf))
   :hints (("Goal" :induct (contract order offers inf) :expand (contract order offers inf))
           ("Subgoal *1/1"
            :use ((:instance record-of-its-vertex
                   (record (contracted (car order) (cdr order) offers inf)))
                  (:instance shortcuts-are-founded
                   (v (car order)) (parent (car (neighbours (car order) (cdr order) offers)))
                   (ns (neighbours (car order) (cdr order) offers))
                   (some (neighbours (car order) (cdr order) offers))))))))

(local
 (defthm edges-are-founded
   (implies (and (subsetp some (edge-arcs inf g)) (infp inf))
            (all-foundedp some inf h (edge-arcs inf g) inf))
   :hints (("Goal" :induct (len some) :in-theory (enable shortcutp))
           ("Subgoal *1/1" :use (:instance edge-arc-is-an-edge (arc (car some)))))))

(defthm customize-is-right
  (let ((h (customize order inf g)))
    (implies (and (orderp order g) (graphp g) (infp inf))
             (and (fit-to-climbp h inf g)
                  (all-foundedp (all-arcs h) inf h (edge-arcs inf g) inf))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :in-theory (disable contract)
           :use (:instance founded-arcs-are-honest
                 (h (customize order inf g)) (arcs (all-arcs (customize order inf g)))))))

(in-theory (disable customize orderp))
