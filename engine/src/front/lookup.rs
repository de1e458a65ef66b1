//! How a top-level name is looked up: in its own file, in imports and in copies.

use smallvec::SmallVec;

use super::facts::{FileNames, Variable};
use super::symbols::Space;
use super::{File, SourceId, Symbol, Tables};
use crate::model::CopyId;

impl Tables {
    /// The top-level symbols that `name` can mean in `file`: its own, or else those of its imports.
    pub(super) fn lookup(&self, file: usize, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let names = &self.files[file].names;
        match names.get(kind, name) {
            Some(own) => SmallVec::from_slice(&[own]),
            // A value may use any field that is matched inside it, wherever that is declared.
            None if kind == Space::Field => {
                self.files.iter().filter_map(|it| it.names.get(kind, name)).take(1).collect()
            }
            None => self.offered(names.imported.iter().copied(), kind, name),
        }
    }

    /// The symbols that `name` can mean after the name of the copy of `file`: that file's own, or else those of
    /// the other files in the copy.
    pub(super) fn lookup_in_copy(&self, file: usize, kind: Space, name: &str) -> SmallVec<[Symbol; 2]> {
        let own = self.offered([file].into_iter(), kind, name);
        if own.is_empty() { self.offered(self.files_in_copy(file), kind, name) } else { own }
    }

    /// The files in the same copy as `file`, which is the last of them.
    pub(super) fn files_in_copy(&self, file: usize) -> impl Iterator<Item = usize> {
        (0..=file).filter(move |&other| self.files[other].copy == self.files[file].copy)
    }

    /// What some files offer to importers under a name. What a later release may add gives way: a bundled
    /// grammar's name to any other, and a copy to a rule.
    pub(super) fn offered(
        &self,
        files: impl Iterator<Item = usize>,
        kind: Space,
        name: &str,
    ) -> SmallVec<[Symbol; 2]> {
        let offer = |file: usize| {
            let File { names, source, .. } = &self.files[file];
            let symbol = names.get(kind, name).filter(|symbol| !self.symbols.private.contains(symbol))?;
            Some(((matches!(source.id(), SourceId::Bundled(_)), self.copy_of(symbol).is_some()), symbol))
        };
        let offers: SmallVec<[_; 2]> = files.filter_map(offer).collect();
        let strongest = offers.iter().map(|&(weakness, _)| weakness).min();
        offers.into_iter().filter(|&(weakness, _)| Some(weakness) == strongest).map(|(_, it)| it).collect()
    }

    /// The copy that a symbol names, with the position of its file.
    pub(super) fn copy_of(&self, symbol: Symbol) -> Option<(CopyId, usize)> {
        let Symbol::Nonterminal(alias) = symbol else { return None };
        self.symbols.aliases.get(&alias).copied()
    }

    pub(super) fn variable(&self, symbol: Symbol) -> Option<&Variable> {
        let Symbol::Variable(id) = symbol else { return None };
        Some(&self.symbols.variables[id.index()])
    }

    /// The names of `file` and of each file that it imports.
    pub(super) fn visible(&self, file: usize) -> impl Iterator<Item = &FileNames> {
        let own = &self.files[file].names;
        std::iter::once(own).chain(own.imported.iter().map(|&import| &self.files[import].names))
    }

    /// Whether an error elsewhere could be the reason why `name` is undefined.
    pub(super) fn may_be_lost(&self, file: usize, kind: Space, name: &str) -> bool {
        self.files[file].names.lacks_import
            || self.visible(file).any(|names| names.lost[kind as usize].contains(name))
    }
}
