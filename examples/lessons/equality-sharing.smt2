; Equality sharing: example 3 of Bonacina, "The CDSAT Method for Satisfiability Modulo Theories and
; Assignment: an Exposition".
;
;   cdsat explain equality-sharing.smt2 --plan sharing --decide 'x!=y'
;
; As in the paper, the wrong guess is undone, and LIA and EUF then pass x = y, h(x) = h(y) and h(x)
; - h(y) = 0 to each other. The paper refutes the guess by the late propagation y <= x. Here the
; guess gives x < y, a row of the simplex tableau refutes that, and the backjump gives x >= y. The
; predicate P is kept.
(set-logic QF_UFLIA)
(declare-fun g (Int) Int)
(declare-fun h (Int) Int)
(declare-fun P (Int) Bool)
(declare-const x Int)
(declare-const y Int)
(assert (<= x y))
(assert (<= y (+ x (g x))))
(assert (P (- (h x) (h y))))
(assert (not (P 0)))
(assert (= (g x) 0))
(check-sat)
