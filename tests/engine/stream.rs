//! Random inputs that depend on no crate, so that no upgrade can move a pinned space.

use std::ops::Range;

use baer::{Field, Matrix, Space};
use itertools::Itertools;

/// ChaCha with 8 rounds (Bernstein, 2008), under a key that PCG32 (O'Neill, 2014) makes from a seed.
pub struct Stream {
    state: [u32; 16],
    /// What is left of the last block, the next word last.
    words: Vec<u32>,
}

impl Stream {
    pub fn new(mut seed: u64) -> Self {
        let mut state = [0; 16];
        state[..4].copy_from_slice(&[0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574]);
        for word in &mut state[4..12] {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(11_634_580_027_462_260_723);
            *word = (((seed >> 18 ^ seed) >> 27) as u32).rotate_right((seed >> 59) as u32);
        }
        Self { state, words: Vec::new() }
    }

    fn refill(&mut self) {
        const COUNTER: usize = 12;
        let mut x = self.state;
        for round in 0..8 {
            for column in 0..4 {
                // Odd rounds take the diagonals of the 4 x 4 state, and even ones its columns.
                let [a, b, c, d] = [0, 1, 2, 3].map(|row| 4 * row + (column + round % 2 * row) % 4);
                for (sum, term, target, bits) in [(a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)] {
                    x[sum] = x[sum].wrapping_add(x[term]);
                    x[target] = (x[target] ^ x[sum]).rotate_left(bits);
                }
            }
        }
        self.words.extend(x.iter().zip(self.state).rev().map(|(x, start)| x.wrapping_add(start)));
        self.state[COUNTER] += 1;
    }

    fn word(&mut self) -> u32 {
        if self.words.is_empty() {
            self.refill();
        }
        self.words.pop().unwrap()
    }

    pub fn long(&mut self) -> u64 {
        u64::from(self.word()) | u64::from(self.word()) << 32
    }

    /// Scales a binary fraction, and takes a second word of it only if that could change the result.
    pub fn within(&mut self, range: Range<usize>) -> usize {
        let length = range.len() as u64;
        let mut scaled = u64::from(self.word()) * length;
        if u64::from(scaled as u32) + length > 1 << 32 {
            scaled += (u64::from(self.word()) * length) >> 32;
        }
        range.start + (scaled >> 32) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.within(0..items.len())]
    }

    /// The rows of a uniform matrix of full rank.
    fn independent(&mut self, f: Field, rows: usize, cols: usize) -> Vec<Vec<u32>> {
        let bound = u32::MAX - u32::MAX % f.q();
        loop {
            let mut elements = std::iter::repeat_with(|| self.word()).filter(|&x| x < bound).map(|x| x % f.q());
            let drawn = (0..rows).map(|_| elements.by_ref().take(cols).collect_vec()).collect_vec();
            if rows == 0 || Matrix::new(f, &drawn).unwrap().rank() == rows {
                return drawn;
            }
        }
    }

    /// A uniform space.
    pub fn space(&mut self, f: Field, n: usize, m: usize) -> Space {
        let form = |entries: Vec<u32>| {
            let mut entries = entries.into_iter();
            let rows =
                (0..n).map(|i| std::iter::repeat_n(0, i + 1).chain(entries.by_ref().take(n - i - 1)).collect_vec());
            let upper = Matrix::new(f, &rows.collect_vec()).unwrap();
            &upper - &upper.transpose()
        };
        Space::new(f, n, self.independent(f, m, n * n.saturating_sub(1) / 2).into_iter().map(form).collect()).unwrap()
    }

    /// The forms of a space on uniform bases of V and W.
    pub fn scramble(&mut self, space: &Space) -> Vec<Matrix> {
        if space.m() == 0 {
            return Vec::new();
        }
        let f = space.field();
        let [rows, mixing] = [space.n(), space.m()].map(|dim| Matrix::new(f, &self.independent(f, dim, dim)).unwrap());
        let flat = space.matrices().iter().map(|g| (&(&rows * g) * &rows.transpose()).to_rows().concat()).collect_vec();
        let mixed = &mixing * &Matrix::new(f, &flat).unwrap();
        (0..space.m()).map(|k| Matrix::new(f, &mixed.row(k).chunks(space.n()).collect_vec()).unwrap()).collect()
    }
}

/// Users quote seeds too, so the library's draws must stay those of this stream.
#[test]
fn the_seeds_of_the_library_keep_their_spaces() {
    for (q, n, m, seed) in [(2, 4, 6, 0), (9, 7, 3, 1), (1_500_000_001, 9, 5, u64::MAX)] {
        let f = Field::new(q).unwrap();
        let space = Space::random(f, n, m, seed).unwrap();
        assert_eq!(space.matrices(), Stream::new(seed).space(f, n, m).matrices());
        assert_eq!(space.scrambled(seed).matrices(), Stream::new(seed).scramble(&space));
    }
}
