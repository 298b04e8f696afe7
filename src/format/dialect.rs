//! Which system a text was written for. That decides what is a comment, where a statement ends, how lists count, and
//! what some names mean. Only whole words and signs count, and none in a string or a comment.

use memchr::{memchr, memchr_iter, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// No sign of any system, as in a paper. It is read as GAP, unless Magma would mean something else by it.
    Plain,
    Gap,
    Magma,
    /// Python as it stands, for SymPy.
    Python,
    /// Python in which `^` is a power.
    Sage,
    /// Oscar.
    Julia,
}

/// Whether a word is in a list that has blanks between its words.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    let (word, list) = (word.as_bytes(), list.as_bytes());
    let stands_at = |start: usize| {
        let begins = start == 0 || list[start - 1] == b' ';
        begins && matches!(list[start..].strip_prefix(word), Some([] | [b' ', ..]))
    };
    word.first().is_some_and(|&first| memchr_iter(first, list).any(stands_at))
}

/// The length of a character of GAP or Julia, such as `'"'`, if one begins the text.
pub(super) fn character_literal(text: &[u8]) -> Option<usize> {
    match text {
        [b'\'', b'\\', _, b'\'', ..] => Some(4),
        [b'\'', c, b'\'', ..] if *c != b'\n' => Some(3),
        _ => None,
    }
}

/// Whether a `'` after this byte is a prime or an apostrophe, and no quote.
pub(super) fn takes_prime(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b")]}'".contains(&byte) || byte >= 0x80
}

/// The length of the string that begins the text. It ends with its line at the latest, unless its quotes are tripled.
fn string_length(text: &[u8]) -> usize {
    if text.starts_with(&[text[0]; 3]) {
        return memmem::find(&text[3..], &text[..3]).map_or(text.len(), |end| end + 6);
    }
    let mut is_escaped = false;
    let end = text[1..].iter().position(|&byte| {
        let ends = !is_escaped && (byte == text[0] || byte == b'\n');
        is_escaped = !is_escaped && byte == b'\\';
        ends
    });
    end.map_or(text.len(), |end| end + 2)
}

/// The words and signs of a text in any dialect. Every string is `"`, every integer `0`, and a comment is its mark.
fn tokens(mut text: &[u8]) -> impl Iterator<Item = &str> {
    let mut previous = b'\n';
    std::iter::from_fn(move || {
        let blanks = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let is_joined = blanks == 0;
        text = &text[blanks..];
        let run = |fits: fn(&u8) -> bool| text.iter().position(|byte| !fits(byte)).unwrap_or(text.len());
        let line = || memchr(b'\n', text).unwrap_or(text.len());
        let (length, token) = match text {
            [] => return None,
            [b'0'..=b'9', ..] => (run(u8::is_ascii_digit), Some("0")),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (run(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'), None),
            [b'\'', ..] if is_joined && takes_prime(previous) => (1, None),
            [b'"' | b'\'', ..] => (string_length(text), Some("\"")),
            [b'#', ..] => (line(), Some("#")),
            [b'/', b'/', ..] => (line(), Some("//")),
            [b'%', ..] if previous == b'\n' => (line(), Some("%")),
            [b'/', b'*', ..] => (memmem::find(text, b"*/").map_or(text.len(), |end| end + 2), Some("//")),
            [b':', b'=', ..] | [b';', b';', ..] => (2, None),
            [b'>', b'>', b'>', ..] => (3, None),
            _ => (1, None),
        };
        let (taken, rest) = text.split_at(length);
        previous = taken[length - 1];
        text = rest;
        Some(token.unwrap_or_else(|| str::from_utf8(taken).unwrap_or("?")))
    })
}

/// What a text shows of each system.
#[derive(Default)]
pub(super) struct Signs {
    /// A system's own prompt, or the import of its library.
    named: Option<Dialect>,
    assignment: bool,
    /// An assignment of anything but a presentation as papers write it, or GAP's `Read`.
    pub(super) statement: bool,
    /// An assignment of such a presentation.
    pub(super) presentation: bool,
    gap: bool,
    magma: bool,
    /// The start of one of Magma's constructors, and the bar that each of them has.
    constructor: bool,
    bar: bool,
    julia: bool,
    /// Calls that Sage and SymPy have, and those that Julia's signs outweigh.
    python: bool,
    like_python: bool,
    /// Signs that tell the two apart, and the `Permutation` that is more often SymPy's.
    sympy: bool,
    sage: bool,
    permutation: bool,
}

impl Signs {
    pub(super) fn of(text: &[u8]) -> Self {
        let mut signs = Self::default();
        let mut window = ["\n"; 3];
        for token in tokens(text).chain(["\n"]) {
            window = [window[1], window[2], token];
            // Long texts are mostly lists of integers.
            if !matches!(window, [_, "0", ","] | [_, ",", "0"]) {
                signs.note(window);
            }
        }
        signs
    }

    fn note(&mut self, window: [&str; 3]) {
        const GAP: &str = "Print Display Size Comm Group SmallGroup IdGroup StructureDescription LoadPackage Add \
            QuaternionGroup ExtraspecialGroup ElementaryAbelianGroup GeneratorsOfGroup PcGroupCode";
        const SAGE: &str = "FreeGroup MatrixGroup GF matrix subgroup PermutationGroupElement CyclicPermutationGroup";
        const JULIA: &str = "perm cperm quo collector pc_group symmetric_group matrix_group permutation_group \
            cyclic_group abelian_group elementary_abelian_group dihedral_group quaternion_group";
        match window {
            ["\n", "gap" | "brk", ">"] => self.named = Some(Dialect::Gap),
            ["\n", "sage", ":"] | [_, "from" | "import", "sage"] => self.named = Some(Dialect::Sage),
            ["\n", "julia", ">"] | [_, "using", "Oscar"] => self.named = Some(Dialect::Julia),
            [_, "from" | "import", "sympy"] => self.named = self.named.or(Some(Dialect::Python)),
            [":=", "\\", "["] => self.magma = true,
            [_, ":=", "<" | "\\" | "?"] => self.presentation = true,
            [_, ":=", _] | [_, "Read", "("] => self.statement = true,
            [_, "Group" | "FPGroup" | "PolycyclicGroup" | "PermutationGroup" | "MatrixGroup" | "quo" | "sub", "<"] => {
                self.constructor = true
            }
            [_, ">", ":="]
            | [_, "end", "function" | "procedure" | "for" | "if" | "while"]
            | [_, "PCGroup" | "pQuotient" | "ExtraSpecialGroup" | "Sym" | "Alt", "("]
            | ["(", "GrpPC" | "GrpFP" | "GrpPerm" | "GrpAb", ","] => self.magma = true,
            ["(" | ",", "~", name] if self.assignment && name.starts_with(char::is_alphabetic) => self.magma = true,
            ["\n" | ";", "print" | "printf", next] if self.assignment && next != "(" && next != ":=" => {
                self.magma = true
            }
            [_, _, "|"] => self.bar = true,
            [_, _, ";;"] | [_, "fi" | "od", ";"] | ["(", "IsPermGroup" | "IsPcGroup" | "IsFpGroup", ","] => {
                self.gap = true
            }
            [_, "@", "perm" | "free_group" | "permutation_group"] | ["element", "Vector", "{"] => self.julia = true,
            [_, "FpGroup", "("] => (self.python, self.sympy) = (true, true),
            [_, "\n", ">>>"] => self.python = true,
            [_, "PermutationGroup" | "MatrixGroup", "("]
            | [_, "PermutationGroup", "}"]
            | [_, ".", "<"]
            | ["Permutation", "Group", "with"]
            | ["Matrix", "group", "over"]
            | ["Subgroup", "generated", "by"]
            | ["generators", "(", "\n"] => self.python = true,
            [_, "free_group", "("] | ["Permutation" | "Cycle", "(", "0"] => {
                (self.like_python, self.sympy) = (true, true)
            }
            [_, "Permutation", "("] => (self.like_python, self.permutation) = (true, true),
            ["\n", "import", _] | [".", "subgroup" | "quotient" | "gens", "("] | [_, "matrix", "("] => {
                self.like_python = true
            }
            ["=", name, "("] if name.ends_with("Group") && name != "Group" || name == "DirectProduct" => {
                self.like_python = true
            }
            [_, "^", "0" | "-"] | ["Permutation", "(", "\""] => self.sage = true,
            _ => {}
        }
        self.assignment |= window[2] == ":=";
        if let [before, name, "("] = window
            && name.len() > 1
        {
            self.gap |= is_among(name, GAP);
            self.sage |= is_among(name, SAGE);
            self.julia |= before != "." && is_among(name, JULIA);
            // Sage has neither, and its `AbelianGroup` takes a list.
            self.sympy |= matches!(name, "CyclicGroup" | "DirectProduct");
        }
        self.sympy |= window == ["AbelianGroup", "(", "0"] && !self.sage;
    }

    pub(super) fn dialect(&self) -> Dialect {
        let python = if self.sympy || self.permutation && !self.sage { Dialect::Python } else { Dialect::Sage };
        match self.named {
            Some(dialect) => dialect,
            None if !self.assignment && self.python => python,
            None if !self.assignment && self.julia => Dialect::Julia,
            None if self.magma || self.constructor && self.bar => Dialect::Magma,
            None if !self.assignment && self.like_python => python,
            None if self.gap => Dialect::Gap,
            None => Dialect::Plain,
        }
    }
}

impl Dialect {
    pub(super) fn is_gap(self) -> bool {
        matches!(self, Self::Plain | Self::Gap)
    }

    pub(super) fn is_python(self) -> bool {
        matches!(self, Self::Python | Self::Sage)
    }

    /// Whether `=` assigns, and a statement ends with its line.
    pub(super) fn goes_by_lines(self) -> bool {
        self.is_python() || self == Self::Julia
    }

    /// The first index of a list. It is also the least point of a permutation: SymPy moves 0, and Sage leaves it.
    pub(super) fn origin(self) -> usize {
        usize::from(!self.is_python())
    }
}
