//! Lattice basis reduction (Lenstra, Lenstra and Lovász).
//!
//! As in the L² algorithm of Nguyen and Stehlé, the Gram matrix is exact and its orthogonalisation is
//! floating-point. Rounding can only spoil the quality of the result: every step is unimodular.

use crate::number::Rational;

pub(super) type Matrix = Vec<Vec<Rational>>;

/// How much shorter a vector must be to move forward.
const PROGRESS: f64 = 0.9;

/// A basis of the integer vectors.
#[derive(Debug)]
pub(super) struct Basis {
    /// The vectors, roughly from the shortest to the longest.
    pub(super) vectors: Matrix,
    /// For each vector, the form that gives its coefficient in a point.
    pub(super) coordinates: Matrix,
    /// The inner products of the vectors.
    gram: Matrix,
}

impl Basis {
    /// Reduces the unit vectors, whose inner products are `gram`, for as long as `go_on` allows.
    pub(super) fn reduced(gram: Matrix, mut go_on: impl FnMut() -> bool) -> Self {
        let n = gram.len();
        let unit = |i| (0..n).map(|j| Rational::from(i64::from(i == j))).collect();
        let identity: Matrix = (0..n).map(unit).collect();
        let mut basis = Self { vectors: identity.clone(), coordinates: identity, gram };

        // Vector k is its orthogonal part, of squared length `norms[k]`, plus `mu[k]` of the earlier.
        let (mut norms, mut mu) = (vec![0.0; n], vec![vec![0.0; n]; n]);
        let mut products = vec![0.0; n];
        let mut k = 0;
        while k < n && go_on() {
            for j in 0..k {
                let shared: f64 = mu[j][..j].iter().zip(&products).map(|(a, b)| a * b).sum();
                products[j] = basis.gram[k][j].to_f64() - shared;
                mu[k][j] = products[j] / norms[j];
            }
            if mu[k][..k].iter().any(|mu: &f64| !mu.is_finite()) {
                break;
            } else if mu[k][..k].iter().any(|mu| mu.abs() > 0.51) {
                basis.shorten(k, &mut mu);
                continue;
            }
            let (mut norm, mut before_last) = (basis.gram[k][k].to_f64(), 0.0);
            for j in 0..k {
                before_last = norm;
                norm -= mu[k][j] * products[j];
            }
            if k > 0 && before_last < PROGRESS * norms[k - 1] {
                basis.swap(k - 1, k);
                k -= 1;
            } else {
                norms[k] = norm;
                k += 1;
            }
        }
        basis
    }

    /// Takes from vector `k` the multiples of the earlier vectors that it is closest to.
    fn shorten(&mut self, k: usize, mu: &mut [Vec<f64>]) {
        let (earlier, own) = mu.split_at_mut(k);
        for j in (0..k).rev() {
            let multiple = own[0][j].round();
            if multiple != 0.0 && multiple.is_finite() {
                own[0].iter_mut().zip(&earlier[j][..j]).for_each(|(a, b)| *a -= multiple * b);
                self.add(k, &-integer(multiple), j);
            }
        }
    }

    /// Adds `factor` times vector `j` to vector `k`.
    fn add(&mut self, k: usize, factor: &Rational, j: usize) {
        add_row(&mut self.vectors, k, factor, j);
        add_row(&mut self.coordinates, j, &-factor, k);
        add_row(&mut self.gram, k, factor, j);
        let more = factor * &self.gram[k][j];
        self.gram[k][k] += more;
        for i in 0..self.gram.len() {
            self.gram[i][k] = self.gram[k][i].clone();
        }
    }

    fn swap(&mut self, j: usize, k: usize) {
        self.vectors.swap(j, k);
        self.coordinates.swap(j, k);
        self.gram.swap(j, k);
        self.gram.iter_mut().for_each(|row| row.swap(j, k));
    }
}

fn add_row(matrix: &mut Matrix, target: usize, factor: &Rational, source: usize) {
    let [target, source] = matrix.get_disjoint_mut([target, source]).expect("two rows");
    for (a, b) in target.iter_mut().zip(source).filter(|(_, b)| !b.is_zero()) {
        *a = Rational::dot(&Rational::ONE, a, factor, b);
    }
}

/// An integer close to a finite number.
fn integer(mut number: f64) -> Rational {
    let mut scale = Rational::ONE;
    while number.abs() > 1e18 {
        number /= 256.0;
        scale *= Rational::from(256);
    }
    Rational::from(number as i64) * scale
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dot(a: &[Rational], b: &[Rational]) -> Rational {
        a.iter().zip(b).fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
    }

    #[test]
    fn reduction_finds_a_short_relation_among_large_numbers() {
        // 3·a - 2·b + c = 0, and no other relation is nearly as short.
        let (a, b) = (982_451_653_982_451_653_i64, 715_225_739_715_225_741_i64);
        let numbers = [a, b, 2 * b - 3 * a].map(Rational::from);
        let entry =
            |i: usize, j: usize| &numbers[i] * &numbers[j] + Rational::from(i64::from(i == j));
        let gram = (0..3).map(|i| (0..3).map(|j| entry(i, j)).collect()).collect();
        let basis = Basis::reduced(gram, || true);
        let magnitudes: Vec<_> = basis.vectors[0].iter().map(Rational::abs).collect();
        assert_eq!(magnitudes, [3, 2, 1].map(Rational::from));
        for (i, vector) in basis.vectors.iter().enumerate() {
            for (j, coordinate) in basis.coordinates.iter().enumerate() {
                assert_eq!(dot(vector, coordinate), i64::from(i == j).into());
            }
        }
    }
}
