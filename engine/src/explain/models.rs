//! Picks the pieces of real data that a question should resemble.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, Recognizer};
use crate::induce::tally::Distinct;
use crate::outcome::kind_of;
use crate::{Budget, Error};

/// Models that differ in more than their letters and digits are worth more than those that do not.
const MAX_MODELS: usize = 8;
const MAX_SIMILAR_MODELS: usize = 4;

/// An example of more bytes than this is cut down to a few of its lines.
const SHORT: usize = 80;

/// Nobody could judge a question of more bytes than this.
pub(super) const MAX_LENGTH: usize = 2_000;

/// Only so many examples, and so many lines of each, are looked at, and no more once so many pieces are found.
const MAX_SEEN: usize = 1_000;

/// An excerpt keeps at most so many lines of a text's start, such as titles, and of its end, such as closing tags.
const MAX_FRAME_LINES: usize = 6;

/// A few texts that `answer` accepts and that show the variety of the data: positive examples, or their lines.
pub(super) fn models(examples: &[Distinct], answer: &Grammar, budget: &Budget) -> Result<Vec<String>, Error> {
    let mut recognizer = Recognizer::new(answer);
    let mut accepts = |text: &str| Ok(text.len() <= MAX_LENGTH && recognizer.accepts(text, budget)?);
    let mut pieces = Vec::new();
    for example in examples.iter().map(|it| it.example).filter(|it| it.positive).take(MAX_SEEN) {
        budget.check()?;
        let before = pieces.len();
        if example.text.len() > SHORT {
            pieces.extend(excerpts(&example.text, &mut accepts)?);
        }
        if pieces.len() == before && accepts(&example.text)? {
            pieces.push(example.text.to_string());
        }
        if pieces.len() >= MAX_SEEN {
            break;
        }
    }
    pieces.sort_by_key(|piece| piece.len() / SHORT);
    Ok(varied(&pieces))
}

/// The fewest first and last lines of `text` that are accepted, and each other line between those, or alone.
fn excerpts(text: &str, accepts: &mut impl FnMut(&str) -> Result<bool, Error>) -> Result<Vec<String>, Error> {
    let (body, ending) = text.split_at(text.trim_end_matches(['\r', '\n']).len());
    let lines: Vec<&str> = body.split('\n').take(MAX_SEEN).collect();
    let mut last: Vec<&str> = body.rsplit('\n').take(MAX_FRAME_LINES).collect();
    last.reverse();
    let mut excerpt = |parts: &[&[&str]]| -> Result<Option<String>, Error> {
        let parts = parts.concat();
        if parts.iter().map(|line| line.len()).sum::<usize>() > MAX_LENGTH {
            return Ok(None);
        }
        let joined = parts.join("\n");
        let bare = joined.trim_end_matches('\r');
        for candidate in [bare.to_owned(), format!("{bare}{ending}")] {
            if !bare.is_empty() && accepts(&candidate)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    };

    let mut frames: Vec<(usize, usize)> =
        (1..=MAX_FRAME_LINES).flat_map(|head| (0..=MAX_FRAME_LINES).map(move |tail| (head, tail))).collect();
    frames.retain(|(head, tail)| head + tail < lines.len());
    frames.sort_by_key(|(head, tail)| head + tail);
    let (mut excerpts, mut head, mut tail) = (Vec::new(), &lines[..0], &last[..0]);
    for (first, closing) in frames {
        let (first, closing) = (&lines[..first], &last[last.len() - closing..]);
        if let Some(found) = excerpt(&[first, closing])? {
            (excerpts, head, tail) = (vec![found], first, closing);
            break;
        }
    }
    for &line in &lines[head.len()..] {
        let framed = excerpt(&[head, &[line], tail])?;
        excerpts.extend(if framed.is_some() { framed } else { excerpt(&[&[line]])? });
    }
    Ok(excerpts)
}

/// First the pieces that bring a new kind of character, then those with a new order of kinds, then any.
fn varied(pieces: &[String]) -> Vec<String> {
    let (mut kinds, mut orders) = (FxHashSet::default(), FxHashSet::default());
    let mut brings_kind = |piece: &str| piece.chars().filter(|&it| kinds.insert(kind_of(it))).count() > 0;
    let mut models: IndexSet<&String> = pieces.iter().filter(|piece| brings_kind(piece)).collect();
    models.extend(pieces.iter().filter(|piece| {
        let mut order: Vec<char> = piece.chars().map(kind_of).collect();
        order.dedup();
        orders.insert(order)
    }));
    models.truncate(MAX_MODELS);
    let count = models.len().max(MAX_SIMILAR_MODELS);
    models.extend(pieces.iter().take(count));
    models.into_iter().take(count).cloned().collect()
}
