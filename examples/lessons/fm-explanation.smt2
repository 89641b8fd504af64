; Fourier-Motzkin resolution explains a conflict: example 4 of Bonacina, "The CDSAT Method for
; Satisfiability Modulo Theories and Assignment: an Exposition".
;
;   cdsat explain fm-explanation.smt2 --decide 'x=0,y=1,z=1,y<w,w=-1'
;
; The paper deduces y < x and goes on to x < x. Here the values of x and y make that resolvent false
; at once, so its flip is in the conflict, and the search jumps back to level 2, not 0. Bounds are
; resolved only when a variable has no value left, so refuting z < w takes another decision and an
; UndoClear. Try y=0 for the second decision: it is not acceptable.
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(declare-const w Real)
(assert (< x y))
(assert (< x z))
(assert (or (< y w) (< z w)))
(assert (< w x))
(check-sat)
