//! Makes up texts from real ones.

use fastrand::Rng;
use indexmap::IndexSet;

use super::Sampler;
use crate::grammar::{Grammar, Recognizer};
use crate::{Budget, Error};

/// Fixed, so that the samples change only when the grammar or the examples do.
const SEED: u64 = 1;

/// A text of more lines is cut down to these, or to as few more as the grammar needs.
const LINES: usize = 2;

/// No model is longer, in bytes.
const MAX_MODEL: usize = 600;

const MAX_EXAMPLES_SEEN: usize = 1000;
const TRIES_FOR_A_CHANGE: usize = 24;

impl Grammar {
    /// Up to `count` different texts that the grammar accepts, always the same ones.
    ///
    /// Each is one of the `examples` with one character changed, and a long example is cut down to its first
    /// lines. Where no example will do, they come from [`Sampler::plain`]. When `budget` ends there are fewer.
    pub fn samples<'a>(
        &self,
        examples: impl IntoIterator<Item = &'a str>,
        count: usize,
        budget: &Budget,
    ) -> Vec<String> {
        let mut samples = IndexSet::new();
        if self.add_changed(examples, count, &mut samples, budget).is_ok() && samples.is_empty() {
            let mut sampler = Sampler::plain(self, SEED);
            let new = std::iter::from_fn(|| sampler.distinct(self.start, 1).pop());
            samples.extend(new.take(count).take_while(|_| budget.check().is_ok()));
        }
        samples.into_iter().collect()
    }

    fn add_changed<'a>(
        &self,
        examples: impl IntoIterator<Item = &'a str>,
        count: usize,
        samples: &mut IndexSet<String>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut recognizer = Recognizer::new(self);
        let mut models = IndexSet::new();
        for text in examples.into_iter().take(MAX_EXAMPLES_SEEN) {
            if models.len() < count {
                models.extend(beginning(text, &mut recognizer, budget)?);
            }
        }
        let mut rng = Rng::with_seed(SEED);
        let mut failures = 0;
        for model in models.iter().cycle() {
            if samples.len() == count || failures == models.len() {
                break;
            }
            failures += 1;
            // A changed digit still looks real, so letters come second.
            for attempt in 0..TRIES_FOR_A_CHANGE {
                if let Some(text) = changed(model, attempt < TRIES_FOR_A_CHANGE / 2, &mut rng)
                    && !models.contains(&text[..])
                    && recognizer.accepts(&text, budget)?
                    && samples.insert(text)
                {
                    failures = 0;
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The first lines of `text`, as few as are accepted.
fn beginning<'a>(
    text: &'a str,
    recognizer: &mut Recognizer,
    budget: &Budget,
) -> Result<Option<&'a str>, Error> {
    let line_ends = text.bytes().take(MAX_MODEL).enumerate().filter(|&(_, byte)| byte == b'\n');
    let cuts = line_ends.skip(LINES - 1).flat_map(|(end, _)| [end, end + 1]);
    for end in cuts.chain([text.len()]).filter(|&end| end <= MAX_MODEL) {
        if recognizer.accepts(&text[..end], budget)? {
            return Ok(Some(&text[..end]));
        }
    }
    Ok(None)
}

/// `text` with one digit or letter of its last line exchanged for one of its kind.
fn changed(text: &str, digit: bool, rng: &mut Rng) -> Option<String> {
    let kinds: &[&str] = match digit {
        true => &["0123456789"],
        false => &["aeiou", "AEIOU", "bcdfghjklmnpqrstvwxyz", "BCDFGHJKLMNPQRSTVWXYZ"],
    };
    let last_line = text.trim_end().rfind('\n').unwrap_or(0);
    let kind_of =
        |(at, character): (usize, char)| Some((at, kinds.iter().find(|it| it.contains(character))?));
    let places: Vec<_> = text.char_indices().filter(|&(at, _)| at >= last_line).filter_map(kind_of).collect();
    let (at, kind) = rng.choice(places)?;
    Some(format!("{}{}{}", &text[..at], char::from(rng.choice(kind.bytes())?), &text[at + 1..]))
}
