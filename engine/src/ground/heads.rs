//! Finds rules by what their heads say exists.

use crate::model::{IntExpr, LabelId, NonterminalId, Parameter, Program, Rule};

pub(super) struct Heads<'a> {
    by_nonterminal: Vec<Vec<&'a Rule>>,
    by_label: Vec<Vec<&'a Rule>>,
}

impl<'a> Heads<'a> {
    pub(super) fn new(program: &'a Program) -> Heads<'a> {
        let mut by_nonterminal = vec![Vec::new(); program.nonterminals.len()];
        let mut by_label = vec![Vec::new(); program.labels.len()];
        for rule in &program.rules {
            by_nonterminal[rule.nonterminal.index()].push(rule);
            labels_of_each_instance(rule).for_each(|label| by_label[label.index()].push(rule));
        }
        Heads { by_nonterminal, by_label }
    }

    pub(super) fn of_nonterminal(&self, nonterminal: NonterminalId) -> &[&'a Rule] {
        &self.by_nonterminal[nonterminal.index()]
    }

    /// The rules whose every instance has a production that bears `label` with the instance's own indices.
    pub(super) fn of_label(&self, label: LabelId) -> &[&'a Rule] {
        &self.by_label[label.index()]
    }
}

fn labels_of_each_instance(rule: &Rule) -> impl Iterator<Item = LabelId> {
    let is_own = |(index, parameter): (&IntExpr, &Parameter)| match parameter {
        Parameter::Constant(value) => *index == IntExpr::Constant(*value),
        Parameter::Variable(binder) => *index == IntExpr::Variable(binder.variable),
    };
    let plain = rule.productions.iter().filter(|production| production.comprehension.is_none());
    let labels = plain.filter_map(|production| production.label.as_ref());
    let own = labels.filter(move |it| {
        it.indices.len() == rule.parameters.len() && it.indices.iter().zip(&rule.parameters).all(is_own)
    });
    own.map(|label| label.target)
}
