; Problem P, in three theories: figure 4 of Bonacina, Graham-Lengrand and Shankar, "Satisfiability
; Modulo Theories and Assignments".
;
;   cdsat explain problem-p.smt2 --decide 'u=@c,v=@c,store(a,i,v)[j]=@c,w=0,f(store(a,i,v)[j])=0'
;   cdsat explain problem-p.smt2 --plan sharing
;
; These are the figure's first five decisions. The figure reaches the array axiom last, after three
; backjumps. Here the array module states it before any decision, and congruence follows at once.
; One UndoClear and Fail are left to LRA.
(set-logic ALL)
(declare-sort I 0)
(declare-sort V 0)
(declare-fun f (V) Real)
(declare-const a (Array I V))
(declare-const i I)
(declare-const j I)
(declare-const u V)
(declare-const v V)
(declare-const w Real)
(assert (= (f (select (store a i v) j)) w))
(assert (= (- w 2) (f u)))
(assert (= i j))
(assert (= u v))
(check-sat)
