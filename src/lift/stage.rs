//! One canonical quotient G_c, with the automorphisms that keep a flag of V, and their action on its multiplicator.
//!
//! Inner automorphisms act trivially there and always lift, so they are left out. In a group of high class they are
//! most of the p-group. Stages form a tree, in which groups and leaves that agree so far share their work.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::limits::check_memory;
use crate::linalg::Subspace;
use crate::orbit::{Module, Multiplication, NormalForm, Operator, Shift, Triangular};
use crate::pgroup::{Automorphism, Cover, Element, Letter, PGroup};
use crate::{Control, Field, Matrix, Result};

thread_local! {
    /// About the bytes of the stages that this thread has made since it last dropped them all.
    pub(super) static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// Automorphisms, in the order in which they act on generating tuples: the product of a and b is x -> a(b(x)).
pub(super) struct Composition<'a>(pub &'a PGroup);

impl Multiplication for Composition<'_> {
    type Element = Rc<Automorphism>;

    fn power_times(&self, base: &Self::Element, exponent: u32, rest: Option<&Self::Element>) -> Self::Element {
        let power = if exponent == 1 { base.clone() } else { Rc::new(base.power(self.0, exponent)) };
        rest.map_or(power.clone(), |rest| Rc::new(power.after(self.0, rest)))
    }
}

/// Their matrices on V, with `None` for those that are known to be the identity.
pub(super) struct OnTop;

impl Multiplication for OnTop {
    type Element = Option<Matrix>;

    fn power_times(&self, base: &Option<Matrix>, exponent: u32, rest: Option<&Option<Matrix>>) -> Option<Matrix> {
        let power = base.as_ref().map(|base| if exponent == 1 { base.clone() } else { base.power(exponent.into()) });
        match (power, rest.and_then(Option::as_ref)) {
            (Some(power), Some(rest)) => Some(rest * &power),
            (power, rest) => power.or_else(|| rest.cloned()),
        }
    }
}

#[derive(Debug)]
pub(super) struct Stage {
    pub group: PGroup,
    /// Generators of the torus, and then a pc sequence of the p-group modulo inner automorphisms.
    pub automorphisms: Vec<Rc<Automorphism>>,
    /// Their matrices on V.
    pub tops: Vec<Option<Matrix>>,
    /// The number of generators of the torus.
    pub torus: usize,
    torus_order: BigUint,
    /// A pc sequence of the centre.
    centre: Vec<Element>,
    action: OnceCell<Action>,
    /// By the linear forms on the multiplicator that give the next layer.
    descendants: RefCell<FxHashMap<Matrix, Rc<Stage>>>,
}

#[derive(Debug)]
pub(super) struct Action {
    pub cover: Cover,
    /// The linear forms on the multiplicator.
    pub module: Module,
}

impl Stage {
    /// V itself, with a triangular group.
    pub(super) fn first(field: Field, rank: usize, triangular: &Triangular) -> Result<Rc<Self>> {
        let group = PGroup::elementary(field, rank)?;
        let images = |matrix: &Matrix| matrix.iter_rows().map(|row| group.pc().word(0, row)).collect_vec();
        let torus = triangular.torus.iter().map(images).collect();
        let unipotent = triangular.unipotent.iter().map(images).collect();
        let centre = group.generators();
        Ok(Self::new(group, torus, triangular.torus_order.clone(), unipotent, centre))
    }

    fn new(
        group: PGroup,
        torus: Vec<Vec<Element>>,
        torus_order: BigUint,
        unipotent: Vec<Vec<Element>>,
        centre: Vec<Element>,
    ) -> Rc<Self> {
        let count = torus.len();
        let automorphisms = torus.into_iter().chain(unipotent).map(|images| Rc::new(Automorphism::new(&group, images)));
        let automorphisms = automorphisms.collect_vec();
        let tops = automorphisms.iter().map(|map| (map.depth() == 0).then(|| map.top(&group))).collect();
        BYTES.set(BYTES.get() + (automorphisms.len() + group.length()) * group.length() * (80 + 4 * group.length()));
        Rc::new(Self {
            group,
            automorphisms,
            tops,
            torus: count,
            torus_order,
            centre,
            action: OnceCell::new(),
            descendants: RefCell::default(),
        })
    }

    pub(super) fn action(&self, control: &Control) -> Result<&Action> {
        if let Some(action) = self.action.get() {
            return Ok(action);
        }
        let cover = Cover::of(&self.group, control)?;
        let dimension = cover.multiplicator_rank();
        let bytes = 8 * self.automorphisms.len() * dimension * cover.nuclear_rank().max(dimension / 4);
        check_memory(bytes)?;
        BYTES.set(BYTES.get() + bytes + 8 * dimension * dimension);
        let operator = |map: &Rc<Automorphism>| control.check().map(|()| self.operator(&cover, map));
        let mut torus: Vec<_> = self.automorphisms.iter().map(operator).collect::<Result<_>>()?;
        let unipotent = torus.split_off(self.torus);
        let module = Module::new(self.group.field(), dimension, torus, unipotent);
        Ok(self.action.get_or_init(|| Action { cover, module }))
    }

    /// The action on the linear forms, which is the transpose of that on the relations.
    pub(super) fn operator(&self, cover: &Cover, map: &Automorphism) -> Operator {
        let field = self.group.field();
        let p_class = self.group.p_class() + 1;
        let dimension = cover.multiplicator_rank();
        let moved = cover.relations().iter().enumerate();
        let moved = moved.filter(|&(_, &relation)| !map.leaves(&self.group, relation, p_class)).collect_vec();
        if moved.is_empty() {
            return Operator::identity(field, dimension);
        }
        let images = map.all_images(&self.group, cover.pc(), p_class);
        let pc = cover.pc();
        let mut entries = Vec::new();
        for (column, &relation) in moved {
            let mut change = self.group.defect(relation, pc, &images);
            let own = self.group.length() + column;
            let diagonal = field.sub(pc.exponent(&change, own), 1);
            pc.set(&mut change, own, diagonal);
            let row = |letter: Letter| letter.generator - self.group.length();
            entries.extend(pc.letters(&change).map(|letter| Shift {
                row: row(letter),
                column,
                value: letter.exponent,
            }));
        }
        Operator::from_entries(field, dimension, entries)
    }

    /// The order of the image on V of the stabiliser in a normal form.
    pub(super) fn top_order(&self, form: &NormalForm) -> BigUint {
        let moving = form.places.iter().filter(|&&place| self.tops[self.torus + place].is_some()).count();
        self.torus_order_in(form) * BigUint::from(self.group.field().p()).pow(moving as u32)
    }

    fn torus_order_in(&self, form: &NormalForm) -> BigUint {
        form.torus_index.iter().fold(self.torus_order.clone(), |order, &index| order / index)
    }

    /// The k of the order p^k of the group of inner automorphisms.
    pub(super) fn inner_length(&self) -> usize {
        self.group.length() - self.centre.len()
    }

    /// The same for the automorphisms that are trivial on V, modulo the inner ones.
    pub(super) fn outer_kernel_length(&self) -> usize {
        self.tops[self.torus..].iter().filter(|top| top.is_none()).count()
    }

    /// The stage of the descendant with these linear forms, which are a normal form. It is kept for later.
    pub(super) fn descendant(&self, forms: &Matrix, control: &Control) -> Result<Rc<Self>> {
        if let Some(known) = self.descendants.borrow().get(forms) {
            return Ok(known.clone());
        }
        let stage = self.new_descendant(forms, control)?;
        self.descendants.borrow_mut().insert(forms.clone(), stage.clone());
        Ok(stage)
    }

    /// The same, made afresh. It depends on the forms alone, and not on which group first led to them.
    pub(super) fn new_descendant(&self, forms: &Matrix, control: &Control) -> Result<Rc<Self>> {
        let Action { cover, module } = self.action(control)?;
        let group = cover.descendant(&self.group, forms)?;
        let pc = group.pc();
        let form = module.normal_form(forms.clone(), control)?;
        let words = [&form.torus[..], &form.unipotent].concat();
        let mut torus = form.program.evaluate(&words, &Composition(&self.group), &self.automorphisms, control)?;
        let unipotent = torus.split_off(form.torus.len());
        torus.retain(|map| (0..group.rank()).any(|i| self.group.pc().exponent(&map.first_layer()[i], i) != 1));
        let lifted = |map: &Rc<Automorphism>| map.first_layer().iter().map(|x| pc.cast(x)).collect_vec();
        let mut unipotent = unipotent.iter().map(lifted).collect_vec();

        // The new automorphisms multiply a generator by an element of the last layer. Some of those are inner.
        let layer = group.layer(group.p_class());
        let old_centre = self.centre.iter().map(|x| pc.cast(x)).collect_vec();
        let central = group.central_in_layer(&old_centre, group.p_class());
        for column in Subspace::new(central.image).free_columns() {
            let mut images = group.generators();
            pc.set(&mut images[column / layer.len()], layer.start + column % layer.len(), 1);
            unipotent.push(images);
        }
        let centre = central.sequence.into_iter().chain(layer.map(|i| pc.generator(i))).collect();
        let torus = torus.iter().map(lifted).collect();
        Ok(Self::new(group, torus, self.torus_order_in(&form), unipotent, centre))
    }
}
