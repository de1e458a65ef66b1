//! Groups the characters that a grammar cannot tell apart.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::after;

/// Characters as sorted, separate spans.
pub(crate) type CharSet = Vec<(char, char)>;

/// A class of characters that are in exactly the same sets.
pub(crate) type Class = u32;

#[derive(Debug)]
pub(crate) struct Alphabet {
    sets: IndexSet<CharSet, FxBuildHasher>,
    /// The first character of each run of characters, with their class.
    runs: Vec<(char, Class)>,
    /// One character of each class. Classes are numbered by it, so ASCII comes first.
    members: Vec<char>,
}

impl Alphabet {
    pub(crate) fn new(sets: IndexSet<CharSet, FxBuildHasher>) -> Alphabet {
        let cuts = sets.iter().flatten().flat_map(|&(first, last)| [Some(first), after(last)]).flatten();
        let mut starts: Vec<char> = cuts.chain(['\0']).collect();
        starts.sort_unstable();
        starts.dedup();
        let mut groups = vec![0usize; starts.len()];
        let mut group_count = 1;
        let mut splits = FxHashMap::default();
        for set in &sets {
            splits.clear();
            for &(first, last) in set {
                let inside =
                    starts.partition_point(|&it| it < first)..starts.partition_point(|&it| it <= last);
                for group in &mut groups[inside] {
                    let fresh = group_count + splits.len();
                    *group = *splits.entry(*group).or_insert(fresh);
                }
            }
            group_count += splits.len();
        }
        let (mut members, mut classes) = (Vec::new(), FxHashMap::default());
        let mut class_of = |start, group| {
            *classes.entry(group).or_insert_with(|| {
                members.push(start);
                members.len() as Class - 1
            })
        };
        let runs =
            starts.into_iter().zip(groups).map(|(start, group)| (start, class_of(start, group))).collect();
        Alphabet { sets, runs, members }
    }

    pub(crate) fn class_count(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn class_of(&self, character: char) -> Class {
        self.runs[self.runs.partition_point(|&(start, _)| start <= character) - 1].1
    }

    pub(crate) fn set(&self, set: u32) -> &CharSet {
        &self.sets[set as usize]
    }

    pub(crate) fn contains(&self, set: u32, class: Class) -> bool {
        let (spans, member) = (self.set(set), self.members[class as usize]);
        spans
            .get(spans.partition_point(|&(_, last)| last < member))
            .is_some_and(|&(first, _)| first <= member)
    }
}

/// The characters that are in some of `sets`, grouped so that no set tells two of one group apart.
pub(crate) fn indistinguishable(sets: IndexSet<CharSet, FxBuildHasher>) -> Vec<CharSet> {
    let alphabet = Alphabet::new(sets);
    let mut groups = vec![Vec::new(); alphabet.class_count()];
    for (position, &(first, class)) in alphabet.runs.iter().enumerate() {
        let last = alphabet.runs.get(position + 1).and_then(|&(next, _)| (first..next).next_back());
        groups[class as usize].push((first, last.unwrap_or(char::MAX)));
    }
    let is_used = |class: Class| (0..alphabet.sets.len() as u32).any(|set| alphabet.contains(set, class));
    groups.into_iter().zip(0..).filter(|&(_, class)| is_used(class)).map(|(group, _)| group).collect()
}

/// Values that each belong to a set of characters, found by class. Thousands of single characters cost
/// one search.
#[derive(Debug, Default)]
pub(super) struct ByClass<T> {
    single: Vec<(Class, T)>,
    wide: Vec<(u32, T)>,
}

impl<T: Copy> ByClass<T> {
    pub(super) fn new(alphabet: &Alphabet, entries: impl IntoIterator<Item = (u32, T)>) -> ByClass<T> {
        let (mut single, mut wide) = (Vec::new(), Vec::new());
        for (set, value) in entries {
            match alphabet.set(set)[..] {
                [(first, last)] if first == last => single.push((alphabet.class_of(first), value)),
                _ => wide.push((set, value)),
            }
        }
        single.sort_by_key(|&(class, _)| class);
        ByClass { single, wide }
    }

    pub(super) fn get<'a>(&'a self, alphabet: &'a Alphabet, class: Class) -> impl Iterator<Item = T> + 'a {
        let single = &self.single[self.single.partition_point(|&(own, _)| own < class)..];
        let wide = self.wide.iter().filter(move |&&(set, _)| alphabet.contains(set, class));
        single.iter().take_while(move |&&(own, _)| own == class).chain(wide).map(|&(_, value)| value)
    }

    /// The characters that have a value.
    pub(super) fn spans<'a>(&'a self, alphabet: &'a Alphabet) -> impl Iterator<Item = (char, char)> + 'a {
        let single = self.single.iter().map(|&(class, _)| alphabet.members[class as usize]);
        single
            .map(|it| (it, it))
            .chain(self.wide.iter().flat_map(|&(set, _)| alphabet.set(set).iter().copied()))
    }
}
