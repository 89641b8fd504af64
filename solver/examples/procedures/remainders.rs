//! The Chinese remainder theorem: `x mod k = r` and `x mod l = s` can hold together only if the
//! greatest common divisor of `k` and `l` divides `s - r`.
//!
//! The built-in arithmetic decides these atoms too, so this need only find what it finds quickly.

use cdsat::format::{Bound, FarkasKind, Rule};
use cdsat::term::{Op, Terms};
use cdsat::{Finding, Procedure, Rational, SortId, Term};

pub struct Remainders;

/// The atom `dividend mod modulus = remainder`. Its `sides` are the terms
/// `dividend - modulus * quotient` and `remainder`.
struct Congruence {
    atom: Term,
    sides: [Term; 2],
    dividend: Term,
    quotient: Term,
    modulus: Rational,
    remainder: Rational,
}

impl Congruence {
    fn of(atom: Term, terms: &Terms) -> Option<Self> {
        let parts = |term: Term, op| {
            <[Term; 2]>::try_from(terms.args(term)).ok().filter(|_| terms.op(term) == op)
        };
        let mut sides = parts(atom, Op::Equal).filter(|_| !atom.is_negated())?;
        sides.sort_by_key(|&side| terms.number(side).is_some());
        let [dividend, multiple] = parts(sides[0], Op::Add)?;
        let [factor, quotient] = parts(multiple, Op::Scale)?;
        let (modulus, remainder) = (-terms.number(factor)?, terms.number(sides[1])?.clone());
        let is_variable = matches!(terms.op(dividend), Op::Apply(_) | Op::Select);
        (is_variable && terms.op(quotient) == Op::Floor && modulus.is_positive()).then_some(Self {
            atom,
            sides,
            dividend,
            quotient,
            modulus,
            remainder,
        })
    }

    fn at_most(&self) -> Bound {
        Bound::Equal(self.sides[0], self.sides[1])
    }

    fn at_least(&self) -> Bound {
        Bound::Equal(self.sides[1], self.sides[0])
    }
}

/// With quotients `q` and `p`, the two say that `(k q - l p) / gcd` is `(s - r) / gcd`. If that is no
/// integer, one Farkas sum refutes its being below it, and another its being above.
fn clash(a: &Congruence, b: &Congruence, terms: &mut Terms) -> Option<Finding> {
    let gcd = a.modulus.gcd(&b.modulus);
    let gap = (&b.remainder - &a.remainder) / &gcd;
    if a.dividend != b.dividend || a.quotient == b.quotient || gap.is_integer() {
        return None;
    }
    let summands =
        [(&a.modulus / &gcd, a.quotient), (-&b.modulus / &gcd, b.quotient)].map(|(k, q)| {
            let factor = terms.numeral(k, SortId::INT);
            terms.make(Op::Scale, &[factor, q])
        });
    let sides = [terms.make(Op::Add, &summands), terms.numeral(gap.floor(), SortId::INT)];
    let below = terms.make(Op::LessEqual, &sides);
    let sum = |first, second, split| {
        let sum =
            [(&Rational::ONE, first), (&Rational::ONE, second), (&gcd, Bound::Literal(split))];
        let sum = sum.map(|(multiplier, bound)| (multiplier.to_number(), bound)).into();
        Rule::Farkas { kind: FarkasKind::Cut, sum }
    };
    let evidence =
        vec![sum(a.at_most(), b.at_least(), below), sum(a.at_least(), b.at_most(), !below)];
    Some(Finding::Core { literals: vec![a.atom, b.atom], evidence })
}

impl Procedure for Remainders {
    fn name(&self) -> &'static str {
        "remainders"
    }

    fn certifies(&self) -> bool {
        true
    }

    fn interprets(&self, term: Term, terms: &Terms) -> bool {
        Congruence::of(term, terms).is_some()
    }

    fn check(&mut self, literals: &[Term], terms: &mut Terms) -> Finding {
        let all: Vec<_> = literals.iter().filter_map(|&atom| Congruence::of(atom, terms)).collect();
        let mut pairs = all.iter().flat_map(|a| all.iter().map(move |b| (a, b)));
        pairs.find_map(|(a, b)| clash(a, b, terms)).unwrap_or(Finding::Consistent)
    }
}
