; Problem R, and UndoClear: figure 2 of Bonacina, Graham-Lengrand and Shankar, "Satisfiability
; Modulo Theories and Assignments".
;
;   cdsat explain problem-r.smt2 --decide 'y=0,y=4'
;
; The lemma -y < -2 has the normal form y > 2. The figure puts the last resolvent, 0 < -2, on the
; trail; here its two premises are the conflict.
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (< (- (* (- 2) x) y) 0))
(assert (< (+ x y) 0))
(assert (< x (- 1)))
(check-sat)
