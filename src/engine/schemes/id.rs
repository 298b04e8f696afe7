//! The hash in an id.

use crate::Space;

/// The hash of q, n, m and the entries of [`Space::upper`], each as four bytes, the lowest first.
pub(super) fn digest(form: &Space) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    let mut bytes = Vec::new();
    let push = |bytes: &mut Vec<u8>, words: &[u32]| bytes.extend(words.iter().flat_map(|x| x.to_le_bytes()));
    push(&mut bytes, &[form.field().q(), form.n() as u32, form.m() as u32]);
    for (k, matrix) in form.matrices().iter().enumerate() {
        (0..form.n()).for_each(|i| push(&mut bytes, &matrix.row(i)[i + 1..]));
        push(&mut bytes, form.powers().map_or(&[], |powers| powers.row(k)));
        if bytes.len() >= 1 << 16 {
            hasher.update(&bytes);
            bytes.clear();
        }
    }
    // Without a last word, a power map with no rows would leave no trace.
    if form.powers().is_some() {
        push(&mut bytes, &[1]);
    }
    hasher.update(&bytes).finalize()
}
