//! Isomorphisms and automorphism groups as GAP or Magma code.
//!
//! The code is a function of the user's own groups. It refers to their generators by position, or by names in strings
//! where the input gave no order, so no text from the input is ever written as code.

use itertools::Itertools;

use super::output::identifier;
use crate::group::limits::check_memory;
use crate::group::{HigherGroup, Isomorphism, Marked, MarkedGroup, Source};
use crate::{Autometries, BigUint, Result, pgroup};

/// A system that maps are written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Language {
    /// GAP 4
    Gap,
    /// Magma
    Magma,
}

/// The list of the generators' names, if the input did not give their order.
fn names(group: &impl Marked) -> Option<String> {
    let quoted =
        |name: &String| format!("\"{}\"", name.replace(|c: char| !c.is_alphanumeric() && !"_.'".contains(c), "?"));
    matches!(group.source(), Source::Presentation(presentation) if presentation.is_unordered)
        .then(|| format!("[{}]", group.names().iter().map(quoted).join(", ")))
}

/// GAP's function for a map between these groups. It checks the map if the order of their generators is a guess.
fn homomorphism(groups: &[&impl Marked]) -> &'static str {
    if groups.iter().any(|&group| names(group).is_some()) {
        "GroupHomomorphismByImages"
    } else {
        "GroupHomomorphismByImagesNC"
    }
}

impl Language {
    /// The list of the generators of the group in `variable`. Those of a table are some of its elements.
    fn generators(self, group: &impl Marked, variable: &str) -> String {
        let count = group.names().len();
        match (self, group.source()) {
            (Self::Gap, Source::Table(table)) => {
                format!("List([{}], i -> MagmaElement({variable}, i))", table.generator_positions().join(", "))
            }
            (Self::Gap, _) => match names(group) {
                Some(names) => format!(
                    "Concatenation(Concatenation(List({names}, name -> Filtered(GeneratorsOfGroup({variable}), x -> String(x) = name))),\n    \
                     Filtered(GeneratorsOfGroup({variable}), x -> not String(x) in {names}))"
                ),
                None => format!("GeneratorsOfGroup({variable})"),
            },
            // Magma has no groups of tables, so the user passes the elements in the order of the columns.
            (Self::Magma, Source::Table(table)) => {
                format!("[{variable}[i] : i in [{}]]", table.generator_positions().join(", "))
            }
            (Self::Magma, _) => {
                let list = variable.to_lowercase();
                let by_name = names(group).map(|names| {
                    format!(
                        ";\n  {list} := &cat[[x : x in {list} | Sprint(x) eq name] : name in {names}]\n    \
                         cat [x : x in {list} | Sprint(x) notin {names}]"
                    )
                });
                format!("[{variable}.i : i in [1..{count}]]{}", by_name.unwrap_or_default())
            }
        }
    }

    fn images<G: Marked>(self, target: &G, images: &[G::Element], list: &str) -> String {
        let commutator = |x, y| if self == Self::Gap { format!("Comm({x}, {y})") } else { format!("({x}, {y})") };
        let identity = format!("{list}[1]^0");
        let word = |x| target.word(x, &identity, |i| format!("{list}[{}]", i + 1), commutator);
        images.iter().map(word).join(", ")
    }

    fn group(self, group: &impl Marked, variable: &str) -> String {
        let is_list = self == Self::Magma && matches!(group.source(), Source::Table(_));
        if is_list { format!("Universe({variable})") } else { variable.into() }
    }
}

/// The function `baer_isomorphism(G, H)`, which gives this map between groups with the generators of the inputs.
///
/// In GAP, two more arguments may list the elements that stand for those generators.
pub fn write_isomorphism(map: &Isomorphism<'_>, language: Language) -> String {
    isomorphism(map.source(), map.target(), map.images(), language)
}

pub(crate) fn write_higher_isomorphism(
    source: &HigherGroup,
    target: &HigherGroup,
    images: &[pgroup::Element],
    language: Language,
) -> String {
    isomorphism(source, target, images, language)
}

fn isomorphism<G: Marked>(source: &G, target: &G, images: &[G::Element], language: Language) -> String {
    let (g, h) = (language.generators(source, "G"), language.generators(target, "H"));
    let images = match target.names().is_empty() {
        true => images.iter().map(|_| if language == Language::Gap { "One(H)" } else { "Id(H)" }).join(", "),
        false => language.images(target, images, "h"),
    };
    let homomorphism = homomorphism(&[source, target]);
    match language {
        Language::Gap => format!(
            "baer_isomorphism := function(G, H, gens...)\n  local g, h, map;\n  \
             if gens = [] then gens := [{g}, {h}]; fi;\n  g := gens[1];\n  h := gens[2];\n  \
             map := {homomorphism}(G, H, g, [{images}]);\n  SetIsBijective(map, true);\n  return map;\nend;;\n"
        ),
        Language::Magma => format!(
            "baer_isomorphism := function(G, H)\n  g := {g};\n  h := {h};\n  images := [{images}];\n  \
             return hom< {} -> {} | [<g[i], images[i]> : i in [1..#g]] >;\nend function;\n",
            language.group(source, "G"),
            language.group(target, "H")
        ),
    }
}

/// The function `baer_automorphisms(G)`, which gives the automorphism group; with a `name`, that ends its name.
///
/// `autometries` must be those of the group's space. The generators are their lifts, and the nm central automorphisms.
pub fn write_automorphisms(
    group: &MarkedGroup,
    autometries: &Autometries,
    name: Option<&str>,
    language: Language,
) -> Result<String> {
    let space = group.space();
    check_memory(32 * (space.n() * space.m() + autometries.generators.len()) * group.generators().len())?;
    let mut lists = Vec::new();
    for witness in autometries.generators.iter().filter(|_| space.n() > 0) {
        lists.push(language.images(group, Isomorphism::from_witness(group, group, witness)?.images(), "g"));
    }
    lists.extend(group.central_automorphisms().map(|images| language.images(group, &images, "g")));
    let order = autometries.group_order(space).unwrap_or_else(|| autometries.order.clone());
    Ok(automorphisms(group, &lists, &order, name, language))
}

/// The same for the automorphisms that take the generators to each of some lists of images.
pub(crate) fn write_higher_automorphisms(
    group: &HigherGroup,
    images: impl Iterator<Item = Vec<pgroup::Element>>,
    order: &BigUint,
    name: Option<&str>,
    language: Language,
) -> String {
    automorphisms(
        group,
        &images.map(|images| language.images(group, &images, "g")).collect_vec(),
        order,
        name,
        language,
    )
}

fn automorphisms(
    group: &impl Marked,
    lists: &[String],
    order: &BigUint,
    name: Option<&str>,
    language: Language,
) -> String {
    let lists = lists.iter().map(|list| format!("\n    [{list}]")).join(",");
    let (g, name) =
        (language.generators(group, "G"), name.map(|name| format!("_{}", identifier(Some(name)))).unwrap_or_default());
    let homomorphism = homomorphism(&[group]);
    match language {
        Language::Gap => format!(
            "baer_automorphisms{name} := function(G, gens...)\n  local g, maps, A;\n  \
             if gens = [] then gens := [{g}]; fi;\n  g := gens[1];\n  maps := List([{lists}],\n    \
             images -> {homomorphism}(G, G, g, images));\n  Perform(maps, function(map) SetIsBijective(map, true); end);\n  \
             A := GroupByGenerators(maps, IdentityMapping(G));\n  SetIsGroupOfAutomorphismsFiniteGroup(A, true);\n  \
             SetSize(A, {order});\n  return A;\nend;;\n"
        ),
        Language::Magma => format!(
            "// The group has order {order}.\nbaer_automorphisms{name} := function(G)\n  g := {g};\n  \
             return AutomorphismGroup({}, g, [{lists}]);\nend function;\n",
            language.group(group, "G")
        ),
    }
}
