; Terms that two theories share: example 2 of Bonacina, "The CDSAT Method for Satisfiability Modulo
; Theories and Assignment: an Exposition".
;
;   cdsat explain shared-terms.smt2 --plan sharing
;
; The paper separates this literal by new variables. The solver adds none: each module takes the
; other's terms for variables, and the model shows the values on which they agree.
(set-logic QF_UFLIA)
(declare-sort U 0)
(declare-fun f (Int U) Int)
(declare-const x Int)
(declare-const y U)
(assert (= (f 2 y) (f x y)))
(check-sat)
