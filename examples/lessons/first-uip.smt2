; CDCL as a CDSAT derivation: example 1 of Bonacina, "The CDSAT Method for Satisfiability Modulo
; Theories and Assignment: an Exposition".
;
;   cdsat explain first-uip.smt2 --decide '!F,A,D'
;
; The conflict and the learned clause are the paper's. Its two unrelated decisions are left out, so
; the backjump goes from level 2 to level 1.
(set-logic QF_UF)
(declare-const A Bool)
(declare-const B Bool)
(declare-const C Bool)
(declare-const D Bool)
(declare-const E Bool)
(declare-const F Bool)
(assert (or (not A) B))
(assert (or (not A) C E))
(assert (or (not B) D))
(assert (or (not C) (not D)))
(assert (or A (not B) E))
(assert (or B (not C)))
(assert (or F (not E)))
(check-sat)
