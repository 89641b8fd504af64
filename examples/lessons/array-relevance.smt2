; Arrays, arithmetic and clauses: example 6 of Bonacina, "The CDSAT Method for Satisfiability Modulo
; Theories and Assignment: an Exposition".
;
;   cdsat explain array-relevance.smt2 --decide 'i=0,j=0,v=-2'
;   cdsat explain array-relevance.smt2 --query 3
;
; The paper takes v < a[j] and a[j] = v/2 for a conflict, and solves it by UndoDecide. They hold
; together for a negative v, so the first two queries are satisfiable with i = j. The third adds v
; >= 0, and is not.
(set-logic ALL)
(declare-const a (Array Int Real))
(declare-const i Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Real)
(assert (or (not (= i j)) (< (select (store a i v) j) (select a j))))
(assert (= (- (select a j) (select a k)) 0.0))
(assert (or (not (< (select (store a i v) j) (select a j))) (= (+ (select a j) (select a k)) v)))
(check-sat)
(assert (= i j))
(check-sat)
(assert (>= v 0.0))
(check-sat)
