//! The characters that some productions mention, in groups that they cannot tell apart.

use indexmap::IndexSet;

use crate::Term;
use crate::parse::indistinguishable;

type Spans = Vec<(char, char)>;

pub(super) struct Letters {
    groups: Vec<Spans>,
}

impl Letters {
    pub(super) fn new<'a>(terms: impl IntoIterator<Item = &'a Term<usize>>) -> Letters {
        let mut pending: Vec<&Term<usize>> = terms.into_iter().collect();
        let mut sets = IndexSet::default();
        while let Some(term) = pending.pop() {
            match term {
                Term::Text(text) => sets.extend(text.chars().map(|it| vec![(it, it)])),
                Term::Class(class) => _ = sets.insert(class.ranges()),
                Term::Rule(_) => {}
                Term::Group(options) => pending.extend(options.iter().flatten()),
                Term::Star(inner) | Term::Plus(inner) => pending.push(inner),
            }
        }
        Letters { groups: indistinguishable(sets) }
    }

    /// No group is empty.
    pub(super) fn groups(&self) -> &[Spans] {
        &self.groups
    }

    /// The most ordinary character of each group, most ordinary first.
    pub(super) fn representatives(&self) -> Vec<char> {
        let order = |&it: &char| (oddness(it), !it.is_ascii_lowercase(), it);
        let best = |spans: &Spans| {
            spans.iter().flat_map(|&(first, last)| (first..=last).take(256)).min_by_key(order)
        };
        let mut representatives: Vec<char> = self.groups.iter().filter_map(best).collect();
        representatives.sort_by_key(order);
        representatives
    }
}

/// How much a character would surprise someone who is asked about a text.
pub(super) fn oddness(character: char) -> usize {
    match character {
        _ if character.is_ascii_alphanumeric() => 0,
        _ if character.is_ascii_graphic() => 1,
        ' ' | '\n' | '\t' => 2,
        _ if character.is_alphanumeric() => 3,
        _ => 6,
    }
}
