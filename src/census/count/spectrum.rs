//! From the eigenvalues of g to its Jordan blocks on the forms.
//!
//! Over the algebraic closure V is the sum of generalised eigenspaces V_a. Its exterior or symmetric square is the sum
//! of the squares of the V_a and of the V_a (x) V_b, with eigenvalues a^2 and ab.

use itertools::Itertools;

use super::jordan::{Blocks, Partition};
use super::pattern::Pattern;
use super::submodules::{Module, Primary};
use super::torus::{Forms, Torus};

/// A summand of the forms. An eigenvalue is named by its Galois orbit: 0 for every simple one, and from 1 for the
/// repeated ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Summand {
    Linear(u8),
    Square(u8),
    Tensor(u8, u8),
}

/// All that the count needs to know of a semisimple element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Spectrum {
    /// The degree and the multiplicity of each Galois orbit of repeated eigenvalues.
    pub(super) repeated: Vec<(u8, u8)>,
    /// For each Galois orbit of eigenvalues on the forms, the summands at one of its members. If there are marks, only
    /// the marked orbits are listed.
    products: Vec<Primary<Vec<Summand>>>,
}

impl Spectrum {
    /// `None` if some mark is no eigenvalue on the forms.
    pub(super) fn new(torus: &Torus, pattern: &Pattern) -> Option<Self> {
        let n = torus.n;
        let class = |i, j| pattern.class(torus.cell(i, j));
        // The first place of each place's eigenvalue, and the second if there is one.
        let first = (0..n).map(|i| (0..i).find(|&j| class(i, i) == class(j, j)).unwrap_or(i)).collect_vec();
        let second = |i: usize| (i + 1..n).find(|&j| first[j] == i);
        let mut repeated = Vec::new();
        let mut name = vec![0; n];
        for i in (0..n).filter(|&i| second(i).is_some()) {
            let mut place = i;
            let mut degree = 0;
            while name[place] == 0 {
                name[place] = repeated.len() as u8 + 1;
                place = first[torus.frobenius[place]];
                degree += 1;
            }
            if degree > 0 {
                repeated.push((degree, first.iter().filter(|&&j| j == i).count() as u8));
            }
        }

        const UNSEEN: usize = usize::MAX;
        const CONJUGATE: usize = usize::MAX - 1;
        let mut slots = vec![UNSEEN; torus.cells.len()];
        let mut products: Vec<Primary<Vec<Summand>>> = Vec::new();
        for (cell, &(i, j)) in torus.cells.iter().enumerate().filter(|&(_, &(i, j))| i < n && first[j] == j) {
            let summand = match torus.forms {
                Forms::WithLinear if i == j => Summand::Linear(name[j]),
                Forms::Quadratic if i == j => Summand::Square(name[j]),
                _ if i == j => continue,
                _ if first[i] == i => Summand::Tensor(name[i].min(name[j]), name[i].max(name[j])),
                Forms::Alternating | Forms::WithLinear if second(j) == Some(i) => Summand::Square(name[j]),
                _ => continue,
            };
            let own = pattern.class(cell);
            let marks = (n..torus.places()).filter(|&mark| class(mark, mark) == own).count() as u8;
            if slots[own] == UNSEEN && (marks > 0 || !torus.is_marked()) {
                let mut conjugate = cell;
                let mut degree = 0;
                while slots[pattern.class(conjugate)] == UNSEEN {
                    slots[pattern.class(conjugate)] = CONJUGATE;
                    conjugate = torus.conjugate(conjugate);
                    degree += 1;
                }
                slots[own] = products.len();
                products.push(Primary { degree, marks, blocks: Vec::new() });
            }
            if let Some(product) = products.get_mut(slots[own]) {
                product.blocks.push(summand);
            }
        }
        products.iter_mut().for_each(|product| product.blocks.sort_unstable());
        products.sort_unstable();
        (n..torus.places()).all(|mark| slots[class(mark, mark)] != UNSEEN).then_some(Self { repeated, products })
    }

    /// The greatest multiplicity of an eigenvalue of g.
    pub(super) fn multiplicity(&self) -> u8 {
        self.repeated.iter().map(|&(_, multiplicity)| multiplicity).max().unwrap_or(1)
    }

    /// The forms, when the repeated eigenvalues have these Jordan blocks.
    pub(super) fn module(&self, chosen: &[&Partition], blocks: &Blocks) -> Module {
        let of = |name: u8| name.checked_sub(1).map_or(&[1][..], |i| chosen[usize::from(i)]);
        let component = |product: &Primary<Vec<Summand>>| {
            let mut parts = Partition::new();
            for &summand in &product.blocks {
                match summand {
                    Summand::Linear(a) => parts.extend(of(a)),
                    Summand::Square(a) => blocks.add_square(of(a), &mut parts),
                    Summand::Tensor(a, b) => blocks.add_tensor(of(a), of(b), &mut parts),
                }
            }
            parts.sort_unstable_by(|a, b| b.cmp(a));
            Primary { degree: product.degree, marks: product.marks, blocks: parts }
        };
        self.products.iter().map(component).sorted_unstable().collect()
    }
}
