//! Names that a `.sag` file can have.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::convert::census::Family;

/// The words that the prototype allows as names, and `.sag` does not.
const RESERVED: [&str; 8] = ["as", "examples", "exists", "forall", "prefer", "to", "xor", "XOR"];

/// Those of the rules, or those of the labels.
pub(super) struct Names(FxHashMap<Family, String>);

impl Names {
    /// Of the families that share a name, the first keeps it. The others get their number of indices added.
    pub(super) fn new(families: Vec<Family>) -> Names {
        let originals: FxHashSet<String> = families.iter().map(|(name, _)| name.to_string()).collect();
        let mut taken: FxHashSet<String> = RESERVED.into_iter().map(str::to_owned).collect();
        let mut names = FxHashMap::default();
        for family in families {
            names.entry(family).or_insert_with_key(|(original, indices)| {
                let mut name = original.to_string();
                while taken.contains(&name) || (name != **original && originals.contains(&name)) {
                    name += &format!("_{indices}");
                }
                taken.insert(name.clone());
                name
            });
        }
        Names(names)
    }

    pub(super) fn of(&self, family: &Family) -> String {
        self.0.get(family).cloned().unwrap_or_else(|| family.0.to_string())
    }
}

/// No name of the prototype starts with an underscore.
pub(super) fn variable(name: &str) -> String {
    if RESERVED.contains(&name) { format!("_{name}") } else { name.to_owned() }
}
