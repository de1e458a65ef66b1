//! Names the rules that are left, with only the indices that tell them apart.

use indexmap::IndexSet;

use super::draft::{Census, Draft};
use crate::grammar::Rule;

/// A rule's name where it is used and where it is declared. They differ for a negative index.
pub(super) struct Name {
    pub(super) used: String,
    pub(super) head: String,
}

/// The names of the rules, and the members of types that they mention.
#[derive(Default)]
pub(super) struct Names {
    pub(super) rules: Vec<(usize, Name)>,
    pub(super) members: IndexSet<String>,
}

impl Draft<'_> {
    pub(super) fn has_named_index(&self, rule: usize) -> bool {
        shown_indices(&self.grammar.rules[rule]).iter().any(|index| is_member(index))
    }

    /// The start first, then as a reader meets them, and each family together.
    pub(super) fn names(&self, census: &Census) -> Names {
        let mut names = Names::default();
        for family in census.reached.iter().map(|&rule| self.family[rule]).collect::<IndexSet<_>>() {
            let mut instances = census.members[family].clone();
            instances.sort_by_key(|&rule| (rule != self.grammar.start, &self.grammar.rules[rule].indices));
            let first = &self.grammar.rules[instances[0]];
            // An only index stays if it is a member: `Text{Code}` says more than `Text`.
            let tells = |&place: &usize| {
                instances.iter().any(|&rule| self.grammar.rules[rule].indices[place] != first.indices[place])
                    || first.indices.len() == 1 && self.has_named_index(instances[0])
            };
            let places: Vec<usize> = (0..first.indices.len()).filter(tells).collect();
            for &rule in &instances {
                let shown = shown_indices(&self.grammar.rules[rule]);
                let mut name = Name { used: first.name.clone(), head: first.name.clone() };
                for (place, index) in places.iter().map(|&place| (place, &shown[place])) {
                    name.used += &format!("{{{index}}}");
                    name.head += &match index.starts_with('-') {
                        true => format!("{{i{place} : [{index}, {index}]}}"),
                        false => format!("{{{index}}}"),
                    };
                    names.members.extend(is_member(index).then(|| index.clone()));
                }
                names.rules.push((rule, name));
            }
        }
        names
    }
}

fn is_member(index: &str) -> bool {
    index.starts_with(char::is_alphabetic)
}

fn shown_indices(rule: &Rule) -> Vec<String> {
    rule.indices.iter().map(i64::to_string).collect()
}
