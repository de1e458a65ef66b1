//! Makes up texts that might serve as questions.

use crate::grammar::{Grammar, Node, Sampler};
use crate::{Budget, Error};

/// Without a model from the data, the shortest few of so many samples serve.
const STAND_INS_DRAWN: usize = 16;
const MAX_STAND_INS: usize = 4;
const MAX_STAND_IN_BYTES: usize = 600;

/// Per grammar.
const WHOLE_SAMPLES: usize = 40;
const SAMPLES_PER_PART: usize = 8;
const MAX_VARIATIONS: usize = 1200;

/// Per text.
const MAX_MISSPELLINGS: usize = 4_000;

/// Short texts of the answer, to start from when no example will do.
pub(super) fn stand_ins(answer: &Grammar) -> Vec<String> {
    let mut samples = Sampler::plain(answer, 0).distinct(answer.start(), STAND_INS_DRAWN);
    samples.retain(|sample| sample.len() <= MAX_STAND_IN_BYTES);
    samples.sort_by_key(String::len);
    samples.truncate(MAX_STAND_INS);
    samples
}

/// Texts that `grammar` accepts: the models with one part replaced by another of its rule, and plain samples.
pub(super) fn variations(
    models: &[String],
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Vec<String>, Error> {
    let mut sampler = Sampler::new(grammar, 0);
    let mut parts = Vec::new();
    for model in models {
        parts.extend(grammar.parse(model, budget)?.into_iter().flatten().map(|node| (model, node)));
    }
    // Every rule gets its turn before any gets a second, since the difference may hide in just one.
    let mut uses = vec![0; grammar.rules().len()];
    let turn = |(model, node): (_, Node)| {
        uses[node.rule] += 1;
        (uses[node.rule], model, node)
    };
    let mut parts: Vec<_> = parts.into_iter().map(turn).collect();
    parts.sort_by_key(|&(turn, ..)| turn);

    let mut texts = Vec::new();
    for (_, model, node) in parts.into_iter().take(MAX_VARIATIONS / SAMPLES_PER_PART) {
        budget.check()?;
        let (before, after) = (&model[..node.range.start], &model[node.range.end..]);
        let samples = sampler.distinct(node.rule, SAMPLES_PER_PART);
        texts.extend(samples.into_iter().map(|part| format!("{before}{part}{after}")));
    }
    for _ in 0..WHOLE_SAMPLES {
        budget.check()?;
        texts.extend(sampler.sample(grammar.start()));
    }
    Ok(texts)
}

/// `text` with one character dropped, replaced or added, from its end backwards.
pub(super) fn misspellings<'a>(text: &'a str, letters: &'a [char]) -> impl Iterator<Item = String> + 'a {
    let characters = text.char_indices().rev().map(|(offset, it)| (offset, offset + it.len_utf8()));
    let spans = characters.flat_map(|(start, end)| [(start, end), (end, end)]).chain([(0, 0)]);
    let fill = move |(start, end): (usize, usize)| {
        let (before, after) = (&text[..start], &text[end..]);
        letters
            .iter()
            .map(move |letter| format!("{before}{letter}{after}"))
            .chain([format!("{before}{after}")])
    };
    spans.flat_map(fill).take(MAX_MISSPELLINGS)
}
