//! The adapter for decision procedures: what it tells them, and what it makes of their findings.

use cdsat::term::{Op, Terms};
use cdsat::{Answer, BlackBox, Finding, Plan, Procedure, Settings, Solver, SortId, SymbolId, Term};

/// A procedure for one declared function, whose findings come from `decide`.
#[derive(Clone, Copy)]
struct Theory {
    function: SymbolId,
    decide: fn(SymbolId, &[Term], &Terms) -> Finding,
}

impl Procedure for Theory {
    fn name(&self) -> &'static str {
        "theory"
    }

    fn interprets(&self, term: Term, terms: &Terms) -> bool {
        terms.op(term) == Op::Apply(self.function)
    }

    fn check(&mut self, literals: &[Term], terms: &mut Terms) -> Finding {
        (self.decide)(self.function, literals, terms)
    }
}

/// That `f` has no two arguments with one result. It sees only what is stated outright.
fn injective(f: SymbolId, literals: &[Term], terms: &Terms) -> Finding {
    for &equal in literals.iter().filter(|literal| !literal.is_negated()) {
        if let &[left, right] = terms.args(equal)
            && [left, right].iter().all(|&side| terms.op(side) == Op::Apply(f))
            && let Some(same) = terms.find(Op::Equal, &[terms.args(left)[0], terms.args(right)[0]])
            && literals.contains(&!same)
        {
            return Finding::Core { literals: vec![equal, !same], evidence: Vec::new() };
        }
    }
    Finding::Consistent
}

fn solver_with(plan: Plan, decide: fn(SymbolId, &[Term], &Terms) -> Finding) -> Solver {
    let mut solver = Settings::default().plan(plan).start().unwrap();
    let function = solver.function("f", &[SortId::REAL], SortId::REAL).unwrap();
    solver.add_module(move || BlackBox::new(Theory { function, decide })).unwrap();
    for name in ["x", "y"] {
        solver.constant(name, SortId::REAL).unwrap();
    }
    solver
}

fn answer(solver: &mut Solver, formula: &str) -> Answer {
    let formula = solver.parse(formula).unwrap();
    solver.check_assuming(&[formula]).unwrap()
}

#[test]
fn a_procedure_learns_of_equalities_that_only_arithmetic_implies() {
    for plan in [Plan::Model, Plan::Sharing] {
        let mut solver = solver_with(plan, injective);
        assert_eq!(answer(&mut solver, "(and (< x y) (<= 7 (f x) (f y) 7))"), Answer::Unsat);
        assert_eq!(answer(&mut solver, "(and (< x y) (<= 7 (f x) (f y) 8))"), Answer::Sat);
        let [at_x, at_y] = ["(f x)", "(f y)"].map(|text| solver.parse(text).unwrap());
        assert!(solver.value(at_x) < solver.value(at_y));
    }
}

#[test]
fn a_procedure_that_cannot_tell_prevents_sat_but_not_unsat() {
    let mut solver = solver_with(Plan::Auto, |_, _, _| Finding::Unknown);
    assert_eq!(answer(&mut solver, "(< (f x) y)"), Answer::Unknown);
    assert_eq!(answer(&mut solver, "(< (f x) y (f x))"), Answer::Unsat);
}

#[test]
fn a_core_of_literals_that_were_not_given_refutes_nothing() {
    let stray =
        |_, _: &[Term], _: &Terms| Finding::Core { literals: vec![Term::TRUE], evidence: vec![] };
    assert_eq!(answer(&mut solver_with(Plan::Auto, stray), "(< (f x) y)"), Answer::Unknown);
}
