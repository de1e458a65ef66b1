//! Gives conflicts, outliers and rare examples their places: in example files, in the block and on constraints.

use std::ops::Range;

use sag_engine::explain::{Conflict, Culprit};
use sag_engine::model::Site;
use sag_engine::{Example, ExamplesBlock, Metagrammar, Origin, Span};
use sag_syntax::{TextRange, TextSize};

use crate::line_breaks::BREAKS;
use crate::workspace::{Fault, FaultKind, Place, Point};

/// A conflict or a lone example, without the texts, which may be large.
pub(super) struct Clash {
    kind: FaultKind,
    members: Vec<Member>,
    constraints: Vec<Site>,
}

struct Member {
    origin: Origin,
    positive: bool,
    message: String,
    /// The part at fault, as bytes of the text and as points of its file.
    range: Range<usize>,
    ends: [Point; 2],
}

impl Clash {
    pub(super) fn new(conflict: Conflict) -> Clash {
        let members = conflict.culprits.into_iter().map(|it| Member::new(it.example, it.range, it.message));
        Clash { kind: FaultKind::Conflict, members: members.collect(), constraints: conflict.constraints }
    }

    pub(super) fn lone(kind: FaultKind, Culprit { example, range, message, .. }: Culprit) -> Clash {
        Clash { kind, members: vec![Member::new(example, range, message)], constraints: Vec::new() }
    }

    pub(super) fn rare(example: Example, message: String) -> Clash {
        let whole = 0..example.text.len();
        Clash {
            kind: FaultKind::Rarity,
            members: vec![Member::new(example, whole, message)],
            constraints: Vec::new(),
        }
    }

    pub(super) fn kind(&self) -> FaultKind {
        self.kind
    }

    pub(super) fn has_the_examples_of(&self, other: &Clash) -> bool {
        self.members
            .iter()
            .map(|it| (&it.origin, it.positive))
            .eq(other.members.iter().map(|it| (&it.origin, it.positive)))
    }

    /// One fault per example. `has_sites` says whether the metagrammar's program is the conflict's.
    pub(super) fn faults(
        &self,
        metagrammar: &Metagrammar,
        block: &ExamplesBlock,
        has_sites: bool,
    ) -> Vec<Fault> {
        let placed: Vec<(&Member, Place)> =
            self.members.iter().filter_map(|it| Some((it, it.place(metagrammar, block)?))).collect();
        let constraints = self.constraints.iter().filter(|_| has_sites);
        let mut common: Vec<(Place, String)> = constraints
            .map(|&site| (Place::Source(metagrammar.span(site)), "this constraint takes part".to_owned()))
            .collect();
        let remark = match self.kind {
            FaultKind::Conflict => "this block has no grammar",
            FaultKind::Outlier => "this block tolerates it",
            FaultKind::Rarity => "it widens the grammar of this block",
        };
        let header = Span { file: metagrammar.root().id().clone(), range: block.header };
        common.push((Place::Source(header), remark.to_owned()));

        let fault = |(position, (member, place)): (usize, &(&Member, Place))| {
            let others = placed.iter().enumerate().filter(|&(other, _)| other != position);
            let others = others.map(|(_, (other, place))| {
                let kind = if other.positive { "positive" } else { "negative" };
                (place.clone(), format!("this {kind} example takes part"))
            });
            Fault {
                kind: self.kind,
                place: place.clone(),
                message: member.message.clone(),
                blamed: self.kind == FaultKind::Conflict && position + 1 == placed.len(),
                related: others.chain(common.iter().cloned()).collect(),
            }
        };
        placed.iter().enumerate().map(fault).collect()
    }
}

impl Member {
    fn new(example: Example, range: Range<usize>, message: String) -> Member {
        let first_line = if let Origin::Line(_, line) = example.origin { line - 1 } else { 0 };
        // The first line stands for a whole file.
        let is_whole = range == (0..example.text.len());
        let end = example.text.find(BREAKS).filter(|_| is_whole).unwrap_or(range.end);
        let ends = [range.start, end].map(|offset| Point::new(&example.text, offset, first_line));
        Member { origin: example.origin, positive: example.positive, message, range, ends }
    }

    fn place(&self, metagrammar: &Metagrammar, block: &ExamplesBlock) -> Option<Place> {
        match &self.origin {
            Origin::File(path) | Origin::Line(path, _) => Some(Place::Data(path.clone(), self.ends)),
            Origin::Block(entry, string) => {
                let (text, literal) = block.entries.get(*entry)?.strings.get(*string)?;
                let range = match self.range == (0..text.len()) {
                    true => *literal,
                    false => {
                        within(&metagrammar.root().text()[*literal], text, &self.range) + literal.start()
                    }
                };
                Some(Place::Source(Span { file: metagrammar.root().id().clone(), range }))
            }
            _ => None,
        }
    }
}

/// Where the string `literal` spells the character of its `text` that `range` starts at. The closing quote
/// stands for the end of the text.
fn within(literal: &str, text: &str, range: &Range<usize>) -> TextRange {
    let spelling = |rest: &str| match rest.as_bytes() {
        [b'\\', b'u', ..] => rest.find('}').map_or(rest.len(), |brace| brace + 1),
        [b'\\', _, ..] | [b'\r', b'\n', ..] => 2,
        _ => rest.chars().next().map_or(0, char::len_utf8),
    };
    let step = |offset: usize| offset + literal.get(offset..).map_or(0, spelling);
    let start = text[..range.start].chars().fold(1, |offset, _| step(offset));
    TextRange::new(TextSize::new(start as u32), TextSize::new(step(start) as u32))
}
