//! The part of a hover that comes from the active answer.

use rustc_hash::FxHashMap;
use sag_engine::explain::Reason;
use sag_engine::grammar::{self, Sampler};
use sag_engine::model::{NonterminalId, Production, Rule, Site, VariableId};
use sag_engine::{Answer, Inclusion, Metagrammar, Symbol};

use super::{MAX_LINES, MAX_LISTED, excerpt, listed, reasons};
use crate::ide::marks::{kept_label, value_label};
use crate::ide::markup::{Markup, code, literal};
use crate::ide::summary;
use crate::ide::support::Needs;
use crate::ide::tree::one_line;
use crate::text::{counted, grouped, shortened};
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
    needs: Needs<'a>,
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
        Some(Solved {
            metagrammar,
            answer,
            reasons,
            needs: Needs::new(block),
            subject: format!("{which} for {job}"),
        })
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
        self.describe_support(production, markup);
        markup.prose(&reasons::prose(self.reasons, self.metagrammar, production));
    }

    fn describe_support(&self, production: &Production, markup: &mut Markup) {
        let Some(sentence) = self.needs.sentence(production.site) else { return };
        let supports = self.needs.of(production.site);
        markup.prose(&format!("{sentence}."));
        let lines =
            supports.iter().filter(|it| supports.len() > 1 || it.rare.is_some()).take(MAX_LISTED).map(|it| {
                let instance = reasons::instance(self.metagrammar, production, &it.instance, it.element);
                let Some(rare) = &it.rare else { return format!("- {instance}: {}", grouped(it.count)) };
                let examples: Vec<_> = rare.examples.iter().take(SAMPLES).map(summary::example).collect();
                let more = if rare.examples.len() > SAMPLES { ", …" } else { "" };
                format!(
                    "- {instance}: **kept for only {}**, {}{more}",
                    grouped(rare.count),
                    literal(&examples.join(", "))
                )
            });
        markup.prose(&lines.collect::<Vec<_>>().join("\n"));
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
        self.samples(first_rule.nonterminal, &by_site[&first.site][0].indices, markup);
    }

    fn samples(&self, nonterminal: NonterminalId, indices: &[i64], markup: &mut Markup) {
        let rules = self.answer.grammar.rules();
        let is_meant =
            |rule: &grammar::Rule| rule.nonterminal() == Some(nonterminal) && rule.indices == indices;
        let Some(position) = rules.iter().position(is_meant) else { return };
        let samples = Sampler::plain(&self.answer.grammar, SEED).distinct(position, SAMPLES);
        let shown: Vec<_> =
            samples.iter().map(|it| code(&grammar::quoted(&shortened(it, MAX_PIECE_CHARACTERS)))).collect();
        if !shown.is_empty() {
            let of = if indices.is_empty() {
                String::new()
            } else {
                format!(" of {}", code(&rules[position].shown_name()))
            };
            markup.prose(&format!("Samples{of}: {}", shown.join(", ")));
        }
    }

    /// What a copy emits.
    pub(super) fn describe_copy(&self, copy: Symbol, markup: &mut Markup) {
        let Symbol::Nonterminal(alias) = copy else { return };
        let name = self.metagrammar.program().instance_name(self.metagrammar.name(copy), &[]);
        let is_own =
            |emit: &&String| emit.strip_prefix(&name).is_some_and(|rest| rest.starts_with([':', '{']));
        let emits = listed(self.answer.emits.iter().filter(is_own).cloned());
        if !emits.is_empty() {
            markup.prose(&format!("{} emits {emits}.", self.subject));
        }
        let first = self.answer.grammar.rules().iter().find(|rule| rule.nonterminal() == Some(alias));
        first.into_iter().for_each(|rule| self.samples(alias, &rule.indices, markup));
    }

    pub(super) fn describe_variable(&self, variable: VariableId, markup: &mut Markup) {
        let values: Vec<_> =
            self.answer.assignments.iter().filter(|it| it.variable == variable && it.reached).collect();
        if !values.is_empty() {
            let name = &self.metagrammar.name(Symbol::Variable(variable)).text;
            let value = shortened(&value_label(self.metagrammar, variable, &values), MAX_PIECE_CHARACTERS);
            markup.prose(&format!("{} has {}.", self.subject, code(&format!("{name} {value}"))));
        }
    }

    fn written(&self, production: &Production) -> String {
        let span = self.metagrammar.span(production.site);
        let node = self.metagrammar.declaration(&span);
        shortened(&node.as_ref().map(one_line).unwrap_or_default(), MAX_PIECE_CHARACTERS)
    }
}
