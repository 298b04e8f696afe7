//! The reader of every format, and the records that it yields.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::LazyLock;

use super::recognise::{Family, recognise};
use super::{Gap, ReadError, decode, graph6, json, limits, lookup, table, text};
use crate::group::{Accepted, Group, HigherGroup, MarkedGroup, Quotient, Source, Taking};
use crate::pgroup::limits::LENGTH;
use crate::{Control, Error, Field, Space};

/// A family of input formats, for when recognition by content is not wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum InputFormat {
    /// Spaces as JSON or JSON Lines
    Json,
    /// Cayley tables
    Table,
    /// Graphs in graph6, as their graph groups
    Graph6,
    /// Presentations, printed groups, scripts and matrices of linear forms
    #[cfg_attr(feature = "cli", value(aliases = ["presentation", "latex", "gap", "magma", "anupq", "forms"]))]
    Text,
    /// The same, where generators with no relation between them commute and omitted p-th powers are trivial
    Pc,
    /// Quadratic functions on GF(2)^n, as lookup tables
    #[cfg_attr(feature = "cli", value(aliases = ["lut", "sbox"]))]
    Lookup,
}

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, or `None` to recognise it by content.
    pub from: Option<InputFormat>,
    /// The value of a symbolic p, and the prime of input that names none.
    pub prime: Option<u32>,
    /// The values of other parameters.
    pub parameters: Vec<(String, i64)>,
    /// Read a presentation as its largest quotient of class 2 and exponent p.
    pub quotient: bool,
    /// Take groups of p-class 2 too, whose spaces have a [power map](Space::powers). Otherwise they are refused.
    pub powers: bool,
    /// Read every group as its largest quotient of p-class 2. This implies `powers`, and `quotient` overrides it.
    pub p_quotient: bool,
    /// Take every finite p-group. This implies `powers`, and `quotient` overrides it.
    ///
    /// Give such records to [`ask`](crate::ask): one of p-class 3 or more has no [`MarkedGroup`].
    pub any_class: bool,
    /// Read every group as its largest quotient of this p-class. This implies `any_class`.
    pub class: Option<NonZeroUsize>,
    /// The GAP that runs GAP scripts. Without one, no input is ever run.
    pub gap: Option<Gap>,
    /// Stops long reading.
    pub control: Control,
}

impl ReadOptions {
    /// The value that the user gave a name.
    pub(super) fn given(&self, name: &str) -> Option<i64> {
        let parameter = self.parameters.iter().rfind(|(other, _)| text::lexer::key(other) == name);
        parameter.map(|parameter| parameter.1).or(self.prime.filter(|_| name == "p").map(i64::from))
    }

    /// The same, where no quotient is taken. It lets in every group that had one.
    pub(super) fn whole(&self) -> Self {
        let any_class = self.any_class || self.class.is_some() || self.p_quotient || self.quotient;
        Self { any_class, quotient: false, p_quotient: false, class: None, ..self.clone() }
    }

    pub(super) fn taking(&self) -> Taking {
        let any_class = self.any_class || self.class.is_some();
        let p_class = self.class.map(NonZeroUsize::get).into_iter().chain(self.p_quotient.then_some(2)).min();
        Taking {
            powers: self.powers || self.p_quotient || any_class,
            any_class: any_class && !self.quotient,
            p_class: p_class.filter(|_| !self.quotient),
            prime: self.prime,
        }
    }
}

fn kind(quotient: Quotient) -> &'static str {
    static P_CLASSES: LazyLock<Vec<String>> = LazyLock::new(|| (0..=LENGTH).map(|c| format!("p-class {c}")).collect());
    match quotient {
        Quotient::Exponent => "class 2 and exponent p",
        Quotient::PClass(p_class) => &P_CLASSES[p_class.min(LENGTH)],
    }
}

/// One group or space of an input.
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) name: Option<String>,
    pub(super) notices: Vec<String>,
    file: String,
    position: (usize, usize),
    content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Space(Space),
    Group(Box<MarkedGroup>),
    Higher(Box<HigherGroup>),
}

impl From<MarkedGroup> for Record {
    fn from(group: MarkedGroup) -> Self {
        Self::of_group(group.into())
    }
}

fn quotient_notice(kind: &str) -> String {
    format!("this is read as its largest quotient of {kind}, which may be a smaller group")
}

/// Tells of generators of a presentation that have a fate which its author may not intend.
fn collapse_notice(fate: &str, names: &[&str]) -> Option<String> {
    let more = if names.len() > 8 { ", ..." } else { "" };
    let listed = names[..names.len().min(8)].join(", ");
    (!names.is_empty()).then(|| format!("the relations make these generators {fate}: {listed}{more}"))
}

impl Record {
    pub(super) fn of_group(group: Accepted) -> Self {
        let mut notices = Vec::new();
        let content = match group {
            Accepted::Low(group) => {
                if matches!(group.source, Source::Presentation(_)) {
                    let [trivial, dependent] = group.collapsed();
                    notices.extend(collapse_notice("trivial", &trivial));
                    notices.extend(collapse_notice("products of the others", &dependent));
                }
                Content::Group(group)
            }
            Accepted::Higher(group) => {
                if matches!(group.source, Source::Presentation(_)) {
                    let trivial = group.named_elements().filter(|(_, x)| x.is_one()).map(|(name, _)| name);
                    notices.extend(collapse_notice("trivial", &trivial.collect::<Vec<_>>()));
                }
                Content::Higher(group)
            }
        };
        let mut record = Self { name: None, notices, file: String::new(), position: (1, 1), content };
        record.notices.splice(0..0, record.quotient_kind().map(quotient_notice));
        record
    }

    /// The largest quotient of a p-class. A space that has no group is left as it is.
    fn of_class(mut self, p_class: usize) -> Result<Self, Error> {
        let known = self.quotient_kind().map(quotient_notice);
        let group = match self.content {
            Content::Space(space) if p_class == 1 && space.has_group() => MarkedGroup::from(Group::new(&space)?).into(),
            Content::Space(_) => return Ok(self),
            Content::Group(group) => Accepted::Low(group),
            Content::Higher(group) => Accepted::Higher(group),
        };
        self.content = Self::of_group(group.of_class(p_class)?).content;
        self.notices.retain(|notice| Some(notice) != known.as_ref());
        self.notices.splice(0..0, self.quotient_kind().map(quotient_notice));
        Ok(self)
    }

    pub(super) fn higher(&self) -> Option<&HigherGroup> {
        if let Content::Higher(group) = &self.content { Some(group) } else { None }
    }

    /// The n of the order p^n of its group.
    pub(super) fn length(&self) -> usize {
        match &self.content {
            Content::Higher(group) => group.group().length(),
            _ => self.space().n() + self.space().m(),
        }
    }

    /// The record of the span of `given` matrices.
    pub(super) fn of_span(space: Space, given: usize) -> Self {
        let notice = || format!("the {given} matrices are dependent; {} of them are kept as a basis", space.m());
        let notices = (space.m() < given).then(notice).into_iter().collect();
        Self { name: None, notices, file: String::new(), position: (1, 1), content: Content::Space(space) }
    }

    pub(super) fn at(mut self, position: (usize, usize)) -> Self {
        self.position = position;
        self
    }

    pub(crate) fn into_content(self) -> Content {
        self.content
    }

    /// The name that the input gives it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Where it begins, as `file:line`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.position.0)
    }

    /// What a user should be told about how it was read.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The space, or the space of the group.
    ///
    /// For a group of p-class 3 or more, which only [`ReadOptions::any_class`] lets in, it is just that of the largest
    /// quotient of p-class 2.
    pub fn space(&self) -> &Space {
        match &self.content {
            Content::Space(space) => space,
            Content::Group(group) => group.space(),
            Content::Higher(group) => group.top_space(),
        }
    }

    /// Whether the input gave a group, and not a space.
    pub fn is_group(&self) -> bool {
        !matches!(self.content, Content::Space(_))
    }

    /// Whether this is a largest quotient of a group that may be larger.
    pub fn is_quotient(&self) -> bool {
        self.quotient_kind().is_some()
    }

    /// Which quotient that is, in words: "class 2 and exponent p" or "p-class 2", say.
    pub fn quotient_kind(&self) -> Option<&'static str> {
        match &self.content {
            Content::Space(_) => None,
            Content::Group(group) => group.quotient.map(kind),
            Content::Higher(group) => group.quotient.map(kind),
        }
    }

    /// Gives the trivial group the prime of this field, since spaces compare only over one. Any other is left as it is.
    pub fn set_prime_if_trivial(&mut self, field: Field) {
        if let (Content::Group(group), Ok(field)) = (&mut self.content, Field::new(field.p().into())) {
            group.set_field_if_trivial(field);
        }
    }

    /// The group as it was given, or the group of the space. It fails as [`Group::new`] does, and for
    /// p-class 3 or more.
    pub fn group(&self) -> Result<Cow<'_, MarkedGroup>, Error> {
        match &self.content {
            Content::Space(space) => Group::new(space).map(|group| Cow::Owned(group.into())),
            Content::Group(group) => Ok(Cow::Borrowed(group)),
            Content::Higher(group) => Err(group.has_no_space()),
        }
    }

    /// The same record with a space replaced by its group, which over GF(p^k) restricts scalars.
    pub fn into_group(self) -> Result<Self, Error> {
        let Content::Space(space) = &self.content else { return Ok(self) };
        Ok(Self { content: Content::Group(Box::new(Group::new(space)?.into())), ..self })
    }
}

type Records<'a> = Box<dyn Iterator<Item = Result<Record, ReadError>> + Send + 'a>;

/// The records of one input, in order. After a bad record it goes on with the next, where the format allows.
/// An input without any record is an error.
pub struct Reader<'a> {
    file: String,
    records: Records<'a>,
    is_empty: bool,
    prime: Option<Field>,
}

fn records<'a>(input: decode::Bytes<'a>, options: &ReadOptions) -> Result<Records<'a>, ReadError> {
    let (mut stream, mut head) = (decode::decode(input)?, Vec::new());
    let family = recognise(&mut stream, &mut head, options.from)?;
    let may_be_script = options.gap.is_some() && options.from.is_none() && text::gap_script(&head).is_some();
    let records: Records = match family {
        Family::Empty => Box::new(std::iter::empty()),
        Family::Json => Box::new(json::Objects::new(decode::rewind(head, stream), options.clone())),
        Family::Graph6 => Box::new(graph6::records(decode::rewind(head, stream), options.prime)),
        Family::Table(layout) if !(may_be_script && memchr::memmem::find(&head, b"Group").is_some()) => {
            Box::new(table::Tables::new(decode::rewind(head, stream), layout, options.clone()))
        }
        Family::Text | Family::Lookup | Family::Table(_) => {
            decode::read_to(&mut stream, &mut head, (limits::TEXT_BYTES, "the text"), |_| None)?;
            match options.gap.as_ref().and_then(|gap| Some((gap, text::gap_script(&head)?))) {
                _ if matches!(family, Family::Lookup) => Box::new(lookup::records(head)),
                Some((gap, script)) => Box::new(gap.records(&script, options)?.into_iter()),
                None => Box::new(text::records(head, options.clone())),
            }
        }
    };
    if let Some(p_class) = options.taking().p_class {
        return Ok(Box::new(records.map(move |record| {
            let record = record?;
            let position = record.position;
            record.of_class(p_class).map_err(|error| ReadError::caused(Some(position), error))
        })));
    }
    if !options.quotient {
        return Ok(records);
    }
    // It would be compared whole with the quotients of others.
    let whole = "this group is not of exponent p, and --quotient takes quotients only of presentations";
    Ok(Box::new(records.map(move |record| match record {
        Ok(record) if record.space().powers().is_some() => Err(ReadError::new(Some(record.position), whole)),
        other => other,
    })))
}

/// The one group that a text defines, in any format.
pub fn read_group(text: &str, options: &ReadOptions) -> Result<MarkedGroup, ReadError> {
    const NAME: &str = "<text>";
    let records: Vec<Record> = Reader::new(NAME, text.as_bytes(), options).take(2).collect::<Result<_, _>>()?;
    match &records[..] {
        [record] => record.group().map(Cow::into_owned).map_err(|error| ReadError::caused(None, error).in_file(NAME)),
        _ => Err(ReadError::new(None, "expected one group, but there are more").in_file(NAME)),
    }
}

impl<'a> Reader<'a> {
    /// Reads from `input`, which errors call `name`.
    pub fn new(name: &str, input: impl Read + Send + 'a, options: &ReadOptions) -> Self {
        let records = records(Box::new(input), options).unwrap_or_else(|error| Box::new(std::iter::once(Err(error))));
        Self {
            file: name.into(),
            records,
            is_empty: true,
            prime: options.prime.and_then(|p| Field::new(p.into()).ok()),
        }
    }

    /// Reads a file. If it cannot be opened, the one item is that error.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Self {
        let file = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(input) => Self::new(&file, input, options),
            Err(error) => {
                Self { file, records: Box::new(std::iter::once(Err(error.into()))), is_empty: true, prime: None }
            }
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let nothing =
            std::mem::take(&mut self.is_empty).then(|| Err(ReadError::new(None, "there is no group or space in it")));
        let mut item = self.records.next().or(nothing)?;
        match &mut item {
            Ok(record) => {
                record.file.clone_from(&self.file);
                self.prime.into_iter().for_each(|field| record.set_prime_if_trivial(field));
            }
            Err(error) => error.file.clone_from(&self.file),
        }
        Some(item)
    }
}
