//! Makes up texts that might serve as questions.

use indexmap::IndexSet;

use crate::grammar::{Grammar, Node, Recognizer, Sampler};
use crate::induce::tally::Distinct;
use crate::{Budget, Error, Example};

const MAX_MODELS: usize = 4;

/// An example of more bytes than this is cut down to its first lines.
const SHORT: usize = 80;
const MAX_MODEL_BYTES: usize = 600;

/// Only this many examples are looked at for models.
const MAX_EXAMPLES_SEEN: usize = 1000;

/// Per grammar.
const WHOLE_SAMPLES: usize = 40;
const SAMPLES_PER_PART: usize = 8;
const MAX_VARIATIONS: usize = 1200;

const MAX_MISSPELLINGS: usize = 10_000;

/// A few short texts that show what the user's data looks like: positive examples, or their first lines.
pub(super) fn models(examples: &[Distinct], answer: &Grammar, budget: &Budget) -> Result<Vec<String>, Error> {
    let mut recognizer = Recognizer::new(answer);
    let mut models = IndexSet::<&str>::new();
    for Example { text, .. } in
        examples.iter().map(|it| it.example).filter(|it| it.positive).take(MAX_EXAMPLES_SEEN)
    {
        let line_ends = text.bytes().take(MAX_MODEL_BYTES).enumerate().filter(|&(_, byte)| byte == b'\n');
        let cuts = line_ends.flat_map(|(end, _)| [end, end + 1]).filter(|_| text.len() > SHORT);
        for end in cuts.chain([text.len()]).filter(|&end| end <= MAX_MODEL_BYTES) {
            if recognizer.accepts(&text[..end], budget)? {
                models.insert(&text[..end]);
                break;
            }
        }
    }
    models.sort_by_key(|model| model.len() / SHORT);
    Ok(models.into_iter().take(MAX_MODELS).map(str::to_owned).collect())
}

/// Short texts of the answer, to start from when no example will do.
pub(super) fn stand_ins(answer: &Grammar) -> Vec<String> {
    let mut samples = Sampler::new(answer, 0).distinct(answer.start(), 4 * MAX_MODELS);
    samples.retain(|sample| sample.len() <= MAX_MODEL_BYTES);
    samples.sort_by_key(String::len);
    samples.truncate(MAX_MODELS);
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

/// The `texts` with one character dropped, replaced or added, from their ends backwards.
pub(super) fn misspellings<'a>(
    texts: &'a [String],
    letters: &'a [char],
) -> impl Iterator<Item = String> + 'a {
    let places = texts.iter().flat_map(|text| {
        let characters = text.char_indices().rev().map(|(offset, it)| (offset, offset + it.len_utf8()));
        let spans = characters.flat_map(|(start, end)| [(start, end), (end, end)]).chain([(0, 0)]);
        spans.map(|(start, end)| (&text[..start], &text[end..]))
    });
    let fill = move |(before, after): (&'a str, &'a str)| {
        letters
            .iter()
            .map(move |letter| format!("{before}{letter}{after}"))
            .chain([format!("{before}{after}")])
    };
    places.flat_map(fill).take(MAX_MISSPELLINGS)
}
