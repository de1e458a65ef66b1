//! Sets of indices, written short and with members and characters by name.

use std::collections::BTreeMap;

use sag_engine::model::{Program, VariableId};

/// The variable behind each position of a tuple, as far as there is one.
pub(super) struct Axes<'a> {
    pub(super) program: &'a Program,
    pub(super) variables: Vec<VariableId>,
}

impl Axes<'_> {
    /// Lists tuples of one length, with runs of their last value joined. That value may have a name.
    pub(super) fn tuples(&self, tuples: impl Iterator<Item = Vec<i64>>, last_name: Option<&str>) -> String {
        let mut by_prefix: BTreeMap<Vec<i64>, Vec<i64>> = BTreeMap::new();
        for mut tuple in tuples {
            if let Some(last) = tuple.pop() {
                by_prefix.entry(tuple).or_default().push(last);
            }
        }
        let groups = by_prefix.into_iter().map(|(prefix, lasts)| {
            let lasts = self.runs(prefix.len(), lasts);
            let prefix =
                prefix.iter().enumerate().map(|(axis, &index)| format!("{{{}}}", self.value(axis, index)));
            let prefix: String = prefix.collect();
            match last_name {
                Some(name) => format!("{prefix} {name} = {lasts}").trim_start().to_owned(),
                None if prefix.is_empty() => lasts,
                None => format!("{prefix}{{{lasts}}}"),
            }
        });
        groups.collect::<Vec<_>>().join(if last_name.is_some() { "; " } else { ", " })
    }

    /// `0–2, 5`
    fn runs(&self, axis: usize, mut values: Vec<i64>) -> String {
        values.sort_unstable();
        values.dedup();
        let runs = values.chunk_by(|&a, &b| a + 1 == b).map(|run| match *run {
            [first, _, .., last] => format!("{}–{}", self.value(axis, first), self.value(axis, last)),
            _ => run.iter().map(|&value| self.value(axis, value)).collect::<Vec<_>>().join(", "),
        });
        runs.collect::<Vec<_>>().join(", ")
    }

    fn value(&self, axis: usize, value: i64) -> String {
        let variable = self.variables.get(axis);
        variable.map_or_else(|| value.to_string(), |&variable| self.program.value_name(variable, value))
    }
}
