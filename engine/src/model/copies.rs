//! Imports with `as`.

use super::{Binder, NonterminalId, Parameter, Program};

/// An entry of `Program::copies`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CopyId(pub(crate) usize);

/// `import Date as Column{i : [0, 3]}`
///
/// The files are loaded again, under new names. Each of those takes the parameters of the copies around it as
/// its first indices, so that one loading serves all instances.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct FileCopy {
    /// The rule that stands for its start symbol, and bears its name.
    pub(crate) alias: NonterminalId,
    pub(crate) parent: Option<CopyId>,
    pub(crate) parameters: Vec<Binder>,
}

impl Program {
    /// A copy and those around it, outermost first.
    pub(crate) fn nesting(&self, copy: Option<CopyId>) -> Vec<&FileCopy> {
        let inner_first = std::iter::successors(copy, |copy| self.copies[copy.0].parent);
        let mut copies: Vec<_> = inner_first.map(|copy| &self.copies[copy.0]).collect();
        copies.reverse();
        copies
    }

    /// Puts the parameters of their copies before those of rules and `let`s. A copy is loaded before the ranges
    /// of its parameters are known.
    pub(crate) fn add_copy_parameters(&mut self) {
        let of_copy =
            |copy| self.copy_parameters(Some(CopyId(copy))).cloned().map(Parameter::Variable).collect();
        let leading: Vec<Vec<Parameter>> = (0..self.copies.len()).map(of_copy).collect();
        let rules = self
            .rules
            .iter_mut()
            .map(|it| (self.nonterminals[it.nonterminal.index()].copy, &mut it.parameters));
        let cases = self.lets.iter_mut().flat_map(|(name, cases)| {
            let copy = self.variables[name.index()].copy;
            cases.iter_mut().map(move |case| (copy, &mut case.parameters))
        });
        for (copy, parameters) in rules.chain(cases) {
            if let Some(copy) = copy {
                parameters.splice(..0, leading[copy.0].iter().cloned());
            }
        }
    }

    /// The parameters that every name in a copy starts with.
    pub(crate) fn copy_parameters(&self, copy: Option<CopyId>) -> impl Iterator<Item = &Binder> {
        self.nesting(copy).into_iter().flat_map(|copy| &copy.parameters)
    }
}
