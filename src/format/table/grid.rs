//! The entries of one table, and which element each row and column belongs to.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{Cell, split};
use super::{MOST_CELLS, Row};
use crate::format::error::{printable, quoted};
use crate::format::{ReadError, ReadOptions};
use crate::group::Accepted;
use crate::group::limits::{TABLE_ORDER, check_memory};

/// Labels are numbered in the order of the first row.
pub(super) struct Grid {
    delimiter: u8,
    labels: Vec<String>,
    numbers: FxHashMap<Box<[u8]>, u16>,
    /// Whether the first row is a header, and so names the columns.
    has_header: bool,
    /// The header of each row, if rows have them.
    row_headers: Option<Vec<u16>>,
    /// If the row headers are not first, or there are columns of notes: the columns to read, headers first.
    selection: Option<Vec<usize>>,
    entries: Vec<u16>,
    positions: Vec<(usize, usize)>,
}

fn cells(row: &Row, delimiter: u8) -> Vec<Cell<'_>> {
    let mut cells = Vec::new();
    split(&row.text, delimiter, &mut cells, MOST_CELLS);
    cells
}

/// A label as text. One that is not UTF-8 is shown as Latin-1, which keeps different labels different.
fn label(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect())
}

/// The plain spelling of an integer that numerical software has written as `12.0` or `1.2E+01`.
#[cold]
fn respelt(text: &[u8]) -> Option<String> {
    let value: f64 = std::str::from_utf8(text).ok().filter(|text| text.contains(['.', '+']))?.parse().ok()?;
    (value.fract() == 0.0 && value.abs() < 1e9).then(|| value.to_string())
}

/// The columns to read, where the header shows that they are not just the row headers and then the products.
fn selection(top: &[Cell], below: &[Cell]) -> Option<Vec<usize>> {
    let [above, under] = [top, below].map(|cells| cells.iter().map(|cell| &cell.1).collect::<FxHashSet<_>>());
    let (products, others): (Vec<usize>, Vec<usize>) = (0..top.len()).partition(|&k| under.contains(&top[k].1));
    let headers =
        others.iter().filter(|&&k| below.get(k).is_some_and(|cell| above.contains(&cell.1))).exactly_one().ok()?;
    let is_repeated = below.iter().filter(|cell| cell.1 == below[*headers].1).count() == 2;
    (is_repeated && others != [0] && below.len() <= top.len()).then(|| [*headers].into_iter().chain(products).collect())
}

fn selected<'a>(cells: Vec<Cell<'a>>, selection: Option<&[usize]>) -> Vec<Cell<'a>> {
    match selection {
        Some(columns) => columns.iter().filter_map(|&k| cells.get(k).cloned()).collect(),
        None => cells,
    }
}

impl Grid {
    /// Takes the first row. The second shows what the first is.
    pub(super) fn new(first: &Row, second: Option<&Row>, delimiter: u8) -> Result<Self, ReadError> {
        let (top, below) = (cells(first, delimiter), second.map(|row| cells(row, delimiter)).unwrap_or_default());
        let selection = selection(&top, &below);
        let (top, below) = (selected(top, selection.as_deref()), selected(below, selection.as_deref()));
        let repeats_first = |cells: &[Cell]| cells.iter().skip(1).any(|cell| cell.1 == cells[0].1);
        let headed_rows = repeats_first(&below);
        let order = if headed_rows { below.len() - 1 } else { top.len() };
        if order > TABLE_ORDER {
            return Err(first.error(0, format!("the order is above {TABLE_ORDER}, the limit for a table")));
        }
        if order == 0 || top.len() < order || top.len() > order + 1 {
            return Err(first.error(0, format!("this row has {} cells, but the next has {}", top.len(), below.len())));
        }
        let (mut labels, mut numbers) = (Vec::new(), FxHashMap::default());
        for (offset, text) in &top[top.len() - order..] {
            if text.is_empty() {
                return Err(first.error(*offset, "an empty cell comes before this one"));
            }
            if numbers.insert(Box::from(&text[..]), labels.len() as u16).is_some() {
                return Err(
                    first.error(*offset, format!("this is not a group: the row holds {} twice", quoted(&label(text))))
                );
            }
            labels.push(printable(&label(text)));
        }
        // Labels such as 1.0 and 1.1 are names, unless all are integers.
        if labels.iter().all(|label| label.parse::<u32>().is_ok() || respelt(label.as_bytes()).is_some()) {
            for (label, number) in labels.iter_mut().zip(0..) {
                if let Some(plain) = respelt(label.as_bytes()).filter(|plain| !numbers.contains_key(plain.as_bytes())) {
                    numbers.insert(plain.as_bytes().into(), number);
                    *label = plain;
                }
            }
        }
        let (has_header, row_headers) = (headed_rows && !repeats_first(&top), headed_rows.then(Vec::new));
        let mut grid = Self {
            delimiter,
            labels,
            numbers,
            has_header,
            row_headers,
            selection,
            entries: Vec::new(),
            positions: Vec::new(),
        };
        // Untouched pages cost nothing, so a first row that claims much does no harm.
        check_memory(2 * order * order + 400 * order)
            .map_err(|error| ReadError::caused(Some(first.position), error))?;
        grid.entries.reserve_exact(order * order);
        if !has_header {
            grid.push(first)?;
        }
        Ok(grid)
    }

    fn order(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.positions.len() == self.order()
    }

    pub(super) fn cut_short(&self) -> ReadError {
        let (rows, order) = (self.positions.len(), self.order());
        let message = format!("the table is cut short: it has {order} columns, but ends after {rows} rows");
        ReadError::new(self.positions.last().copied(), message)
    }

    pub(super) fn push(&mut self, row: &Row) -> Result<(), ReadError> {
        let (cells, start) = (selected(cells(row, self.delimiter), self.selection.as_deref()), self.entries.len());
        let wanted = self.order() + usize::from(self.row_headers.is_some());
        if let Some((offset, _)) = cells.iter().find(|cell| cell.1.is_empty()) {
            return Err(row.error(*offset, "an empty cell comes before this one"));
        }
        if cells.len() != wanted {
            let (offset, cause) = cells
                .get(wanted)
                .map_or((row.text.trim_ascii_end().len(), "is cut short"), |cell| (cell.0, "is too long"));
            return Err(row.error(offset, format!("this row {cause}: it has {} cells, not {wanted}", cells.len())));
        }
        for (k, (offset, text)) in cells.iter().enumerate() {
            let unknown = || row.error(*offset, self.unknown(text, &cells));
            let number = *self
                .numbers
                .get(&text[..])
                .or_else(|| self.numbers.get(respelt(text)?.as_bytes()))
                .ok_or_else(unknown)?;
            self.row_headers.as_mut().filter(|_| k == 0).unwrap_or(&mut self.entries).push(number);
        }
        self.positions.push(row.position);
        if self.positions.len() > 1 && self.repeats_top(&self.entries[start..]) {
            self.make_header();
        }
        Ok(())
    }

    /// The fault may as well be in the first row, so the message also names a label that only that row has.
    fn unknown(&self, text: &[u8], row: &[Cell]) -> String {
        let present: FxHashSet<_> = row.iter().filter_map(|cell| self.numbers.get(&cell.1[..])).collect();
        let absent = self.labels.iter().zip(0..).find(|(_, number)| !present.contains(number));
        let absent = absent.map(|(label, _)| format!(", which has {} instead", quoted(label))).unwrap_or_default();
        format!("{} is not among the labels of the first row{absent}", quoted(&label(text)))
    }

    /// Whether some columns are neither headers nor products.
    pub(super) fn skips_columns(&self, first: &Row) -> bool {
        self.selection.as_ref().is_some_and(|columns| columns.len() < cells(first, self.delimiter).len())
    }

    fn repeats_top(&self, row: &[u16]) -> bool {
        !self.has_header && self.row_headers.is_none() && row.iter().copied().eq(0..self.order() as u16)
    }

    fn make_header(&mut self) {
        self.has_header = true;
        self.entries.drain(..self.order());
        self.positions.remove(0);
    }

    /// Takes one more row, if it shows that the first was a header.
    pub(super) fn take_last(&mut self, row: &Row) -> Result<bool, ReadError> {
        let numbers: Option<Vec<u16>> =
            cells(row, self.delimiter).iter().map(|cell| self.numbers.get(&cell.1[..]).copied()).collect();
        if !numbers.is_some_and(|numbers| self.repeats_top(&numbers)) {
            return Ok(false);
        }
        self.make_header();
        self.push(row).map(|()| true)
    }

    /// The labels in the order of their numbers, if they are 0, 1, ... or 1, 2, ..., or those after one stem.
    fn counted(&self) -> Option<Vec<u16>> {
        let split = |label: &'_ str| {
            let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((stem.to_owned(), label[stem.len()..].parse::<usize>().ok()?))
        };
        let keys: Vec<_> = self.labels.iter().map(|label| split(label)).collect::<Option<_>>()?;
        let order: Vec<u16> = (0..self.order() as u16).sorted_by_key(|&x| keys[usize::from(x)].1).collect();
        let (stem, least) = &keys[usize::from(order[0])];
        let fits = |(k, &x): (usize, &u16)| keys[usize::from(x)].0 == *stem && keys[usize::from(x)].1 == least + k;
        (*least <= 1 && order.iter().enumerate().all(fits)).then_some(order)
    }

    /// The label of each column.
    fn columns(&self) -> Result<Vec<u16>, ReadError> {
        let as_first_row: Vec<u16> = (0..self.order() as u16).collect();
        if self.has_header {
            return Ok(as_first_row);
        }
        if let Some(headers) = &self.row_headers {
            return Ok(headers.clone());
        }
        let rows = || self.entries.chunks(self.order());
        let is_bordered = rows().map(|row| row[0]).eq(as_first_row.iter().copied());
        let has_identity = |order: &[u16]| rows().any(|row| row == order);
        match self.counted() {
            Some(order) if !is_bordered || has_identity(&order) => Ok(order),
            _ if is_bordered => Ok(as_first_row),
            _ => {
                let message =
                    "it is not plain which element each row belongs to: add headers, or put the identity first";
                Err(ReadError::new(self.positions.first().copied(), message))
            }
        }
    }

    pub(super) fn into_group(mut self, options: &ReadOptions) -> Result<Accepted, ReadError> {
        let (order, start) = (self.order(), self.positions.first().copied());
        if let Some(headers) = &self.row_headers {
            let mut seen = vec![false; order];
            if let Some(k) = headers.iter().position(|&x| std::mem::replace(&mut seen[usize::from(x)], true)) {
                let label = quoted(&self.labels[usize::from(headers[k])]);
                return Err(ReadError::new(Some(self.positions[k]), format!("this is the second row for {label}")));
            }
        }
        // Elements are numbered by their columns, and the rows are put in the same order.
        let (columns, mut place) = (self.columns()?, vec![0; order]);
        columns.iter().zip(0..).for_each(|(&x, k)| place[usize::from(x)] = k);
        self.entries.iter_mut().for_each(|x| *x = place[usize::from(*x)]);
        let mut targets: Vec<usize> =
            self.row_headers.iter().flatten().map(|&x| place[usize::from(x)].into()).collect();
        for k in 0..targets.len() {
            while targets[k] != k {
                let target = targets[k];
                let (before, after) = self.entries.split_at_mut(target * order);
                before[k * order..][..order].swap_with_slice(&mut after[..order]);
                targets.swap(k, target);
                self.positions.swap(k, target);
            }
        }
        let labels = columns.iter().map(|&x| std::mem::take(&mut self.labels[usize::from(x)])).collect();
        let position = |row: Option<usize>| row.map(|row| self.positions[row]).or(start);
        Accepted::of_table(labels, self.entries, options.taking(), &options.control)
            .map_err(|fault| ReadError::caused(position(fault.at), fault.error))
    }
}
