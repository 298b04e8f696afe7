//! The least eigenspace among a few words in fixed operators.

use crate::Matrix;
use crate::algebra::fixed_draws;
use crate::engine::node::{Context, Halt, Trace};

pub(super) struct Eigenspace {
    /// Whether the eigenvalue is rational and simple.
    pub is_simple: bool,
    pub basis: Matrix,
}

/// Tries so many words. Their letters are the operators of random rows of length `letters`.
///
/// Frozen: the order of the draws, which is the same for every space.
pub(super) fn least_eigenspace(
    operator: impl Fn(&Matrix) -> Matrix,
    letters: usize,
    words: usize,
    context: &Context,
    trace: &mut Trace,
) -> Result<Option<Eigenspace>, Halt> {
    let f = context.field();
    let rng = &mut fixed_draws();
    let mut letter = || operator(&Matrix::random(f, 1, letters, rng));
    let mut word = letter();
    let mut best = None;
    for _ in 0..words {
        context.control.check()?;
        word = &(&word * &letter()) + &letter();
        let polynomial = word.characteristic();
        trace.push_elements(f.q(), polynomial.coefficients(), word.rows() / 2)?;
        for (factor, multiplicity) in polynomial.factors_up_to(context.thresholds.quotients.degree) {
            let size = factor.degree() * multiplicity;
            if best.as_ref().is_none_or(|&(least, _, _)| size < least) {
                best = Some((size, factor, word.clone()));
            }
        }
        if best.as_ref().is_some_and(|&(size, _, _)| size == 1) {
            break;
        }
    }
    Ok(best.map(|(size, factor, word)| Eigenspace { is_simple: size == 1, basis: factor.at(&word).left_kernel() }))
}
