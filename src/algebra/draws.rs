//! The one sequence of random words from which canonical choices are drawn.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const KEY: [u8; 32] = [
    236, 242, 115, 249, 129, 181, 205, 69, 135, 240, 70, 115, 6, 173, 108, 173, 208, 208, 163, 227, 51, 23, 231, 103,
    242, 155, 234, 114, 215, 138, 125, 254,
];

/// Frozen: ChaCha with 8 rounds, under a key that is spelt out so that it depends on no crate's way of seeding.
///
/// Some callers take the first draw that suits them, and ids then depend on it. Those are marked as frozen too.
pub(crate) fn fixed_draws() -> ChaCha8Rng {
    ChaCha8Rng::from_seed(KEY)
}
