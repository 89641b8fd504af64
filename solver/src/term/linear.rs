//! Linear forms of terms and atoms, and the way back from a form to a term.
//!
//! A form sees through `Add`, `Scale`, `ToReal` and numbers. Every other numeric term is one of its
//! variables. [`Inequality`] is the normal form in which a Farkas sum counts its premises, so the
//! multipliers that a module computes on inequalities are the ones that the checker needs.

use std::collections::BinaryHeap;

use cdsat_proof::Bound;

use super::{Op, SortId, Term, Terms};
use crate::number::Rational;

/// A variable and its coefficient.
pub(crate) type Monomial = (Term, Rational);

/// A sum of monomials and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// In increasing order of variable, with no coefficient 0.
    pub(crate) monomials: Vec<Monomial>,
    pub(crate) constant: Rational,
}

/// Whether a numeric term is a variable of linear forms.
pub(crate) fn is_variable(terms: &Terms, term: Term) -> bool {
    !matches!(terms.op(term), Op::Add | Op::Scale | Op::ToReal | Op::Number(_))
}

/// Whether there are variables and all have sort Int.
pub(crate) fn over_integers(terms: &Terms, monomials: &[Monomial]) -> bool {
    !monomials.is_empty() && monomials.iter().all(|(x, _)| terms.sort(*x) == SortId::INT)
}

impl Linear {
    /// The form of a numeric term.
    pub(crate) fn of(terms: &Terms, term: Term) -> Self {
        Self::sum(terms, [(term, Rational::ONE)])
    }

    /// The form of `left - right`.
    pub(crate) fn difference(terms: &Terms, left: Term, right: Term) -> Self {
        Self::sum(terms, [(left, Rational::ONE), (right, -Rational::ONE)])
    }

    /// The form of a weighted sum of numeric terms, which may repeat.
    ///
    /// Compound terms are expanded from the greatest index down. By then each has collected the
    /// weight of all its parents, so it is expanded once however often it is shared.
    pub(crate) fn sum(terms: &Terms, parts: impl IntoIterator<Item = Monomial>) -> Self {
        let mut form = Self::default();
        let mut compound = BinaryHeap::new();
        for (term, weight) in parts {
            form.collect(terms, term, weight, &mut compound);
        }
        while let Some((term, mut weight)) = compound.pop() {
            while compound.peek().is_some_and(|(next, _)| *next == term) {
                weight += compound.pop().map_or(Rational::ZERO, |(_, more)| more);
            }
            let parts = match (terms.op(term), terms.args(term)) {
                (Op::Scale, [factor, rest @ ..]) => {
                    weight *= terms.number(*factor).expect("a product starts with its number");
                    rest
                }
                (_, args) => args,
            };
            for &part in parts {
                form.collect(terms, part, weight.clone(), &mut compound);
            }
        }
        combine_like_terms(&mut form.monomials);
        form
    }

    fn collect(
        &mut self,
        terms: &Terms,
        term: Term,
        weight: Rational,
        compound: &mut BinaryHeap<Monomial>,
    ) {
        match terms.op(term) {
            Op::Number(id) => self.constant += weight * terms.rational(id),
            Op::Add | Op::Scale | Op::ToReal => compound.push((term, weight)),
            _ => self.monomials.push((term, weight)),
        }
    }

    /// The coefficient of a variable, unless it is 0.
    pub(crate) fn coefficient(&self, variable: Term) -> Option<&Rational> {
        let position = self.monomials.binary_search_by_key(&variable, |(x, _)| *x).ok()?;
        Some(&self.monomials[position].1)
    }

    /// Adds `factor` times `other`.
    pub(crate) fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        self.constant += factor * &other.constant;
        self.monomials.extend(other.monomials.iter().map(|(x, a)| (*x, factor * a)));
        combine_like_terms(&mut self.monomials);
    }

    /// Multiplies the form by a number other than 0.
    pub(crate) fn scale(&mut self, factor: &Rational) {
        self.constant *= factor;
        self.monomials.iter_mut().for_each(|(_, a)| *a *= factor);
    }

    /// Makes the coefficients coprime integers, and returns the positive number that it divided by.
    pub(crate) fn make_primitive(&mut self) -> Rational {
        let content = self.monomials.iter().fold(Rational::ZERO, |gcd, (_, a)| gcd.gcd(a));
        if content.is_zero() || content.is_one() {
            return Rational::ONE;
        }
        self.scale(&content.recip());
        content
    }

    /// The atom that compares the monomials with the negated constant.
    fn compare(&self, relation: Op, terms: &mut Terms) -> Term {
        let sort = if over_integers(terms, &self.monomials) { SortId::INT } else { SortId::REAL };
        let sides =
            [polynomial(terms, &self.monomials, sort), terms.numeral(-&self.constant, sort)];
        terms.make(relation, &sides)
    }

    /// The value of the form, if every variable has one.
    pub(crate) fn evaluate<'a>(
        &self,
        mut value: impl FnMut(Term) -> Option<&'a Rational>,
    ) -> Option<Rational> {
        self.monomials.iter().try_fold(self.constant.clone(), |s, (x, a)| Some(s + a * value(*x)?))
    }
}

/// Sorts monomials by variable, adds those of one variable, and drops the zeros.
pub(crate) fn combine_like_terms<X: Ord + Copy>(monomials: &mut Vec<(X, Rational)>) {
    monomials.sort_by_key(|(x, _)| *x);
    monomials.dedup_by(|(y, b), (x, a)| {
        if x == y {
            *a += &*b;
        }
        x == y
    });
    monomials.retain(|(_, a)| !a.is_zero());
}

/// `form < 0` or `form ≤ 0`, in the normal form of a Farkas premise: the coefficients are coprime
/// integers, and over integer variables the constant is an integer too and `strict` is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) form: Linear,
    pub(crate) strict: bool,
}

impl Inequality {
    /// Normalises `form < 0` if `strict`, and otherwise `form ≤ 0`.
    pub(crate) fn new(terms: &Terms, mut form: Linear, strict: bool) -> Self {
        form.make_primitive();
        if !over_integers(terms, &form.monomials) {
            return Self { form, strict };
        }
        form.constant =
            if strict { form.constant.floor() + Rational::ONE } else { form.constant.ceil() };
        Self { form, strict: false }
    }

    /// What a literal says, if it is an inequality or the negation of one.
    pub(crate) fn of_literal(terms: &Terms, literal: Term) -> Option<Self> {
        let (less, greater, strict) = sides(terms, literal)?;
        Some(Self::new(terms, Linear::difference(terms, less, greater), strict))
    }

    /// What a premise of a Farkas sum says.
    pub(crate) fn of_bound(terms: &Terms, bound: Bound) -> Option<Self> {
        match bound {
            Bound::Literal(literal) => Self::of_literal(terms, literal),
            Bound::Equal(a, b) => Some(Self::new(terms, Linear::difference(terms, a, b), false)),
        }
    }

    /// The canonical literal that says this. An inequality and its negation share one atom, which is
    /// `p ≤ c` or `p < c` with a positive first coefficient, and always `p ≤ c` over the integers.
    ///
    /// Without variables it compares two numbers, and so is still a premise for a Farkas sum.
    pub(crate) fn literal(&self, terms: &mut Terms) -> Term {
        let flipped = self.form.monomials.first().is_some_and(|(_, a)| a.is_negative());
        let negation;
        let Self { form, strict } = if flipped {
            let mut form = self.form.clone();
            form.scale(&-Rational::ONE);
            negation = Self::new(terms, form, !self.strict);
            &negation
        } else {
            self
        };
        form.compare(if *strict { Op::Less } else { Op::LessEqual }, terms).signed(!flipped)
    }

    /// The atom that says this without a negation, and so also where integer variables take other
    /// values. Its first coefficient is positive.
    pub(crate) fn atom(mut self, terms: &mut Terms) -> Term {
        let flipped = self.form.monomials.first().is_some_and(|(_, a)| a.is_negative());
        if flipped {
            self.form.scale(&Rational::MINUS_ONE);
        }
        let ops = if flipped { [Op::GreaterEqual, Op::Greater] } else { [Op::LessEqual, Op::Less] };
        self.form.compare(ops[usize::from(self.strict)], terms)
    }
}

/// For an inequality or its negation: the smaller side, the greater side, and whether it is strict.
pub(crate) fn sides(terms: &Terms, literal: Term) -> Option<(Term, Term, bool)> {
    let (less, greater, strict) = match (terms.op(literal), terms.args(literal)) {
        (Op::Less, &[a, b]) => (a, b, true),
        (Op::LessEqual, &[a, b]) => (a, b, false),
        (Op::Greater, &[a, b]) => (b, a, true),
        (Op::GreaterEqual, &[a, b]) => (b, a, false),
        _ => return None,
    };
    Some(if literal.is_negated() { (greater, less, !strict) } else { (less, greater, strict) })
}

/// The sum of the monomials as a term of `sort`, which is Int only if every part of them is.
pub(crate) fn polynomial(terms: &mut Terms, monomials: &[Monomial], sort: SortId) -> Term {
    let mut product = |(x, a): &Monomial| {
        let x = if terms.sort(*x) == sort { *x } else { terms.make(Op::ToReal, &[*x]) };
        if a.is_one() {
            return x;
        }
        let factor = terms.numeral(a.clone(), sort);
        terms.make(Op::Scale, &[factor, x])
    };
    let products: Vec<Term> = monomials.iter().map(&mut product).collect();
    match products[..] {
        [] => terms.numeral(Rational::ZERO, sort),
        [only] => only,
        _ => terms.make(Op::Add, &products),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variable(terms: &mut Terms, name: &str, sort: SortId) -> Term {
        let symbol = terms.declare(name, &[], sort);
        terms.make(Op::Apply(symbol), &[])
    }

    fn form(monomials: &[(Term, i64)], constant: &str) -> Linear {
        Linear {
            monomials: monomials.iter().map(|&(x, a)| (x, a.into())).collect(),
            constant: Rational::parse(constant).unwrap(),
        }
    }

    #[test]
    fn a_shared_sum_is_expanded_once() {
        let mut terms = Terms::default();
        let x = variable(&mut terms, "x", SortId::INT);
        let doubled = (0..200).fold(x, |sum, _| terms.make(Op::Add, &[sum, sum]));
        let power = (0..200).fold(Rational::ONE, |power, _| &power + &power);
        assert_eq!(Linear::of(&terms, doubled).monomials, [(x, power)]);
        assert_eq!(Linear::difference(&terms, doubled, doubled), Linear::default());
    }

    #[test]
    fn only_inequalities_over_integers_are_rounded() {
        let mut terms = Terms::default();
        let n = variable(&mut terms, "n", SortId::INT);
        let x = variable(&mut terms, "x", SortId::REAL);
        let normal = |form, strict| Inequality::new(&terms, form, strict);
        assert_eq!(normal(form(&[(n, 2)], "-3"), false), normal(form(&[(n, 1)], "-1"), false));
        assert_eq!(normal(form(&[(n, 2)], "-4"), true), normal(form(&[(n, 1)], "-1"), false));
        let mixed = normal(form(&[(n, 2), (x, -4)], "-3"), true);
        assert_eq!(mixed, Inequality { form: form(&[(n, 1), (x, -2)], "-3/2"), strict: true });
    }

    #[test]
    fn a_literal_says_the_inequality_that_it_was_built_from() {
        for sort in [SortId::INT, SortId::REAL] {
            let mut terms = Terms::default();
            let n = variable(&mut terms, "n", SortId::INT);
            let x = variable(&mut terms, "x", sort);
            for (a, strict) in [(3, false), (3, true), (-3, false), (-3, true)] {
                let inequality = Inequality::new(&terms, form(&[(n, a), (x, 6)], "7/2"), strict);
                let literal = inequality.literal(&mut terms);
                assert_eq!(Inequality::of_literal(&terms, literal), Some(inequality));
                let negation = Inequality::of_literal(&terms, !literal).unwrap();
                assert_eq!(negation.literal(&mut terms), !literal);
            }
        }
    }
}
