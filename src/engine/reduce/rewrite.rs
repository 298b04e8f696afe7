//! Rewriting a space over the field K of its centroid, which divides n and m by the degree k.
//!
//! Isometries are semilinear over K. So each of the k ways to identify K with the library's field gives a space, the
//! least of their canonical forms is canonical, and each way that reaches it gives a coset of the linear autometries.

use super::reduction::{Job, Reduction, Subject};
use super::symmetry::Symmetry;
use crate::engine::event::Event;

use crate::algebra::Scalars;
use crate::linalg::{Poly, vectors};
use crate::{Field, Matrix, Result, Space};

pub(crate) struct Rewrite {
    scalars: Scalars,
}

/// The space over K for one way to identify K with the library's field.
struct Twist {
    /// The element of the library's field that stands for the generator of K.
    root: u32,
    form: Vec<u32>,
    symmetry: Symmetry,
}

impl Reduction for Rewrite {
    fn recognise(subject: &mut Subject) -> Result<Option<Self>> {
        let largest = subject.job.rules.thresholds.reductions.largest_field.into();
        let fits = |scalars: &&Scalars| scalars.field.degree() > 1 && scalars.field.size() <= largest;
        Ok(subject.scalars()?.filter(fits).cloned().map(|scalars| Self { scalars }))
    }

    fn name(&self) -> &'static str {
        "several forms over a larger field"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        solve(space, &self.scalars, job)
    }

    fn field_degree(&self, _: &Space, _: Job) -> Result<usize> {
        Ok(self.scalars.field.degree())
    }
}

fn solve(space: &Space, scalars: &Scalars, job: Job) -> Result<Symmetry> {
    let f = space.field();
    let n = space.n();
    let k = scalars.field.degree();
    let large = Field::new(u64::from(f.q()).pow(k as u32))?;
    job.control.note(|| Event::Rewriting(large));
    // Conway polynomials make the primitive element of a subfield the norm of that of the field.
    let index = u64::from((large.q() - 1) / (f.q() - 1));
    let embed = |a: u32| if a == 0 { 0 } else { large.pow(large.primitive(), f.log(a) * index) };
    let value = |coordinates: &[u32], root: u32| {
        coordinates.iter().rfold(0, |sum, &c| large.add(large.mul(sum, root), embed(c)))
    };
    let adapted = scalars.field.adapted_basis(&scalars.generator);
    // A form over F is the top coefficient of a form over K, whose coordinates these rows are.
    let forms = space.on_rows(&adapted);
    let inverse = scalars.field.symmetriser().inverted();
    let coordinates =
        forms.matrices().iter().map(|g| &g.select_rows((0..n).step_by(k)).reshaped(n / k * n / k, k) * &inverse);
    let coordinates: Vec<Matrix> = coordinates.collect();

    let mut twists = Vec::new();
    let modulus = Poly::new(large, scalars.field.modulus().coefficients().iter().map(|&c| embed(c)).collect());
    for root in modulus.factors().iter().map(|(factor, _)| large.neg(factor.coefficients()[0])) {
        let form = |rows: &Matrix| Matrix::from_fn(large, n / k, n / k, |i, j| value(rows.row(i * n / k + j), root));
        let twist = Space::new(large, n / k, coordinates.iter().map(form).collect())?;
        let symmetry = job.solve(&twist)?;
        twists.push(Twist { root, form: twist.span_on(&symmetry.basis).into_data(), symmetry });
    }
    twists.sort_by(|a, b| a.form.cmp(&b.form));
    let equal = twists.iter().take_while(|twist| twist.form == twists[0].form).count();

    // Rows over K become rows over F, each followed by its multiples by the powers of the primitive element.
    let lifter = |root: u32| {
        let mut digits = Matrix::zero(f, large.q() as usize, k);
        vectors(f, k).for_each(|v| digits.row_mut(value(&v, root) as usize).copy_from_slice(&v));
        move |rows: &Matrix| {
            Matrix::from_fn(f, n, n, |i, j| {
                digits[(large.mul(rows[(i / k, j / k)], large.pow(large.primitive(), (i % k) as u64)) as usize, j % k)]
            })
        }
    };
    let lift = lifter(twists[0].root);
    let least = &twists[0].symmetry;
    let basis = lift(&least.basis);
    let mut changes = Vec::new();
    if job.generators {
        let linear = least.changes.iter().map(|g| lift(&(g * &least.basis)));
        let semilinear = twists[1..equal].iter().map(|twist| lifter(twist.root)(&twist.symmetry.basis));
        let inverse = basis.inverted();
        changes.extend(linear.chain(semilinear).map(|other| &other * &inverse));
    }
    Ok(Symmetry { basis: &basis * &adapted, order: &least.order * equal, changes, proved: least.proved })
}
