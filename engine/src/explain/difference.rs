//! Says how two answers differ, by what a person can see of them.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{excerpt, listed};
use crate::ground::{Part, visit_program};
use crate::model::{Program, StatementKind, VariableId};
use crate::{Answer, Assignment};

/// A difference names no more than this on each side.
const MAX_NAMED: usize = 3;

/// Compares other answers with one.
pub(super) struct Contrast<'a> {
    program: &'a Program,
    answer: &'a Answer,
    visible: OnceCell<FxHashSet<VariableId>>,
}

/// The variables that a rule or an emit uses. An existential that only constraints and preferences mention is
/// the author's bookkeeping, and means nothing to someone with data.
pub(super) fn visible_variables(program: &Program) -> FxHashSet<VariableId> {
    let mut shown = program.clone();
    shown.statements.retain(|statement| matches!(statement.kind, StatementKind::Emit(..)));
    // A `let` counts only once something that counts uses it.
    let mut unused = std::mem::take(&mut shown.lets);
    loop {
        let mut visible = FxHashSet::default();
        visit_program(&shown, &mut |part| match part {
            Part::Variable(variable) => _ = visible.insert(variable),
            Part::Let(reference) | Part::Owned(reference) => _ = visible.insert(reference.target),
            _ => {}
        });
        let used: Vec<_> = visible.iter().filter_map(|name| unused.remove_entry(name)).collect();
        if used.is_empty() {
            return visible;
        }
        shown.lets.extend(used);
    }
}

impl<'a> Contrast<'a> {
    pub(super) fn new(program: &'a Program, answer: &'a Answer) -> Contrast<'a> {
        Contrast { program, answer, visible: OnceCell::new() }
    }

    /// How `other` differs, in the simplest terms that are not `taken` by another. Moved existentials are
    /// always named.
    pub(super) fn with(&self, other: &Answer, taken: &[&str]) -> String {
        let plain_labels =
            |it: &Answer| it.shown_labels.iter().filter(|label| !label.contains('{')).cloned().collect();
        let emits = |it: &Answer| it.emits.iter().map(|emit| excerpt(emit)).collect();
        let labels = |it: &Answer| it.shown_labels.clone();
        let moved = self.moved_existentials(other);
        let aspects: [fn(&Answer) -> Vec<String>; 4] = [plain_labels, emits, labels, productions];
        // Productions would only repeat, at length, what the existentials say.
        let aspects = &aspects[..aspects.len() - usize::from(moved.is_some())];
        let sides: Vec<_> = aspects
            .iter()
            .map(|aspect| {
                let (own, others) = (aspect(self.answer), aspect(other));
                (only_in(&others, &own), only_in(&own, &others))
            })
            .collect();
        // An exchange says more than a gain or a loss alone.
        let exchanges = sides
            .iter()
            .filter_map(|(gained, lost)| Some(format!("{} instead of {}", gained.as_ref()?, lost.as_ref()?)));
        let gains = sides.iter().filter_map(|(gained, _)| Some(format!("with {}", gained.as_ref()?)));
        let losses = sides.iter().filter_map(|(_, lost)| Some(format!("without {}", lost.as_ref()?)));
        let in_full = |wording: String| match &moved {
            Some(moved) => format!("{wording}, and {moved}"),
            None => wording,
        };
        let wordings: Vec<String> = exchanges.chain(gains).chain(losses).map(in_full).collect();
        let new = wordings.iter().find(|wording| !taken.contains(&&wording[..]));
        let wording = new.or(wordings.first()).cloned().or(moved);
        wording.unwrap_or_else(|| "other rules without productions".to_owned())
    }

    /// As in "width = 4 instead of 3".
    fn moved_existentials(&self, other: &Answer) -> Option<String> {
        let reached = |it: &&Assignment| it.reached;
        let own: FxHashMap<_, i64> = self
            .answer
            .assignments
            .iter()
            .filter(reached)
            .map(|it| ((it.variable, &it.indices), it.value))
            .collect();
        let moved = other.assignments.iter().filter(reached).filter_map(|it| {
            let before = own.get(&(it.variable, &it.indices)).filter(|&&before| before != it.value)?;
            let visible = self.visible.get_or_init(|| visible_variables(self.program));
            let [now, before] = [it.value, *before].map(|value| self.program.value_name(it.variable, value));
            visible
                .contains(&it.variable)
                .then(|| format!("{} = {now} instead of {before}", self.name_of(it)))
        });
        Some(few_of(moved.collect())).filter(|moved| !moved.is_empty())
    }

    /// As a statement would write it: `width`, or for a rule's own `Cell{3}::width`.
    fn name_of(&self, Assignment { variable, indices, .. }: &Assignment) -> String {
        let (program, name) = (self.program, &self.program.variables[variable.index()]);
        match program.rules.iter().find(|rule| rule.existentials.iter().any(|it| it.variable == *variable)) {
            Some(rule) => {
                let owner = program.instance_name(&program.nonterminals[rule.nonterminal.index()], indices);
                format!("{owner}::{}", name.text)
            }
            None => program.instance_name(name, indices),
        }
    }
}

fn productions(Answer { grammar, .. }: &Answer) -> Vec<String> {
    let start = format!("start {}", grammar.rules()[grammar.start()].shown_name());
    let rules = grammar.rules().iter().flat_map(|rule| rule.productions.iter().map(move |it| (rule, it)));
    rules
        .map(|(rule, terms)| format!("{} -> {}", rule.shown_name(), grammar.write_sequence(terms)))
        .chain([start])
        .collect()
}

fn only_in(these: &[String], those: &[String]) -> Option<String> {
    let those: FxHashSet<&String> = those.iter().collect();
    let only: Vec<String> = these.iter().filter(|it| !those.contains(it)).cloned().collect();
    (!only.is_empty()).then(|| few_of(only))
}

/// `A, B and 5 more`
pub(super) fn few_of(mut names: Vec<String>) -> String {
    if names.len() > MAX_NAMED {
        let more = names.split_off(MAX_NAMED - 1).len();
        names.push(format!("{more} more"));
    }
    if names.is_empty() { String::new() } else { listed(&names, "and") }
}
