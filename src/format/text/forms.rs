//! Skew matrices of linear forms: the space is spanned by the coefficients of the variables.

use itertools::Itertools;

use super::lexer::{Kind, Mode};
use super::parser::{Parsed, Parser, fail, prime_field};
use super::scalar::{Form, Scalars};
use crate::format::definition::Definition;
use crate::group::Fault;
use crate::group::limits::check_space;
use crate::{Field, Matrix};

const TABLE: &str = "; if it is a Cayley table, pass --from table";

/// The entries of a row, each with its place.
type Row = Vec<(usize, Form)>;

impl Parser<'_> {
    /// Whether a matrix begins here. Its first entry is 0, which tells it from a list in a script.
    pub(super) fn begins_forms(&self) -> bool {
        let mut inside = self.ahead().take(3).skip_while(|token| matches!(token.kind, Kind::Symbol('[' | '(')));
        inside.next().is_some_and(|token| token.kind == Kind::Begin || self.spelling(token) == "0")
    }

    pub(super) fn forms(&mut self) -> Parsed<usize> {
        let (at, mut scalars) = (self.at(), Scalars { variables: Some(Default::default()), spaces_part: false });
        let rows = self.rows(&mut scalars)?;
        let field = match (self.parameter("q"), self.parameter("p")) {
            (Some(q), None) => Field::new(q.max(0) as u64).map_err(|error| Fault::from(error).or_at(at))?,
            (Some(q), Some(p)) if q != p => {
                return fail(at, "both p and q are set; keep the one that is the field's size");
            }
            (_, Some(p)) => prime_field(at, p)?,
            (None, None) => {
                return fail(
                    at,
                    "the matrix has no field; write `p = 3` above it, or pass --prime (for a table, pass --from table)",
                );
            }
        };
        let variables = scalars.variables.unwrap_or_default().into_iter();
        let length = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let order = variables.sorted_by_key(|(name, _)| (name[..length(name)].to_owned(), name.len(), name.clone()));
        let (names, numbers): (Vec<_>, Vec<_>) = order.unzip();
        let (n, m) = (rows.len(), names.len().max(1));
        check_space(n, m).map_err(|error| Fault::from(error).or_at(at))?;
        self.spend(n * n * m / 8)?;
        if let Some((i, row)) = rows.iter().find_position(|row| row.len() != n) {
            let place = row.first().map_or(at, |entry| entry.0);
            return fail(place, format!("the matrix has {n} rows, but row {} has {} entries", i + 1, row.len()));
        }
        let mut matrices = vec![Matrix::zero(field, n, n); m];
        for (i, j) in (0..n).cartesian_product(0..n) {
            let (place, form) = &rows[i][j];
            // Not modulo p: a variable that happens to be called p must not vanish.
            if !names.is_empty() && form.constant != 0 {
                return fail(*place, "this entry has a constant term, so it is not a linear form");
            }
            for &(k, c) in form.terms.iter().chain(&[(0, form.constant)]) {
                let sum = field.add(matrices[k][(i, j)], field.integer(c));
                matrices[k].set(i, j, sum);
            }
            let (row, column) = (i + 1, j + 1);
            if i == j && matrices.iter().any(|g| g[(i, i)] != 0) {
                return fail(
                    *place,
                    format!("the matrix is not alternating: its diagonal entry ({row}, {row}) is not 0{TABLE}"),
                );
            }
            if j < i && matrices.iter().any(|g| field.add(g[(i, j)], g[(j, i)]) != 0) {
                let entries = format!("({column}, {row}) and ({row}, {column})");
                return fail(
                    *place,
                    format!("the matrix is not alternating: entries {entries} do not sum to 0 in {field}{TABLE}"),
                );
            }
        }
        if names.is_empty() {
            matrices.retain(|g| !g.is_zero());
        } else {
            matrices =
                numbers.iter().map(|&k| std::mem::replace(&mut matrices[k], Matrix::zero(field, 0, 0))).collect();
        }
        Ok(self.define(at, Definition::Span(field, n, matrices)))
    }

    pub(super) fn rows(&mut self, scalars: &mut Scalars) -> Parsed<Vec<Row>> {
        let second = self.after(self.token).kind;
        let wrapped = matches!(second, Kind::Begin | Kind::Symbol('[' | '(')) && (self.is('[') || self.is('('));
        let close = wrapped.then(|| if self.advance() == "[" { ']' } else { ')' });
        let mut rows = Vec::new();
        if self.token.kind == Kind::Begin {
            self.mode = Mode::Matrix;
            self.advance();
            while self.token.kind != Kind::End {
                rows.push(self.row(scalars, |parser| matches!(parser.token.kind, Kind::Break | Kind::End), true)?);
                self.eat_kind(Kind::Break);
            }
            self.mode = Mode::Plain;
            self.advance();
        } else {
            // Without outer brackets, the first row says how many there are.
            while close.map_or(rows.len() < rows.first().map_or(1, Vec::len), |close| !self.is(close)) {
                if self.is('[') || self.is('(') {
                    let end = if self.advance() == "[" { ']' } else { ')' };
                    rows.push(self.row(scalars, |parser| parser.is(end) || parser.is(';'), true)?);
                    while self.eat(';') {
                        rows.push(self.row(scalars, |parser| parser.is(end) || parser.is(';'), true)?);
                    }
                    self.expect(end)?;
                    self.eat(',');
                } else if close.is_some() || self.token.kind == Kind::Eof {
                    return self.expected("another row of the matrix");
                } else {
                    let start = self.at();
                    let ends = |parser: &Parser| {
                        parser.at() > start && (parser.token.begins_line || parser.token.kind == Kind::Eof)
                    };
                    rows.push(self.row(scalars, ends, false)?);
                }
            }
        }
        close.map_or(Ok(()), |close| self.expect(close)).map(|()| rows)
    }

    /// Entries between commas or `&` if the row has any, and otherwise between spaces.
    fn row(&mut self, scalars: &mut Scalars, ends: impl Fn(&Parser) -> bool, bracketed: bool) -> Parsed<Row> {
        let second = self.after(self.token).kind;
        let is_mark = |kind| matches!(kind, Kind::Symbol(',' | '&')) || !bracketed && kind == Kind::Symbol(';');
        let stops = |kind| matches!(kind, Kind::Symbol(']' | ';') | Kind::Break | Kind::End) && !is_mark(kind);
        let mut line = self.ahead().skip(1).take_while(|token| !token.begins_line && !stops(token.kind));
        scalars.spaces_part = !is_mark(second) && !line.any(|token| is_mark(token.kind));
        let mut row = Vec::new();
        while !ends(self) {
            self.spend(2)?;
            row.push((self.at(), self.sum(scalars)?));
            if is_mark(self.token.kind) {
                self.advance();
            } else if !(ends(self) || scalars.spaces_part && self.token.spaced) {
                return self.expected("the next entry or the end of the row");
            }
        }
        Ok(row)
    }
}
