//! Subspaces of a tensor square under small matrix groups, against their whole orbits.

use itertools::Itertools;
use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::{
    FlagChain, Frames, Leaf, Module, Multiplication, NormalForm, Object, Operator, Tensors, Triangular, Under,
};
use crate::linalg::gl_generators;
use crate::{Control, Field, Matrix, Result};

/// The bilinear forms on the rows of `basis`.
fn square(basis: &Matrix) -> Matrix {
    let n = basis.rows();
    Matrix::from_fn(basis.field(), n * n, n * n, |from, to| {
        basis.field().mul(basis[(to / n, from / n)], basis[(to % n, from % n)])
    })
}

struct Changes;

impl Multiplication for Changes {
    type Element = Matrix;

    fn power_times(&self, base: &Matrix, exponent: u32, rest: Option<&Matrix>) -> Matrix {
        rest.into_iter().fold(base.power(exponent.into()), |power, rest| rest * &power)
    }
}

/// A space of bilinear forms, and a triangular group.
struct Forms<'a> {
    forms: &'a Matrix,
    group: &'a Triangular,
}

impl Forms<'_> {
    fn generators(&self) -> Vec<Matrix> {
        [&self.group.torus[..], &self.group.unipotent].concat()
    }
}

impl Object for Forms<'_> {
    type Details = NormalForm;

    fn normal_form(&self, basis: &Matrix, _: Under, _: Option<&[Matrix]>) -> Result<Option<Leaf<NormalForm>>> {
        let field = basis.field();
        let identity = Matrix::identity(field, self.forms.cols());
        let act = |list: &[Matrix]| list.iter().map(|g| Operator::from_shift(&(&square(g) - &identity))).collect();
        let module = Module::new(field, self.forms.cols(), act(&self.group.torus), act(&self.group.unipotent));
        let form = module.normal_form(self.forms * &square(basis), &Control::new())?;
        let changes =
            form.program.evaluate(form.transporter.as_slice(), &Changes, &self.generators(), &Control::new())?;
        let basis = changes.iter().fold(basis.clone(), |basis, change| change * &basis);
        assert_eq!((self.forms * &square(&basis)).echelon().0, form.subspace);
        let torus = form.torus_index.iter().fold(self.group.torus_order.clone(), |order, &index| order / index);
        let order = torus * BigUint::from(field.p()).pow(form.unipotent.len() as u32);
        Ok(Some(Leaf { forms: vec![form.subspace.clone()], basis, order, details: form }))
    }

    fn stabiliser(&self, leaf: &Leaf<NormalForm>) -> Result<Vec<Matrix>> {
        let words = [&leaf.details.torus[..], &leaf.details.unipotent].concat();
        leaf.details.program.evaluate(&words, &Changes, &self.generators(), &Control::new())
    }
}

fn closure(start: Matrix, images: impl Fn(&Matrix) -> Vec<Matrix>) -> FxHashSet<Matrix> {
    let mut pending = vec![start.clone()];
    let mut found = FxHashSet::from_iter([start]);
    while let Some(x) = pending.pop() {
        pending.extend(images(&x).into_iter().filter(|y| found.insert(y.clone())));
    }
    found
}

#[test]
fn forms_and_stabilisers_match_whole_orbits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let control = &Control::new();
    for (p, n) in [(2, 3), (3, 3), (7, 2), (13, 2)] {
        let field = Field::new(p).unwrap();
        let identity = Matrix::identity(field, n);
        let borel = Triangular::borel(field, n);
        let hidden = Matrix::random_invertible(field, n, rng);
        let hide = |g: &Matrix| &(&hidden * g) * &hidden.inverted();
        let groups = [
            gl_generators(field, n),
            borel.torus.iter().chain(&borel.unipotent).map(hide).collect(),
            vec![Matrix::random_invertible(field, n, rng), Matrix::scalar(field, n, field.primitive())],
        ];
        for generators in groups {
            let elements = closure(identity.clone(), |x| generators.iter().map(|g| x * g).collect());
            let order = BigUint::from(elements.len());
            // Other generators of the same group must give the same forms.
            let others = elements.iter().take(5).chain(generators.iter().rev()).cloned().collect_vec();
            let chains = [&generators, &others].map(|list| FlagChain::new(field, n, list, &order, control).unwrap());
            let tensors = Tensors::new(field, n);
            let canonise = |forms: &Matrix, chain: &FlagChain| {
                let object = Forms { forms, group: &chain.stabiliser };
                super::search(
                    &object,
                    Frames::Orbit { chain, basis: &identity },
                    &tensors,
                    tensors.flags(None),
                    control,
                )
            };
            for sparsity in 0..6 {
                let mut forms = Matrix::random(field, 1 + sparsity % 2, n * n, rng);
                forms.data_mut().iter_mut().skip(1).step_by(2).take(sparsity).for_each(|x| *x = 0);
                forms.set(0, 0, 1);
                let moved = |forms: &Matrix| generators.iter().map(|g| (forms * &square(g)).echelon().0).collect();
                let orbit = closure(forms.clone().echelon().0, moved);
                let found = canonise(&forms, &chains[0]).unwrap();
                assert_eq!(found.order * orbit.len(), order, "{p} {n}");
                // The form is on a basis that fits the chain's flag.
                let back = square(&chains[0].first_basis(&identity).inverted());
                assert!(orbit.contains(&(&found.leaf.forms[0] * &back).echelon().0));
                for member in orbit.iter().take(3) {
                    assert_eq!(canonise(member, &chains[1]).unwrap().leaf.forms, found.leaf.forms);
                }
            }
        }
    }
}
