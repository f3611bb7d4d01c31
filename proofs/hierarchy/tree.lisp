; A hierarchy is a list of records, the lowest first. Each has a vertex, its
; parent or NIL, the arcs up to its ancestors, and the arcs down from them.

(in-package "ACL2")
(include-book "arcs")

(defun record (vertex parent ups downs) (list vertex parent ups downs))
(defun vertex (record) (first record))
(defun parent (record) (second record))
(defun arcs (up record) (if up (third record) (fourth record)))

(defthm fields-of-record
  (let ((record (record vertex parent ups downs)))
    (and (equal (vertex record) vertex)
         (equal (parent record) parent)
         (equal (arcs up record) (if up ups downs)))))

(defthm any-truth-is-up
  (implies (and (syntaxp (not (quotep up))) up)
           (equal (arcs up record) (arcs t record))))

(defthm no-record-has-no-arcs
  (equal (arcs up nil) nil))

(in-theory (disable record vertex parent arcs))

(defun order-of (h)
  (and (consp h) (cons (vertex (car h)) (order-of (cdr h)))))

(defun record-of (v h)
  (cond ((endp h) nil)
        ((equal (vertex (car h)) v) (car h))
        (t (record-of v (cdr h)))))

(defun all-arcs (h)
  (and (consp h) (append (arcs t (car h)) (arcs nil (car h)) (all-arcs (cdr h)))))

; V, its parent, and so on to a root.
(defun lineage (v h)
  (cond ((endp h) nil)
        ((equal (vertex (car h)) v) (cons v (lineage (parent (car h)) (cdr h))))
        (t (lineage v (cdr h)))))

(defun level (v h) (len (lineage v h)))

; The most vertices on a way to a root.
(defun height (h)
  (if (endp h) 0 (max (level (vertex (car h)) h) (height (cdr h)))))

(defun all-joinp (up arcs v ancestors)
  (or (endp arcs)
      (and (equal (lower-end up (car arcs)) v)
           (member (higher-end up (car arcs)) ancestors)
           (all-joinp up (cdr arcs) v ancestors))))

; No vertex has two records, and each arc joins its record's vertex to an ancestor.
(defun treep (h)
  (or (endp h)
      (let ((v (vertex (car h)))
            (ancestors (lineage (parent (car h)) (cdr h))))
        (and (not (member v (order-of (cdr h))))
             (all-joinp t (arcs t (car h)) v ancestors)
             (all-joinp nil (arcs nil (car h)) v ancestors)
             (treep (cdr h))))))

(defthm ancestor-has-a-record
  (implies (not (member x (order-of h)))
           (not (member x (lineage v h)))))

(defthm lineage-starts-with-itself
  (implies (member v (order-of h))
           (member v (lineage v h))))

(defthm joined-arc
  (implies (and (all-joinp up arcs v ancestors) (member arc arcs))
           (and (equal (lower-end up arc) v)
                (member (higher-end up arc) ancestors)))
  :rule-classes nil)

(defthm arc-of-the-first-record
  (implies (and (treep h) (consp h) (member arc (arcs up (car h))))
           (and (equal (lower-end up arc) (vertex (car h)))
                (member (higher-end up arc) (lineage (parent (car h)) (cdr h)))
                (member (higher-end up arc) (order-of (cdr h)))
                (not (equal (higher-end up arc) (vertex (car h))))))
  :rule-classes nil
  :hints (("Goal" :do-not-induct t :expand (treep h)
           :use (:instance joined-arc
                 (up (and up t)) (arcs (arcs up (car h))) (v (vertex (car h)))
                 (ancestors (lineage (parent (car h)) (cdr h)))))))

(local
 (defthm record-has-its-vertex
   (implies (member record h) (member (vertex record) (order-of h)))))

(defthm record-of-its-vertex
  (implies (and (treep h) (member record h))
           (equal (record-of (vertex record) h) record))
  :rule-classes nil)

(defthm arc-of-a-record
  (implies (member arc (arcs up (record-of v h)))
           (member arc (all-arcs h)))
  :hints (("Goal" :induct t :in-theory (enable arcs))))

(defthm arc-joins-records
  (implies (and (treep h) (member arc (all-arcs h)))
           (and (member (arc-from arc) (order-of h))
                (member (arc-to arc) (order-of h))))
  :hints (("Goal" :induct (all-arcs h))
          ("Subgoal *1/1" :use ((:instance arc-of-the-first-record (up t))
                                (:instance arc-of-the-first-record (up nil))))))

(defthm level-is-positive
  (implies (member v (order-of h)) (< 0 (level v h)))
  :rule-classes :linear)

(defthm level-is-at-most-the-height
  (<= (level v h) (height h))
  :rule-classes :linear)

(local
 (defthm ancestor-is-no-deeper
   (implies (and (treep h) (member x (lineage v h)))
            (<= (len (lineage x h)) (len (lineage v h))))
   :rule-classes :linear))

(defthm arc-leads-to-a-lesser-level
  (implies (and (treep h) (member arc (arcs up (record-of v h))))
           (< (level (higher-end up arc) h) (level v h)))
  :rule-classes nil
  :hints (("Goal" :induct (record-of v h) :in-theory (disable arc-joins-records))
          ("Subgoal *1/3" :use (:instance arc-joins-records (h (cdr h))))
          ("Subgoal *1/2" :use arc-of-the-first-record)))

(in-theory (disable level height))
