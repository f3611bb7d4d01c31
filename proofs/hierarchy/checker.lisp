; The checker of a hierarchy, whose twin is hierarchy/src/verify/check.rs. It
; includes neither customization nor pruning.

(in-package "ACL2")
(include-book "climb")
(include-book "unpack")

; The Rust keeps costs by depth, and finds an arc by its higher end. So it needs
; these three too, though the theorems do not.

(defun ends-of (up arcs)
  (and (consp arcs) (cons (higher-end up (car arcs)) (ends-of up (cdr arcs)))))

(defun tidyp (h)
  (or (endp h)
      (and (or (null (parent (car h))) (member-equal (parent (car h)) (order-of (cdr h))))
           (no-duplicatesp-equal (ends-of t (arcs t (car h))))
           (no-duplicatesp-equal (ends-of nil (arcs nil (car h))))
           (tidyp (cdr h)))))

(defun all-relatedp (edges h)
  (or (endp edges)
      (and (or (member-equal (arc-from (car edges)) (lineage (arc-to (car edges)) h))
               (member-equal (arc-to (car edges)) (lineage (arc-from (car edges)) h)))
           (all-relatedp (cdr edges) h))))

(defun verdict (h inf g)
  (let ((edges (edge-arcs inf g)))
    (cond ((not (and (subsetp-equal (vertices g) (order-of h)) (treep h) (tidyp h))) :no-tree)
          ((not (all-foundedp (all-arcs h) inf h edges inf)) :unfounded)
          ((not (and (all-relatedp edges h) (coveredp edges h inf) (needs-no-valleyp h inf)))
           :too-dear)
          (t :right))))

(defthm accepted-is-right
  (implies (and (equal (verdict h inf g) :right) (infp inf))
           (and (fit-to-climbp h inf g)
                (all-foundedp (all-arcs h) inf h (edge-arcs inf g) inf)))
  :rule-classes nil)

(in-theory (disable verdict))
