//! Making the values of integer unknowns integral.
//!
//! The only inference beyond Farkas sums is the split `form ≤ k` or `form ≥ k + 1`, on a form over
//! integers. All the art is in choosing the form. In order of cost:
//!
//! 1. [`divisibility`] finds, in one row, a form that is confined between two integers.
//! 2. A split on one unknown goes to the kernel, which learns from it as from any atom.
//! 3. When those go on for long, a [`region`] of the problem is searched aside, by splits on the
//!    forms along which it is thinnest. Its budget grows each time that it runs out.

mod branch;
mod divisibility;
mod lattice;
mod region;

use self::region::Region;
use super::Simplex;
use super::atoms::Atoms;
use super::tableau::{Product, Var};
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::linear::polynomial;
use crate::term::{Op, SortId, Term};

/// How many splits go to the kernel before the first search aside.
const FIRST_SPLITS: u64 = 4;

#[derive(Debug, Default)]
pub(super) struct Integers {
    /// The splits that went to the kernel since a search aside last ran out.
    splits: u64,
    /// How many searches aside have run out.
    failures: u32,
}

/// The atom that a sum of integer unknowns, with coprime coefficients, is at most `bound`. It is
/// spelled with `<`, so that it is never one that input values have just evaluated.
fn at_most(sum: &[Product], bound: &Rational, atoms: &Atoms, cx: &mut Context) -> Term {
    let monomials: Vec<_> = sum.iter().map(|(x, a)| (atoms.term(*x), a.clone())).collect();
    let left = polynomial(&mut cx.terms, &monomials, SortId::INT);
    let right = cx.terms.numeral(bound + Rational::ONE, SortId::INT);
    cx.terms.make(Op::Less, &[left, right])
}

impl Simplex {
    fn is_fractional(&self, var: Var) -> bool {
        let system = &self.system;
        system.variables[var].is_integer
            && system.is_unknown(var)
            && !system.point[var].is_integer()
    }

    /// Whether the point, which is feasible, is integral or could be made so. If not, there is a
    /// new atom to decide, or the user has stopped the search.
    pub(super) fn make_integral(&mut self, cx: &mut Context) -> Result<bool, Conflict> {
        let mut fractional: Vec<Var> =
            self.system.vars().filter(|&x| self.is_fractional(x)).collect();
        for &unknown in &fractional {
            self.test_divisibility(unknown, cx)?;
        }
        if self.integers.splits >= FIRST_SPLITS << self.integers.failures.min(40) {
            while let Some(&unknown) = fractional.first()
                && self.search_aside(unknown, cx)?
            {
                fractional.retain(|&x| self.is_fractional(x));
            }
        }
        if !fractional.is_empty() {
            self.split_unknown(&fractional, cx);
        }
        Ok(fractional.is_empty())
    }

    /// Whether the region around an unknown could be made integral.
    fn search_aside(&mut self, unknown: Var, cx: &mut Context) -> Result<bool, Conflict> {
        cx.count("integer-regions", 1);
        let region = Region::around(unknown, &self.system);
        let Some(point) = region.search(self.integers.failures, &self.atoms, cx)? else {
            self.integers = Integers { splits: 0, failures: self.integers.failures + 1 };
            return Ok(false);
        };
        self.system.jump(point);
        Ok(true)
    }

    /// Hands the kernel a split on one of the unknowns: mostly one with the fewest values left.
    fn split_unknown(&mut self, fractional: &[Var], cx: &mut Context) {
        let start = self.dice.below(fractional.len() as u64) as usize;
        let rotated = fractional[start..].iter().chain(&fractional[..start]);
        let narrowest = rotated
            .filter_map(|&x| Some((self.system.limits.range(x)?, x)))
            .min_by(|a, b| a.0.cmp(&b.0));
        let unknown = match narrowest {
            Some((_, unknown)) if self.dice.below(8) > 0 => unknown,
            _ => fractional[start],
        };
        let floor = self.system.point[unknown].floor();
        let atom = at_most(self.system.definition(unknown), &floor, &self.atoms, cx);
        cx.decide_next(atom);
        cx.count("integer-splits", 1);
        self.integers.splits += 1;
    }
}
