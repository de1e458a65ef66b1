//! Names the rules that are left, with only the indices that tell them apart.

use indexmap::{IndexMap, IndexSet};

use super::draft::{Census, Draft};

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
        self.grammar.rules[rule].shown_indices().iter().any(|index| is_member(index))
    }

    /// The start first, then as a reader meets them, and each family together.
    pub(super) fn names(&self, census: &Census) -> Names {
        let mut names = Names::default();
        let mut by_name: IndexMap<&str, Vec<usize>> = IndexMap::new();
        census
            .reached
            .iter()
            .for_each(|&rule| by_name.entry(&self.grammar.rules[rule].name).or_default().push(rule));
        for mut instances in by_name.into_values() {
            instances.sort_by_key(|&rule| (rule != self.grammar.start, &self.grammar.rules[rule].indices));
            let first = &self.grammar.rules[instances[0]];
            // An only index stays if it is a member: `Text{Code}` says more than `Text`.
            let tells = |&place: &usize| {
                instances.iter().any(|&rule| self.grammar.rules[rule].indices[place] != first.indices[place])
                    || first.indices.len() == 1 && self.has_named_index(instances[0])
            };
            let places: Vec<usize> = (0..first.indices.len()).filter(tells).collect();
            // Members are declared with numbers of their own, which a plain number might then equal.
            let members_of = |&rule: &usize| {
                self.grammar.rules[rule].shown_indices().iter().map(|it| is_member(it)).collect::<Vec<_>>()
            };
            let mixes_members_and_numbers =
                instances.iter().map(members_of).any(|it| it != members_of(&instances[0]));
            for &rule in &instances {
                let mut shown = self.grammar.rules[rule].shown_indices();
                if mixes_members_and_numbers {
                    shown = self.grammar.rules[rule].indices.iter().map(i64::to_string).collect();
                }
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
