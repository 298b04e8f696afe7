//! The normal form under diagonal matrices.
//!
//! On logarithms the torus acts by translation. Entry by entry, Euclid's algorithm leaves one generator that moves the
//! entry; it makes the entry's logarithm least, and is then replaced by its least power that fixes it.

use num_integer::Integer;

use super::marks::Marks;
use super::solver::{LeafSolver, Normal};
use crate::engine::node::{Context, Node, Stop};
use crate::field::integers::least_shift;
use crate::linalg::kernel;
use crate::space::Side::Vectors;
use crate::{BigUint, Matrix};

pub(crate) struct Torus;

impl LeafSolver for Torus {
    fn name(&self) -> &'static str {
        "a torus"
    }

    fn applies(&self, node: &Node, _: &Context) -> bool {
        node.frame(Vectors).is_full()
    }

    fn normalise(&self, node: &Node, context: &Context) -> Result<Normal, Stop> {
        let basis = node.frame(Vectors).points();
        let marks = Marks::new(context.space, node.choices.iter().filter(|c| !c.is_row_of(basis)), basis);
        Ok(Normal::with_border(basis, marks.border(), |basis| Ok(normalise(basis, &marks)))?)
    }
}

fn normalise(basis: &Matrix, marks: &Marks) -> Normal {
    let f = basis.field();
    let n = basis.rows();
    let modulus = u64::from(f.q()) - 1;
    // Scalars fix everything, so the first basis vector may keep its scale.
    let unit = |i: usize| (0..n).map(|j| u64::from(i == j)).collect();
    let mut generators: Vec<Vec<u64>> = (1..n).filter(|_| modulus > 1).map(unit).collect();
    let mut shift = vec![0; n];
    let mut order = BigUint::from(modulus).pow(n as u32);
    let add =
        |to: &mut [u64], c: u64, from: &[u64]| to.iter_mut().zip(from).for_each(|(x, y)| *x = (*x + c * y) % modulus);
    for entry in marks.entries().filter(|entry| marks.value(entry) != 0) {
        if generators.is_empty() {
            break;
        }
        let weight =
            |t: &[u64]| (t[entry.up[0]] + t[entry.up[1]] + 2 * modulus - t[entry.down[0]] - t[entry.down[1]]) % modulus;
        let Some(first) = generators.iter().position(|t| weight(t) != 0) else { continue };
        let mut mover = generators.swap_remove(first);
        for other in &mut generators {
            while let Some(quotient) = weight(&mover).checked_div(weight(other)) {
                add(&mut mover, modulus - quotient, other);
                std::mem::swap(&mut mover, other);
            }
        }
        let stride = weight(&mover);
        let log = f.log(marks.value(&entry)) + weight(&shift);
        add(&mut shift, least_shift(log % modulus, stride, modulus), &mover);
        let length = modulus / stride.gcd(&modulus);
        order /= length;
        generators.push(mover.iter().map(|x| x * length % modulus).collect());
        generators.retain(|t| t.iter().any(|&x| x != 0));
    }
    let scaled = |mut rows: Matrix, logs: &[u64]| {
        logs.iter().enumerate().for_each(|(i, &log)| kernel::scale(f, rows.row_mut(i), f.pow(f.primitive(), log)));
        rows
    };
    generators.extend((modulus > 1).then(|| vec![1; n]));
    let changes = generators.iter().map(|logs| scaled(Matrix::identity(f, n), logs)).collect();
    Normal { basis: scaled(basis.clone(), &shift), order, changes, tuple: None }
}
