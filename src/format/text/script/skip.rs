//! Passing over a statement that is not followed, so that nothing that it could have changed is trusted afterwards.
//!
//! Every name in the statement has to be accounted for: as a keyword, a variable that holds data, or a call that is
//! listed here. One that is not could do anything, and then no variable keeps its value.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Effects, Mention};
use crate::Error;
use crate::format::definition::Definition;
use crate::format::dialect::{Dialect, is_among};
use crate::format::error::quoted;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser};
use crate::format::text::value::{Unknown, Value};
use crate::group::Fault;

/// Statements that begin with one of these only print or ask, and are skipped without a notice.
const QUESTIONS: &str = "Print Display View ViewObj Size Order Length IdGroup IdSmallGroup IdentifyGroup Exponent \
    NilpotencyClass NilpotencyClassOfGroup StructureDescription LoadPackage SetInfoLevel SetName SetSize SetVerbose \
    SetColumns SetSeed SizeScreen IsomorphismGroups IsIsomorphic IsIsomorphicPGroup IsAbelian IsConfluent IsConsistent \
    PrintPcPresentation PrintPcpPresentation UpdatePolycyclicCollector NrConjugacyClasses FactoredOrder AssignNames \
    AbelianInvariants println show len length order is_isomorphic describe";
const QUESTION_KEYWORDS: &str = "print printf vprint quit QUIT assert import from using #";
/// Further calls that change nothing.
const QUERIES: &str = "List Filtered ForAll ForAny First Number Sum Product Set Collected Concatenation Reversed \
    Maximum Minimum Position ShallowCopy String Runtime Random Elements Image Range Inverse Comm One Z E GF Gcd Lcm \
    Factors Factorial Binomial Int LogInt Centre Center Index ConjugacyClasses Determinant DeterminantMat RankMat \
    TransposedMat IdentityMat PermList ListPerm SignPerm MovedPoints LargestMovedPoint CycleStructurePerm Info Assert \
    Permutation rec range list tuple set str repr int sorted sum max min abs all any map zip enumerate format join \
    type time gens center centre inv copy string collect init_printing pprint latex SetAssertionLevel LogTo AppendTo \
    Representative Intersection Union Difference Cartesian Combinations Tuples AsList AsSet SortedList Flat Last Irr \
    Stabilizer Centralizer Normalizer Kernel Source Rank Trace Dimension Degree Phi Runtimes GASMAN round float";
/// How the names of a library's queries begin and end.
const QUERY_STARTS: &str = "Is is_ Has Info Nr Print Display View Orbit Cycle On Position GeneratorsOf RelatorsOf";
const QUERY_ENDS: &str = "Int Series Subgroups Classes Mod";
/// Calls that change only the lists that they are given.
const LIST_CHANGES: &str = "Add Append Remove Sort SortBy AddSet Unbind SetPower SetCommutator SetConjugate append \
    extend insert pop remove sort reverse clear del push! pop! append! sort!";
const KEYWORDS: &str = "if then elif else elseif fi for in do od while repeat until break continue return local end \
    function def lambda and or not is mod pass true false fail True False None nothing infinity";
/// The constructors that are read when their arguments are known, beside those whose names end in `Group`.
const CONSTRUCTORS: &str = "Group GroupWithGenerators GroupByGenerators GroupByRws GroupByRwsNC PcGroupCode PCGroup \
    PcGroupFpGroup FactorGroupFpGroupByRels EpimorphismPGroup PQuotient Pq pQuotient quo FPGroup FpGroup quotient \
    PolycyclicGroup PermutationGroup MatrixGroup permutation_group matrix_group pc_group PcpGroupByCollector";

/// What a statement could change beside the variables that it assigns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Nothing,
    Lists,
    Everything,
}

fn is_constructor(name: &str) -> bool {
    is_among(name, CONSTRUCTORS) || name.len() > 7 && (name.ends_with("Product") || name.ends_with("_product"))
}

/// Whether a call of this name looks as if it gave a group.
pub(in crate::format::text) fn builds_group(name: &str) -> bool {
    let is_other = ["Is", "Id", "Free", "free", "is_", "Nr", "Number"].iter().any(|start| name.starts_with(start))
        || name.contains("Of")
        || name.contains("utomorphism");
    let ends = ["Group", "Groups", "group", "Quotient", "sub", "Heisenberg"];
    is_constructor(name) || !is_other && ends.iter().any(|end| name.ends_with(end))
}

/// Whether `value`, or a list within it, passes `test`. `seen` keeps the answers, since lists may be shared.
fn holds(value: &Value, test: &impl Fn(usize) -> bool, seen: &mut FxHashMap<usize, bool>) -> bool {
    let Some(own) = value.identity() else { return false };
    if let Some(&answer) = seen.get(&own) {
        return answer;
    }
    let inner = if let Value::List(list) = value { list.inner_lists() } else { &[] };
    let answer = test(own) || inner.iter().any(|(_, item)| holds(item, test, seen));
    seen.insert(own, answer);
    answer
}

impl<'a> Parser<'a> {
    /// Whether what comes next only prints or asks, as far as its first word shows.
    pub(super) fn only_asks(&self) -> bool {
        let first = self.current();
        let is_question = match self.after(self.token).kind {
            Kind::Assign | Kind::Symbol('=') => false,
            second => is_among(first, QUESTION_KEYWORDS) || second == Kind::Symbol('(') && is_among(first, QUESTIONS),
        };
        is_question && !self.variables.contains_key(first)
    }

    /// Skips the statement that begins here, which failed for `cause`, or with none only prints or asks.
    /// The entries from `own` on are those that it made before it failed.
    pub(super) fn skip(&mut self, cause: Option<Fault>, own: usize) -> Parsed<()> {
        let start = self.token;
        let is_question = cause.is_none();
        self.options.control.check()?;
        let begins_well = (start.kind == Kind::Name || matches!(self.current(), "#" | "@"))
            && (start.begins_line || self.passed().trim_end().ends_with([';', ')']));
        let is_plain = self.dialect.goes_by_lines()
            || is_question
            || matches!(self.after(start).kind, Kind::Assign | Kind::Symbol('('));
        let effects = if begins_well || is_question { self.effects()? } else { None };
        // What is not plainly a statement may be the damaged end of the group before it.
        let Some(mut effects) = effects.filter(|x| is_plain || x.is_terminated && (x.has_block || !self.has_items))
        else {
            return Err(cause.unwrap_or_else(|| Fault::new(start.start, "this statement is cut short")));
        };
        let text = quoted(self.text[start.start..self.at()].lines().next().unwrap_or_default().trim());
        let reach = self.reach(self.spelling(start), &mut effects)?;
        let is_derived = effects.mentions.iter().any(|mention| self.is_from_group(mention.name));
        let builds = |call: &Mention| is_constructor(call.name) || builds_group(call.name) && !is_derived;
        let mut results = effects.mentions.iter().filter(|mention| mention.is_called && mention.is_outer);
        let mut is_refused = !is_question && !effects.has_block && (effects.divides || results.any(builds));
        let cause = cause.unwrap_or_else(|| Fault::new(start.start, "this is not computed"));
        let cause = self.advised(cause.or_at(start.start));

        // A group whose variable is given a new value here was only on its way to that.
        for name in &effects.assigned {
            if let Some(&Value::Group(entry, _)) = self.variables.get(*name) {
                self.entries[entry].is_step = true;
                is_refused = true;
            }
        }
        if is_refused {
            self.script.prefers_printed = true;
            self.define(start.start, Definition::Refused(cause.clone()));
        } else {
            for entry in self.script.steps.drain(..).filter(|&entry| entry < own) {
                self.entries[entry].is_step = false;
            }
            if !is_question {
                self.remarks.push((start.start, format!("{text} is not understood, and is skipped")));
            }
        }
        if !is_question {
            self.script.first_skip.get_or_insert_with(|| cause.clone());
        }
        let is_function = |x: &Mention| !x.is_called && !self.is_data(x.name, &effects) && !is_among(x.name, KEYWORDS);
        let is_code = (effects.functions > 0 || effects.mentions.iter().any(is_function))
            && (reach > Reach::Nothing || effects.assigned.len() > 1);
        if effects.functions > 0 {
            self.script.assigned_by_code.extend(effects.assigned.iter().filter(|x| !effects.locals.contains(x)));
        }
        self.forget(&effects, reach, Unknown { cause, is_code, is_derived })
    }

    /// The cause, with what a user can do about it.
    pub(super) fn advised(&self, cause: Fault) -> Fault {
        const NOT_RUN: &str = ". Scripts are read, not run: ";
        let advice = match self.dialect.is_gap() {
            true if self.script.is_code => {
                "pass --run-gap to have GAP run this one, or paste what Display(Image(IsomorphismPcGroup(G))) prints"
            }
            true => "to have GAP run this one, write it as G := ...; and pass --run-gap",
            false => "paste the group as it is printed, with its generators or relations",
        };
        match &cause.error {
            Error::Invalid(message) if !message.contains(NOT_RUN) => {
                Fault { error: Error::Invalid(format!("{message}{NOT_RUN}{advice}")), ..cause }
            }
            _ => cause,
        }
    }

    /// Whether a variable holds a group, or something that was computed from one.
    fn is_from_group(&self, name: &str) -> bool {
        match self.variables.get(name) {
            Some(Value::Unknown(unknown)) => unknown.is_derived,
            value => matches!(value, Some(Value::Group(..))),
        }
    }

    /// Whether the value of a name is sure to be no function that could change anything.
    fn is_data(&self, name: &str, effects: &Effects) -> bool {
        match self.variables.get(name) {
            Some(Value::Unknown(unknown)) => !unknown.is_code,
            Some(value) => !matches!(value, Value::Function(_)),
            None => [&effects.assigned, &effects.rebound, &effects.locals].iter().any(|names| names.contains(&name)),
        }
    }

    /// What the statement that begins with `first` could change. Its effects gain those of the functions that it names.
    fn reach(&mut self, first: &str, effects: &mut Effects<'a>) -> Parsed<Reach> {
        if self.dialect == Dialect::Magma {
            // Magma passes copies, so a statement changes only what it assigns or marks with `~`.
            effects.assigned.retain(|_| first != "AssignNames");
            let loads =
                effects.mentions.iter().any(|mention| is_among(mention.name, "load iload restore clear read readi"));
            return Ok(if loads { Reach::Everything } else { Reach::Nothing });
        }
        if self.dialect.goes_by_lines() && is_among(first, "import from using") {
            return Ok(self.import(effects));
        }
        let end = self.token;
        let mut followed = FxHashSet::default();
        let mut reach = Reach::Nothing;
        let mut next = 0;
        while let Some(mention) = effects.mentions.get(next).filter(|_| reach < Reach::Everything) {
            next += 1;
            self.spend(1 + (effects.assigned.len() + effects.locals.len()) / 16)?;
            let Some(Value::Function(function)) = self.variables.get(mention.name).cloned() else {
                reach = reach.max(self.reach_of(mention, effects));
                continue;
            };
            if followed.insert(function.start.start) {
                self.token = function.start;
                let mut body = self.effects()?.unwrap_or_default();
                let own = self.spelling(function.start);
                // Only in GAP is a variable of a function global unless it is declared.
                let is_local = |name: &&str| {
                    !self.dialect.is_gap() || *name == own || body.functions == 1 && body.locals.contains(name)
                };
                let (local, global): (Vec<_>, Vec<_>) =
                    body.assigned.iter().chain(&body.rebound).partition(|x| is_local(x));
                effects.assigned.extend(global);
                effects.locals.extend(local.into_iter().chain(body.locals));
                effects.mentions.append(&mut body.mentions);
                effects.assigns_within |= body.assigns_within;
            }
        }
        self.token = end;
        if reach == Reach::Everything {
            effects.assigned.extend(&self.script.assigned_by_code);
        }
        Ok(reach.max(if effects.assigns_within { Reach::Lists } else { Reach::Nothing }))
    }

    fn reach_of(&self, mention: &Mention, effects: &Effects) -> Reach {
        let name = mention.name;
        let is_data = self.is_data(name, effects);
        if is_data && !mention.is_called || is_among(name, KEYWORDS) {
            return Reach::Nothing;
        }
        // A library leaves the script's variables alone when it is asked about a group, unless it is to name them.
        let is_element = matches!(self.variables.get(mention.subject), Some(Value::Permutation(_) | Value::Word(..)));
        let is_subject = self.is_from_group(mention.subject) || is_element && mention.is_method;
        let asks_of_group = mention.is_called && is_subject && !name.ends_with('!');
        let has_form_of_query = QUERY_STARTS.split(' ').any(|start| name.starts_with(start))
            || QUERY_ENDS.split(' ').any(|end| name.ends_with(end));
        let is_library_query = !self.script.is_disturbed
            && !name.to_lowercase().contains("var")
            && (asks_of_group || has_form_of_query || builds_group(name));
        match self.variables.get(name) {
            Some(Value::Ambient(..) | Value::Ring(_) | Value::Free(_) | Value::Permutation(_)) => Reach::Nothing,
            // A method is not the variable of its name.
            Some(_) if !(is_data && self.dialect.is_python() && mention.is_method) => Reach::Everything,
            _ if is_among(name, LIST_CHANGES) => Reach::Lists,
            _ if [QUESTIONS, QUESTION_KEYWORDS, QUERIES].iter().any(|list| is_among(name, list)) => Reach::Nothing,
            _ if is_library_query => Reach::Nothing,
            _ => Reach::Everything,
        }
    }

    /// An import gives names their usual meanings if it is from one of the systems, and otherwise unknown ones.
    fn import(&self, effects: &mut Effects<'a>) -> Reach {
        let module = effects.mentions.get(1).map_or("", |mention| mention.name);
        let is_known = is_among(module, "sympy sage Oscar math time itertools");
        let names = effects.mentions.iter().skip(2).map(|mention| mention.name).filter(|&name| name != "import");
        effects.rebound.extend(names.filter(|&name| !is_known || self.variables.contains_key(name)));
        let hides_names = effects.last == "*" || self.dialect == Dialect::Julia;
        if hides_names && !is_known { Reach::Everything } else { Reach::Nothing }
    }

    /// The lists that a statement of GAP changes, if each of its calls names one that is known.
    fn changed_lists(&self, effects: &Effects) -> Option<FxHashSet<usize>> {
        let rebound: FxHashSet<_> = effects.assigned.iter().chain(&effects.rebound).chain(&effects.locals).collect();
        let target = |call: &Mention| {
            self.variables.get(call.subject).filter(|_| call.is_called && !rebound.contains(&call.subject))?.identity()
        };
        let calls = effects.mentions.iter().filter(|mention| is_among(mention.name, LIST_CHANGES));
        (self.dialect.is_gap() && !effects.assigns_within).then(|| calls.map(target).collect())?
    }

    /// Makes unknown the variables that are assigned, and those within the statement's reach.
    fn forget(&mut self, effects: &Effects, reach: Reach, unknown: Unknown) -> Parsed<()> {
        let mut named = FxHashMap::default();
        let mut names_unknown = false;
        for value in effects.mentions.iter().filter_map(|mention| self.variables.get(mention.name)) {
            holds(value, &|_| false, &mut named);
            names_unknown |= matches!(value, Value::Unknown(_));
        }
        let targets = self.changed_lists(effects);
        self.spend(named.len() / 8)?;
        if reach > Reach::Nothing {
            let escaped = &self.script.escaped;
            let is_changed = |list: usize| match &targets {
                Some(targets) => targets.contains(&list),
                None => named.contains_key(&list) || names_unknown && escaped.contains(&list),
            };
            let mut seen = FxHashMap::default();
            for (name, value) in &mut self.variables {
                let is_given = self.options.given(name).is_some();
                let is_lost = reach == Reach::Everything && !is_given || holds(value, &is_changed, &mut seen);
                if is_lost && !matches!(value, Value::Unknown(_)) {
                    let is_code = matches!(value, Value::Function(_)) || reach == Reach::Lists && unknown.is_code;
                    let is_derived = matches!(value, Value::Group(..));
                    *value = Value::Unknown(Arc::new(Unknown { cause: unknown.cause.clone(), is_code, is_derived }));
                }
            }
            self.spend((self.variables.len() + seen.len()) / 8)?;
        }
        self.script.is_disturbed |= reach == Reach::Everything;
        let names = effects.assigned.iter().chain(&effects.rebound);
        if reach > Reach::Nothing || names.clone().next().is_some() {
            self.script.escaped.extend(named.into_keys());
        }
        let unknown = Value::Unknown(Arc::new(unknown));
        self.variables.extend(names.map(|&name| (name.to_owned(), unknown.clone())));
        Ok(())
    }
}
