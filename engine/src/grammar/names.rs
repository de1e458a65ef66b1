//! Gives different names to what an answer takes from different files and copies.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Audience, Name, Program};

/// The labels or existentials at some positions in `names`, with their indices, as JSON has them.
pub(crate) fn distinct_instances(program: &Program, names: &[Name], used: &[(usize, &[i64])]) -> Vec<String> {
    let path = |name: &Name| program.qualified(name, "", &[], Audience::Programs);
    let texts = distinct(names, used.iter().map(|it| it.0), path, false);
    let write = |&(at, indices): &(usize, &[i64])| {
        program.qualified(&names[at], &texts[&at], indices, Audience::Programs)
    };
    used.iter().map(write).collect()
}

/// A different identifier for each of some nonterminals. One in a copy starts with the copy's name.
pub(super) fn rule_names(program: &Program, used: impl Iterator<Item = usize>) -> FxHashMap<usize, String> {
    let mut names = Vec::new();
    let mut positions: Vec<usize> = used.collect();
    positions.sort_unstable();
    positions.dedup();
    for name in positions.iter().map(|&position| &program.nonterminals[position]) {
        let text = program.qualified(name, &name.text, &[], Audience::Programs).replace("::", "_");
        names.push(Name { text, ..name.clone() });
    }
    let texts = distinct(&names, 0..names.len(), |_| String::new(), true);
    texts.into_iter().map(|(at, text)| (positions[at], text)).collect()
}

/// Equal names under one `path` get their file's stem as a prefix.
fn distinct(
    names: &[Name],
    used: impl Iterator<Item = usize>,
    path: impl Fn(&Name) -> String,
    upper_case: bool,
) -> FxHashMap<usize, String> {
    let mut used: Vec<usize> = used.collect();
    used.sort_unstable();
    used.dedup();
    let mut bearers: FxHashMap<String, usize> = FxHashMap::default();
    used.iter().for_each(|&it| *bearers.entry(path(&names[it]) + &names[it].text).or_default() += 1);
    let mut taken: FxHashSet<String> = bearers.keys().cloned().collect();
    let distinct = |position: usize| {
        let (Name { text, file_stem, .. }, path) = (&names[position], path(&names[position]));
        if bearers[&format!("{path}{text}")] == 1 {
            return (position, text.clone());
        }
        let stem = file_stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let stem =
            if stem.starts_with(|it: char| it.is_ascii_alphabetic()) { stem } else { format!("file{stem}") };
        let mut name = format!("{stem}_{text}");
        if upper_case {
            name[..1].make_ascii_uppercase();
        }
        while !taken.insert(format!("{path}{name}")) {
            name.push('_');
        }
        (position, name)
    };
    used.into_iter().map(distinct).collect()
}
