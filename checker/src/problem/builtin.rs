//! The built-in operators of SMT-LIB as shorthand for terms: the table in `docs/input.md`.

use cdsat_proof::Division;
use rustc_hash::FxHashMap;

use crate::error::{Check, ensure};
use crate::rational::Rational;
use crate::term::{Op, Sort, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Truth(bool),
    Not,
    Junction(Op),
    Implies,
    Xor,
    /// Equality or a comparison.
    Chain(Op),
    Distinct,
    Ite,
    Plus,
    Minus,
    Times,
    Divide(Division),
    Abs,
    ToReal,
    ToInt,
    IsInt,
    /// `select` or `store`.
    Access(Op),
}

/// The names that cannot be declared again.
pub(super) const CORE: [(&str, Builtin); 10] = [
    ("true", Builtin::Truth(true)),
    ("false", Builtin::Truth(false)),
    ("not", Builtin::Not),
    ("and", Builtin::Junction(Op::And)),
    ("or", Builtin::Junction(Op::Or)),
    ("=>", Builtin::Implies),
    ("xor", Builtin::Xor),
    ("=", Builtin::Chain(Op::Equal)),
    ("distinct", Builtin::Distinct),
    ("ite", Builtin::Ite),
];

pub(super) const THEORIES: [(&str, Builtin); 16] = [
    ("<", Builtin::Chain(Op::Less)),
    ("<=", Builtin::Chain(Op::LessEqual)),
    (">", Builtin::Chain(Op::Greater)),
    (">=", Builtin::Chain(Op::GreaterEqual)),
    ("+", Builtin::Plus),
    ("-", Builtin::Minus),
    ("*", Builtin::Times),
    ("/", Builtin::Divide(Division::Real)),
    ("div", Builtin::Divide(Division::Div)),
    ("mod", Builtin::Divide(Division::Mod)),
    ("abs", Builtin::Abs),
    ("to_real", Builtin::ToReal),
    ("to_int", Builtin::ToInt),
    ("is_int", Builtin::IsInt),
    ("select", Builtin::Access(Op::Select)),
    ("store", Builtin::Access(Op::Store)),
];

impl Terms {
    pub(super) fn builtin(&mut self, builtin: Builtin, operands: &mut [Term]) -> Check<Term> {
        self.coerce_operands(builtin, operands)?;
        match (builtin, &mut *operands) {
            (Builtin::Truth(value), []) => Ok(Term::TRUE.signed(value)),
            (Builtin::Not, &mut [a]) => Ok(!a),
            (Builtin::Junction(op), parts) => self.junction(op, parts),
            (Builtin::Implies, [premises @ .., _]) if !premises.is_empty() => {
                premises.iter_mut().for_each(|premise| *premise = !*premise);
                self.make(Op::Or, operands)
            }
            (Builtin::Xor, [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().try_fold(*first, |a, &b| Ok(!self.equal(a, b)?))
            }
            (Builtin::Chain(op), [_, _]) => self.make(op, operands),
            (Builtin::Chain(op), [_, _, ..]) => {
                let links: Check<Vec<_>> =
                    operands.windows(2).map(|pair| self.make(op, pair)).collect();
                self.make(Op::And, &links?)
            }
            (Builtin::Distinct, &mut [a, b]) => Ok(!self.equal(a, b)?),
            (Builtin::Distinct, _) => self.make(Op::Distinct, operands),
            (Builtin::Ite, _) => self.make(Op::Ite, operands),
            (Builtin::Plus | Builtin::ToReal, &mut [a]) => Ok(a),
            (Builtin::Plus, _) => self.make(Op::Add, operands),
            (Builtin::Minus, &mut [a]) => self.scale(&Rational::MINUS_ONE, a),
            (Builtin::Minus, [_, rest @ ..]) => {
                for operand in rest {
                    *operand = self.scale(&Rational::MINUS_ONE, *operand)?;
                }
                self.make(Op::Add, operands)
            }
            (Builtin::Times, [first, rest @ ..]) => {
                rest.iter().try_fold(*first, |a, &b| self.times(a, b))
            }
            (Builtin::Divide(Division::Mod), &mut [a, b]) => self.divide(Division::Mod, a, b),
            (Builtin::Divide(division @ (Division::Real | Division::Div)), [first, rest @ ..])
                if !rest.is_empty() =>
            {
                rest.iter().try_fold(*first, |a, &b| self.divide(division, a, b))
            }
            (Builtin::Abs, &mut [a]) => {
                let zero = self.number(&Rational::ZERO, self.sort(a))?;
                let is_negative = self.make(Op::Less, &[a, zero])?;
                let negated = self.scale(&Rational::MINUS_ONE, a)?;
                self.make(Op::Ite, &[is_negative, negated, a])
            }
            (Builtin::ToInt, _) => self.make(Op::Floor, operands),
            (Builtin::IsInt, &mut [a]) => {
                let floor = self.make(Op::Floor, &[a])?;
                let floor = self.make(Op::ToReal, &[floor])?;
                self.equal(floor, a)
            }
            (Builtin::Access(op), _) => self.make(op, operands),
            _ => Err(format!("this operator cannot take {} arguments", operands.len())),
        }
    }

    /// Gives each operand the sort that the operator expects of it.
    fn coerce_operands(&mut self, builtin: Builtin, operands: &mut [Term]) -> Check {
        let has_real = operands.iter().any(|&operand| self.sort(operand) == Sort::REAL);
        let array = operands.first().and_then(|&first| self.sorts.array(self.sort(first)));
        for (position, operand) in operands.iter_mut().enumerate() {
            let expected = match (builtin, position, array) {
                (Builtin::Not | Builtin::Implies | Builtin::Xor, ..) | (Builtin::Ite, 0, _) => {
                    Sort::BOOL
                }
                (
                    Builtin::Divide(Division::Real)
                    | Builtin::ToReal
                    | Builtin::ToInt
                    | Builtin::IsInt,
                    ..,
                ) => Sort::REAL,
                (Builtin::Divide(_), ..) => Sort::INT,
                (Builtin::Access(_), 1, Some((index, _))) => index,
                (Builtin::Access(_), 2, Some((_, element))) => element,
                (Builtin::Access(_) | Builtin::Junction(_), ..) => continue,
                _ if has_real => Sort::REAL,
                (Builtin::Plus | Builtin::Minus | Builtin::Times | Builtin::Abs, ..) => Sort::INT,
                _ => continue,
            };
            *operand = self.coerce(*operand, expected)?;
        }
        Ok(())
    }

    /// The term as one of sort `expected`. Only Int becomes Real.
    pub(super) fn coerce(&mut self, term: Term, expected: Sort) -> Check<Term> {
        match (self.sort(term), expected) {
            (found, _) if found == expected => Ok(term),
            (Sort::INT, Sort::REAL) => self.make(Op::ToReal, &[term]),
            (found, _) => Err(format!(
                "ill-sorted term: {} has sort {}, where {} is expected",
                self.quote(term),
                self.sort_name(found),
                self.sort_name(expected)
            )),
        }
    }

    fn scale(&mut self, factor: &Rational, term: Term) -> Check<Term> {
        let factor = self.number(factor, self.sort(term))?;
        self.make(Op::Scale, &[factor, term])
    }

    fn times(&mut self, a: Term, b: Term) -> Check<Term> {
        match (self.as_number(a), self.as_number(b)) {
            (Some(_), _) => self.make(Op::Scale, &[a, b]),
            (_, Some(_)) => self.make(Op::Scale, &[b, a]),
            _ => self.make(Op::Product, &[a, b]),
        }
    }

    pub(super) fn divide(&mut self, division: Division, a: Term, divisor: Term) -> Check<Term> {
        let Some(k) = self.as_number(divisor).cloned() else {
            ensure!(self.has_parameter(divisor), "nonlinear arithmetic: the divisor is no number");
            return self.make(Op::Deferred(division), &[a, divisor]);
        };
        if k.is_zero() {
            return self.make(Op::ByZero(division), &[a]);
        }
        if division == Division::Real {
            return self.scale(&k.inverse(), a);
        }
        let real = self.make(Op::ToReal, &[a])?;
        let exact = self.scale(&k.abs().inverse(), real)?;
        let quotient = self.make(Op::Floor, &[exact])?;
        match division {
            Division::Mod => {
                let multiple = self.scale(&-&k.abs(), quotient)?;
                self.make(Op::Add, &[a, multiple])
            }
            _ if k > Rational::ZERO => Ok(quotient),
            _ => self.scale(&Rational::MINUS_ONE, quotient),
        }
    }

    /// The body of a definition, built again with `arguments` in place of its parameters.
    pub(super) fn expand(&mut self, body: Term, arguments: &[Term]) -> Check<Term> {
        let mut images = FxHashMap::default();
        for (&argument, position) in arguments.iter().zip(0..) {
            images.insert(self.make(Op::Parameter(position, self.sort(argument)), &[])?, argument);
        }
        if images.iter().all(|(parameter, argument)| parameter == argument) {
            return Ok(body);
        }
        Ok(self.substitute(&[body], &mut images, Self::has_parameter)?[0])
    }

    /// The roots with `images` in place of their terms. Every other subterm that `may_change` is
    /// built again, and added to them.
    pub(crate) fn substitute(
        &mut self,
        roots: &[Term],
        images: &mut FxHashMap<Term, Term>,
        may_change: impl Fn(&Self, Term) -> bool,
    ) -> Check<Vec<Term>> {
        let image = |images: &FxHashMap<Term, Term>, term: Term| {
            images.get(&term.atom()).map_or(term, |image| image.signed(!term.is_negated()))
        };
        let mut operands = Vec::new();
        for term in self.walk(roots, |this, t| may_change(this, t) && !images.contains_key(&t)) {
            let (op, originals) = self.shape(term);
            operands.clear();
            operands.extend(originals.iter().map(|&original| image(images, original)));
            let built = match op {
                _ if operands == originals => term,
                Op::Product => self.times(operands[0], operands[1])?,
                Op::Deferred(division) => self.divide(division, operands[0], operands[1])?,
                _ => self.make(op, &operands)?,
            };
            images.insert(term, built);
        }
        Ok(roots.iter().map(|&root| image(images, root)).collect())
    }
}
