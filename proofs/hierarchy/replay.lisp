; The hierarchy's half of the tie: puts each request of a transcript to the
; model, and stops at the first answer that differs from the Rust's.
;
; It is test code, in program mode: nothing is proved of it.

(in-package "ACL2")
(include-book "customize")
(include-book "prune")
(include-book "checker")
(include-book "route")

(program)
(set-state-ok t)

; The Rust builds every hierarchy in 64 bits, or in 32 where that gives the same.
(defconst *inf* (- (expt 2 64) 1))

; Leaves vias only to the arcs that cost less than LIMIT.
(defun arcs-with-vias (arcs limit)
  (and (consp arcs)
       (cons (if (< (arc-cost (car arcs)) limit) (car arcs) (update-nth 3 nil (car arcs)))
             (arcs-with-vias (cdr arcs) limit))))

(defun with-vias (h limit)
  (and (consp h)
       (cons (record (vertex (car h)) (parent (car h))
                     (arcs-with-vias (arcs t (car h)) limit)
                     (arcs-with-vias (arcs nil (car h)) limit))
             (with-vias (cdr h) limit))))

(defun all-climbs (sources h g)
  (and (consp sources)
       (append (row-of-climbs (car sources) h *inf* g) (all-climbs (cdr sources) h g))))

(defun routes-from (from targets h inf)
  (and (consp targets)
       (cons (let ((cost (climb from (car targets) h inf)))
               (cond ((equal cost inf) :unreachable)
                     ((equal cost (- inf 1)) :saturated)
                     (t (list cost (route from (car targets) h inf)))))
             (routes-from from (cdr targets) h inf))))

(defun all-routes (sources h inf g)
  (and (consp sources)
       (append (routes-from (car sources) (vertices g) h inf) (all-routes (cdr sources) h inf g))))

(defun answer (request)
  (case-match request
    ((':costs g order) (with-vias (customize order *inf* g) 0))
    ((':vias g order) (with-vias (customize order *inf* g) *inf*))
    ((':pruned g order) (with-vias (prune (customize order *inf* g) *inf*) 0))
    ((':climbs g order) (all-climbs (vertices g) (customize order *inf* g) g))
    ((':routes g order inf) (all-routes (vertices g) (prune (customize order inf g) inf) inf g))
    ((':verdict g h) (verdict h *inf* g))
    (& :unknown-request)))

; A transcript ends in :END, so one that was cut short does not pass.
(defun agreep (count forms)
  (cond ((equal forms '(:end))
         (prog2$ (cw "The model and the Rust agree on ~x0 answers about hierarchies.~%" count) t))
        ((equal (answer (first forms)) (second forms)) (agreep (+ 1 count) (cddr forms)))
        (t (cw "They differ on ~x0~%Rust:  ~x1~%model: ~x2~%"
               (first forms) (second forms) (answer (first forms))))))

; Exits ACL2, with status 0 if every answer agrees.
(defun replay (file state)
  (er-let* ((forms (read-file file state)))
    (value (exit (if (agreep 0 forms) 0 1)))))
