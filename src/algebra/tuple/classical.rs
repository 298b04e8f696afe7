//! The classical groups over a field K: their orders, and standard generators.
//!
//! Let e and f be a hyperbolic pair. The Eichler transformations that fix e make the unipotent radical of its
//! stabiliser, and with their conjugates at f they generate Sp, SU or Omega (Taylor, The Geometry of the Classical
//! Groups). A few suffice, since conjugates under a torus and under one isometry of the complement give the rest. What
//! the whole group has beyond that is cyclic or of order 4. Only cyclic groups need their order factorised.
//!
//! In characteristic 2 a symmetric form that is not alternating has the group Sp on an alternating complement of one
//! or two dimensions, extended in the second case by transvections.
//!
//! An element of K is its d x d matrix, and a vector or a matrix over K is made of such blocks.

use rand_chacha::ChaCha8Rng;

use crate::algebra::fixed_draws;
use crate::algebra::{Extension, Generators, Order};
use crate::linalg::{Span, gl_order, sp_order};
use crate::{BigUint, Matrix};

/// The type of a simple factor of the adjoint algebra, with its involution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Exchanged with the isotype at this position.
    Exchange(usize),
    Symplectic,
    Orthogonal,
    Unitary,
}

/// One classical factor of the isometry group.
pub(crate) struct Classical {
    pub kind: Kind,
    /// It acts on a space of this dimension over the extension of this degree.
    pub dim: usize,
    pub degree: usize,
    /// For an orthogonal group of even dimension, whether the form is split.
    pub split: bool,
}

impl Classical {
    /// For an orthogonal group, `second` says that the discriminant is no square.
    pub(super) fn new(kind: Kind, dim: usize, field: &Extension, second: bool) -> Self {
        let q = field.modulus().field().q();
        let degree = field.degree();
        // Split when (-1)^(dim / 2) times the discriminant is a square.
        let sign_is_square = dim.is_multiple_of(4) || q % 4 == 1 || degree.is_multiple_of(2);
        Self { kind, dim, degree, split: sign_is_square != second }
    }

    pub(super) fn order(&self, q: u32) -> BigUint {
        let h = self.dim as u32;
        let r = self.dim / 2;
        let size = BigUint::from(q).pow(self.degree as u32);
        match self.kind {
            Kind::Exchange(_) => gl_order(self.dim, &size),
            Kind::Symplectic => sp_order(r, &size),
            Kind::Orthogonal if q.is_multiple_of(2) => {
                sp_order((self.dim - 1) / 2, &size) * size.pow(if h % 2 == 1 { 0 } else { h - 1 })
            }
            Kind::Orthogonal if h % 2 == 1 => sp_order(r, &size) * 2u32,
            Kind::Orthogonal => {
                let middle = if self.split { size.pow(h / 2) - 1u32 } else { size.pow(h / 2) + 1u32 };
                sp_order(r - 1, &size) * size.pow(h / 2 - 1) * middle * 2u32
            }
            Kind::Unitary => {
                let root = size.sqrt();
                let terms = (1..=h).map(|i| if i % 2 == 1 { root.pow(i) + 1u32 } else { root.pow(i) - 1u32 });
                terms.product::<BigUint>() * root.pow(h * (h - 1) / 2)
            }
        }
    }
}

/// A dilation, a transvection and a cycle, which generate GL(h, K).
pub(super) fn linear_generators(field: &Extension, h: usize) -> Generators {
    let mut generators = field.unit_generators();
    let d = field.degree();
    let one = field.multiplication(&[1]);
    let altered = |column: usize, block: &Matrix| {
        let mut g = one.repeated(h);
        g.set_block(0, column, block);
        g
    };
    generators.elements.iter_mut().for_each(|unit| *unit = altered(0, unit));
    if h > 1 {
        let cycle = one.repeated(h).select_rows((d..h * d).chain(0..d));
        generators.elements.extend([altered(d, &one), cycle]);
    }
    generators
}

/// A non-degenerate alternating, symmetric or Hermitian form on K^h.
pub(super) struct Form<'a> {
    field: &'a Extension,
    group: &'a Classical,
    gram: Matrix,
    /// The involution of K, as a linear map.
    bar: Matrix,
    rng: ChaCha8Rng,
}

impl<'a> Form<'a> {
    pub(super) fn new(field: &'a Extension, group: &'a Classical, gram: Matrix) -> Self {
        let steps = if group.kind == Kind::Unitary { field.degree() / 2 } else { 0 };
        Self { field, group, gram, bar: field.frobenius().power(steps as u64), rng: fixed_draws() }
    }

    fn conjugate(&self, a: &[u32]) -> Matrix {
        self.field.multiplication(&self.bar.apply(a))
    }

    /// The column that takes v to (v, x).
    fn against(&self, x: &Matrix) -> Matrix {
        let blocks = x.row(0).chunks(self.field.degree()).map(|a| self.conjugate(a));
        &self.gram * &blocks.fold(Matrix::zero(x.field(), 0, x.rows()), |column, block| column.above(&block))
    }

    fn value(&self, x: &Matrix, y: &Matrix) -> Matrix {
        x * &self.against(y)
    }

    /// The sign in (y, x) = sign times the conjugate of (x, y).
    fn sign(&self) -> u32 {
        if self.group.kind == Kind::Symplectic { self.gram.field().neg(1) } else { 1 }
    }

    /// Whether the part of the form that has root elements is alternating.
    fn is_alternating(&self) -> bool {
        self.group.kind == Kind::Symplectic || self.group.kind == Kind::Orthogonal && self.gram.field().p() == 2
    }

    /// An element that adds up with its conjugate to a value of the form on one vector.
    fn half(&self, a: &Matrix) -> Matrix {
        let x = self.field.companion();
        match a.field().p() {
            _ if a.is_zero() => a.clone(),
            2 => &(a * &x) * &(&x + &self.conjugate(x.row(0))).inverted(),
            _ => a.scaled(a.field().inv(2)),
        }
    }

    /// The map v -> (v, x) c x.
    fn along(&self, x: &Matrix, c: &Matrix) -> Matrix {
        &self.against(x) * &(c * x)
    }

    fn identity(&self) -> Matrix {
        Matrix::identity(self.gram.field(), self.gram.rows())
    }

    /// A uniform vector in the image of a projection.
    fn vector(&mut self, projection: &Matrix) -> Matrix {
        let blocks = (0..self.group.dim).map(|_| self.field.random(&mut self.rng));
        &blocks.reduce(|a, b| a.beside(&b)).expect("the form has a dimension") * projection
    }

    /// The same, with the inverse of its value on itself.
    fn anisotropic(&mut self, projection: &Matrix) -> (Matrix, Matrix) {
        loop {
            let x = self.vector(projection);
            if let Some(inverse) = self.value(&x, &x).inverse() {
                return (x, inverse);
            }
        }
    }

    /// Multiplies a random anisotropic line of that image by a scalar of norm 1, and fixes its complement.
    fn reflection(&mut self, projection: &Matrix, scalar: &Matrix) -> Matrix {
        let (x, inverse) = self.anisotropic(projection);
        let excess = scalar - &self.field.multiplication(&[1]);
        &self.identity() + &self.along(&x, &(&inverse * &excess))
    }

    /// Every plane of a Hermitian form has one, and about half of those of a symmetric one.
    fn isotropic(&mut self, projection: &Matrix) -> Matrix {
        loop {
            let [x, y] = [(); 2].map(|()| self.vector(projection));
            let root = self.value(&x, &x).inverse().and_then(|inverse| {
                let y = &y - &(&(&self.value(&y, &x) * &inverse) * &x);
                Some(&y + &(&self.field.square_root(&(&self.value(&y, &y) * &inverse).negated())? * &x))
            });
            let e = root.unwrap_or(x);
            if !e.is_zero() && self.value(&e, &e).is_zero() {
                return e;
            }
        }
    }

    pub(super) fn generators(mut self) -> Generators {
        let f = self.gram.field();
        let d = self.field.degree();
        let h = self.group.dim;
        let all = self.identity();
        let minus = Matrix::scalar(f, d, f.neg(1));
        match self.group.kind {
            Kind::Orthogonal if f.p() == 2 => Generators { elements: self.symmetric_generators(), proved: true },
            Kind::Orthogonal if h == 1 => Generators { elements: vec![minus], proved: true },
            Kind::Orthogonal if h == 2 => {
                let mirror = self.reflection(&all, &minus);
                let order =
                    if self.group.split { Order::of_quotient(f, d, 0) } else { Order::of_quotient(f, 2 * d, d) };
                let mut generators = order.generators(|| &mirror * &self.reflection(&all, &minus));
                generators.elements.push(mirror);
                generators
            }
            Kind::Unitary => {
                let determinants = Order::of_quotient(f, d, d / 2).generators(|| {
                    let a = self.field.random_unit(&mut self.rng);
                    &a * &self.conjugate(a.row(0)).inverted()
                });
                let mut elements = if h > 1 { self.root_generators(&all) } else { Vec::new() };
                elements.extend(determinants.elements.iter().map(|scalar| self.reflection(&all, scalar)));
                Generators { elements, ..determinants }
            }
            _ => Generators { elements: self.root_generators(&all), proved: true },
        }
    }

    /// For a symmetric form in characteristic 2. Its group fixes the vector w with (v, v) = (v, w)^2.
    fn symmetric_generators(&mut self) -> Vec<Matrix> {
        let f = self.gram.field();
        let d = self.field.degree();
        let all = self.identity();
        let root = |at: usize| self.field.square_root(&self.gram.block(at..at + d, at..at + d));
        let roots = (0..all.rows()).step_by(d).filter_map(root).reduce(|a, b| a.beside(&b));
        let w = &roots.expect("the form has a dimension") * &self.gram.inverted();
        let mut rest = all.clone();
        let mut generators = Vec::new();
        let is_even = self.group.dim.is_multiple_of(2);
        if is_even {
            let (x, inverse) = self.anisotropic(&all);
            rest = &rest - &self.along(&x, &inverse);
            let scalars =
                super::scalars(self.field, d).flat_map(|[c, _]| (0..f.degree()).map(move |i| c.scaled(1 << i)));
            generators.extend(scalars.map(|c| &all + &self.along(&w, &c)));
        }
        let last = &w * &rest;
        rest = &rest - &self.along(&last, &self.value(&last, &last).inverted());
        if !rest.is_zero() {
            let mixed = &w + &self.isotropic(&rest);
            generators.extend(is_even.then(|| &all + &(&self.against(&mixed) * &mixed)));
            generators.extend(self.root_generators(&rest));
        }
        generators
    }

    /// A scalar whose powers span K over the prime field, as those of its norm span the fixed field. For an orthogonal
    /// group it is no square, so that its torus element has the other spinor norm.
    fn scalar(&mut self) -> Matrix {
        let degree = self.field.degree() * self.gram.field().degree() as usize;
        let fixed = if self.group.kind == Kind::Unitary { degree / 2 } else { degree };
        loop {
            let a = self.field.random_unit(&mut self.rng);
            if [&a, &(&a * &self.conjugate(a.row(0)))].map(|a| self.field.prime_degree(a)) == [degree, fixed]
                && (self.group.kind != Kind::Orthogonal
                    || self.is_alternating()
                    || self.field.square_root(&a).is_none())
            {
                return a;
            }
        }
    }

    /// For a form with an isotropic vector, but for the orthogonal plane. They generate a group that holds Sp or SU,
    /// or the whole orthogonal group, of the image of an orthogonal projection.
    fn root_generators(&mut self, within: &Matrix) -> Vec<Matrix> {
        let all = self.identity();
        let sign = self.sign();
        let e = self.isotropic(within);
        let d = self.field.degree();
        let f = loop {
            let x = self.vector(within);
            if let Some(inverse) = self.value(&x, &e).scaled(sign).inverse() {
                let x = &inverse * &x;
                break &x - &(&self.half(&self.value(&x, &x)) * &e);
            }
        };
        // The coordinates of a vector on e and on f.
        let on_e = self.against(&f);
        let on_f = self.against(&e).scaled(sign);
        let pair = &(&on_e * &e) + &(&on_f * &f);
        let complement = within - &pair;
        let others = &all - &pair;
        let on_pair = |e: &Matrix, f: &Matrix| &(&others + &(&on_e * e)) + &(&on_f * f);
        let a = self.scalar();
        let torus = on_pair(&(&a * &e), &(&self.conjugate(a.row(0)).inverted() * &f));
        let mut generators = vec![torus, on_pair(&f, &e.scaled(sign))];
        let centre = if self.is_alternating() { a } else { &a - &self.conjugate(a.row(0)) };
        generators.extend((!centre.is_zero()).then(|| &all + &(&on_f * &(&centre * &e))));
        if complement.is_zero() {
            return generators;
        }

        let minus = Matrix::scalar(all.field(), d, all.field().neg(1));
        let mixer = (0..self.group.dim).fold(all.clone(), |mixer, _| {
            let step = if self.is_alternating() {
                let x = self.vector(&complement);
                &all + &(&self.against(&x) * &x)
            } else {
                self.reflection(&complement, &minus)
            };
            &mixer * &step
        });
        let mut span = Span::new(all.field(), all.rows());
        let rank = complement.rank();
        while span.dim() < rank {
            let u = self.vector(&complement);
            let known = span.dim();
            let mut image = u.clone();
            while image.iter_rows().filter(|row| span.insert(row)).count() > 0 {
                image = &image * &mixer;
            }
            if span.dim() > known {
                let moved = &self.against(&e) * &(&u - &(&self.half(&self.value(&u, &u)) * &e));
                generators.push(&(&all + &moved) - &(&self.against(&u) * &e).scaled(sign));
            }
        }
        generators.push(mixer);
        generators
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::paper::MatrixGroup;
    use crate::{Control, Field};

    /// Schreier and Sims find the order that the formula gives.
    #[test]
    fn standard_generators_generate() {
        let fields = [
            (3, 1, 7),
            (5, 1, 4),
            (7, 1, 4),
            (3, 2, 4),
            (9, 1, 3),
            (5, 2, 2),
            (9, 2, 2),
            (3, 3, 2),
            (3, 4, 2),
            (2, 1, 9),
            (2, 2, 5),
            (4, 1, 5),
            (4, 2, 3),
            (2, 3, 4),
            (2, 4, 3),
        ];
        let kinds = [Kind::Exchange(0), Kind::Symplectic, Kind::Orthogonal, Kind::Unitary];
        for ((q, degree, largest), kind, second) in iproduct!(fields, kinds, [false, true]) {
            let f = Field::new(q).unwrap();
            let step = 1 + usize::from(kind == Kind::Symplectic);
            let field = Extension::standard(f, degree);
            let rng = &mut fixed_draws();
            let one = field.multiplication(&[1]);
            let is_other = |a: &Matrix| q % 2 == 0 || field.square_root(a).is_none();
            let other = std::iter::repeat_with(|| field.random_unit(rng)).find(is_other).unwrap();
            if second && kind != Kind::Orthogonal || kind == Kind::Unitary && degree % 2 == 1 {
                continue;
            }
            for dim in (step..=largest).step_by(step) {
                let mut gram = one.repeated(dim - 1).direct_sum(if second { &other } else { &one });
                if kind == Kind::Symplectic {
                    let zero = one.scaled(0);
                    gram = zero.beside(&one).above(&one.negated().beside(&zero)).repeated(dim / 2);
                }
                let group = Classical::new(kind, dim, &field, second);
                let generators = match kind {
                    Kind::Exchange(_) => linear_generators(&field, dim),
                    _ => Form::new(&field, &group, gram).generators(),
                };
                let generated = MatrixGroup::new(f, dim * degree, &generators.elements, &Control::new()).unwrap();
                assert_eq!(generated.order(), group.order(f.q()), "{kind:?} {dim} over {q}^{degree}");
                assert!(generators.proved && generators.elements.len() < 9);
            }
        }
    }
}
