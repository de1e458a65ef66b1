//! What is read, and with which grammar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sag_engine::examples::{Form, expand_glob};
use sag_engine::read::Input;
use sag_engine::{ExamplesBlock, Metagrammar};
use sag_syntax::TextRange;

use crate::ide::scaffold::form_of;
use crate::line_breaks::BREAKS;
use crate::text::counted;
use crate::wording::excerpt;
use crate::workspace::{Encoding, Point, Stamp};

/// All that a reading depends on, but for the grammars that its fields name.
#[derive(Clone)]
pub(crate) struct Subject {
    pub(crate) data: Data,
    /// Without one, the bundled layout that fits is used.
    pub(crate) grammar: Option<Arc<Metagrammar>>,
    pub(crate) by_line: bool,
    pub(crate) choices: Vec<(String, String)>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Data {
    File(PathBuf, Option<Stamp>),
    Text(String),
}

/// One thing that a view can show.
pub(crate) struct DataSource {
    pub(crate) name: String,
    pub(crate) by_line: bool,
    origin: Origin,
}

enum Origin {
    File(PathBuf),
    /// Strings of a block with their ranges, each as a line. One that has line breaks stands alone.
    Strings(Vec<(String, TextRange)>),
}

impl PartialEq for Subject {
    fn eq(&self, other: &Subject) -> bool {
        let same_grammar = || match (&self.grammar, &other.grammar) {
            (Some(one), Some(other)) => {
                Arc::ptr_eq(one, other) || (one.root().id() == other.root().id() && one.reads_like(other))
            }
            (one, other) => one.is_none() && other.is_none(),
        };
        (&self.data, self.by_line, &self.choices) == (&other.data, other.by_line, &other.choices)
            && same_grammar()
    }
}

impl Data {
    pub(super) fn input(&self) -> Input {
        match self {
            Data::File(path, _) => Input::file(path),
            Data::Text(text) => Input::text(text),
        }
    }
}

impl DataSource {
    pub(crate) fn file(path: PathBuf) -> DataSource {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        DataSource { name, by_line: false, origin: Origin::File(path) }
    }

    /// What it holds now.
    pub(crate) fn data(&self) -> Data {
        match &self.origin {
            Origin::File(path) => Data::File(path.clone(), Stamp::of(path)),
            Origin::Strings(strings) => {
                Data::Text(strings.iter().map(|(text, _)| text.as_str()).collect::<Vec<_>>().join("\n"))
            }
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    /// Where a stretch of a block's own texts stands in `document`. In a string with escapes it is the
    /// whole string.
    pub(crate) fn written_at(&self, document: &str, stretch: [Point; 2]) -> Option<TextRange> {
        let Origin::Strings(strings) = &self.origin else { return None };
        let (text, range) = strings.get(stretch[0].line as usize).or(strings.last())?;
        let is_verbatim = document[*range].get(1..=text.len()) == Some(text) && !text.contains(BREAKS);
        let [start, end] = stretch.map(|it| 1 + it.column(Encoding::Utf8).min(text.len() as u32));
        let exact = is_verbatim && start <= end;
        Some(if exact { TextRange::new(start.into(), end.into()) + range.start() } else { *range })
    }
}

/// The positive files of a block, and then its positive texts.
pub(crate) fn sources_of(
    metagrammar: &Metagrammar,
    block: &ExamplesBlock,
) -> Result<Vec<DataSource>, String> {
    let folder = metagrammar.root().id().path().and_then(Path::parent);
    let (mut sources, mut strings, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for entry in block.entries.iter().filter(|entry| entry.positive) {
        let Some(form) = entry.form else {
            strings.extend_from_slice(&entry.strings);
            continue;
        };
        for (pattern, _) in &entry.strings {
            let base = folder.or(Path::new(pattern).is_absolute().then_some(Path::new("")));
            let base = base.ok_or_else(|| format!("Save this document first: {pattern:?} is beside it."))?;
            let files = expand_glob(base, pattern).files;
            for path in files.map_err(|error| format!("Cannot read {pattern:?}: {error}"))? {
                let name = path.strip_prefix(base).unwrap_or(&path).to_string_lossy().into_owned();
                if seen.insert(name.clone()) {
                    sources.push(DataSource {
                        name,
                        by_line: form == Form::Lines,
                        origin: Origin::File(path),
                    });
                }
            }
        }
    }
    let takes_lines = form_of(metagrammar) == Form::Lines;
    let (lines, texts): (Vec<_>, Vec<_>) =
        strings.into_iter().partition(|(text, _)| takes_lines && !text.contains(BREAKS));
    if !lines.is_empty() {
        let name = format!("the block's {}", counted(lines.len(), "text"));
        sources.push(DataSource { name, by_line: true, origin: Origin::Strings(lines) });
    }
    sources.extend(texts.into_iter().map(|string| DataSource {
        name: excerpt(&string.0),
        by_line: false,
        origin: Origin::Strings(vec![string]),
    }));
    Ok(sources)
}
