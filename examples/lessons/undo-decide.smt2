; Resolve and UndoDecide: figure 5 of Bonacina, Graham-Lengrand and Shankar, "Satisfiability Modulo
; Theories and Assignments".
;
;   cdsat explain undo-decide.smt2 --decide 'x=0,x=-2,y=-1'
;
; The figure starts from the conflict {0 < 0}, one Resolve earlier. UndoDecide may flip either
; evaluation: the figure decides x > 1, and the solver x < -1.
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (or (> x 1) (< y 0)))
(assert (or (< x (- 1)) (> y 0)))
(check-sat)
