//! Graphs in graph6, one a line, as the spaces of their graph groups.
//!
//! The space has the form e_i ^ e_j for each edge {i, j}, so two generators commute unless they are joined.

use super::clean::is_comment;
use super::decode::{Stream, line_end, read_to};
use super::{ReadError, Record, limits};
use crate::group::limits::check_space;
use crate::{Error, Field, Matrix, Result, Space};

const HEADER: &[u8] = b">>graph6<<";

/// The number of vertices, and the bytes that hold the edges.
fn split(line: &[u8]) -> Result<(usize, &[u8])> {
    let line = line.strip_prefix(HEADER).unwrap_or(line);
    if line.starts_with(b":") || line.starts_with(b"&") {
        return Err(Error::Invalid(
            "sparse6 and digraph6 are not read; convert to graph6 with nauty's copyg -g".into(),
        ));
    }
    let number = |digits: &[u8]| digits.iter().fold(0usize, |n, &digit| n.saturating_mul(64) | usize::from(digit - 63));
    match line {
        _ if !line.iter().all(|byte| (63..=126).contains(byte)) => {
            Err(Error::Invalid("graph6 has only the characters ? to ~".into()))
        }
        [126, 126, rest @ ..] if rest.len() >= 6 => Ok((number(&rest[..6]), &rest[6..])),
        [126, rest @ ..] if rest.len() >= 3 => Ok((number(&rest[..3]), &rest[3..])),
        [n @ ..126, rest @ ..] => Ok((number(&[*n]), rest)),
        _ => Err(Error::Invalid("the graph is cut short".into())),
    }
}

fn length(n: usize) -> usize {
    (n.saturating_mul(n.saturating_sub(1)) / 2).div_ceil(6)
}

pub(super) fn is_graph(line: &[u8]) -> bool {
    line.starts_with(HEADER) || split(line).is_ok_and(|(n, edges)| edges.len() == length(n))
}

fn space(line: &[u8], field: Field) -> Result<Space> {
    let (n, bytes) = split(line)?;
    check_space(n, 0)?;
    if bytes.len() != length(n) {
        return Err(Error::Invalid(format!("{n} vertices need {} bytes of edges, not {}", length(n), bytes.len())));
    }
    let bits = bytes.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - 63) >> bit & 1 == 1));
    let edges = (0..n).flat_map(|j| (0..j).map(move |i| (i, j))).zip(bits).filter(|edge| edge.1);
    check_space(n, edges.clone().count())?;
    let form = |((i, j), _)| {
        let mut form = Matrix::zero(field, n, n);
        form.set(i, j, 1);
        form.set(j, i, field.neg(1));
        form
    };
    Ok(Space::from_basis(field, n, edges.map(form).collect()))
}

pub(super) fn records(input: Stream<'_>, prime: Option<u32>) -> impl Iterator<Item = Result<Record, ReadError>> + Send {
    let (mut input, mut number, mut line) = (Some(input), 0, Vec::new());
    let mut read = move || -> Result<Option<Record>, ReadError> {
        // Whatever goes wrong before the stream is put back ends it.
        let Some(mut stream) = input.take() else { return Ok(None) };
        let mut skipped = 0;
        line.clear();
        while is_comment(&line) || line.trim_ascii() == HEADER {
            skipped += line.len();
            line.clear();
            read_to(&mut stream, &mut line, (limits::ROW_BYTES, "a line of graph6"), line_end)?;
            if line.is_empty() {
                return Ok(None);
            }
            if skipped > limits::ROW_BYTES {
                return Err(super::decode::too_long(limits::ROW_BYTES, "the space between two graphs").into());
            }
            number += 1;
        }
        let error = |cause| ReadError::caused(Some((number, 1)), cause);
        let p = prime.ok_or_else(|| {
            error(Error::Invalid("this is a graph in graph6; give the prime of its group with --prime".into()))
        })?;
        let field = Field::new(p.into()).map_err(error)?;
        input = Some(stream);
        let space = space(line.trim_ascii(), field).map_err(error)?;
        let mut record = Record::of_span(space, 0).at((number, 1));
        record.name =
            Some(String::from_utf8_lossy(line.trim_ascii().strip_prefix(HEADER).unwrap_or(line.trim_ascii())).into());
        Ok(Some(record))
    };
    std::iter::from_fn(move || read().transpose())
}
