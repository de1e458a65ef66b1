//! Chooses the text to ask about: one that splits the grammars evenly and looks like the user's examples.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::letters::{Letters, oddness};
use super::models::{MAX_LENGTH, models};
use super::{Question, if_feasible, texts};
use crate::grammar::{Grammar, Recognizer};
use crate::induce::tally::Distinct;
use crate::outcome::outline;
use crate::{Answer, Budget, Error};

/// The texts tried in order of length against each rival, when no likely one tells the grammars apart.
const MAX_SYSTEMATIC_TEXTS: usize = 20_000;

/// Of those, how many may lead to new states of the parsers, which is what takes time.
const MAX_STATES: usize = 1_000;

/// Texts that are this many bytes longer than every model are a last resort, and only a few are tried.
const LONG: usize = 12;
const MAX_LONG_TEXTS: usize = 40;

/// How often the best text is changed once more.
const REFINEMENTS: usize = 2;

/// A text costs as much as one changed character for every so many bytes of its length.
const BYTES_PER_COST: usize = 8;

/// Without any model to compare with, one in so many bytes counts as changed.
const BYTES_PER_CHANGE: usize = 2;

/// What a text costs that is another kind of thing than its model, as a comment is for a heading.
const RECASTING_COST: usize = 4;

/// Aligning two texts takes quadratic time, so no more characters than this are aligned.
const MAX_ALIGNED: usize = 100;

/// What the most lopsided split costs, in changed characters.
const IMBALANCE_COST: usize = 16;

/// What a character costs that is of another kind than the example has there, as a letter is for a digit.
const RESHAPING_COST: usize = 2;

/// What it costs to ask about an example, on which the user has already spoken.
const REPETITION_COST: usize = 1_000;

struct Model<'a> {
    text: String,
    outline: String,
    length: usize,
    /// How the answer derives it.
    rules: RuleUses<'a>,
}

/// How often a derivation uses the rules of each name.
type RuleUses<'a> = FxHashMap<&'a str, usize>;

/// Whether a derivation has lost a rule of the `model`'s, or uses a new one in place of another.
fn is_recast(own: &RuleUses, model: &RuleUses) -> bool {
    let has_new = own.keys().any(|name| !model.contains_key(name));
    model.iter().any(|(name, count)| own.get(name).is_none_or(|own| has_new && own < count))
}

pub(super) struct Survey<'a> {
    /// The answer first.
    grammars: Vec<&'a Grammar>,
    recognizers: Vec<Recognizer>,
    /// The only examples that the grammars can disagree on.
    outliers: FxHashSet<&'a str>,
    budget: &'a Budget,
    /// The texts that a question should resemble.
    models: Vec<Model<'a>>,
    tried: FxHashSet<String>,
    best: Option<(usize, Question)>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(answer: &'a Answer, rivals: &[&'a Answer], budget: &'a Budget) -> Survey<'a> {
        let answers = [&[answer], rivals].concat();
        let grammars: Vec<&Grammar> = answers.iter().map(|it| &it.grammar).collect();
        Survey {
            recognizers: grammars.iter().map(|grammar| Recognizer::new(grammar)).collect(),
            grammars,
            outliers: answers.iter().flat_map(|it| &it.outliers).map(|it| &*it.example.text).collect(),
            budget,
            models: Vec::new(),
            tried: FxHashSet::default(),
            best: None,
        }
    }

    /// The best question found before the texts or the time ran out, and how many texts were tried.
    pub(super) fn ask(mut self, examples: &[Distinct]) -> Result<(Option<Question>, usize), Error> {
        if_feasible(self.search(examples))?;
        Ok((self.best.map(|(_, question)| question), self.tried.len()))
    }

    fn search(&mut self, examples: &[Distinct]) -> Result<(), Error> {
        let (grammars, budget) = (self.grammars.clone(), self.budget);
        let productions = grammars.iter().flat_map(|it| it.rules()).flat_map(|rule| &rule.productions);
        let letters = Letters::new(productions.flatten()).representatives();
        let models = models(examples, grammars[0], budget)?;
        for text in &models {
            let (length, rules) = (text.chars().count(), self.rules_used(0, text)?);
            self.models.push(Model { text: text.clone(), outline: outline(text), length, rules });
        }
        let models = if models.is_empty() { texts::stand_ins(grammars[0]) } else { models };

        let longest = models.iter().map(String::len).max().unwrap_or(0) + LONG;
        let mut variations = Vec::new();
        for grammar in &grammars {
            variations.extend(texts::variations(&models, grammar, budget)?);
        }
        variations.sort_by_cached_key(|text| self.least_strangeness(text));
        let (short, long): (Vec<_>, Vec<_>) = variations.into_iter().partition(|text| text.len() <= longest);
        short.into_iter().try_for_each(|it| self.consider(it))?;
        models
            .iter()
            .flat_map(|it| texts::misspellings(it, &letters))
            .try_for_each(|it| self.consider(it))?;
        for rival in 1..grammars.len() {
            if self.best.is_none() {
                self.try_by_length(rival, &letters)?;
            }
        }
        for text in long.into_iter().take(MAX_LONG_TEXTS) {
            if self.best.is_none() {
                self.consider(text)?;
            }
        }
        // One more change may split the rest more evenly, or undo one that was not needed.
        for _ in 0..REFINEMENTS {
            let Some(best) = self.best.as_ref().map(|(_, question)| question.text.clone()) else { break };
            texts::misspellings(&best, &letters).try_for_each(|it| self.consider(it))?;
        }
        Ok(())
    }

    fn consider(&mut self, text: String) -> Result<(), Error> {
        let is_hopeless = self.best.as_ref().is_some_and(|&(best, _)| self.least_strangeness(&text) >= best);
        if is_hopeless || text.len() > MAX_LENGTH || !self.tried.insert(text.clone()) {
            return Ok(());
        }
        self.budget.check()?;
        let verdicts = self.recognizers.iter_mut().map(|it| it.accepts(&text, self.budget));
        let verdicts: Vec<bool> = verdicts.collect::<Result<_, _>>()?;
        let Some(rival) = verdicts[1..].iter().position(|&it| it != verdicts[0]) else { return Ok(()) };

        let accepting = verdicts.iter().filter(|&&it| it).count();
        let imbalance = (2 * accepting).abs_diff(verdicts.len()) * IMBALANCE_COST / verdicts.len();
        let is_best = |cost| self.best.as_ref().is_none_or(|&(best, _)| cost < best);
        if !is_best(imbalance + self.least_strangeness(&text)) {
            return Ok(());
        }
        let (strangeness, nearest) = self.strangeness(&text);
        let mut cost = imbalance + strangeness;
        if let Some(model) = nearest.filter(|_| is_best(cost)) {
            let accepting = if verdicts[0] { 0 } else { 1 + rival };
            cost +=
                RECASTING_COST * usize::from(is_recast(&self.rules_used(accepting, &text)?, &model.rules));
        }
        if is_best(cost) {
            self.best = Some((cost, Question { text, accepted: verdicts[0], rival }));
        }
        Ok(())
    }

    /// How one of the grammars derives `text`.
    fn rules_used(&self, grammar: usize, text: &str) -> Result<RuleUses<'a>, Error> {
        let grammar = self.grammars[grammar];
        let mut uses = RuleUses::default();
        for node in grammar.parse(text, self.budget)?.into_iter().flatten() {
            *uses.entry(&grammar.rules()[node.rule].name).or_default() += 1;
        }
        Ok(uses)
    }

    /// What the length of a text alone says of its strangeness.
    fn least_strangeness(&self, text: &str) -> usize {
        let length = text.chars().count();
        let gap = self.models.iter().map(|model| model.length.abs_diff(length)).min();
        gap.map_or(text.len() / BYTES_PER_CHANGE, |gap| (1 + RESHAPING_COST) * gap)
            + text.len() / BYTES_PER_COST
    }

    /// How hard a text is to judge: how far it is from the nearest model, how long, and how odd its characters.
    /// Also gives that model.
    fn strangeness(&self, text: &str) -> (usize, Option<&Model<'a>>) {
        let own_outline = outline(text);
        let distance = |it: &Model| edits(text, &it.text) + RESHAPING_COST * edits(&own_outline, &it.outline);
        let nearest =
            self.models.iter().map(|model| (distance(model), model)).min_by_key(|&(distance, _)| distance);
        let distance = nearest.map_or(text.len() / BYTES_PER_CHANGE, |(distance, _)| distance);
        let unfamiliar = text.chars().filter(|&it| self.models.iter().all(|model| !model.text.contains(it)));
        let repetition = if self.outliers.contains(text) { REPETITION_COST } else { 0 };
        let strangeness =
            distance + text.len() / BYTES_PER_COST + unfamiliar.map(oddness).sum::<usize>() + repetition;
        (strangeness, nearest.map(|(_, model)| model))
    }

    /// Reads texts with the answer and one rival in step, shortest first, and goes on only from pairs of states
    /// that are new.
    fn try_by_length(&mut self, rival: usize, letters: &[char]) -> Result<(), Error> {
        let mut met = FxHashSet::default();
        let mut pending = VecDeque::from([String::new()]);
        let mut queued = 0;
        while let Some(text) = pending.pop_front().filter(|_| self.best.is_none()) {
            let mut states = [None; 2];
            for (state, side) in states.iter_mut().zip([0, rival]) {
                self.recognizers[side].accepts(&text, self.budget)?;
                *state = self.recognizers[side].state();
            }
            if states != [None; 2] && met.insert(states) {
                if queued < MAX_SYSTEMATIC_TEXTS && met.len() < MAX_STATES {
                    pending.extend(letters.iter().map(|letter| format!("{text}{letter}")));
                    queued += letters.len();
                }
                self.consider(text)?;
            }
        }
        Ok(())
    }
}

/// The edit distance, or for texts that differ over a long stretch, the length of that.
fn edits(one: &str, other: &str) -> usize {
    let (one, other): (Vec<char>, Vec<char>) = (one.chars().collect(), other.chars().collect());
    let start = one.iter().zip(&other).take_while(|(left, right)| left == right).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(left, right)| left == right).count();
    let (one, other) = (one[..one.len() - end].to_vec(), other[..other.len() - end].to_vec());
    match one.len().max(other.len()) {
        longer if longer > MAX_ALIGNED => longer,
        _ => strsim::generic_levenshtein(&one, &other),
    }
}
