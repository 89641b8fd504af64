//! Why a variable has no feasible value: Fourier-Motzkin resolution, and the elimination of
//! equalities and disequalities.
//!
//! Each eliminates the variable from the constraints that leave it no room. What remains is a new
//! atom over variables that have values, and those values make it false.

use cdsat_proof::{Bound, FarkasKind, Rule};

use super::Intervals;
use super::constraint::{ConstraintId, Relation, Side, is_violated};
use super::feasible::End;
use super::variable::VariableId;
use crate::kernel::{Conflict, Context, Keep, Level};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::linear::{Inequality, Linear};
use crate::term::{Op, Term};

/// A sum of inequalities with positive multipliers: `form < 0` if `strict`, or else `form ≤ 0`.
struct Sum {
    form: Linear,
    strict: bool,
    parts: Vec<(Rational, Bound)>,
    /// The assignments that give the parts.
    premises: Vec<Term>,
}

impl Sum {
    /// The literal that the sum implies, unless no variable is left, and the evidence that its
    /// negation and the parts cannot all hold.
    fn conclude(mut self, kind: FarkasKind, cx: &mut Context) -> Resolvent {
        let mut literal = None;
        if !self.form.monomials.is_empty() {
            let content = self.form.make_primitive();
            let implied = Inequality::new(&cx.terms, self.form, self.strict).literal(&mut cx.terms);
            self.parts.push((content, Bound::Literal(!implied)));
            literal = Some(implied);
        }
        let evidence = cx.by(|| {
            let sum = self.parts.iter().map(|(factor, bound)| (factor.to_number(), *bound));
            Rule::Farkas { kind, sum: sum.collect() }
        });
        Resolvent { premises: self.premises, literal, evidence }
    }
}

struct Resolvent {
    premises: Vec<Term>,
    literal: Option<Term>,
    evidence: Evidence,
}

impl Intervals {
    /// Reports the conflict if the feasible set of `x` holds no real number.
    pub(super) fn check(&mut self, x: VariableId, cx: &mut Context) -> Result<(), Conflict> {
        let feasible = &self.variables[x].feasible;
        if feasible.is_crossed() {
            return self.resolve_limits(x, cx);
        }
        match feasible.point().and_then(|point| feasible.exclusion_of(point)) {
            Some(equality) => self.eliminate_disequality(x, equality, cx),
            None => Ok(()),
        }
    }

    /// Fourier-Motzkin resolution of the two limits of `x`. It finds no conflict if the resolvent
    /// is true, as it may be when they only leave no room for an integer.
    pub(super) fn resolve_limits(
        &mut self,
        x: VariableId,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let sides = [End::Lower, End::Upper].map(|end| self.source(x, end));
        let mut sum = self.sum_of(sides[0], cx);
        self.eliminate(&mut sum, x, sides[1], cx);
        self.eliminate_further(&mut sum, cx);
        let kind = if sides.iter().any(|&side| self.is_equality(side)) {
            FarkasKind::EqualityElimination
        } else {
            FarkasKind::FourierMotzkin
        };
        if sum.form.monomials.is_empty() && !is_violated(&sum.form.constant, sum.strict) {
            return Ok(());
        }
        let Resolvent { mut premises, literal, evidence } = sum.conclude(kind, cx);
        let Some(literal) = literal else { return Err(cx.conflict(&premises, evidence)) };
        let id = self.adopt(literal, cx);
        if self.constraints[id].true_literal(&self.variables) == literal {
            return Ok(());
        }
        let latest = self.constraints[id].variables().map(|y| self.variables.level(y)).max();
        let is_late = cx.trail().level_of_all(&premises) < latest.unwrap_or(Level::ROOT);
        if is_late && !cx.trail().is_assigned(literal) {
            // The resolvent outlives the latest value, which UndoClear takes back.
            cx.deduce(literal, &premises, evidence.clone())?;
            self.bump_variables(&premises, cx);
            premises.push(!literal);
            cx.learn(&premises, Keep::WhileUseful, evidence);
            return self.evaluate_constraint(id, cx);
        }
        self.evaluate_constraint(id, cx)?;
        premises.push(!literal);
        Err(cx.conflict(&premises, evidence))
    }

    /// Goes on eliminating where a resolvent would only conflict at once with another limit. That
    /// saves an atom and a conflict each time.
    fn eliminate_further(&self, sum: &mut Sum, cx: &Context) {
        while self.simplifies
            && let Some((y, side)) = self.next_elimination(sum, cx)
        {
            self.eliminate(sum, y, side, cx);
        }
    }

    /// The latest variable of a violated sum, with its limit, if that limit leaves the variable no
    /// value that satisfies the sum.
    fn next_elimination(&self, sum: &Sum, cx: &Context) -> Option<(VariableId, Side)> {
        let monomials = || sum.form.monomials.iter().map(|(y, a)| (self.variables.id(*y), a));
        let (y, coefficient) = monomials().max_by_key(|&(y, _)| self.variables.level(y))?;
        // The values of the query stay in the resolvent, which is then their explanation.
        if cx.trail().is_assumed(self.variables[y].term) {
            return None;
        }
        let end = if coefficient.is_positive() { End::Lower } else { End::Upper };
        let limit = self.variables[y].feasible.limit(end)?;
        // Where values are favoured, lemmas about the variable are worth their conflicts.
        if self.favours_values(cx) && !self.is_equality(limit.source) {
            return None;
        }
        let mut least = sum.form.constant.clone();
        for (z, a) in monomials() {
            least += a * if z == y { &limit.value } else { &self.variables[z].value };
        }
        is_violated(&least, sum.strict || limit.strict).then_some((y, limit.source))
    }

    /// Disequality elimination: the limits of `x` meet in the point that `equality`, being false,
    /// excludes. Were its left side less than its right, that would cross one limit, and were it
    /// greater, the other.
    fn eliminate_disequality(
        &mut self,
        x: VariableId,
        equality: ConstraintId,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let (cases, trichotomy) = self.split(equality, cx);
        let mut conflict = vec![!self.constraints[equality].atom];
        let mut steps = vec![trichotomy];
        for case in cases {
            let Inequality { form, strict } =
                Inequality::of_literal(&cx.terms, case).expect("a case is an inequality");
            let bounds_above =
                form.coefficient(self.variables[x].term).is_some_and(Rational::is_positive);
            let parts = vec![(Rational::ONE, Bound::Literal(case))];
            let mut sum = Sum { form, strict, parts, premises: Vec::new() };
            let limit = self.source(x, if bounds_above { End::Lower } else { End::Upper });
            self.eliminate(&mut sum, x, limit, cx);
            self.eliminate_further(&mut sum, cx);
            let resolvent = sum.conclude(FarkasKind::DisequalityElimination, cx);
            conflict.extend(resolvent.premises);
            steps.push(resolvent.evidence);
            if let Some(literal) = resolvent.literal {
                let id = self.adopt(literal, cx);
                self.evaluate_constraint(id, cx)?;
                conflict.push(!literal);
            }
        }
        conflict.sort_unstable();
        conflict.dedup();
        Err(cx.conflict(&conflict, cx.chain(steps)))
    }

    /// The two inequalities of which one holds where an equality does not, and the evidence.
    pub(super) fn split(&self, equality: ConstraintId, cx: &mut Context) -> ([Term; 2], Evidence) {
        let sides = cx.terms.args(self.constraints[equality].atom);
        let (left, right) = (sides[0], sides[1]);
        let cases = [[left, right], [right, left]].map(|sides| cx.terms.make(Op::Less, &sides));
        (cases, cx.by(|| Rule::Trichotomy { left, right }))
    }

    /// The constraint of a resolvent.
    fn adopt(&mut self, literal: Term, cx: &mut Context) -> ConstraintId {
        cx.count("resolvents", u64::from(!cx.is_required(literal)));
        cx.require(literal);
        self.intern(literal.atom(), cx).expect("a resolvent is an inequality")
    }

    fn source(&self, x: VariableId, end: End) -> Side {
        self.variables[x].feasible.limit(end).expect("the interval has both ends").source
    }

    fn is_equality(&self, side: Side) -> bool {
        self.constraints[side.constraint].relation == Relation::Equal
    }

    fn sum_of(&self, side: Side, cx: &Context) -> Sum {
        let constraint = &self.constraints[side.constraint];
        let mut form = constraint.form(side.reversed, &self.variables);
        form.monomials.sort_unstable_by_key(|&(x, _)| x);
        Sum {
            form,
            strict: constraint.is_strict(side.reversed),
            parts: vec![(Rational::ONE, constraint.premise(side.reversed, &cx.terms))],
            premises: vec![constraint.literal(side.reversed)],
        }
    }

    /// Adds the multiple of `side` that cancels `x`.
    fn eliminate(&self, sum: &mut Sum, x: VariableId, side: Side, cx: &Context) {
        let other = self.sum_of(side, cx);
        let [own, others] = [&sum.form, &other.form].map(|form| {
            form.coefficient(self.variables[x].term).expect("both inequalities have the variable")
        });
        let factor = -(own / others);
        debug_assert!(factor.is_positive(), "they limit it from opposite ends");
        sum.form.add_scaled(&factor, &other.form);
        sum.strict |= other.strict;
        sum.parts.extend(other.parts.into_iter().map(|(_, bound)| (factor.clone(), bound)));
        sum.premises.extend(other.premises);
    }
}
