//! The characters of a subgroup of the torus: Z^n modulo some relations between eigenvalues.
//!
//! The subgroup has as many points over GF(q) as the characters A have classes modulo q - w, where w is the
//! permutation. That map is injective on the free part of A, so the number is the characteristic polynomial of w there,
//! times the order of the cokernel on the torsion. The second factor depends on q only modulo the torsion's exponent.
//!
//! All arithmetic is checked, and `None` means that an entry passed 63 bits.

use itertools::Itertools;
use num_integer::Integer;

use super::torus::Torus;

/// A sum of cyclic groups, with some named elements.
pub(super) struct Characters {
    /// The order of each summand, or 0 for Z. None is 1.
    moduli: Vec<i64>,
    /// The coordinates of each named element in turn, reduced.
    elements: Vec<i64>,
}

#[inline]
fn reduced(x: i64, modulus: i64) -> i64 {
    if modulus == 0 || (0..modulus).contains(&x) { x } else { x.rem_euclid(modulus) }
}

/// x - c y.
#[inline]
fn less(x: i64, c: i64, y: i64) -> Option<i64> {
    x.checked_sub(c.checked_mul(y)?)
}

impl Characters {
    /// Those of the whole torus. The named elements are the places.
    pub(super) fn free(rank: usize) -> Self {
        Self { moduli: vec![0; rank], elements: (0..rank * rank).map(|x| i64::from(x / rank == x % rank)).collect() }
    }

    /// The number of coordinates.
    pub(super) fn width(&self) -> usize {
        self.moduli.len()
    }

    fn element(&self, i: usize) -> &[i64] {
        &self.elements[i * self.width()..][..self.width()]
    }

    /// Appends a + c b.
    #[inline]
    pub(super) fn push_sum(&self, a: &[i64], c: i64, b: &[i64], to: &mut Vec<i64>) -> Option<()> {
        for ((&a, &b), &modulus) in a.iter().zip(b).zip(&self.moduli) {
            to.push(reduced(less(a, -c, b)?, modulus));
        }
        Some(())
    }

    /// The character of each cell in turn.
    pub(super) fn of_cells(&self, torus: &Torus) -> Option<Vec<i64>> {
        let mut values = Vec::with_capacity(torus.cells.len() * self.width());
        for &(i, j) in &torus.cells {
            self.push_sum(self.element(i), i64::from(i != j), self.element(j), &mut values)?;
        }
        Some(values)
    }

    /// The quotient by some elements, whose coordinates follow each other.
    ///
    /// The relations are made diagonal by operations on rows and columns. The named elements lie above them in one
    /// matrix, and follow the operations on columns.
    pub(super) fn over(&self, relations: &[i64]) -> Option<Self> {
        let k = self.width();
        let mut a = Vec::with_capacity(self.elements.len() + relations.len() + k * k);
        a.extend(self.elements.iter().chain(relations));
        for (j, &modulus) in self.moduli.iter().enumerate().filter(|&(_, &modulus)| modulus != 0) {
            a.extend((0..k).map(|i| if i == j { modulus } else { 0 }));
        }
        let named = self.elements.len();
        let mut moduli = vec![0; k];
        while let Some(at) = (named..a.len()).filter(|&at| a[at] != 0).min_by_key(|&at| a[at].unsigned_abs()) {
            let top = at - at % k;
            let column = at % k;
            let pivot = a[at];
            let mut alone = true;
            for row in (named..a.len()).step_by(k).filter(|&row| row != top) {
                if a[row + column] != 0 {
                    let c = a[row + column].checked_div(pivot)?;
                    for j in 0..k {
                        a[row + j] = less(a[row + j], c, a[top + j])?;
                    }
                    alone &= a[row + column] == 0;
                }
            }
            for j in (0..k).filter(|&j| j != column) {
                if a[top + j] != 0 {
                    let c = a[top + j].checked_div(pivot)?;
                    for row in a.chunks_exact_mut(k) {
                        row[j] = less(row[j], c, row[column])?;
                    }
                    alone &= a[top + j] == 0;
                }
            }
            if alone {
                moduli[column] = pivot.checked_abs()?;
                a[at] = 0;
            }
        }
        let mut columns = moduli.iter().cycle();
        a.truncate(named);
        a.retain_mut(|x| {
            columns.next().is_some_and(|&modulus| {
                *x = reduced(*x, modulus);
                modulus != 1
            })
        });
        moduli.retain(|&modulus| modulus != 1);
        Some(Self { moduli, elements: a })
    }

    /// For each d from 1 up to the number of places, how often the d-th cyclotomic polynomial divides the
    /// characteristic polynomial of the permutation on the free part.
    pub(super) fn cyclotomic_exponents(&self, torus: &Torus) -> Option<Vec<u8>> {
        let longest = (0..torus.places()).map(|i| torus.frobenius[i].abs_diff(i) + 1).max().unwrap_or(1);
        let mut images = (0..torus.places()).collect_vec();
        let mut dimensions = Vec::<usize>::new();
        for d in 1..=longest {
            // What the d-th power fixes is the sum of the parts that belong to the divisors of d.
            let mut relations = Vec::new();
            for (i, image) in images.iter_mut().enumerate() {
                *image = torus.frobenius[*image];
                self.push_sum(self.element(i), -1, self.element(*image), &mut relations)?;
            }
            let fixed = self.over(&relations)?.moduli.iter().filter(|&&modulus| modulus == 0).count();
            dimensions.push(fixed - (1..d).filter(|&c| d.is_multiple_of(c)).map(|c| dimensions[c - 1]).sum::<usize>());
        }
        let totient = |d: usize| (1..=d).filter(|c| c.gcd(&d) == 1).count();
        Some(dimensions.iter().zip(1..).map(|(dimension, d)| (dimension / totient(d)) as u8).collect())
    }

    /// The torsion with the permutation on it.
    ///
    /// The places beside their images generate the graph of the permutation. Clearing their free coordinates by
    /// operations on rows leaves generators of the part of it that lies over the torsion.
    pub(super) fn torsion(&self, torus: &Torus) -> Option<Torsion> {
        let k = self.width();
        let (finite, free): (Vec<usize>, Vec<usize>) = (0..k).partition(|&j| self.moduli[j] != 0);
        let graph =
            torus.frobenius.iter().enumerate().map(|(i, &image)| [self.element(i), self.element(image)].concat());
        let mut rows = if finite.is_empty() { Vec::new() } else { graph.collect_vec() };
        for j in free {
            while let Some(at) = (0..rows.len()).filter(|&i| rows[i][j] != 0).min_by_key(|&i| rows[i][j].unsigned_abs())
            {
                let pivot = rows.swap_remove(at);
                for row in &mut rows {
                    let c = row[j].checked_div(pivot[j])?;
                    for ((x, &y), &modulus) in row.iter_mut().zip(&pivot).zip(self.moduli.iter().cycle()) {
                        *x = reduced(less(*x, c, y)?, modulus);
                    }
                }
                if rows.iter().any(|row| row[j] != 0) {
                    rows.push(pivot);
                }
            }
        }
        let graph = rows.iter().flat_map(|row| finite.iter().map(move |&j| [row[j], row[k + j]])).collect();
        Some(Torsion { moduli: finite.iter().map(|&j| self.moduli[j]).collect(), graph })
    }
}

/// A finite abelian group with an automorphism w.
pub(super) struct Torsion {
    moduli: Vec<i64>,
    /// Each coordinate of each generator, and that of its image.
    graph: Vec<[i64; 2]>,
}

impl Torsion {
    pub(super) fn exponent(&self) -> Option<u32> {
        let lcm = |lcm: u32, &modulus: &i64| u64::from(lcm).lcm(&u32::try_from(modulus).ok()?.into()).try_into().ok();
        self.moduli.iter().try_fold(1, lcm)
    }

    /// The order of the cokernel of q - w on the group modulo `modulus`.
    pub(super) fn points(&self, q: u32, modulus: u32) -> Option<u64> {
        let moduli = self.moduli.iter().map(|order| order.gcd(&modulus.into())).collect_vec();
        let relation = |(&[x, image], &order): (&[i64; 2], &i64)| Some(less(image, (q % modulus).into(), x)? % order);
        let relations = self.graph.iter().zip(moduli.iter().cycle()).map(relation).collect::<Option<Vec<_>>>()?;
        let cokernel = Characters { moduli, elements: Vec::new() }.over(&relations)?;
        cokernel.moduli.iter().try_fold(1, |order: u64, modulus| order.checked_mul(modulus.unsigned_abs()))
    }
}
