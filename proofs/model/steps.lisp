; What the checker and the stepped search share: a run is a step, repeated. Its
; whole state is the stobj and a *place*, a record of where it has got to.

(in-package "ACL2")
(include-book "ready")

(defun sum-of (budgets)
  (if (endp budgets) 0 (+ (nfix (car budgets)) (sum-of (cdr budgets)))))

(defun field-readers (name fields)
  (declare (xargs :mode :program))
  (and fields (cons (packn (list name '- (car fields))) (field-readers name (cdr fields)))))

(defun for-each-field (template index fields readers)
  (declare (xargs :mode :program))
  (and fields
       (cons (sublis `((<field> . ,(car fields)) (<reader> . ,(car readers)) (<index> . ,index))
                     template)
             (for-each-field template (+ 1 index) (cdr fields) (cdr readers)))))

; (DEFINE-PLACE P A B) defines the record (P A B), and its readers P-A and P-B.
; (WITH-P BODY) binds A and B from PLACE. In BODY, (NEXT-P :B X) is (P A X).
(defmacro define-place (name &rest fields)
  (let ((readers (field-readers name fields)))
    `(progn
       (defun ,name ,fields
         (declare (xargs :guard t))
         (list ,@fields))
       ,@(for-each-field '(defun <reader> (place)
                            (declare (xargs :guard (true-listp place)))
                            (nth <index> place))
                         0 fields readers)
       (defthm ,(packn (list 'reading- name))
         (and ,@(for-each-field `(equal (<reader> (,name ,@fields)) <field>) 0 fields readers))
         :hints (("Goal" :in-theory (enable nth))))
       (in-theory (disable ,name (,name) ,@readers))
       (defmacro ,(packn (list 'with- name)) (body)
         (list 'let ',(for-each-field '(<field> (<reader> place)) 0 fields readers)
               '(declare (ignorable ,@fields))
               body))
       (defmacro ,(packn (list 'next- name))
           (&key ,@(for-each-field '(<field> '<field>) 0 fields readers))
         (list ',name ,@fields)))))

; For theorems: BODY, with the two values of CALL as NEXT-PLACE and NEXT-DATA.
(defmacro after (call body)
  `(let ((next-place (car ,call)) (next-data (mv-nth 1 ,call))) ,body))

; Given X-STEP, X-DONEP and the guard X-FITSP, which a step must keep, this defines
;
;   (X-ADVANCE STEPS ...)      takes STEPS steps, or fewer if it is done first
;   (X-BY-BUDGETS BUDGETS ...) advances by each of BUDGETS in turn
;
; and proves that only the sum of the budgets counts.
(defmacro define-run (x)
  (sublis
   (pairlis$ '(<step> <donep> <fitsp> <advance> <by-budgets>
               <fits> <adds> <sums> <rests> <stays> <one-end>)
             (field-readers x '(step donep fitsp advance by-budgets advance-keeps-the-guard
                                advances-add-up budgets-add-up rests-when-done stays-done
                                ends-one-way)))
   '(encapsulate ()
      (local (in-theory (disable <step> <donep> <fitsp>)))

      (defun <advance> (steps place closed cutoff data)
        (declare (xargs :stobjs data :guard (and (natp steps) (<fitsp> place closed cutoff data))))
        (if (or (zp steps) (<donep> place data))
            (mv place data)
          (mv-let (place data) (<step> place closed cutoff data)
            (<advance> (- steps 1) place closed cutoff data))))

      (defthm <fits>
        (after (<advance> steps place closed cutoff data)
          (implies (<fitsp> place closed cutoff data)
                   (and (<fitsp> next-place closed cutoff next-data)
                        (true-listp next-place)))))

      (defun <by-budgets> (budgets place closed cutoff data)
        (declare (xargs :stobjs data
                        :guard (and (nat-listp budgets) (<fitsp> place closed cutoff data))))
        (if (endp budgets)
            (mv place data)
          (mv-let (place data) (<advance> (car budgets) place closed cutoff data)
            (<by-budgets> (cdr budgets) place closed cutoff data))))

      (defthm <rests>
        (implies (or (zp steps) (<donep> place data))
                 (equal (<advance> steps place closed cutoff data) (list place data))))

      (defthmd <adds>
        (after (<advance> a place closed cutoff data)
          (implies (and (natp a) (natp b))
                   (equal (<advance> (+ a b) place closed cutoff data)
                          (<advance> b next-place closed cutoff next-data))))
        :hints (("Goal" :induct (<advance> a place closed cutoff data))))

      (local
       (defthm advance-gives-a-pair
         (let ((pair (<advance> steps place closed cutoff data)))
           (equal (list (car pair) (mv-nth 1 pair)) pair))))

      (defthm <sums>
        (equal (<by-budgets> budgets place closed cutoff data)
               (<advance> (sum-of budgets) place closed cutoff data))
        :hints (("Goal" :induct (<by-budgets> budgets place closed cutoff data)
                 :in-theory (e/d (<adds>) (<advance> nfix commutativity-of-+)))
                (and stable-under-simplificationp '(:in-theory (enable <adds>)))))

      (defthm <stays>
        (after (<advance> a place closed cutoff data)
          (implies (and (<donep> next-place next-data) (natp a) (natp b) (<= a b))
                   (equal (<advance> b place closed cutoff data)
                          (<advance> a place closed cutoff data))))
        :rule-classes nil
        :hints (("Goal" :use (:instance <adds> (b (- b a))) :in-theory (disable <advance>))))

      (defthm <one-end>
        (let ((one (<advance> a place closed cutoff data))
              (other (<advance> b place closed cutoff data)))
          (implies (and (<donep> (car one) (mv-nth 1 one)) (natp a)
                        (<donep> (car other) (mv-nth 1 other)) (natp b))
                   (equal one other)))
        :rule-classes nil
        :hints (("Goal" :use (<stays> (:instance <stays> (a b) (b a)))
                 :in-theory (disable <advance>)))))))
