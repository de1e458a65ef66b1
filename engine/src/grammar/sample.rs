//! Makes up texts that a grammar accepts.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Grammar;
use super::bnf::{Bnf, Symbol};

/// A rule whose shortest text is longer than this has no samples.
const MAX_LENGTH: usize = 1_000_000;
const MAX_REMEMBERED: usize = 1_000_000;
const TRIES_FOR_A_NEW_TEXT: usize = 12;

/// A seeded source of short, natural-looking texts. The same grammar and seed give the same texts.
pub struct Sampler {
    bnf: Bnf,
    rng: Rng,
    /// Hashes of the texts given so far, with their rules.
    given: FxHashSet<u64>,
}

enum Step {
    Derive(Symbol),
    Leave(u32),
}

/// One text in the making.
struct Draft {
    text: String,
    /// Next on top.
    steps: Vec<Step>,
    /// How many unfinished expansions each rule has.
    open: FxHashMap<u32, usize>,
    /// What is left to spend on anything but the shortest way to finish.
    slack: usize,
    /// Raises the number of repetitions once short texts run out.
    stretch: usize,
}

impl Sampler {
    /// A sampler for the rules of `grammar`.
    pub fn new(grammar: &Grammar, seed: u64) -> Sampler {
        Sampler { bnf: Bnf::new(grammar), rng: Rng::with_seed(seed), given: FxHashSet::default() }
    }

    /// A text that the rule at this position derives: a new one, if one is easy to find.
    /// `None` if the rule derives no text of at most a million characters.
    pub fn sample(&mut self, rule: usize) -> Option<String> {
        self.draw(rule).map(|(text, _)| text)
    }

    /// Up to `count` texts of the rule at this position that were not given before.
    pub fn distinct(&mut self, rule: usize, count: usize) -> Vec<String> {
        (0..count).filter_map(|_| self.draw(rule)).filter(|(_, new)| *new).map(|(text, _)| text).collect()
    }

    fn draw(&mut self, rule: usize) -> Option<(String, bool)> {
        let shortest = self.bnf.rules.get(rule)?.shortest.filter(|it| it.length <= MAX_LENGTH)?;
        if self.given.len() == MAX_REMEMBERED {
            self.given.clear();
        }
        let mut tries = 0;
        loop {
            let text = self.derive(rule, 200 + 10 * shortest.length, tries / 3);
            let new = self.given.insert(FxBuildHasher.hash_one((rule, &text)));
            tries += 1;
            if new || tries == TRIES_FOR_A_NEW_TEXT {
                return Some((text, new));
            }
        }
    }

    fn derive(&mut self, rule: usize, slack: usize, stretch: usize) -> String {
        let steps = vec![Step::Derive(Symbol::Rule(rule as u32))];
        let mut draft = Draft { text: String::new(), steps, open: FxHashMap::default(), slack, stretch };
        while let Some(step) = draft.steps.pop() {
            match step {
                Step::Derive(Symbol::Char(character)) => draft.text.push(character),
                Step::Derive(Symbol::Class(class)) => {
                    let previous = draft.text.chars().next_back();
                    draft.text.push(pick(&mut self.rng, &self.bnf.classes[class as usize], previous));
                }
                Step::Derive(Symbol::Rule(rule)) => self.expand(rule, &mut draft),
                Step::Leave(rule) => *draft.open.entry(rule).or_default() -= 1,
            }
        }
        draft.text
    }

    /// Every free choice costs slack, and without slack each rule takes its shortest way, so this ends.
    fn expand(&mut self, rule: u32, draft: &mut Draft) {
        let definition = &self.bnf.rules[rule as usize];
        let Some(shortest) = definition.shortest else { return };
        let mut symbols = &definition.productions[shortest.production];
        if draft.slack == 0 {
            if shortest.length > 0 {
                draft.steps.extend(symbols.iter().rev().copied().map(Step::Derive));
            }
            return;
        }
        let open = draft.open.entry(rule).or_default();
        // Each level of recursion makes another less likely.
        let free = self.rng.usize(..=open.saturating_sub(draft.stretch)) == 0;
        *open += 1;
        draft.steps.push(Step::Leave(rule));

        let chosen = match definition.repeats {
            Some((item, fewest)) => {
                let usual = self.usual_count(item);
                &vec![item; self.rng.usize(usual.start..usual.end + draft.stretch).max(fewest)]
            }
            None => &definition.productions[self.rng.usize(..definition.productions.len())],
        };
        let extra = self.bnf.shortest_length(chosen).map_or(usize::MAX, |length| length - shortest.length);
        if free && extra < draft.slack {
            symbols = chosen;
            draft.slack -= extra;
        }
        draft.slack -= usize::from(definition.productions.len() > 1 || shortest.length == 0);
        draft.steps.extend(symbols.iter().rev().copied().map(Step::Derive));
    }

    /// How often `item` tends to repeat in what people write.
    fn usual_count(&self, mut item: Symbol) -> std::ops::Range<usize> {
        if let Symbol::Rule(rule) = item
            && let [only] = &self.bnf.rules[rule as usize].productions[..]
            && let [inner] = only[..]
        {
            item = inner;
        }
        let Symbol::Class(class) = item else { return 0..3 };
        match printable(&self.bnf.classes[class as usize]).len() {
            0..5 => 0..2,
            5..20 => 1..4,
            _ => 2..7,
        }
    }
}

/// The printable ASCII characters of a class.
fn printable(ranges: &[(char, char)]) -> Vec<char> {
    ranges.iter().flat_map(|&(first, last)| first.max(' ')..=last.min('~')).collect()
}

/// A character of a class that is not empty, which looks natural after `previous`.
fn pick(rng: &mut Rng, ranges: &[(char, char)], previous: Option<char>) -> char {
    let mut choices = printable(ranges);
    if choices.is_empty() {
        choices.extend(ranges.iter().take(64).flat_map(|&(first, last)| (first..=last).take(256)));
        prefer(&mut choices, |it| !it.is_control() || matches!(it, '\t' | '\n'));
        prefer(&mut choices, char::is_alphanumeric);
    } else if choices.iter().filter(|it| it.is_ascii_alphabetic()).count() >= 20 {
        // In a wide class, anything but a word looks like noise.
        if choices.len() > 80 || rng.u8(..12) > 0 {
            let is_vowel = |it: char| "aeiou".contains(it.to_ascii_lowercase());
            let after_consonant = previous.is_some_and(|it| it.is_ascii_alphabetic() && !is_vowel(it));
            prefer(&mut choices, |it| it.is_ascii_alphabetic());
            prefer(&mut choices, |it| it.is_ascii_lowercase());
            if previous.is_some_and(|it| it.is_ascii_alphabetic()) {
                prefer(&mut choices, |it| is_vowel(it) == after_consonant);
            }
        }
    }
    choices[rng.usize(..choices.len())]
}

/// Keeps only the `wanted` choices, if there are any.
fn prefer(choices: &mut Vec<char>, wanted: impl Fn(char) -> bool) {
    if choices.iter().any(|&it| wanted(it)) {
        choices.retain(|&it| wanted(it));
    }
}
