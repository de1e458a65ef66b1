//! Walks the expressions of a program.

use crate::model::{
    Binder, BoolExpr, IntExpr, LabelId, NonterminalId, Parameter, Program, Range, Reference, Statement,
    StatementKind, TextPart, VariableId,
};

/// Something that a walk meets.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Part<'a> {
    Nat,
    Variable(VariableId),
    Label(&'a Reference<LabelId>),
    /// In a production, a count, `text(…)` or `start`.
    Nonterminal(&'a Reference<NonterminalId>),
}

type Visitor<'v, 'a> = &'v mut dyn FnMut(Part<'a>);

pub(crate) fn uses_nat(program: &Program) -> bool {
    let mut found = false;
    visit_program(program, &mut |part| found |= matches!(part, Part::Nat));
    found
}

/// Meets everything but the labels where they are declared.
pub(crate) fn visit_program<'a>(program: &'a Program, visit: Visitor<'_, 'a>) {
    program.existentials.iter().for_each(|binder| visit_binder(binder, visit));
    for rule in &program.rules {
        for parameter in &rule.parameters {
            if let Parameter::Variable(binder) = parameter {
                visit_binder(binder, visit);
            }
        }
        rule.existentials.iter().for_each(|binder| visit_binder(binder, visit));
        for production in &rule.productions {
            if let Some(comprehension) = &production.comprehension {
                visit_integer(&comprehension.from, visit);
                visit_integer(&comprehension.to, visit);
            }
            production.guard.iter().for_each(|guard| visit_condition(&guard.condition, visit));
            for term in &production.terms {
                term.for_each_reference(&mut |reference| visit_nonterminal(reference, visit));
            }
        }
    }
    program.statements.iter().for_each(|statement| visit_statement(statement, visit));
    program.start.iter().for_each(|start| visit_nonterminal(start, visit));
}

pub(crate) fn visit_statement<'a>(statement: &'a Statement, visit: Visitor<'_, 'a>) {
    statement.foralls.iter().for_each(|binder| visit_binder(binder, visit));
    match &statement.kind {
        StatementKind::Constraint(condition) => visit_condition(condition, visit),
        StatementKind::Prefer(_, value) => visit_integer(value, visit),
        StatementKind::Emit(parts, condition) => {
            visit_text(parts, visit);
            visit_condition(condition, visit);
        }
    }
}

fn visit_text<'a>(parts: &'a [TextPart], visit: Visitor<'_, 'a>) {
    for part in parts {
        match part {
            TextPart::Literal(_) => {}
            TextPart::Integer(value) => visit_integer(value, visit),
            TextPart::Boolean(value) => visit_condition(value, visit),
            TextPart::Spelling(reference) => visit_nonterminal(reference, visit),
            TextPart::Phrase(parts, comprehension, condition) => {
                let ends = comprehension.iter().flat_map(|it| [&it.from, &it.to]);
                ends.for_each(|end| visit_integer(end, visit));
                visit_text(parts, visit);
                visit_condition(condition, visit);
            }
        }
    }
}

pub(crate) fn visit_condition<'a>(expression: &'a BoolExpr, visit: Visitor<'_, 'a>) {
    match expression {
        BoolExpr::Constant(_) => {}
        BoolExpr::Label(reference) => {
            visit(Part::Label(reference));
            reference.indices.iter().for_each(|index| visit_integer(index, visit));
        }
        BoolExpr::Not(operand) => visit_condition(operand, visit),
        BoolExpr::And(operands) | BoolExpr::Or(operands) => {
            operands.iter().for_each(|it| visit_condition(it, visit))
        }
        BoolExpr::Xor(left, right) => [left, right].into_iter().for_each(|it| visit_condition(it, visit)),
        BoolExpr::Compare(left, _, right) => {
            [left, right].into_iter().for_each(|it| visit_integer(it, visit))
        }
        BoolExpr::All(binder, body) | BoolExpr::Any(binder, body) => {
            visit_binder(binder, visit);
            visit_condition(body, visit);
        }
    }
}

pub(super) fn visit_integer<'a>(expression: &'a IntExpr, visit: Visitor<'_, 'a>) {
    match expression {
        IntExpr::Constant(_) => {}
        IntExpr::Variable(variable) => visit(Part::Variable(*variable)),
        IntExpr::Productions(reference) => visit_nonterminal(reference, visit),
        IntExpr::Count(binder, body) => {
            visit_binder(binder, visit);
            visit_condition(body, visit);
        }
        IntExpr::Indicator(condition) => visit_condition(condition, visit),
        IntExpr::Sum(operands) => operands.iter().for_each(|it| visit_integer(it, visit)),
        IntExpr::Negate(operand) => visit_integer(operand, visit),
        IntExpr::Product(left, right) => [left, right].into_iter().for_each(|it| visit_integer(it, visit)),
    }
}

/// The variables in some indices, without repeats.
pub(super) fn variables_in<'a>(indices: impl IntoIterator<Item = &'a IntExpr>) -> Vec<VariableId> {
    let mut variables = Vec::new();
    for index in indices {
        visit_integer(index, &mut |part| match part {
            Part::Variable(variable) if !variables.contains(&variable) => variables.push(variable),
            _ => {}
        });
    }
    variables
}

fn visit_nonterminal<'a>(reference: &'a Reference<NonterminalId>, visit: Visitor<'_, 'a>) {
    visit(Part::Nonterminal(reference));
    reference.indices.iter().for_each(|index| visit_integer(index, visit));
}

fn visit_binder<'a>(binder: &'a Binder, visit: Visitor<'_, 'a>) {
    match &binder.range {
        Range::Nat => visit(Part::Nat),
        Range::Between(low, high) => [low, high].into_iter().for_each(|end| visit_integer(end, visit)),
    }
}
