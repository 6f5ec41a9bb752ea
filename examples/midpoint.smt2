; Does the midpoint of two finite floats lie between them?
(set-logic QF_FP)
(declare-const low Float32)
(declare-const high Float32)
(define-fun finite ((x Float32)) Bool (not (or (fp.isNaN x) (fp.isInfinite x))))
(define-fun half ((x Float32)) Float32 (fp.mul RNE x ((_ to_fp 8 24) RNE 0.5)))
(define-fun middle () Float32 (half (fp.add RNE low high)))
(assert (and (finite low) (finite high) (fp.leq low high)))
(assert (not (fp.leq low middle high)))

; Not always: the sum can overflow.
(check-sat)
(get-value ((fp.isInfinite middle)))

; Nothing else goes wrong.
(assert (finite middle))
(check-sat)
