//! An `examples` block as a list of parts, which carries diagnostics from one layout of it to another.

use std::sync::Arc;

use sag_engine::examples::Form;
use sag_engine::{Diagnostic, ExamplesBlock, Tolerance};
use sag_syntax::TextRange;

/// Diagnostics with the layout of the block that their ranges are in.
#[derive(Clone)]
pub(super) struct Failures(pub(super) Arc<Outline>, pub(super) Vec<Diagnostic>);

#[derive(Debug, PartialEq, Eq)]
enum Part {
    Header(Option<String>),
    Entry { positive: bool, form: Option<Form>, each: bool },
    String(String),
    Expectation(Option<String>),
    Tolerance(Tolerance),
}

#[derive(Debug)]
pub(super) struct Outline {
    pub(super) block: ExamplesBlock,
    parts: Vec<Part>,
    ranges: Vec<TextRange>,
}

impl Outline {
    pub(super) fn new(block: &ExamplesBlock) -> Outline {
        let mut parts = vec![(Part::Header(block.name.clone()), block.header)];
        for entry in &block.entries {
            parts.push((
                Part::Entry { positive: entry.positive, form: entry.form, each: entry.each },
                entry.range,
            ));
            parts.extend(entry.strings.iter().map(|(text, range)| (Part::String(text.clone()), *range)));
        }
        parts.extend(block.expectations.iter().map(|it| (Part::Expectation(it.emit.clone()), it.range)));
        parts.push((Part::Tolerance(block.tolerance), block.tolerate.unwrap_or(block.header)));
        let (parts, ranges) = parts.into_iter().unzip();
        Outline { block: block.clone(), parts, ranges }
    }

    pub(super) fn name(&self) -> &str {
        self.block.name.as_deref().unwrap_or("examples")
    }

    /// Whether the blocks differ in comments and layout at most.
    pub(super) fn means_the_same(&self, other: &Outline) -> bool {
        self.parts == other.parts
    }

    /// Moves a diagnostic about `old` to the same part of this block, if that part is still there.
    pub(super) fn adopt(&self, old: &Outline, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let follow = |range: TextRange| {
            let position = old.ranges.iter().position(|&it| it == range).unwrap_or(0);
            let part = &old.parts[position];
            let unmoved = position == 0 || self.parts.get(position) == Some(part);
            Some(self.ranges[if unmoved { position } else { self.parts.iter().position(|it| it == part)? }])
        };
        let mut adopted = diagnostic.clone();
        adopted.span.range = follow(diagnostic.span.range)?;
        adopted.related.retain_mut(|(span, _)| {
            span.file != diagnostic.span.file || follow(span.range).map(|range| span.range = range).is_some()
        });
        Some(adopted)
    }
}
