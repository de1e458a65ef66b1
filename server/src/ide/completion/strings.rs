//! What goes between quotes: paths, and the emits that a block can expect.

use std::collections::BTreeMap;
use std::path::Path;

use indexmap::IndexSet;
use sag_engine::grammar::quoted;
use sag_syntax::{TextRange, TextSize};

use super::{Completer, Item, Kind, MAX_ITEMS};
use crate::ide::fuzzy::{best, fit};
use crate::paths::is_sag;
use crate::text::counted;

/// A larger folder is listed in part, so that typing never waits for it.
const MAX_ENTRIES: usize = 10_000;

impl Completer<'_> {
    /// Completes the last part of a path.
    pub(super) fn paths(&mut self, of_grammar: bool) {
        let file = self.file;
        let written =
            file.text()[self.range].rfind('/').map_or("", |slash| &file.text()[self.range][..=slash]);
        self.range = TextRange::new(self.range.start() + TextSize::of(written), self.range.end());
        let Some(own) = file.id().path() else { return };
        let Ok(listing) = own.with_file_name(".").join(written).read_dir() else { return };

        let mut items = Vec::new();
        let mut extensions: BTreeMap<String, usize> = BTreeMap::new();
        for entry in listing.flatten().take(MAX_ENTRIES) {
            let Ok(name) = entry.file_name().into_string() else { continue };
            if name.starts_with('.') && !self.typed().starts_with('.') {
                continue;
            }
            let extension = Path::new(&name).extension().and_then(|it| it.to_str());
            if entry.file_type().is_ok_and(|it| it.is_dir() || (it.is_symlink() && entry.path().is_dir())) {
                items.push(Item::new(Kind::Folder, escaped(&name) + "/"));
            } else if is_sag(Path::new(&name)) == of_grammar && entry.path() != own {
                items.push(Item::new(Kind::File, escaped(&name)));
                *extensions.entry(extension.map_or("*".to_owned(), |it| format!("*.{it}"))).or_default() += 1;
            }
        }
        items.sort_by(|a, b| a.label.cmp(&b.label));
        extensions.retain(|glob, count| !of_grammar && *count > 1 && glob != "*");
        let globs = extensions.into_iter().map(|(glob, count)| Item {
            detail: counted(count, "file"),
            ..Item::new(Kind::File, escaped(&glob))
        });
        let fitting = globs.chain(items).filter_map(|item| Some((fit(self.typed(), &item.label)?, item)));
        best(fitting, MAX_ITEMS).into_iter().for_each(|item| self.offer(item));
    }

    /// The emits of the active answer, then those that are written as one string.
    pub(super) fn emits(&mut self, in_quotes: bool) {
        let answer = self.snapshot.report(self.file.id()).and_then(|report| report.active_block()?.answer());
        let answered = answer.into_iter().flat_map(|(answer, _)| &answer.emits).map(String::as_str);
        let emits: IndexSet<_> = answered.chain(self.metagrammar.program().literal_emits()).collect();
        let labels = emits.into_iter().map(|emit| if in_quotes { escaped(emit) } else { quoted(emit) });
        let fitting = labels.filter_map(|label| Some((fit(self.typed(), &label)?, label)));
        best(fitting, MAX_ITEMS).into_iter().for_each(|label| self.offer(Item::new(Kind::Text, label)));
    }
}

/// A text as it is written between quotes.
fn escaped(text: &str) -> String {
    let string = quoted(text);
    string[1..string.len() - 1].to_owned()
}
