//! A small space of operators that holds all derivations, from a few times n + m unknowns in place of n^2.
//!
//! Take three forms G_k, and let the forms H_k = X G_k + G_k X^t be unknowns. If w G_0 is the sum of the v_k G_k, then
//! (wX) G_0 is the sum of the (v_k X) G_k - v_k H_k, plus w H_0. So wX follows from the v_k X, up to the radical of G_0.
//! Spinning from one vector reaches a basis, with new unknowns for the radical and wherever it stalls. For u unknowns
//! that costs a few times u n^3.

use rand_chacha::ChaCha8Rng;

use super::action::interleaved;
use crate::algebra::fixed_draws;
use crate::limits::check_room;
use crate::linalg::{Span, kernel};
use crate::space::Side;
use crate::{Control, Matrix, Result, Space};

/// Three forms have two quotients, which generate all matrices if the space is generic.
const FORMS: usize = 3;

struct Spinning<'a> {
    space: &'a Space,
    /// Row i holds row i of every matrix of the space.
    slices: Matrix,
    forms: Vec<Matrix>,
    /// The vectors so far, and the image of each: one row for each unknown that there was at its time. The first
    /// unknowns are the coordinates of the H_k.
    vectors: Matrix,
    images: Vec<Matrix>,
    unknowns: usize,
}

/// One operator in each row. They may be dependent.
pub(super) fn candidates(space: &Space, control: &Control) -> Result<Matrix> {
    let f = space.field();
    let n = space.n();
    let m = space.m();
    let rng = &mut fixed_draws();
    let mut random = || space.form(Matrix::random(f, 1, m, rng).data());
    let mut first = (0, random());
    for _ in 0..16 {
        if first.0 + 1 < n {
            let form = random();
            first = std::cmp::max_by_key(first, (form.rank(), form), |(rank, _)| *rank);
        }
    }
    let forms = [first.1].into_iter().chain((1..FORMS).map(|_| random())).collect();
    let slices = space.slices(Side::Vectors).0;
    let mut spinning =
        Spinning { space, slices, forms, vectors: Matrix::zero(f, 0, n), images: Vec::new(), unknowns: FORMS * m };
    spinning.spin(rng, control)?;
    spinning.solve(rng, control)
}

impl Spinning<'_> {
    /// Adds c v H_k to an image.
    fn add_form(&self, image: &mut Matrix, k: usize, c: u32, v: &[u32]) {
        let m = self.space.m();
        let n = self.space.n();
        let slice = self.slices.apply(v);
        kernel::axpy(image.field(), &mut image.data_mut()[k * m * n..][..m * n], c, &slice);
    }

    /// The images of these combinations of the first vectors, each as one row. Few vectors take part.
    fn combined(&self, coefficients: &Matrix) -> Matrix {
        let used: Vec<usize> =
            (0..coefficients.cols()).filter(|&j| coefficients.iter_rows().any(|row| row[j] != 0)).collect();
        &coefficients.select_cols(&used) * &self.table(&used)
    }

    fn table(&self, vectors: &[usize]) -> Matrix {
        let mut table = Matrix::zero(self.space.field(), vectors.len(), self.unknowns * self.space.n());
        for (i, image) in vectors.iter().map(|&i| &self.images[i]).enumerate() {
            table.row_mut(i)[..image.data().len()].copy_from_slice(image.data());
        }
        table
    }

    /// Records a vector whose image is known up to the span of `free`.
    fn push(&mut self, vector: &[u32], mut image: Matrix, free: &Matrix) {
        image.append(&Matrix::zero(image.field(), self.unknowns - image.rows(), image.cols()));
        self.images.push(image.above(free));
        self.vectors.push_row(vector);
        self.unknowns += free.rows();
    }

    fn spin(&mut self, rng: &mut ChaCha8Rng, control: &Control) -> Result<()> {
        let f = self.space.field();
        let n = self.space.n();
        let divisor = self.forms[0].clone();
        let radical = divisor.left_kernel();
        let regular = divisor.independent_rows();
        // A form is invertible on any complement of its radical.
        let units = Matrix::identity(f, n).select_rows(regular.iter().copied());
        let inverse = &(&units.transpose()
            * &divisor.select_rows(regular.iter().copied()).select_cols(&regular).inverted())
            * &units;
        let quotients: Vec<Matrix> = self.forms[1..].iter().map(|form| form * &inverse).collect();
        let mut span = Span::new(f, n);
        let mut stalled = false;
        // The images of all vectors, their table, and the copies that solving makes.
        let check_unknowns = |unknowns: usize| check_room(4 * unknowns, n * n);
        check_unknowns(self.unknowns + radical.rows() * n)?;
        for vector in radical.iter_rows() {
            control.check()?;
            let mut image = Matrix::zero(f, self.unknowns, n);
            self.add_form(&mut image, 0, 1, vector);
            span.insert(vector);
            self.push(vector, &image * &inverse, &radical);
        }
        while span.dim() < n {
            control.check()?;
            check_unknowns(self.unknowns)?;
            let seed = Matrix::random(f, 1, n, rng);
            if stalled && span.insert(seed.data()) {
                self.push(seed.data(), Matrix::zero(f, 0, n), &Matrix::identity(f, n));
            }
            let known = self.vectors.clone();
            let unknowns = self.unknowns;
            let covectors = self.forms[1..].iter().fold(Matrix::zero(f, 0, n), |all, form| all.above(&(&known * form)));
            let sums = (&covectors * &radical.transpose()).left_kernel();
            let reached = &(&sums * &covectors) * &inverse;
            let fresh: Vec<usize> = (0..reached.rows()).filter(|&i| span.insert(reached.row(i))).collect();
            let sums = sums.select_rows(fresh.iter().copied());
            let t = known.rows();
            let parts = [0, 1].map(|k| sums.block(0..fresh.len(), k * t..(k + 1) * t));
            let terms = parts
                .iter()
                .zip(&quotients)
                .map(|(part, quotient)| &self.combined(part).reshaped(fresh.len() * unknowns, n) * quotient);
            let terms = terms.reduce(|a, b| &a + &b).expect("there are two quotients");
            let sources = parts.map(|part| &part * &known);
            for (j, &i) in fresh.iter().enumerate() {
                control.check()?;
                let mut forms = Matrix::zero(f, FORMS * self.space.m(), n);
                self.add_form(&mut forms, 0, 1, reached.row(i));
                (1..FORMS).for_each(|k| self.add_form(&mut forms, k, f.neg(1), sources[k - 1].row(j)));
                let mut image = terms.select_rows(j * unknowns..(j + 1) * unknowns);
                let forms = &forms * &inverse;
                kernel::axpy(f, &mut image.data_mut()[..forms.data().len()], 1, forms.data());
                self.push(reached.row(i), image, &radical);
            }
            stalled = fresh.is_empty();
        }
        Ok(())
    }

    /// Imposes v H_k = (vX) G_k + (v G_k) X^t at random v, until further v give no new equation.
    fn solve(self, rng: &mut ChaCha8Rng, control: &Control) -> Result<Matrix> {
        let f = self.space.field();
        let n = self.space.n();
        let inverse = self.vectors.inverted();
        check_room(4 * self.unknowns, self.unknowns.max(n * n))?;
        let table = self.table(&(0..n).collect::<Vec<_>>());
        let mut solutions = Matrix::identity(f, self.unknowns);
        let mut before = usize::MAX;
        while solutions.rows() + n / 4 < before {
            control.check()?;
            let probes = Matrix::random(f, solutions.rows().div_ceil(2 * n) + 1, n, rng);
            let images = &(&probes * &inverse) * &table;
            let mut equations = Matrix::zero(f, 0, self.unknowns);
            for (k, form) in self.forms.iter().enumerate() {
                control.check()?;
                // Row (i, u) holds what unknown u adds to the pairings of (vector i) X with the v G_k.
                let pairings = &table.clone().reshaped(n * self.unknowns, n) * &(&probes * form).transpose();
                let pairings = &inverse * &pairings.reshaped(n, self.unknowns * probes.rows());
                for (j, probe) in probes.iter_rows().enumerate() {
                    let mut values = &images.select_rows([j]).reshaped(self.unknowns, n) * form;
                    self.add_form(&mut values, k, f.neg(1), probe);
                    let own = Matrix::from_fn(f, n, self.unknowns, |i, u| pairings.row(i)[u * probes.rows() + j]);
                    equations.append(&(&values.transpose() + &own));
                }
            }
            before = solutions.rows();
            solutions = match before == self.unknowns {
                true => equations.right_kernel(),
                false => &(&equations * &solutions.transpose()).right_kernel() * &solutions,
            };
        }
        let images = interleaved(&(&solutions * &interleaved(&table, self.unknowns)), n);
        Ok(interleaved(&(&inverse * &images), solutions.rows()).reshaped(solutions.rows(), n * n))
    }
}
