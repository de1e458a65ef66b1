//! Completion: `context` finds out what may stand at the cursor, and the other modules list it.

mod context;
mod names;
mod strings;
#[cfg(test)]
mod tests;
mod words;

use sag_engine::{Metagrammar, SourceId};
use sag_syntax::{TextRange, TextSize};

use self::context::{Context, Place};
use super::edit::Edit;
use super::fuzzy::{Fit, fit};
use super::markup::Markup;
use super::roles::Role;
use crate::workspace::{File, Snapshot};

/// Editors ask again as one types, and a long list takes longer to send than to find.
const MAX_ITEMS: usize = 50;

pub(crate) struct Completions {
    /// What an item replaces.
    pub(crate) range: TextRange,
    /// Best first.
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    pub(crate) label: String,
    pub(crate) kind: Kind,
    pub(crate) detail: String,
    pub(crate) doc: Markup,
    /// What to insert in place of the label, in LSP's snippet syntax. A [`Kind::Template`] is nothing without.
    pub(crate) snippet: Option<String>,
    pub(crate) import: Option<Edit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Rule,
    Label,
    Variable,
    Type,
    Field,
    Constructor,
    Keyword,
    Template,
    Grammar,
    File,
    Folder,
    Text,
}

impl Item {
    fn new(kind: Kind, label: impl Into<String>) -> Item {
        let (detail, doc) = Default::default();
        Item { label: label.into(), kind, detail, doc, snippet: None, import: None }
    }
}

/// One request, and the items found so far.
struct Completer<'a> {
    snapshot: &'a Snapshot,
    metagrammar: &'a Metagrammar,
    file: &'a File,
    /// The start of the word or string, up to the cursor.
    range: TextRange,
    /// The names before `::`, outermost first.
    path: Vec<String>,
    items: Vec<(Fit, Item)>,
}

impl Completer<'_> {
    fn typed(&self) -> &str {
        &self.file.text()[self.range]
    }

    fn offer(&mut self, item: Item) {
        self.items.extend(fit(self.typed(), &item.label).map(|fit| (fit, item)));
    }
}

pub(crate) fn completions(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Completions> {
    let (file, metagrammar) = (snapshot.file(id)?, snapshot.metagrammar(id)?);
    let Context { range, place, words, path } = context::at(&file, offset)?;
    let mut completer =
        Completer { snapshot, metagrammar: &metagrammar, file: &file, range, path, items: Vec::new() };
    match place {
        Place::Words | Place::Declaration => {}
        Place::Rule => completer.rules(),
        Place::Operand(dependencies) => completer.operands(dependencies),
        Place::Named(roles) => completer.named(roles),
        Place::Value => completer.values(),
        Place::FieldGrammar => {
            completer.named(&[Role::Rule]);
            completer.grammars();
        }
        Place::NewLabel => completer.new_labels(),
        Place::Grammar => completer.grammars(),
        Place::Path { of_grammar } => completer.paths(of_grammar),
        Place::Emit { quoted } => completer.emits(quoted),
    }
    let words = if completer.path.is_empty() { words } else { Vec::new() };
    words.into_iter().for_each(|word| completer.offer(word.item()));
    if place == Place::Declaration {
        completer.missing_rules();
    }
    completer.items.sort_by_key(|(fit, _)| *fit);
    Some(Completions {
        range: completer.range,
        items: completer.items.into_iter().map(|(_, item)| item).collect(),
    })
}
