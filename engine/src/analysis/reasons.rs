//! Puts a conflict into a grammar author's words.

use crate::grammar::listed;
use crate::ground::{Cause, Ground, Part, Stated, visit_statement};
use crate::logic::Lit;
use crate::model::{BoolExpr, Comparison, IntExpr, LabelId, Name, Program, Site, Statement, StatementKind};
use crate::{Code, Finding, Hint};

/// A message names no more things than this.
const MAX_NAMED: usize = 5;

/// A conflict that needs no constraint.
pub(super) fn of_facts(program: &Program, causes: &[Cause]) -> Option<Finding> {
    let (site, message) = match *causes.last()? {
        Cause::Range(variable) => {
            let name = &program.variables[variable.index()];
            (name.site, format!("the range of `{}` is empty, so it has no value to take", name.text))
        }
        Cause::Availability(site) => {
            (site, "this guard contradicts itself or the guards that it depends on".to_owned())
        }
        Cause::Start(site) => (site, "the start symbol has no instance with these indices".to_owned()),
        Cause::Definition => return None,
    };
    Some(Finding::new(Code::Unsatisfiable, site, message))
}

/// A minimal set of constraints, in source order. `failing_alone` is an instance that needs no other to fail.
pub(super) fn of_constraints(
    program: &Program,
    ground: &Ground,
    sites: &[Site],
    failing_alone: Option<&Stated<Lit>>,
) -> Option<Finding> {
    // The last one is the likeliest to have just been typed.
    let (&site, others) = sites.split_last()?;
    let statements: Vec<&Statement> =
        program.statements.iter().filter(|it| sites.contains(&it.site)).collect();
    let mut finding = Finding::new(Code::Unsatisfiable, site, String::new());
    if let Some((message, nearest)) =
        failing_alone.and_then(|it| impossible_count(program, ground, statements[0], it))
    {
        finding.message = message;
        finding.hint = nearest.map(Hint::NearestCount);
        return Some(finding);
    }
    let (claim, target) = match others.len() {
        0 => (
            format!("this constraint can never hold{}", at_values(program, statements[0], failing_alone)),
            "it",
        ),
        1 => ("this constraint contradicts another".to_owned(), "both"),
        count => (format!("this constraint contradicts {count} others together"), "them all"),
    };
    let (names, labels) = mentioned(program, &statements);
    finding.message = match &names[..] {
        [] => claim,
        _ => format!("{claim}: no choice of {} satisfies {target}", listed(&names, "and")),
    };
    finding.message.extend(labels.into_iter().filter_map(|label| peculiarity(program, label)).take(2));
    finding.related = others.iter().map(|&other| (other, "part of the same conflict".to_owned())).collect();
    Some(finding)
}

fn at_values(program: &Program, statement: &Statement, instance: Option<&Stated<Lit>>) -> String {
    let values = statement.foralls.iter().zip(instance.iter().flat_map(|it| &it.values));
    let each = values.filter_map(|(binder, value)| {
        let value = program.value_name(binder.variable, (*value)?);
        Some(format!("{} = {value}", program.variables[binder.variable.index()].text))
    });
    match &each.collect::<Vec<_>>()[..] {
        [] => String::new(),
        each => format!(" for {}", each.join(", ")),
    }
}

/// What the statements choose between, and their labels.
fn mentioned(program: &Program, statements: &[&Statement]) -> (Vec<String>, Vec<LabelId>) {
    let (mut names, mut labels) = (Vec::new(), Vec::new());
    let mention = |name: &Name| format!("`{}`", program.instance_name(name, &[]));
    for statement in statements {
        visit_statement(statement, &mut |part| {
            let name = match part {
                Part::Label(reference) => {
                    if !labels.contains(&reference.target) {
                        labels.push(reference.target);
                    }
                    mention(&program.labels[reference.target.index()])
                }
                Part::Nonterminal(it) => {
                    format!("the productions of {}", mention(&program.nonterminals[it.target.index()]))
                }
                Part::Variable(variable) if program.existentials.iter().any(|it| it.variable == variable) => {
                    mention(&program.variables[variable.index()])
                }
                Part::Let(it) if program.is_chosen(it.target) => {
                    mention(&program.variables[it.target.index()])
                }
                Part::Owned(it) => mention(&program.variables[it.target.index()]),
                Part::Variable(_) | Part::Nat | Part::Let(_) => return,
            };
            if !names.contains(&name) {
                names.push(name);
            }
        });
    }
    if names.len() > MAX_NAMED {
        let rest = names.split_off(MAX_NAMED - 1).len();
        names.push(format!("{rest} more"));
    }
    (names, labels)
}

/// Why a label is not a free choice, which the constraints alone do not show.
fn peculiarity(program: &Program, label: LabelId) -> Option<String> {
    let productions = program.rules.iter().flat_map(|rule| &rule.productions);
    let bearers: Vec<_> =
        productions.filter(|it| it.label.as_ref().is_some_and(|it| it.target == label)).collect();
    let name = program.labels.get(label.index()).filter(|name| !name.damaged)?;
    let why = match (bearers.iter().all(|it| it.guard.is_some()), bearers.iter().any(|it| it.optional)) {
        (true, true) => "needs its guard to hold",
        (true, false) => "is true exactly when its guard holds",
        (false, false) => "is on a mandatory production",
        (false, true) => return None,
    };
    Some(format!("; `{}` {why}", name.text))
}

/// For a constraint that compares a count with a constant out of its reach: why, and the nearest constant within it.
fn impossible_count(
    program: &Program,
    ground: &Ground,
    statement: &Statement,
    failing: &Stated<Lit>,
) -> Option<(String, Option<i64>)> {
    let StatementKind::Constraint(BoolExpr::Compare(left, comparison, right)) = &statement.kind else {
        return None;
    };
    let (reference, comparison, wanted) = match (&**left, &**right) {
        (IntExpr::Productions(reference), IntExpr::Constant(wanted)) => (reference, *comparison, *wanted),
        (IntExpr::Constant(wanted), IntExpr::Productions(reference)) => {
            (reference, mirrored(*comparison), *wanted)
        }
        _ => return None,
    };
    let index = |index: &IntExpr| match index {
        IntExpr::Constant(value) => Some(*value),
        IntExpr::Variable(variable) => {
            failing.values[statement.foralls.iter().position(|it| it.variable == *variable)?]
        }
        _ => None,
    };
    let indices: Vec<i64> = reference.indices.iter().map(index).collect::<Option<_>>()?;
    let name = program.instance_name(&program.nonterminals[reference.target.index()], &indices);
    let instance =
        ground.instances.iter().find(|it| it.nonterminal == reference.target && it.indices == indices);
    let productions = || instance.iter().flat_map(|it| &it.productions).map(|&it| &ground.productions[it]);
    let fewest = productions().filter(|it| it.included == it.exists).count() as i64;
    let most = productions().filter(|it| it.included != Lit::FALSE).count() as i64;
    let (phrase, strictness) = match comparison {
        Comparison::Equal => ("be", 0),
        Comparison::NotEqual => ("differ from", 0),
        Comparison::Less => ("be less than", 1),
        Comparison::LessOrEqual => ("be at most", 0),
        Comparison::Greater => ("be more than", 1),
        Comparison::GreaterOrEqual => ("be at least", 0),
    };
    let plural = |count| if count == 1 { "production" } else { "productions" };
    let wants_few = matches!(comparison, Comparison::Equal | Comparison::Less | Comparison::LessOrEqual);
    let (fact, nearest) = match instance {
        None => ("does not exist and counts 0".to_owned(), None),
        _ if comparison == Comparison::NotEqual && fewest == most => {
            (format!("always has {most} {}", plural(most)), None)
        }
        _ if wants_few && wanted < fewest + strictness => {
            let fact = match fewest {
                0 => "cannot have fewer than no productions".to_owned(),
                1 => "always has its mandatory production".to_owned(),
                _ => format!("always has its {fewest} mandatory productions"),
            };
            (fact, Some(fewest + strictness))
        }
        _ if wanted > most - strictness => {
            (format!("has only {most} {}", plural(most)), Some(most - strictness))
        }
        _ => return None,
    };
    Some((format!("{name} {fact}, so the count cannot {phrase} {wanted}"), nearest))
}

/// The comparison with its sides swapped.
fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        same => same,
    }
}
