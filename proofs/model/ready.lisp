; The guard of every search: a valid graph, and arrays that fit it.

(in-package "ACL2")
(include-book "graph")
(include-book "../lists/offsets")
(include-book "../lists/rows")

; MBT marks a test that the guard proves true: the logic sees it, and a run skips it.
(defun readyp (data)
  (declare (xargs :stobjs data))
  (let ((n (offset-length data)))
    (and (mbt (datap data))
         (valid-graphp data)
         (infp (word-max data))
         (< n *indices*)
         (< (head-length data) *indices*)
         (< (stack-length data) *indices*)
         (equal (mask-length data) n)
         (equal (cost-length data) n)
         (equal (updating-length data) n)
         (equal (seen-length data) n))))

(defmacro inf-of (data) `(nth *word-max* ,data))

(defthm ready-facts
  (implies (readyp data)
           (let ((n (vertex-count (graph-of data))))
             (and (datap data)
                  (graphp (graph-of data))
                  (infp (inf-of data))
                  (< n *indices*)
                  (< (edge-count (graph-of data)) *indices*)
                  (< (len (stack-of data)) *indices*)
                  (equal (len (mask-of data)) n)
                  (equal (len (cost-of data)) n)
                  (equal (len (updating-of data)) n)
                  (equal (len (seen-of data)) n))))
  :rule-classes (:rewrite :forward-chaining)
  :hints (("Goal" :in-theory (enable vertex-count edge-count))))

(defthm readyp-of-update
  (implies (and (readyp data)
                (datap (update-nth field x data))
                (or (member field (list *sourcei* *resulti* *depth*))
                    (and (member field (list *maski* *costi* *updatingi* *seeni* *stacki*))
                         (equal (len x) (len (nth field data))))))
           (readyp (update-nth field x data))))

; Reading the arrays is reading the specification's graph and rows.

(defthm lengths-are-counts
  (and (equal (offset-length data) (vertex-count (graph-of data)))
       (equal (head-length data) (edge-count (graph-of data))))
  :hints (("Goal" :in-theory (enable vertex-count edge-count))))

(defthm weight-length-is-edge-count
  (implies (readyp data)
           (equal (weight-length data) (edge-count (graph-of data))))
  :hints (("Goal" :in-theory (enable graphp edge-count))))

(defthm reading-a-vertex
  (implies (and (readyp data) (vertexp v (graph-of data)))
           (and (equal (offseti v data) (first-edge v (graph-of data)))
                (equal (costi v data) (at v (cost-of data)))
                (equal (updatingi v data) (at v (updating-of data)))))
  :hints (("Goal" :in-theory (enable first-edge vertex-count nth-is-at))))

(defthm reading-an-edge
  (implies (and (readyp data) (natp e) (< e (edge-count (graph-of data))))
           (and (equal (headi e data) (head e (graph-of data)))
                (equal (weighti e data) (weight e (graph-of data)))))
  :hints (("Goal" :in-theory (enable head weight edge-count graphp nth-is-at))))

(defthm costs-are-words
  (implies (datap data)
           (and (< (at v (cost-of data)) *words*)
                (< (at v (updating-of data)) *words*)
                (< (weight v (graph-of data)) *words*)))
  :rule-classes (:rewrite :linear)
  :hints (("Goal" :in-theory (enable weight)
           :use ((:instance at-is-below (i v) (xs (cost-of data)) (bound *words*))
                 (:instance at-is-below (i v) (xs (updating-of data)) (bound *words*))
                 (:instance at-is-below (i v) (xs (nth *weighti* data)) (bound *words*))))))

(defthm bit-is-marked
  (equal (equal (nth v bits) 1) (markedp v bits))
  :hints (("Goal" :in-theory (enable markedp))))

(theory-invariant (incompatible (:rewrite bit-is-marked) (:definition markedp)))

(in-theory (disable readyp graph-of offset-length head-length weight-length
                    offseti headi weighti costi updatingi))

(defun-inline edges-end (v data)
  (declare (type (unsigned-byte 32) v)
           (xargs :stobjs data :guard (and (readyp data) (< v (offset-length data)))))
  (the (unsigned-byte 32)
       (if (< (the (unsigned-byte 32) (+ 1 v)) (offset-length data))
           (offseti (the (unsigned-byte 32) (+ 1 v)) data)
         (head-length data))))

(defthm edges-end-is-end-edge
  (implies (and (readyp data) (natp v))
           (equal (edges-end v data) (end-edge v (graph-of data))))
  :hints (("Goal" :in-theory (enable end-edge))))

; Each THE is a proof obligation: no intermediate value leaves the word.
(defun-inline saturating-plus (c w inf)
  (declare (type (unsigned-byte 64) c w inf) (xargs :guard (infp inf)))
  (let ((saturated (- inf 1)))
    (declare (type (unsigned-byte 64) saturated))
    (the (unsigned-byte 64)
         (cond ((<= saturated c) c)
               ((< w (the (unsigned-byte 64) (- saturated c))) (+ c w))
               (t saturated)))))

(defthm saturating-plus-is-offer
  (implies (infp inf)
           (equal (saturating-plus (at u row) (weight e g) inf)
                  (offer e u row inf g)))
  :hints (("Goal" :in-theory (enable offer))))

(defthm offer-is-a-word
  (implies (datap data)
           (< (offer e u (cost-of data) (inf-of data) g) *words*))
  :rule-classes (:rewrite :linear)
  :hints (("Goal" :in-theory (enable offer))))

(in-theory (disable edges-end saturating-plus))
