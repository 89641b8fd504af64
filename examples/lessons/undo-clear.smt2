; UndoClear and forced decisions: example 5 of Bonacina, "The CDSAT Method for Satisfiability Modulo
; Theories and Assignment: an Exposition".
;
;   cdsat explain undo-clear.smt2 --decide 'x=0,x=1'
;
; The paper deduces y = 0, and needs one UndoClear. Here the module eliminates y, the variable
; without a value, and learns only the bound on x that the tried value breaks. So it takes two
; before x = 1/2 is forced.
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ (* 2 x) y) 1))
(assert (= (+ (* 2 x) (* 2 y)) 1))
(check-sat)
