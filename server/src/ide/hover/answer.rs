//! The part of a hover that comes from the active answer.

use rustc_hash::FxHashMap;
use sag_engine::explain::Reason;
use sag_engine::grammar::{self, Sampler};
use sag_engine::model::{Name, Production, Rule, Site, VariableId};
use sag_engine::{Answer, Inclusion, Metagrammar, Symbol};

use super::{MAX_LINES, excerpt, reasons};
use crate::ide::marks::{kept_label, value_label};
use crate::ide::markup::{Markup, code};
use crate::ide::tree::one_line;
use crate::text::{counted, shortened};
use crate::workspace::Snapshot;

const SAMPLES: usize = 4;
const MAX_PIECE_CHARACTERS: usize = 60;
/// Fixed, so that a hover says the same each time.
const SEED: u64 = 1;

/// An answer whose sites are those of the metagrammar.
pub(super) struct Solved<'a> {
    metagrammar: &'a Metagrammar,
    answer: &'a Answer,
    reasons: &'a [Reason],
    /// How sentences about it start.
    subject: String,
}

impl<'a> Solved<'a> {
    pub(super) fn new(snapshot: &'a Snapshot, metagrammar: &'a Metagrammar) -> Option<Solved<'a>> {
        let id = metagrammar.root().id();
        let (answer, block) = (snapshot.answer(id)?, snapshot.report(id)?.active_block()?);
        let which = match (block.is_stale(), answer.optimal) {
            (true, _) => "The previous answer",
            (false, true) => "The answer",
            (false, false) => "The best answer so far",
        };
        let job = code(&shortened(&block.job(None)?.name, MAX_PIECE_CHARACTERS));
        let reasons = &block.explanation.reasons;
        Some(Solved { metagrammar, answer, reasons, subject: format!("{which} for {job}") })
    }

    /// Says whether a production is kept. Every hover on a marker or a label ends here.
    pub(super) fn describe_production(
        &self,
        rule: &Rule,
        production: &Production,
        quote: bool,
        markup: &mut Markup,
    ) {
        let included = self.answer.included.iter().filter(|it| it.site == production.site);
        let (kept, unreached): (Vec<_>, Vec<_>) = included.partition(|it| it.reached);
        let it = if quote { code(&self.written(production)) } else { "this production".to_owned() };
        let verdict = match (kept.is_empty(), unreached.is_empty()) {
            (true, true) => format!("**leaves out** {it}"),
            (true, false) => {
                format!("**leaves out** {it}: it is included, but the start symbol does not reach it")
            }
            (false, _) => match kept_label(self.metagrammar, rule, production, &kept).strip_prefix("✓ ") {
                Some(instances) => {
                    format!("**keeps** {it} at {}", shortened(instances, MAX_PIECE_CHARACTERS))
                }
                None => format!("**keeps** {it}"),
            },
        };
        markup.prose(&format!("{} {verdict}.", self.subject));
        markup.prose(&reasons::prose(self.reasons, self.metagrammar, production.site));
    }

    /// Lists what is kept of some rules of one nonterminal, in the instances that have these indices.
    pub(super) fn describe_rules(&self, rules: &[&Rule], indices: &[Option<i64>], markup: &mut Markup) {
        let productions = || rules.iter().flat_map(|&rule| rule.productions.iter().map(move |it| (rule, it)));
        let mut by_site: FxHashMap<Site, Vec<&Inclusion>> =
            productions().map(|(_, it)| (it.site, Vec::new())).collect();
        let is_meant = |it: &Inclusion| {
            indices.iter().zip(&it.indices).all(|(wanted, index)| wanted.is_none_or(|it| it == *index))
        };
        for inclusion in self.answer.included.iter().filter(|it| it.reached && is_meant(it)) {
            by_site.entry(inclusion.site).and_modify(|kept| kept.push(inclusion));
        }
        let kept: Vec<_> = productions().filter(|(_, it)| !by_site[&it.site].is_empty()).collect();
        let Some((first_rule, first)) = kept.first() else {
            return markup.prose(&format!("{} does not use it.", self.subject));
        };
        if kept.len() == by_site.len()
            && kept.iter().all(|(_, it)| !it.optional && it.comprehension.is_none())
        {
            markup.prose(&format!("{} keeps all of it.", self.subject));
        } else {
            markup.prose(&format!(
                "{} keeps {} of {}:",
                self.subject,
                kept.len(),
                counted(by_site.len(), "production")
            ));
            markup.source(&excerpt(kept.iter().take(MAX_LINES + 1).map(|(rule, it)| {
                format!(
                    "{}  // {}",
                    self.written(it),
                    kept_label(self.metagrammar, rule, it, &by_site[&it.site])
                )
            })));
        }
        let name = self.metagrammar.name(Symbol::Nonterminal(first_rule.nonterminal));
        self.samples(name, &by_site[&first.site][0].indices, markup);
    }

    fn samples(&self, name: &Name, indices: &[i64], markup: &mut Markup) {
        let rules = self.answer.grammar.rules();
        let find = |is_named: &dyn Fn(&str) -> bool| {
            rules.iter().position(|it| it.indices == indices && is_named(&it.name))
        };
        let Some(position) = find(&|it| it == name.text).or_else(|| find(&|it| is_prefixed(it, name))) else {
            return;
        };
        let samples = Sampler::new(&self.answer.grammar, SEED).distinct(position, SAMPLES);
        let shown: Vec<_> =
            samples.iter().map(|it| code(&grammar::quoted(&shortened(it, MAX_PIECE_CHARACTERS)))).collect();
        if !shown.is_empty() {
            let of = if indices.is_empty() {
                String::new()
            } else {
                format!(" of {}", code(&rules[position].instance_name()))
            };
            markup.prose(&format!("Samples{of}: {}", shown.join(", ")));
        }
    }

    pub(super) fn describe_variable(&self, variable: VariableId, markup: &mut Markup) {
        let values: Vec<_> =
            self.answer.assignments.iter().filter(|it| it.variable == variable && it.reached).collect();
        if !values.is_empty() {
            let name = &self.metagrammar.name(Symbol::Variable(variable)).text;
            let value = shortened(&value_label(&values), MAX_PIECE_CHARACTERS);
            markup.prose(&format!("{} has {}.", self.subject, code(&format!("{name} {value}"))));
        }
    }

    fn written(&self, production: &Production) -> String {
        let span = self.metagrammar.span(production.site);
        let node = self.metagrammar.declaration(&span);
        shortened(&node.as_ref().map(one_line).unwrap_or_default(), MAX_PIECE_CHARACTERS)
    }
}

/// Whether an induced rule's name is `name` with the stem of its file, as happens when two files have it.
fn is_prefixed(induced: &str, name: &Name) -> bool {
    let letters = |text: &str| text.replace(|it: char| !it.is_ascii_alphanumeric(), "").to_ascii_lowercase();
    let stem = induced.strip_suffix(&name.text).and_then(|rest| rest.strip_suffix('_'));
    stem.is_some_and(|stem| letters(stem) == letters(&name.file_stem))
}
