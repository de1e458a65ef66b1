//! The examples that an answer gets wrong.

use std::cmp::Reverse;
use std::ops::Range;

use indexmap::IndexMap;

use super::Answer;
use crate::Example;

/// So many characters on each side of the fault decide whether two outliers are alike.
const CONTEXT: usize = 24;

/// A positive example that the answer rejects, or a negative one that it accepts.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlier {
    /// Its position among the job's examples.
    pub position: usize,
    /// The example.
    pub example: Example,
    /// How often it occurs: once, unless the task was [counted](crate::Task::counted).
    pub count: usize,
    /// The bytes of its text that are at fault: the first character that the grammar does not get past, or
    /// all of a negative example.
    pub range: Range<usize>,
    /// What is wrong with it, for a person.
    pub message: String,
}

/// Outliers that fail alike.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutlierGroup<'a> {
    /// In the order of the examples; never none.
    pub members: Vec<&'a Outlier>,
    /// How many there are, with their repeats.
    pub count: usize,
    /// Whether they all have the same text.
    pub identical: bool,
}

impl Answer {
    /// How many examples the grammar gets wrong, with their repeats.
    pub fn outlier_count(&self) -> usize {
        self.outliers.iter().map(|outlier| outlier.count).sum()
    }

    /// The outliers in groups, the largest first.
    ///
    /// Those of a group differ only in their digits and letters, as `2021-03-04` and `1999-12-31` do. A text
    /// that makes up most of such a group, such as `n/a`, gets one of its own.
    pub fn outlier_groups(&self) -> Vec<OutlierGroup<'_>> {
        let mut groups = Vec::new();
        for alike in grouped_by(&self.outliers, likeness) {
            let by_text = grouped_by(alike.members.iter().copied(), |it| &it.example.text);
            match by_text.into_iter().find(|same| 2 * same.count > alike.count) {
                Some(same) => {
                    let text = &same.members[0].example.text;
                    groups.extend(grouped_by(alike.members, |it| it.example.text == *text));
                }
                None => groups.push(alike),
            }
        }
        groups.sort_by_key(|group| (Reverse(group.count), group.members[0].position));
        groups
    }
}

fn grouped_by<'a, K: Eq + std::hash::Hash>(
    outliers: impl IntoIterator<Item = &'a Outlier>,
    key: impl Fn(&'a Outlier) -> K,
) -> Vec<OutlierGroup<'a>> {
    let mut groups: IndexMap<K, Vec<&Outlier>> = IndexMap::new();
    outliers.into_iter().for_each(|outlier| groups.entry(key(outlier)).or_default().push(outlier));
    let group = |members: Vec<&'a Outlier>| OutlierGroup {
        count: members.iter().map(|it| it.count).sum(),
        identical: members.iter().all(|it| it.example.text == members[0].example.text),
        members,
    };
    groups.into_values().map(group).collect()
}

/// The side of an outlier, and the kinds of the characters around its fault, each run of a kind as one.
///
/// The place of the fault is left out: read as day first, `2021-03-04` and `1999-12-31` fail at different digits.
fn likeness(Outlier { example, range, .. }: &Outlier) -> (bool, Vec<char>) {
    let (before, after) = example.text.split_at(range.start);
    let start = before.char_indices().rev().take(CONTEXT).last().map_or(before.len(), |(start, _)| start);
    let mut kinds: Vec<char> =
        before[start..].chars().chain(after.chars().take(CONTEXT)).map(kind_of).collect();
    kinds.dedup();
    (example.positive, kinds)
}

/// A text with only the kind of each letter and digit left.
pub(crate) fn outline(text: &str) -> String {
    text.chars().map(kind_of).collect()
}

/// `0` for any digit, `A` or `a` for any letter, and else the character itself.
pub(crate) fn kind_of(character: char) -> char {
    match character {
        _ if character.is_numeric() => '0',
        _ if character.is_uppercase() => 'A',
        _ if character.is_alphabetic() => 'a',
        _ => character,
    }
}
