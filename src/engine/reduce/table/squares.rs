//! The squares of a small 2-group as a table of words, and colour refinement on it.
//!
//! Colours pass from vectors to their squares, and on each side to the dual and back by a Walsh-Hadamard transform. So
//! a form is coloured by its rank and type, and a vector by the forms that vanish on it. Colours are hashes, and a
//! collision only leaves two vectors alike.

use crate::Space;

/// A vector of V or of W, a bit for each coordinate.
pub(super) type Word = u16;

pub(super) struct Table {
    pub n: usize,
    m: usize,
    squares: Vec<Word>,
}

/// Frozen: it orders the nodes, and is the same on every platform.
#[inline]
fn mix(a: u32, b: u32) -> u32 {
    let x = (a.rotate_left(13) ^ b.wrapping_mul(0x85eb_ca6b)).wrapping_add(0x2545_f491).wrapping_mul(0x9e37_79b1);
    x ^ x >> 15
}

/// The colours that the hyperplanes through each point give it.
fn through_dual(colours: &[u32]) -> Vec<u32> {
    let mut values = colours.to_vec();
    for _ in 0..2 {
        values.iter_mut().for_each(|x| *x = mix(*x, 1));
        // Each round moves the lowest bit of the index to the top, which keeps the loop simple enough to vectorise.
        let mut next = values.clone();
        for _ in 0..values.len().ilog2() {
            let (sums, differences) = next.split_at_mut(values.len() / 2);
            for ((sum, difference), pair) in sums.iter_mut().zip(differences).zip(values.as_chunks::<2>().0) {
                (*sum, *difference) = (pair[0].wrapping_add(pair[1]), pair[0].wrapping_sub(pair[1]));
            }
            std::mem::swap(&mut values, &mut next);
        }
    }
    values.iter_mut().zip(colours).for_each(|(x, &own)| *x = mix(own, *x));
    values
}

impl Table {
    /// For a quadratic power map, with n and m at most 16.
    pub(super) fn new(space: &Space) -> Self {
        let word = |bit: &dyn Fn(usize) -> u32| (0..space.m()).fold(0, |word, k| word | Word::from(bit(k) == 1) << k);
        let mut squares = vec![0];
        for j in 0..space.n() {
            // The square of x + e_j exceeds that of x by an affine function of x.
            let mut excess = vec![word(&|k| space.powers().map_or(0, |powers| powers[(k, j)]))];
            for i in 0..j {
                let commutator = word(&|k| space.matrices()[k][(i, j)]);
                excess.extend_from_within(..);
                excess[1 << i..].iter_mut().for_each(|x| *x ^= commutator);
            }
            excess.iter_mut().zip(&squares).for_each(|(x, square)| *x ^= square);
            squares.append(&mut excess);
        }
        Self { n: space.n(), m: space.m(), squares }
    }

    #[inline]
    fn commutator(&self, x: usize, y: usize) -> Word {
        self.squares[x ^ y] ^ self.squares[x] ^ self.squares[y]
    }

    /// The colours of W: those of the vectors that square to each element.
    fn images(&self, colours: &[u32]) -> Vec<u32> {
        let mut images = vec![0u32; 1 << self.m];
        images[0] = 1;
        for (&square, &colour) in self.squares.iter().zip(colours) {
            images[usize::from(square)] = images[usize::from(square)].wrapping_add(mix(colour, 2));
        }
        images
    }

    fn refined(&self, mut colours: Vec<u32>, images: &[u32]) -> Vec<u32> {
        let images = through_dual(images);
        colours.iter_mut().zip(&self.squares).for_each(|(x, &square)| *x = mix(*x, images[usize::from(square)]));
        through_dual(&colours)
    }

    /// The colours before any choice. They begin with the number of commutators of each vector.
    pub(super) fn root(&self) -> Vec<u32> {
        let breadth = |x: usize| {
            let mut basis = [0; 16];
            let mut rank = 0;
            for i in 0..self.n {
                basis[rank] = basis[..rank].iter().fold(self.commutator(x, 1 << i), |w, &known| w.min(w ^ known));
                rank += usize::from(basis[rank] != 0);
            }
            rank as u32 + if x == 0 { 16 } else { 0 }
        };
        let colours: Vec<u32> = (0..self.squares.len()).map(breadth).collect();
        let images = self.images(&colours);
        self.refined(colours, &images)
    }

    /// The colours once a vector is fixed.
    pub(super) fn child(&self, colours: &[u32], v: usize) -> Vec<u32> {
        let mut images = self.images(colours);
        let mut next = colours.to_vec();
        next[v] = mix(next[v], 3);
        for (x, &colour) in colours.iter().enumerate() {
            let image = &mut images[usize::from(self.commutator(v, x))];
            *image = image.wrapping_add(mix(colour, 4));
        }
        let square = &mut images[usize::from(self.squares[v])];
        *square = mix(*square, 5);
        let colour = |x: usize| mix(mix(next[x], next[x ^ v]), images[usize::from(self.commutator(v, x))]);
        self.refined((0..next.len()).map(colour).collect(), &images)
    }

    /// The squares and commutators of a basis, each on the first independent ones.
    pub(super) fn certificate(&self, basis: &[Word]) -> Vec<Word> {
        let mut known = Vec::<[Word; 2]>::with_capacity(self.m);
        let mut certificate = Vec::new();
        for (j, &y) in basis.iter().enumerate() {
            let commutators = basis[..j].iter().map(|&x| self.commutator(x.into(), y.into()));
            for value in commutators.chain([self.squares[usize::from(y)]]) {
                let reduce = |[w, c]: [Word; 2], &[row, of_row]: &[Word; 2]| {
                    if w ^ row < w { [w ^ row, c ^ of_row] } else { [w, c] }
                };
                let [rest, coordinates] = known.iter().fold([value, 0], reduce);
                certificate.push(if rest == 0 { coordinates } else { 1 << known.len() });
                if rest != 0 {
                    known.push([rest, coordinates ^ 1 << known.len()]);
                }
            }
        }
        certificate
    }
}
