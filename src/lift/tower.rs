//! The normal form of a group on a basis of V, one layer after another.
//!
//! A generating tuple of G that satisfies the relations of the canonical G_c modulo later layers gives each relation a
//! value in the next layer. Those values are a space of linear forms on the multiplicator. The automorphism that takes
//! it to its normal form changes the tuple into one that satisfies the relations of the canonical G_(c+1).

use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use super::frames::Standard;
use super::stage::{Composition, OnTop, Stage};
use crate::orbit::{Leaf, NormalForm, Object, Under};
use crate::pgroup::{Element, PGroup, Pc};
use crate::{Control, Error, Matrix, Result};

/// A group of p-class 2 or more, as a tower of subspaces.
pub(super) struct Tower<'a> {
    pub group: Cow<'a, PGroup>,
    /// The first stage under the stabiliser of a flag, once that is known.
    pub under_flag: Option<Rc<Stage>>,
    /// The presentations of the proper quotients, from p-class 2 on.
    quotients: Vec<OnceCell<Pc>>,
    control: &'a Control,
}

/// The work on one layer.
#[derive(Debug)]
pub(super) struct Layer {
    /// The canonical quotient without that layer.
    pub stage: Rc<Stage>,
    pub form: NormalForm,
    /// The images of its generators in the quotient with that layer, before the normal form is taken.
    images: Vec<Element>,
}

impl Layer {
    /// The canonical quotient with this layer.
    pub(super) fn descendant(&self, control: &Control) -> Result<PGroup> {
        self.stage.action(control)?.cover.descendant(&self.stage.group, &self.form.subspace)
    }
}

impl<'a> Tower<'a> {
    pub(super) fn new(group: Cow<'a, PGroup>, control: &'a Control) -> Self {
        Self { quotients: vec![OnceCell::new(); group.p_class() - 2], group, under_flag: None, control }
    }

    fn quotient(&self, p_class: usize) -> Result<&Pc> {
        let Some(cell) = self.quotients.get(p_class - 2) else { return Ok(self.group.pc()) };
        if let Some(pc) = cell.get() {
            return Ok(pc);
        }
        let pc = self.group.pc().resized(self.group.layer(p_class).end)?;
        Ok(cell.get_or_init(|| pc))
    }

    fn layer(&self, stage: Rc<Stage>, tuple: &[Element]) -> Result<Layer> {
        let weight = stage.group.p_class() + 1;
        let target = self.quotient(weight)?;
        let action = stage.action(self.control)?;
        let images = stage.group.images(target, tuple);
        let layer = self.group.layer(weight);
        let value = |&relation| target.exponents(&stage.group.defect(relation, target, &images), layer.clone());
        let values = Matrix::from_rows(target.field, layer.len(), action.cover.relations().iter().map(value));
        let form = action.module.normal_form(values.transpose(), self.control)?;
        Ok(Layer { stage, form, images })
    }

    /// The tuple on which the quotient with a layer has its normal form.
    pub(super) fn tuple(&self, layer: &Layer) -> Result<Vec<Element>> {
        let Layer { stage, form, images } = layer;
        let Some(transporter) = form.transporter else { return Ok(images[..self.group.rank()].to_vec()) };
        let maps =
            form.program.evaluate(&[transporter], &Composition(&stage.group), &stage.automorphisms, self.control)?;
        let target = self.quotient(stage.group.p_class() + 1)?;
        Ok(maps[0].first_layer().iter().map(|word| target.evaluate(**stage.group.pc(), word, images)).collect())
    }
}

impl Object for Tower<'_> {
    /// The last layer.
    type Details = Layer;

    fn normal_form(&self, basis: &Matrix, under: Under, mut bound: Option<&[Matrix]>) -> Result<Option<Leaf<Layer>>> {
        let mut stage = match under {
            Under::Flag => self.under_flag.clone().ok_or_else(|| Error::Internal("a flag has no stabiliser".into()))?,
            Under::Basis => Standard { field: basis.field(), rank: basis.rows(), is_borel: false }.stage()?,
        };
        let mut tuple: Vec<Element> = basis.iter_rows().map(|row| self.group.pc().word(0, row)).collect();
        let mut forms: Vec<Matrix> = Vec::new();
        loop {
            let layer = self.layer(stage, &tuple)?;
            let form = &layer.form;
            forms.push(form.subspace.clone());
            if forms.len() + 1 == self.group.p_class() {
                let change =
                    form.program.evaluate(form.transporter.as_slice(), &OnTop, &layer.stage.tops, self.control)?;
                let basis = change.iter().flatten().fold(self.group.tops(&tuple), |basis, change| change * &basis);
                return Ok(Some(Leaf { forms, basis, order: layer.stage.top_order(form), details: layer }));
            }
            match bound.map(|bound| form.subspace.data().cmp(bound[forms.len() - 1].data())) {
                Some(Ordering::Greater) => return Ok(None),
                Some(Ordering::Less) => bound = None,
                _ => {}
            }
            tuple = self.tuple(&layer)?;
            stage = layer.stage.descendant(&form.subspace, self.control)?;
        }
    }

    fn stabiliser(&self, leaf: &Leaf<Layer>) -> Result<Vec<Matrix>> {
        let Layer { stage, form, .. } = &leaf.details;
        let words = [&form.torus[..], &form.unipotent].concat();
        Ok(form.program.evaluate(&words, &OnTop, &stage.tops, self.control)?.into_iter().flatten().collect())
    }
}
