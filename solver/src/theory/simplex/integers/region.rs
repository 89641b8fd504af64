//! A connected part of the system, copied out, in coordinates that suit it.
//!
//! Splitting on unknowns takes for ever in a polyhedron that is long and thin along a diagonal. Lenstra
//! ("Integer Programming with a Fixed Number of Variables") changes coordinates first: measure
//! lengths so that the polyhedron looks round, and take a reduced basis of the integer points. Its
//! last coordinates then have the fewest values, and those that are unbounded come first.
//!
//! A change of coordinates is unimodular and every bound keeps its premise, so a Farkas sum found in
//! a region holds as it is of the atoms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::delta::Delta;
use super::super::limits::Side;
use super::super::primal::Summit;
use super::super::system::System;
use super::super::tableau::{Product, Var};
use super::lattice::{Basis, Matrix};
use crate::kernel::Context;
use crate::number::Rational;
use crate::term::linear::combine_like_terms;

#[derive(Clone, Debug)]
pub(super) struct Region {
    /// Its first variables are its unknowns. The integers that are not fixed come first, in the
    /// order in which to split them, and then the reals.
    pub(super) system: System,
    /// How many unknowns are integers and not fixed.
    pub(super) integers: usize,
    /// How many unknowns are not fixed.
    moving: usize,
    /// By unknown of the region: what it is in unknowns of the whole.
    pub(super) meanings: Vec<Vec<Product>>,
    /// Unknowns of the whole, and what each is in those of the region.
    originals: Vec<(Var, Vec<Product>)>,
}

fn itself(var: Var) -> Vec<Product> {
    vec![(var, Rational::ONE)]
}

/// A sum with each variable replaced by another sum.
fn substitute<'a>(sum: &[Product], image: impl Fn(Var) -> &'a [Product]) -> Vec<Product> {
    let products = sum.iter().flat_map(|(x, a)| image(*x).iter().map(move |(y, b)| (*y, a * b)));
    let mut result = products.collect();
    combine_like_terms(&mut result);
    result
}

impl System {
    /// A system in new unknowns, each with its meaning here, that has the same point and the bounds
    /// of `constraints`. `image` gives each old unknown in the new ones.
    fn transform<'a>(
        &self,
        meanings: &[Vec<Product>],
        constraints: impl Iterator<Item = Var>,
        image: impl Fn(Var) -> &'a [Product],
    ) -> Self {
        let mut new = Self::default();
        let values = meanings.iter().map(|meaning| {
            (new.add_unknown(self.variables[meaning[0].0].is_integer), self.value_of(meaning))
        });
        let values = values.collect();
        new.jump(values);
        for old in constraints.filter(|&old| !self.limits.is_free(old)) {
            let (var, sign) = new.variable_for_multiple(substitute(self.definition(old), &image));
            for id in Side::BOTH.into_iter().filter_map(|side| self.limits.id(old, side)) {
                let limit = &self.limits[id];
                new.tighten(var, limit.side.times(&sign), limit.value.scaled(&sign), limit.premise);
            }
        }
        new
    }
}

impl Region {
    /// All that is tied to an unknown by bounded slacks. Fixed unknowns tie nothing.
    pub(super) fn around(start: Var, whole: &System) -> Self {
        let mut seen = FxHashSet::from_iter([start]);
        let (mut unknowns, mut slacks, mut next) = (vec![start], Vec::new(), 0);
        while let Some(&unknown) = unknowns.get(next) {
            next += 1;
            for &(slack, _) in &whole.variables[unknown].occurrences {
                if !whole.limits.is_fixed(unknown)
                    && !whole.limits.is_free(slack)
                    && seen.insert(slack)
                {
                    slacks.push(slack);
                    let others = whole.definition(slack).iter().map(|(x, _)| *x);
                    unknowns.extend(others.filter(|&x| seen.insert(x)));
                }
            }
        }
        let class = |x: Var| (whole.limits.is_fixed(x), !whole.variables[x].is_integer);
        unknowns.sort_by_cached_key(|&x| {
            let range = whole.limits.range(x);
            (class(x), range.is_none(), range, x)
        });
        let meanings: Vec<_> = unknowns.iter().map(|&x| itself(x)).collect();
        let originals: Vec<_> =
            unknowns.iter().zip(0..).map(|(&x, y)| (x, itself(Var(y)))).collect();
        let images: FxHashMap<Var, &[Product]> =
            originals.iter().map(|(x, y)| (*x, &y[..])).collect();
        let constraints = unknowns.iter().chain(&slacks).copied();
        Self {
            system: whole.transform(&meanings, constraints, |x| images[&x]),
            integers: unknowns.partition_point(|&x| class(x) == (false, false)),
            moving: unknowns.partition_point(|&x| !whole.limits.is_fixed(x)),
            meanings,
            originals,
        }
    }

    /// How many unknowns are not fixed.
    pub(super) fn dimension(&self) -> usize {
        self.moving
    }

    /// The values that a point of the region gives to the unknowns of the whole.
    pub(super) fn values(&self, at: &System) -> Vec<(Var, Delta)> {
        self.originals.iter().map(|(x, sum)| (*x, at.value_of(sum))).collect()
    }

    /// The same region in reduced coordinates. It takes unbounded to mean `2^span` times longer than
    /// anything bounded.
    pub(super) fn reduced(&self, span: u32, cx: &Context) -> Self {
        let mut steps = 2000 * self.integers * self.integers;
        let basis = Basis::reduced(self.gram(span, cx), || {
            steps -= 1;
            steps > 0 && !cx.is_stopped()
        });
        let sum = |coefficients: &mut dyn Iterator<Item = &Rational>| -> Vec<Product> {
            (0..).map(Var).zip(coefficients.cloned()).filter(|(_, a)| !a.is_zero()).collect()
        };
        let others = (self.integers..self.meanings.len()).map(|x| itself(Var(x as u32)));
        let meanings = basis.coordinates.iter().rev().map(|form| sum(&mut form.iter()));
        let meanings: Vec<_> = meanings.chain(others.clone()).collect();
        let images =
            (0..self.integers).map(|x| sum(&mut basis.vectors.iter().rev().map(|v| &v[x])));
        let images: Vec<_> = images.chain(others).collect();
        let image = |x: Var| images[x].as_slice();
        Self {
            system: self.system.transform(&meanings, self.system.vars(), image),
            meanings: meanings.iter().map(|sum| substitute(sum, |x| &self.meanings[x])).collect(),
            originals: self.originals.iter().map(|(x, sum)| (*x, substitute(sum, image))).collect(),
            ..*self
        }
    }

    /// The variables that are bounded on both sides, by their own bounds or by others', and how far
    /// apart those are.
    fn ranges(&self, cx: &Context) -> Vec<(Var, Rational)> {
        let mut system = self.system.clone();
        let range = |var| {
            let [least, most] = Side::BOTH.map(|side| match system.limits.value(var, side) {
                Some(limit) => Summit::Reached(limit.clone()),
                None => system.ascend(self.system.definition(var), side, || cx.is_stopped()),
            });
            match (least, most) {
                (Summit::Reached(least), Summit::Reached(most)) => {
                    Some((var, most.real - least.real))
                }
                _ => None,
            }
        };
        self.system
            .vars()
            .filter(|&var| !self.system.limits.is_free(var))
            .filter_map(range)
            .collect()
    }

    /// The inner products of the integer unknowns' unit vectors, where a step is long if it crosses
    /// much of some range, however the reals move along.
    fn gram(&self, span: u32, cx: &Context) -> Matrix {
        let (n, ranges) = (self.moving, self.ranges(cx));
        let power = (0..span).fold(Rational::ONE, |power, _| &power + &power);
        let coefficients = ranges.iter().flat_map(|(var, _)| self.system.definition(*var));
        let sizes = coefficients.map(|(_, a)| a.abs()).chain(ranges.iter().map(|(_, r)| r.ceil()));
        let endless = sizes.fold(Rational::ONE, Rational::max) * &power;

        let mut gram = vec![vec![Rational::ZERO; n]; n];
        (0..n).for_each(|i| gram[i][i] = Rational::ONE);
        for (var, range) in ranges {
            let is_integer = self.system.variables[var].is_integer;
            let thinnest = if is_integer { Rational::from(8) } else { power.clone() }.recip();
            let weight = (&endless / (range + thinnest)).ceil();
            let moving = self.system.definition(var).iter().filter(|(x, _)| (x.0 as usize) < n);
            let row: Vec<_> = moving.map(|(x, a)| (x.0 as usize, a * &weight)).collect();
            for (i, a) in &row {
                row.iter().for_each(|(j, b)| gram[*i][*j] += a * b);
            }
        }
        // Eliminating a real leaves the least length over all its values.
        for real in (self.integers..n).rev() {
            let pivot = gram.swap_remove(real);
            for row in gram.iter_mut().filter(|row| !row[real].is_zero() && !cx.is_stopped()) {
                let factor = &row[real] / &pivot[real];
                row.iter_mut().zip(&pivot[..real]).for_each(|(a, b)| *a -= &factor * b);
            }
        }
        // Rounding changes no entry by 1, so a heavier diagonal keeps all lengths positive.
        for (i, row) in gram.iter_mut().enumerate().filter(|_| self.integers < n) {
            *row = row[..self.integers].iter().map(Rational::floor).collect();
            row[i] += Rational::from(self.integers as i64);
        }
        gram
    }
}
