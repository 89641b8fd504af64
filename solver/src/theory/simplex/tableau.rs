//! The sparse tableau: each basic unknown as a combination of the nonbasic variables.
//!
//! A row is an equation over integers with no common factor, so a pivot takes one gcd a row where
//! fractions would take one a cell, and none if the row's denominator is 1. Cells and column entries
//! point at each other, so both are removed in constant time.
//!
//! Only unknowns have rows here. The row of a basic slack is a short sum of these, which
//! [`Tableau::express`] computes when it is wanted. So the many slacks that are unbounded or within
//! their bounds cost a pivot nothing.

use std::ops::{Index, IndexMut};

use crate::number::Rational;

/// A variable of the simplex: an unknown, or the slack that stands for a sum of unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Var(pub(super) u32);

impl<T> Index<Var> for Vec<T> {
    type Output = T;

    #[inline]
    fn index(&self, var: Var) -> &T {
        &self.as_slice()[var.0 as usize]
    }
}

impl<T> IndexMut<Var> for Vec<T> {
    #[inline]
    fn index_mut(&mut self, var: Var) -> &mut T {
        &mut self.as_mut_slice()[var.0 as usize]
    }
}

/// A variable and its integer coefficient.
pub(super) type Product = (Var, Rational);

/// The quotient of a sum of nonbasic variables by a positive integer, in lowest terms.
#[derive(Clone, Debug, Default)]
pub(super) struct Expression {
    pub(super) products: Vec<Product>,
    pub(super) denominator: Rational,
}

#[derive(Clone, Debug)]
struct Cell {
    var: Var,
    /// Its position in the column of `var`.
    link: u32,
    coefficient: Rational,
}

/// An [`Expression`] that the columns point into. It has no cells unless its unknown is basic.
#[derive(Clone, Debug, Default)]
struct Row {
    cells: Vec<Cell>,
    denominator: Rational,
}

/// Where a nonbasic variable occurs.
#[derive(Clone, Copy, Debug)]
struct Entry {
    row: Var,
    position: u32,
}

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    rows: Vec<Row>,
    columns: Vec<Vec<Entry>>,
    /// The position of each variable in the expression being worked on, and otherwise `ABSENT`.
    slots: Vec<u32>,
    /// For each product of the expression being substituted, the last row that had its variable.
    met_in: Vec<u32>,
}

impl Tableau {
    pub(super) fn add_variable(&mut self) {
        self.rows.push(Row::default());
        self.columns.push(Vec::new());
        self.slots.push(ABSENT);
    }

    /// How many rows hold a nonbasic variable.
    pub(super) fn column_len(&self, var: Var) -> usize {
        self.columns[var].len()
    }

    /// The basic unknowns that depend on a nonbasic variable, each with its rate of change.
    pub(super) fn column(&self, var: Var) -> impl Iterator<Item = (Var, Rational)> {
        self.columns[var].iter().map(|entry| {
            let row = &self.rows[entry.row];
            (entry.row, &row.cells[entry.position as usize].coefficient / &row.denominator)
        })
    }

    /// Writes a sum of unknowns over the nonbasic variables.
    pub(super) fn express(&mut self, sum: &[Product], into: &mut Expression) {
        let Expression { products, denominator } = into;
        products.clear();
        *denominator = Rational::ONE;
        for row in sum.iter().map(|(x, _)| &self.rows[*x]).filter(|row| !row.cells.is_empty()) {
            if !row.denominator.is_one() {
                *denominator *= &row.denominator / row.denominator.gcd(denominator);
            }
        }
        let mut add = |var: Var, coefficient: Rational| match self.slots[var] {
            ABSENT => {
                self.slots[var] = products.len() as u32;
                products.push((var, coefficient));
            }
            slot => products[slot as usize].1 += coefficient,
        };
        for (x, a) in sum {
            let row = &self.rows[*x];
            if row.cells.is_empty() {
                add(*x, a * &*denominator);
            } else {
                let factor = a * (&*denominator / &row.denominator);
                row.cells.iter().for_each(|cell| add(cell.var, &factor * &cell.coefficient));
            }
        }
        products.retain(|(var, coefficient)| {
            self.slots[*var] = ABSENT;
            !coefficient.is_zero()
        });
        let common = Rational::cancel(denominator.clone(), products, |(_, a)| a);
        *denominator /= common;
    }

    /// Exchanges `leaving`, which equals `expression`, for the variable at `position` in it.
    /// Afterwards `expression` is that of the variable that entered the basis.
    pub(super) fn pivot(&mut self, leaving: Var, expression: &mut Expression, position: usize) {
        let old = (leaving, -std::mem::take(&mut expression.denominator));
        let (entering, pivot) = std::mem::replace(&mut expression.products[position], old);
        if pivot.is_positive() {
            expression.products.iter_mut().for_each(|(_, a)| *a = -std::mem::take(a));
        }
        expression.denominator = pivot.abs();

        while let Some(cell) = self.rows[leaving].cells.pop() {
            self.unlink(cell.var, cell.link);
        }
        for (slot, (var, _)) in expression.products.iter().enumerate() {
            self.slots[*var] = slot as u32;
        }
        self.met_in.clear();
        self.met_in.resize(expression.products.len(), ABSENT);
        // Every row that loses the one variable gains the other, so the column changes hands.
        self.columns.swap(entering.0 as usize, leaving.0 as usize);
        for link in 0..self.columns[leaving].len() {
            let Entry { row, position } = self.columns[leaving][link];
            let cell = &mut self.rows[row].cells[position as usize];
            cell.var = leaving;
            let factor = std::mem::take(&mut cell.coefficient);
            self.add_multiple(row, factor, expression);
        }
        expression.products.iter().for_each(|(var, _)| self.slots[*var] = ABSENT);
    }

    /// Keeps the expression of an unknown that has entered the basis.
    pub(super) fn add_row(&mut self, unknown: Var, expression: &Expression) {
        self.rows[unknown].denominator = expression.denominator.clone();
        for (var, coefficient) in &expression.products {
            self.append(unknown, *var, coefficient.clone());
        }
    }

    /// Adds `theirs` times `expression` to the sum in the row of `basic`.
    fn add_multiple(&mut self, basic: Var, mut theirs: Rational, expression: &Expression) {
        let mut ours = expression.denominator.clone();
        if !ours.is_one() {
            let common = ours.gcd(&theirs);
            ours /= &common;
            theirs /= &common;
        }
        let scales = !ours.is_one();
        for position in (0..self.rows[basic].cells.len()).rev() {
            let cell = &mut self.rows[basic].cells[position];
            let slot = self.slots[cell.var];
            if slot == ABSENT {
                if scales {
                    cell.coefficient *= &ours;
                }
                continue;
            }
            self.met_in[slot as usize] = basic.0;
            let added = &expression.products[slot as usize].1;
            cell.coefficient = Rational::dot(&ours, &cell.coefficient, &theirs, added);
            if cell.coefficient.is_zero() {
                self.remove(basic, position);
            }
        }
        for (slot, (var, added)) in expression.products.iter().enumerate() {
            if self.met_in[slot] != basic.0 {
                self.append(basic, *var, &theirs * added);
            }
        }
        // A factor of every new cell is coprime to `ours`, so it divides the old denominator.
        let Row { cells, denominator } = &mut self.rows[basic];
        let common = Rational::cancel(denominator.clone(), cells, |cell| &mut cell.coefficient);
        *denominator = &*denominator / common * ours;
    }

    #[inline(always)]
    fn append(&mut self, basic: Var, var: Var, coefficient: Rational) {
        let (cells, column) = (&mut self.rows[basic].cells, &mut self.columns[var]);
        column.push(Entry { row: basic, position: cells.len() as u32 });
        cells.push(Cell { var, link: column.len() as u32 - 1, coefficient });
    }

    /// Takes a cell out of its row and its column.
    #[inline]
    fn remove(&mut self, basic: Var, position: usize) {
        let cell = self.rows[basic].cells.swap_remove(position);
        if let Some(moved) = self.rows[basic].cells.get(position) {
            self.columns[moved.var][moved.link as usize].position = position as u32;
        }
        self.unlink(cell.var, cell.link);
    }

    #[inline]
    fn unlink(&mut self, var: Var, link: u32) {
        let column = &mut self.columns[var];
        column.swap_remove(link as usize);
        if let Some(moved) = column.get(link as usize) {
            self.rows[moved.row].cells[moved.position as usize].link = link;
        }
    }
}
