//! The term that each built-in operator stands for: the table of `docs/input.md`, row by row.
//!
//! A certificate names these terms, so they must be exactly the ones that the checker builds.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::builtin::Builtin;
use crate::number::Rational;
use crate::term::{Division, Op, SortId, Term, Terms};

const MOST_BITS: usize = 1_000_000;
const LARGEST_SIZE: usize = 40_000_000;
/// What a computed number costs beside its term and its digits, in the units of the size limit.
const NUMBER_SIZE: usize = 4;
pub(super) const NONLINEAR: &str =
    "nonlinear arithmetic is not supported: one factor must be a number";

/// A term, or why it cannot be built.
pub(crate) type Built = Result<Term, String>;

/// What the terms of a script have come to so far.
#[derive(Debug, Default)]
pub(crate) struct Ledger {
    /// How much of the size limit they use. Terms that the search adds do not count.
    pub(super) size: usize,
    /// Each product of two unknowns, and where it was first built; none if those are errors.
    pub(super) products: Option<BTreeMap<Term, usize>>,
    /// Where the application that is being built stands.
    pub(super) offset: usize,
}

/// Builds terms within the limits on input.
pub(crate) struct Builder<'a> {
    pub terms: &'a mut Terms,
    pub ledger: &'a mut Ledger,
}

impl Builder<'_> {
    /// Applies an operator to arguments that [`Builtin::result`] has accepted, and may change them.
    pub fn builtin(&mut self, builtin: Builtin, args: &mut [Term]) -> Built {
        let before = self.terms.size();
        let term = self.translate(builtin, args)?;
        self.charge(self.terms.size() - before)?;
        Ok(term)
    }

    /// Applies a declared function to arguments of its sorts.
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Built {
        let before = self.terms.size();
        let term = self.terms.make(op, args);
        self.charge(self.terms.size() - before)?;
        Ok(term)
    }

    #[inline]
    pub fn charge(&mut self, size: usize) -> Result<(), String> {
        self.ledger.size += size;
        if size > 0 && self.ledger.size > LARGEST_SIZE {
            return Err(format!(
                "the script is too large: with definitions expanded, its terms and their \
                 arguments number more than {LARGEST_SIZE}"
            ));
        }
        Ok(())
    }

    /// `term`, as a Real if it is an Int and a Real is `wanted`.
    #[inline]
    pub fn coerce(&mut self, term: Term, wanted: SortId) -> Term {
        if wanted == SortId::REAL && self.terms.sort(term) == SortId::INT {
            self.terms.make(Op::ToReal, &[term])
        } else {
            term
        }
    }

    fn translate(&mut self, builtin: Builtin, args: &mut [Term]) -> Built {
        self.coerce_arguments(builtin, args);
        Ok(match builtin {
            Builtin::True => Term::TRUE,
            Builtin::False => Term::FALSE,
            Builtin::Not => !args[0],
            Builtin::And => self.terms.and(args),
            Builtin::Or => self.terms.or(args),
            Builtin::Implies => {
                args.iter_mut().rev().skip(1).for_each(|premise| *premise = !*premise);
                self.terms.or(args)
            }
            Builtin::Xor => self.fold(args, |this, a, b| Ok(!this.terms.equal(a, b)))?,
            Builtin::Equal => self.chain(Op::Equal, args),
            Builtin::Less => self.chain(Op::Less, args),
            Builtin::LessEqual => self.chain(Op::LessEqual, args),
            Builtin::Greater => self.chain(Op::Greater, args),
            Builtin::GreaterEqual => self.chain(Op::GreaterEqual, args),
            Builtin::Distinct if args.len() == 2 => !self.terms.equal(args[0], args[1]),
            Builtin::Distinct => self.terms.make(Op::Distinct, args),
            Builtin::Ite => self.terms.make(Op::Ite, args),
            Builtin::Plus if args.len() == 1 => args[0],
            Builtin::Plus => self.compute(Op::Add, args)?,
            Builtin::Minus if args.len() == 1 => self.negative(args[0])?,
            Builtin::Minus => {
                for arg in &mut args[1..] {
                    *arg = self.negative(*arg)?;
                }
                self.compute(Op::Add, args)?
            }
            Builtin::Times => self.fold(args, Self::product)?,
            Builtin::Divide => self.fold(args, |this, a, k| this.divide(Division::Real, a, k))?,
            Builtin::Div => self.fold(args, |this, a, k| this.divide(Division::Div, a, k))?,
            Builtin::Mod => self.divide(Division::Mod, args[0], args[1])?,
            Builtin::Abs => {
                let zero = self.terms.numeral(Rational::ZERO, self.terms.sort(args[0]));
                let is_negative = self.terms.make(Op::Less, &[args[0], zero]);
                let negative = self.negative(args[0])?;
                self.terms.make(Op::Ite, &[is_negative, negative, args[0]])
            }
            Builtin::ToReal => args[0],
            Builtin::ToInt => self.terms.make(Op::Floor, args),
            Builtin::IsInt => {
                let floor = self.terms.make(Op::Floor, args);
                let floor = self.terms.make(Op::ToReal, &[floor]);
                self.terms.equal(floor, args[0])
            }
            Builtin::Select => self.terms.make(Op::Select, args),
            Builtin::Store => self.terms.make(Op::Store, args),
            Builtin::Constant(sort) => self.terms.constant_array(sort, args[0]),
        })
    }

    fn coerce_arguments(&mut self, builtin: Builtin, args: &mut [Term]) {
        let operands = match builtin {
            Builtin::Not | Builtin::And | Builtin::Or | Builtin::Implies => return,
            Builtin::Select | Builtin::Store => {
                let sorts = self.terms.array_sorts(self.terms.sort(args[0]));
                for (arg, sort) in
                    args[1..].iter_mut().zip(sorts.into_iter().flat_map(<[_; 2]>::from))
                {
                    *arg = self.coerce(*arg, sort);
                }
                return;
            }
            Builtin::Constant(sort) => {
                if let Some((_, element)) = self.terms.array_sorts(sort) {
                    args[0] = self.coerce(args[0], element);
                }
                return;
            }
            Builtin::Divide | Builtin::ToReal | Builtin::ToInt | Builtin::IsInt => args,
            _ if args.iter().any(|&arg| self.terms.sort(arg) == SortId::REAL) => args,
            _ => return,
        };
        for operand in operands {
            *operand = self.coerce(*operand, SortId::REAL);
        }
    }

    fn fold(&mut self, args: &[Term], step: impl Fn(&mut Self, Term, Term) -> Built) -> Built {
        args[1..].iter().try_fold(args[0], |left, &right| step(self, left, right))
    }

    fn chain(&mut self, op: Op, args: &[Term]) -> Term {
        let links: SmallVec<[Term; 4]> = args.windows(2).map(|w| self.terms.make(op, w)).collect();
        self.terms.and(&links)
    }

    /// `Add` or `Scale`, which may compute a number. A new number is charged for its memory.
    fn compute(&mut self, op: Op, args: &[Term]) -> Built {
        let known = self.terms.len();
        let term = self.terms.make(op, args);
        match self.terms.number(term).map(Rational::bits) {
            Some(bits) if bits > MOST_BITS => {
                return Err(format!("this number has more than {MOST_BITS} bits"));
            }
            Some(bits) if term.index() >= known => self.charge(NUMBER_SIZE + bits / 32)?,
            _ => {}
        }
        Ok(term)
    }

    fn scale(&mut self, factor: Rational, term: Term) -> Built {
        let factor = self.terms.numeral(factor, self.terms.sort(term));
        self.compute(Op::Scale, &[factor, term])
    }

    fn negative(&mut self, term: Term) -> Built {
        self.scale(Rational::from(-1), term)
    }

    fn product(&mut self, a: Term, b: Term) -> Built {
        match (self.terms.number(a), self.terms.number(b)) {
            (Some(_), _) => self.compute(Op::Scale, &[a, b]),
            (_, Some(_)) => self.compute(Op::Scale, &[b, a]),
            _ => {
                let products = self.ledger.products.as_mut().ok_or(NONLINEAR)?;
                let product = self.terms.make(Op::Product, &[a, b]);
                products.entry(product).or_insert(self.ledger.offset);
                Ok(product)
            }
        }
    }

    fn divide(&mut self, division: Division, dividend: Term, divisor: Term) -> Built {
        let Some(k) = self.terms.number(divisor).cloned() else {
            return Err("nonlinear arithmetic is not supported: a divisor must be a number".into());
        };
        if k.is_zero() {
            return Ok(self.terms.make(Op::ByZero(division), &[dividend]));
        }
        if division == Division::Real {
            return self.scale(k.recip(), dividend);
        }
        let real = self.terms.make(Op::ToReal, &[dividend]);
        let exact = self.scale(k.abs().recip(), real)?;
        let quotient = self.terms.make(Op::Floor, &[exact]);
        if division == Division::Mod {
            let multiple = self.scale(-k.abs(), quotient)?;
            self.compute(Op::Add, &[dividend, multiple])
        } else if k.is_negative() {
            self.negative(quotient)
        } else {
            Ok(quotient)
        }
    }
}
