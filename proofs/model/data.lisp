; The state of the model: one stobj of arrays, the paper's GraphData.

(in-package "ACL2")
(include-book "../lists/arrays")

(defstobj data
  (offset   :type (array (unsigned-byte 32) (0)) :initially 0 :resizable t)
  (head     :type (array (unsigned-byte 32) (0)) :initially 0 :resizable t)
  (weight   :type (array (unsigned-byte 64) (0)) :initially 0 :resizable t)
  (mask     :type (array bit (0))                :initially 0 :resizable t)
  (cost     :type (array (unsigned-byte 64) (0)) :initially 0 :resizable t)
  (updating :type (array (unsigned-byte 64) (0)) :initially 0 :resizable t)
  (source   :type (array (unsigned-byte 32) (0)) :initially 0 :resizable t)
  (result   :type (array (unsigned-byte 64) (0)) :initially 0 :resizable t)
  (seen     :type (array bit (0))                :initially 0 :resizable t)
  (stack    :type (array (unsigned-byte 32) (0)) :initially 0 :resizable t)
  (depth    :type (unsigned-byte 32) :initially 0)
  ; The MAX of the cost word in use, so that one model serves every width.
  (word-max :type (unsigned-byte 64) :initially 65535)
  :inline t)

(defconst *indices* (expt 2 32))
(defconst *words* (expt 2 64))

; In the logic a stobj is a list of its fields, and an array is a list.

(defmacro mask-of (data) `(nth *maski* ,data))
(defmacro cost-of (data) `(nth *costi* ,data))
(defmacro updating-of (data) `(nth *updatingi* ,data))
(defmacro source-of (data) `(nth *sourcei* ,data))
(defmacro result-of (data) `(nth *resulti* ,data))
(defmacro seen-of (data) `(nth *seeni* ,data))
(defmacro stack-of (data) `(nth *stacki* ,data))

(defun-nx graph-of (data)
  (list (nth *offseti* data) (nth *headi* data) (nth *weighti* data)))

(defthm graph-of-update
  (implies (and (natp field) (< *weighti* field))
           (equal (graph-of (update-nth field x data)) (graph-of data))))

; (FIELDS DATA *COSTI* X ...) is DATA with those fields replaced.
(defmacro fields (data &rest changes)
  (if (endp changes)
      data
    `(update-nth ,(car changes) ,(cadr changes) (fields ,data ,@(cddr changes)))))

(defthm array-types
  (and (equal (offsetp xs) (all-belowp xs *indices*))
       (equal (headp xs) (all-belowp xs *indices*))
       (equal (weightp xs) (all-belowp xs *words*))
       (equal (maskp xs) (all-belowp xs 2))
       (equal (costp xs) (all-belowp xs *words*))
       (equal (updatingp xs) (all-belowp xs *words*))
       (equal (sourcep xs) (all-belowp xs *indices*))
       (equal (resultp xs) (all-belowp xs *words*))
       (equal (seenp xs) (all-belowp xs 2))
       (equal (stackp xs) (all-belowp xs *indices*))))

(defthm nth-is-natural
  (implies (and (all-belowp xs bound) (< (nfix i) (len xs)))
           (and (natp (nth i xs))
                (integerp (nth i xs))
                (rationalp (nth i xs))
                (<= 0 (nth i xs))))
  :hints (("Goal" :in-theory (enable nth-is-at))))

(defthm nth-is-below
  (implies (and (all-belowp xs bound) (< (nfix i) (len xs)))
           (< (nth i xs) bound))
  :hints (("Goal" :in-theory (enable nth))))

; DATAP stays closed from here on, or every goal would carry all twelve types.

(defthm field-types
  (implies (datap data)
           (and (equal (len data) 12)
                (all-belowp (nth *offseti* data) *indices*)
                (all-belowp (nth *headi* data) *indices*)
                (all-belowp (nth *weighti* data) *words*)
                (all-belowp (mask-of data) 2)
                (all-belowp (cost-of data) *words*)
                (all-belowp (updating-of data) *words*)
                (all-belowp (source-of data) *indices*)
                (all-belowp (result-of data) *words*)
                (all-belowp (seen-of data) 2)
                (all-belowp (stack-of data) *indices*)
                (natp (nth *depth* data))
                (< (nth *depth* data) *indices*)
                (natp (nth *word-max* data))
                (< (nth *word-max* data) *words*)))
  :rule-classes (:rewrite :forward-chaining))

(defthm datap-of-update
  (implies (and (datap data)
                (cond ((member field (list *offseti* *headi* *sourcei* *stacki*))
                       (all-belowp x *indices*))
                      ((member field (list *weighti* *costi* *updatingi* *resulti*))
                       (all-belowp x *words*))
                      ((member field (list *maski* *seeni*)) (all-belowp x 2))
                      ((equal field *depth*) (unsigned-byte-p 32 x))
                      ((equal field *word-max*) (unsigned-byte-p 64 x))))
           (datap (update-nth field x data))))

(in-theory (disable datap))
