//! Symmetry among constants (Déharbe, Fontaine, Merz and Woltzenlogel Paleo, "Exploiting Symmetry
//! in SMT Problems"), with a certificate.
//!
//! Finite model problems say that each of many terms is one of n constants, and treat all those
//! constants alike. Then the first term may as well be the first constant, the second one of the
//! first two, and so on. The search *supposes* these restrictions. If it refutes them, the cases
//! left out follow from the ones refuted by exchanging two constants, which the checker replays.

mod shape;

use cdsat_proof::{Module, Record, Rule};
use rustc_hash::FxHashMap;

use self::shape::{Flattener, Shape, is_conjunction};
use crate::kernel::Kernel;
use crate::proof::Evidence;
use crate::term::{Op, Term, Terms};

/// A set of constants by their positions.
type Set = u64;

/// An asserted `clause` which says that `term` is one of some constants.
#[derive(Clone, Copy)]
struct Range {
    clause: Term,
    term: Term,
}

/// The supposition that the term of a range is among the first `count` constants.
struct Restriction {
    range: Range,
    count: usize,
    formula: Term,
}

pub(super) struct Symmetry {
    /// In the order in which the restrictions use them up.
    constants: Vec<Term>,
    restrictions: Vec<Restriction>,
    /// The conjunction of the restrictions.
    pub(super) supposition: Term,
}

impl Symmetry {
    pub(super) fn find(terms: &mut Terms, assertions: &[Term]) -> Option<Self> {
        let (constants, ranges) = commonest_range(terms, assertions)?;
        let shape = Shape::of(terms, assertions)?;
        // An exchange and a full cycle generate every permutation.
        if !shape.survives_cycle(&constants[..2]) || !shape.survives_cycle(&constants) {
            return None;
        }
        Self::restrict(terms, &constants, ranges)
    }

    /// Restricts one term after another, always one that uses up the fewest constants.
    fn restrict(terms: &mut Terms, constants: &[Term], ranges: Vec<Range>) -> Option<Self> {
        let mut ranges = with_mentions(terms, constants, ranges);
        let (mut order, mut used, mut restrictions) = (Vec::new(), 0, Vec::new());
        let cost = |mentions: Set, used: Set| (mentions & !used).count_ones();
        while let Some(best) = (0..ranges.len()).min_by_key(|&at| cost(ranges[at].1, used)) {
            let (range, mentions) = ranges.remove(best);
            let fresh = (used | mentions).trailing_ones() as usize;
            if (used | mentions).count_ones() as usize + 2 > constants.len() {
                break;
            }
            let mentioned = (0..constants.len()).filter(|&at| (mentions & !used) >> at & 1 == 1);
            order.extend(mentioned.chain([fresh]).map(|at| constants[at]));
            used |= mentions | 1 << fresh;
            let cases: Vec<_> = order.iter().map(|&c| terms.equal(range.term, c)).collect();
            restrictions.push(Restriction { range, count: order.len(), formula: terms.or(&cases) });
        }
        order.extend((0..constants.len()).filter(|at| used >> at & 1 == 0).map(|at| constants[at]));
        let formulas: Vec<_> = restrictions.iter().map(|restriction| restriction.formula).collect();
        let supposition = terms.and(&formulas);
        (!formulas.is_empty()).then_some(Self { constants: order, restrictions, supposition })
    }

    /// The empty conflict, now that the supposition is false by the assertions alone.
    pub(super) fn refutation(&self, kernel: &mut Kernel) -> Evidence {
        let (observer, terms) = kernel.observer();
        let Some(recorder) = &mut observer.recorder else { return Evidence::default() };
        let mut writing = recorder.with(terms);
        let constants = self.constants.iter().map(|&constant| writing.term(constant)).collect();
        writing.record(Record::Symmetry { constants });
        let mut refuted = kernel.evidence_of_fact(!self.supposition);
        if self.restrictions.len() > 1 {
            refuted = Evidence::chain(vec![refuted, junction(self.supposition, None)]);
        }
        for restriction in self.restrictions.iter().rev() {
            refuted = self.lift(restriction, &refuted, kernel);
        }
        refuted
    }

    /// Takes a restriction out of the conflict of itself and the earlier ones. Those mention
    /// neither its last constant nor any later, so exchanging two of these leaves them alone.
    fn lift(&self, restriction: &Restriction, refuted: &Evidence, kernel: &mut Kernel) -> Evidence {
        let &Restriction { range, count, formula } = restriction;
        let mut steps = vec![kernel.evidence_of_fact(range.clause)];
        let terms = &kernel.cx.terms;
        steps.extend(unfoldings(terms, !range.clause).into_iter().map(|term| junction(term, None)));
        let case = |position: usize| match count {
            1 => refuted.clone(),
            _ => Evidence::chain(vec![refuted.clone(), junction(formula, Some(position as u32))]),
        };
        steps.extend((0..count).map(case));
        let (last, last_case) = (self.constants[count - 1], steps[steps.len() - 1].clone());
        let others = self.constants[count..].iter();
        steps.extend(others.map(|&other| Evidence::swap(last_case.clone(), last, other)));
        Evidence::chain(steps)
    }
}

fn junction(term: Term, part: Option<u32>) -> Evidence {
    Evidence::inference(Module::Bool, Rule::Junction { term, part })
}

/// The junctions that make up a conjunction, each before its parts.
fn unfoldings(terms: &Terms, conjunction: Term) -> Vec<Term> {
    let mut junctions = Vec::new();
    Flattener::default().visit(terms, &[conjunction], |formula| {
        junctions.extend(is_conjunction(terms, formula).then_some(formula.atom()));
    });
    junctions.sort_unstable_by(|a, b| b.cmp(a));
    junctions
}

/// The set of constants that the most terms range over, and those terms.
fn commonest_range(terms: &Terms, assertions: &[Term]) -> Option<(Vec<Term>, Vec<Range>)> {
    let mut flattener = Flattener::default();
    let mut by_constants = FxHashMap::<Vec<Term>, Vec<Range>>::default();
    for clause in flattener.leaves(terms, assertions) {
        if is_conjunction(terms, !clause)
            && let Some((term, constants)) = range_of(terms, &flattener.leaves(terms, &[!clause]))
        {
            let ranges = by_constants.entry(constants).or_default();
            ranges.push(Range { clause, term });
        }
        if flattener.is_exhausted(terms) {
            return None;
        }
    }
    let (constants, mut ranges) =
        by_constants.into_iter().max_by_key(|(_, ranges)| ranges.len())?;
    ranges.sort_by_key(|range| range.term);
    ranges.dedup_by_key(|range| range.term);
    Some((constants, ranges))
}

/// The term and the constants, if `denials` each say that one term is not a constant.
fn range_of(terms: &Terms, denials: &[Term]) -> Option<(Term, Vec<Term>)> {
    let is_denial = |&denial: &Term| denial.is_negated() && terms.op(denial) == Op::Equal;
    if !(3..Set::BITS as usize).contains(&denials.len()) || !denials.iter().all(is_denial) {
        return None;
    }
    let &term = terms.args(denials[0]).iter().find(|side| terms.args(denials[1]).contains(side))?;
    let constant = |&denial: &Term| match *terms.args(denial) {
        [a, b] if (a == term) != (b == term) => Some(if a == term { b } else { a })
            .filter(|&c| matches!(terms.op(c), Op::Apply(_)) && terms.args(c).is_empty()),
        _ => None,
    };
    let mut constants = denials.iter().map(constant).collect::<Option<Vec<_>>>()?;
    constants.sort_unstable();
    terms.is_uninterpreted(terms.sort(term)).then_some((term, constants))
}

/// Each range with the constants that its term mentions.
fn with_mentions(terms: &Terms, constants: &[Term], ranges: Vec<Range>) -> Vec<(Range, Set)> {
    let mut mentions: Vec<Set> = Vec::with_capacity(terms.len());
    for term in (0..terms.len()).map(Term::at) {
        let own = constants.binary_search(&term).map_or(0, |position| 1 << position);
        mentions.push(terms.args(term).iter().fold(own, |set, part| set | mentions[part.index()]));
    }
    ranges.into_iter().map(|range| (range, mentions[range.term.index()])).collect()
}
