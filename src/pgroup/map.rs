//! Isomorphisms between weighted presentations.

use super::pc::{Element, Pc};
use super::weighted::{PGroup, Relation};
use crate::{Error, Matrix, Result};

/// A map from one [`PGroup`] to another, which the caller keeps at hand. It is given by the images of the generators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Map {
    images: Vec<Element>,
}

/// Why some images give no isomorphism.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The groups differ in their prime or in the dimensions of their layers.
    Shape,
    /// The images do not generate the target.
    NotOnto,
    /// This relation of the source does not hold for the images.
    Breaks(Relation),
}

impl Map {
    /// The map with these images of the first layer, unchecked.
    pub(crate) fn new(source: &PGroup, target: &PGroup, first_layer: &[Element]) -> Self {
        Self { images: source.images(target.pc(), first_layer) }
    }

    /// The isomorphism with these images of the first layer, checked by multiplication.
    pub(crate) fn isomorphism(source: &PGroup, target: &PGroup, first_layer: &[Element]) -> Result<Self, Flaw> {
        if source.field() != target.field() || source.cuts != target.cuts || first_layer.len() != source.rank() {
            return Err(Flaw::Shape);
        }
        if !target.tops(first_layer).is_invertible() {
            return Err(Flaw::NotOnto);
        }
        let map = Self::new(source, target, first_layer);
        // The last layer of the target is central and of exponent p, so its relations hold.
        let relations =
            source.basic_relations().filter(|relation| source.weight(relation.subject()) < source.p_class());
        let mut relations = relations.filter(|relation| !source.definitions.contains(relation));
        match relations.find(|&relation| !source.defect(relation, target.pc(), &map.images).is_one()) {
            Some(relation) => Err(Flaw::Breaks(relation)),
            None => Ok(map),
        }
    }

    /// As [`Map::isomorphism`], for images that an algorithm has promised.
    pub(crate) fn checked(source: &PGroup, target: &PGroup, first_layer: &[Element]) -> Result<Self> {
        Self::isomorphism(source, target, first_layer)
            .map_err(|flaw| Error::Internal(format!("a computed isomorphism failed its check: {flaw:?}")))
    }

    /// The images of all generators of the source.
    pub(crate) fn images(&self) -> &[Element] {
        &self.images
    }

    /// The image of an element, for an isomorphism.
    pub(crate) fn apply(&self, target: &PGroup, x: &Element) -> Element {
        target.pc().evaluate(**target.pc(), x, &self.images)
    }

    /// The images of several elements.
    pub(crate) fn apply_all(&self, target: &PGroup, elements: &[Element]) -> Vec<Element> {
        elements.iter().map(|x| self.apply(target, x)).collect()
    }

    /// The images of the target's first layer under the inverse of an isomorphism.
    pub(crate) fn inverse_images(&self, source: &PGroup, target: &PGroup) -> Result<Vec<Element>> {
        let coordinates = |x: &Element, weight| target.pc().exponents(x, target.layer(weight));
        let preimages = Preimages::new(source, target.pc(), &self.images, coordinates)?;
        Ok(target.generators().iter().map(|x| preimages.of(x)).collect())
    }
}

/// Writes elements as normal words in the images of the generators of a group, a layer at a time.
pub(super) struct Preimages<'a, Coordinates> {
    source: &'a PGroup,
    target: &'a Pc,
    images: &'a [Element],
    /// The coordinates of an element of at least some weight in that layer of the target.
    coordinates: Coordinates,
    /// For each layer, the matrix that takes the coordinates of x^-1 to the exponents of x.
    to_exponents: Vec<Matrix>,
}

impl<'a, Coordinates: Fn(&Element, usize) -> Vec<u32>> Preimages<'a, Coordinates> {
    pub(super) fn new(
        source: &'a PGroup,
        target: &'a Pc,
        images: &'a [Element],
        coordinates: Coordinates,
    ) -> Result<Self> {
        let of_layer = |weight| {
            let layer = source.layer(weight);
            let rows = images[layer.clone()].iter().map(|x| coordinates(x, weight));
            let inverse = Matrix::from_rows(source.field(), layer.len(), rows).inverse();
            inverse.map(|inverse| inverse.negated()).ok_or_else(|| Error::Internal("a map is not onto a layer".into()))
        };
        let to_exponents = (1..=source.p_class()).map(of_layer).collect::<Result<_>>()?;
        Ok(Self { source, target, images, coordinates, to_exponents })
    }

    pub(super) fn of(&self, x: &Element) -> Element {
        let mut word = self.source.pc().one();
        // This is x^-1 times the image of the word so far.
        let mut rest = self.target.inverse(x);
        for (weight, to_exponents) in (1..).zip(&self.to_exponents) {
            if rest.is_one() {
                break;
            }
            let coordinates = (self.coordinates)(&rest, weight);
            if coordinates.iter().all(|&c| c == 0) {
                continue;
            }
            for (generator, exponent) in self.source.layer(weight).zip(to_exponents.apply(&coordinates)) {
                self.source.pc().set(&mut word, generator, exponent);
                self.target.multiply_by_power(&mut rest, &self.images[generator], exponent);
            }
        }
        word
    }
}
