//! Makes up texts that a grammar accepts.

mod characters;
mod habits;
mod like;

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::characters::{pick, pick_plain, printable};
use self::habits::Habits;
use super::Grammar;
use super::bnf::{Bnf, Symbol};

/// A rule whose shortest text is longer than this has no samples.
const MAX_LENGTH: usize = 1_000_000;
const MAX_REMEMBERED: usize = 1_000_000;
const TRIES_FOR_A_NEW_TEXT: usize = 12;
/// After so many tries that gave a known text, repetitions get longer by one.
const TRIES_PER_STRETCH: usize = 3;

/// What a text may spend beyond the shortest one, in characters and choices: so much, and so much more for
/// each character of the shortest.
const SLACK: usize = 200;
const SLACK_PER_CHARACTER: usize = 10;

/// Once usual texts run out, one choice in so many is free to be unusual.
const ODDS_OF_AN_ODDITY: usize = 3;

/// A seeded source of short, natural-looking texts. The same grammar and seed give the same texts.
pub struct Sampler {
    bnf: Bnf,
    rng: Rng,
    /// Only for a sampler that keeps to what is usual.
    habits: Option<Habits>,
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
    /// A sampler for the rules of `grammar`, which takes each alternative as often as any other.
    pub fn new(grammar: &Grammar, seed: u64) -> Sampler {
        Sampler {
            bnf: Bnf::new(grammar),
            rng: Rng::with_seed(seed),
            habits: None,
            given: FxHashSet::default(),
        }
    }

    /// A sampler whose texts look like ordinary data. It leaves out padding, quoting and rare forms until the
    /// texts without them run out.
    pub fn plain(grammar: &Grammar, seed: u64) -> Sampler {
        let sampler = Sampler::new(grammar, seed);
        Sampler { habits: Some(Habits::new(&sampler.bnf)), ..sampler }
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
            let text =
                self.derive(rule, SLACK + SLACK_PER_CHARACTER * shortest.length, tries / TRIES_PER_STRETCH);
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
                    let pick = if self.habits.is_some() && stretch == 0 { pick_plain } else { pick };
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

        let habits =
            self.habits.as_ref().filter(|_| draft.stretch == 0 || self.rng.usize(..ODDS_OF_AN_ODDITY) > 0);
        let chosen = match (definition.repeats, habits) {
            (Some((item, fewest)), _) => {
                let usual = match habits {
                    Some(habits) if !matches!(item, Symbol::Class(_)) || !habits.has_words(item) => {
                        habits.count(item, &self.bnf)
                    }
                    _ => self.usual_count(item),
                };
                &vec![item; self.rng.usize(usual.start..usual.end + draft.stretch).max(fewest)]
            }
            (None, Some(habits)) => {
                let usual = habits.productions(rule);
                &definition.productions[usual[self.rng.usize(..usual.len())]]
            }
            (None, None) => &definition.productions[self.rng.usize(..definition.productions.len())],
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
            // Marks, digits and letters.
            0..5 => 0..2,
            5..20 => 1..4,
            _ => 2..7,
        }
    }
}
