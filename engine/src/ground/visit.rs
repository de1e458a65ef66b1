//! Walks the expressions of a program.

use crate::model::{
    Binder, Body, BoolExpr, Comprehension, Construct, IntExpr, LabelId, NonterminalId, Parameter, Program,
    Range, Reference, Site, Statement, StatementKind, Terms, TextPart, VariableId,
};

/// Something that a walk meets.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Part<'a> {
    Nat,
    Variable(VariableId),
    Label(&'a Reference<LabelId>),
    /// In a production, a count, `text(…)` or `start`.
    Nonterminal(&'a Reference<NonterminalId>),
    /// A use of a `let`. Only a walk of the whole program meets what it holds.
    Let(&'a Reference<VariableId>),
    /// The existential of an instance of a rule or a copy.
    Owned(&'a Reference<VariableId>),
}

impl<'a> Part<'a> {
    /// The indices of a reference.
    pub(crate) fn indices(self) -> &'a [IntExpr] {
        match self {
            Part::Label(it) => &it.indices,
            Part::Nonterminal(it) => &it.indices,
            Part::Let(it) | Part::Owned(it) => &it.indices,
            Part::Nat | Part::Variable(_) => &[],
        }
    }

    /// Where it stands, if it is a reference.
    pub(super) fn site(self) -> Option<Site> {
        match self {
            Part::Label(it) => Some(it.site),
            Part::Nonterminal(it) => Some(it.site),
            Part::Let(it) | Part::Owned(it) => Some(it.site),
            Part::Nat | Part::Variable(_) => None,
        }
    }
}

type Visitor<'v, 'a> = &'v mut dyn FnMut(Part<'a>);

pub(crate) fn uses_nat(program: &Program) -> bool {
    let mut found = false;
    visit_program(program, &mut |part| found |= matches!(part, Part::Nat));
    found
}

/// Meets everything but the labels where they are declared.
pub(crate) fn visit_program<'a>(program: &'a Program, visit: Visitor<'_, 'a>) {
    let of_copies = program.copies.iter().flat_map(|copy| &copy.parameters);
    program.existentials.iter().chain(of_copies).for_each(|binder| visit_binder(binder, visit));
    for rule in &program.rules {
        visit_parameters(&rule.parameters, visit);
        rule.existentials.iter().for_each(|binder| visit_binder(binder, visit));
        for production in &rule.productions {
            production.comprehension.iter().for_each(|clause| visit_clause(clause, visit));
            production.guard.iter().for_each(|guard| visit_condition(&guard.condition, visit));
            visit_terms(&production.terms, visit);
        }
    }
    program.constructs.values().for_each(|construct| visit_construct(construct, visit));
    for case in program.lets.values().flatten() {
        visit_parameters(&case.parameters, visit);
        visit_body(&case.body, visit);
    }
    program.statements.iter().for_each(|statement| visit_statement(statement, visit));
    program.start.iter().for_each(|start| visit_nonterminal(start, visit));
}

fn visit_parameters<'a>(parameters: &'a [Parameter], visit: Visitor<'_, 'a>) {
    for parameter in parameters {
        if let Parameter::Variable(binder) = parameter {
            visit_binder(binder, visit);
        }
    }
}

fn visit_clause<'a>(clause: &'a Comprehension, visit: Visitor<'_, 'a>) {
    [&clause.from, &clause.to].into_iter().for_each(|end| visit_integer(end, visit));
}

fn visit_terms<'a>(terms: &'a Terms, visit: Visitor<'_, 'a>) {
    terms.iter().for_each(|term| term.for_each_reference(&mut |it| visit_nonterminal(it, visit)));
}

fn visit_construct<'a>(construct: &'a Construct, visit: Visitor<'_, 'a>) {
    match construct {
        Construct::Class(_, codes) => codes.iter().for_each(|code| visit_integer(code, visit)),
        Construct::Counted { terms, fewest, most } => {
            [fewest, most].into_iter().for_each(|count| visit_integer(count, visit));
            visit_terms(terms, visit);
        }
        Construct::Each { terms, clause, joiner } => {
            visit_clause(clause, visit);
            [terms, joiner].into_iter().for_each(|terms| visit_terms(terms, visit));
        }
        Construct::Marked(_, terms) => visit_terms(terms, visit),
    }
}

fn visit_body<'a>(body: &'a Body, visit: Visitor<'_, 'a>) {
    match body {
        Body::Integer(value) | Body::Character(value) => visit_integer(value, visit),
        Body::Condition(condition) => visit_condition(condition, visit),
        Body::Text(parts) => visit_text(parts, visit),
    }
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
            TextPart::Integer(value) | TextPart::Character(value) | TextPart::Member(value, _) => {
                visit_integer(value, visit)
            }
            TextPart::Let(reference) => visit_named(Part::Let(reference), reference, visit),
            TextPart::Boolean(value) => visit_condition(value, visit),
            TextPart::Spelling(reference) => visit_nonterminal(reference, visit),
            TextPart::Phrase(parts, comprehension, condition) => {
                comprehension.iter().for_each(|clause| visit_clause(clause, visit));
                visit_text(parts, visit);
                visit_condition(condition, visit);
            }
        }
    }
}

pub(crate) fn visit_condition<'a>(expression: &'a BoolExpr, visit: Visitor<'_, 'a>) {
    match expression {
        BoolExpr::Constant(_) => {}
        BoolExpr::Label(reference) => visit_named(Part::Label(reference), reference, visit),
        BoolExpr::Let(reference) => visit_named(Part::Let(reference), reference, visit),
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
        IntExpr::LastNat => visit(Part::Nat),
        IntExpr::Let(reference) => visit_named(Part::Let(reference), reference, visit),
        IntExpr::Owned(reference) => visit_named(Part::Owned(reference), reference, visit),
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

fn visit_nonterminal<'a>(reference: &'a Reference<NonterminalId>, visit: Visitor<'_, 'a>) {
    visit_named(Part::Nonterminal(reference), reference, visit);
}

fn visit_named<'a, Id>(part: Part<'a>, reference: &'a Reference<Id>, visit: Visitor<'_, 'a>) {
    visit(part);
    reference.indices.iter().for_each(|index| visit_integer(index, visit));
}

fn visit_binder<'a>(binder: &'a Binder, visit: Visitor<'_, 'a>) {
    match &binder.range {
        Range::Nat => visit(Part::Nat),
        Range::Characters(_) => {}
        Range::Between(low, high) => [low, high].into_iter().for_each(|end| visit_integer(end, visit)),
    }
}
