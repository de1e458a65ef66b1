//! How instances and values are written.

use std::fmt::Write;

use super::{CopyId, Name, Program, VariableId};
use crate::term::{character, quoted};

/// What an integer stands for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    #[default]
    Number,
    Character,
    /// A member of this entry of `Program::types`.
    Member(usize),
}

/// Who reads a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    /// Members and characters are shown as they are written.
    People,
    /// They are integers.
    Programs,
}

impl Program {
    /// An instance of a rule or label as people know it, such as `Column{2}::Is{Amount}`.
    pub fn instance_name(&self, name: &Name, indices: &[i64]) -> String {
        self.qualified(name, &name.text, indices, Audience::People)
    }

    /// A value of a variable as people know it: `3`, `February` or `","`.
    pub fn value_name(&self, variable: VariableId, value: i64) -> String {
        self.written(self.variables[variable.index()].sort, value)
    }

    pub(crate) fn written(&self, sort: Sort, value: i64) -> String {
        let name = match sort {
            Sort::Number => None,
            Sort::Character => character(value).map(|it| quoted(&it.to_string())),
            Sort::Member(kind) => {
                usize::try_from(value).ok().and_then(|it| self.types[kind].get(it)).cloned()
            }
        };
        name.unwrap_or_else(|| value.to_string())
    }

    /// What each index of a name is, those of its copies first.
    pub(crate) fn index_sorts<'a>(&'a self, name: &'a Name) -> impl Iterator<Item = Sort> + 'a {
        let of_copies = self.copy_parameters(name.copy).map(|it| self.variables[it.variable.index()].sort);
        of_copies.chain(name.index_sorts.iter().copied()).chain(std::iter::repeat(Sort::Number))
    }

    /// The instances of the copies that `indices` start with, outermost first, and the other indices.
    pub(crate) fn copy_names<'a>(
        &self,
        copy: Option<CopyId>,
        mut indices: &'a [i64],
        audience: Audience,
    ) -> (Vec<String>, &'a [i64]) {
        let mut names = Vec::new();
        for copy in self.nesting(copy) {
            let own;
            (own, indices) = indices.split_at(copy.parameters.len().min(indices.len()));
            let sorts = copy.parameters.iter().map(|it| self.variables[it.variable.index()].sort);
            names.push(self.indexed(&self.nonterminals[copy.alias.index()].text, own, sorts, audience));
        }
        (names, indices)
    }

    /// `text`, which stands for `name`, after its copies and before its own indices.
    pub(crate) fn qualified(&self, name: &Name, text: &str, indices: &[i64], audience: Audience) -> String {
        let (mut parts, own) = self.copy_names(name.copy, indices, audience);
        if !self.is_alias(name) {
            let sorts = name.index_sorts.iter().copied().chain(std::iter::repeat(Sort::Number));
            parts.push(self.indexed(text, own, sorts, audience));
        }
        parts.join("::")
    }

    /// Whether this is the name of a copy.
    pub(crate) fn is_alias(&self, name: &Name) -> bool {
        name.copy.is_some_and(|copy| self.nonterminals[self.copies[copy.0].alias.index()].site == name.site)
    }

    fn indexed(
        &self,
        text: &str,
        indices: &[i64],
        sorts: impl Iterator<Item = Sort>,
        audience: Audience,
    ) -> String {
        let mut name = text.to_owned();
        for (&index, sort) in indices.iter().zip(sorts) {
            let sort = if audience == Audience::People { sort } else { Sort::Number };
            _ = write!(name, "{{{}}}", self.written(sort, index));
        }
        name
    }
}
