//! Removes the global variables that `symbolic` declares, as the prototype does.
//!
//! They are no existentials. A rule that has one in an index takes it as a further parameter, and each production
//! that names the rule is there once for every value, free to choose.

use rustc_hash::FxHashMap;

use super::Fault;
use super::scope::{Scope, Symbolic};
use super::tree::{
    Binder, Candidate, Condition, Declaration, Kind, Mention, Name, Number, Problem, Reference, Rule, Term,
};

/// Gives the scope of the whole file, which still knows them for the ends of ranges.
pub(super) fn remove(problem: &mut Problem) -> Result<Scope, Fault> {
    let mut scope = Scope::default();
    let mut symbolics: Vec<Symbolic> = Vec::new();
    for Declaration { kind, place, .. } in &problem.declarations {
        if let Kind::Symbolic(Binder { variable, first, last }) = kind {
            let value = |number| scope.number(number, None).map_err(|stuck| stuck.at(*place));
            symbolics.push((variable.clone(), [value(first)?, value(last)?.saturating_add(1)]));
        }
    }
    let mut gains: FxHashMap<Name, Vec<&Symbolic>> = FxHashMap::default();
    for rule in problem.rules() {
        for mention in rule.references().flat_map(|it| &it.indices).flat_map(Number::mentions) {
            let Mention::Variable(name) = mention else { continue };
            if let Some(symbolic) = symbolics.iter().find(|(known, _)| known == name) {
                let gained = gains.entry(rule.name.clone()).or_default();
                gained.extend(Some(symbolic).filter(|it| !gained.contains(it)));
            }
        }
    }
    if gains.contains_key(&problem.start.0) {
        wrap_start(problem);
    }
    for declaration in &mut problem.declarations {
        let Kind::Rule(rule) = &mut declaration.kind else { continue };
        let gained = gains.get(&rule.name).into_iter().flatten();
        rule.parameters.extend(gained.map(|(name, ends)| binder(name.clone(), *ends)));
        for Candidate { binders, term, .. } in &mut rule.candidates {
            pass_on(term, &gains, binders);
        }
    }
    scope.symbolics = symbolics.into();
    Ok(scope)
}

fn binder(variable: Name, [first, after]: [i64; 2]) -> Binder {
    Binder { variable, first: Number::Constant(first).into(), last: Number::Constant(after).plus(-1).into() }
}

/// The start takes no index, so a rule above it makes the choice. The prototype's has the same name.
fn wrap_start(problem: &mut Problem) {
    let name: Name = "TrueStart".into();
    let term = Term::Rule(Reference {
        name: std::mem::replace(&mut problem.start.0, name.clone()),
        indices: Vec::new(),
    });
    let candidate = Candidate { binders: Vec::new(), guard: Condition::Constant(true), term, label: None };
    let kind = Kind::Rule(Rule { name, parameters: Vec::new(), candidates: vec![candidate] });
    problem.declarations.push(Declaration {
        place: problem.start.1,
        comments: Vec::new(),
        after_blank_line: true,
        kind,
    });
}

/// Within one production, all mentions of a rule get the same values.
fn pass_on(term: &mut Term, gains: &FxHashMap<Name, Vec<&Symbolic>>, binders: &mut Vec<Binder>) {
    match term {
        Term::Text(_) | Term::Range(..) => {}
        Term::Repeat(inner) => pass_on(inner, gains, binders),
        Term::Sequence(terms) | Term::Choice(terms) => {
            terms.iter_mut().for_each(|it| pass_on(it, gains, binders))
        }
        Term::Rule(Reference { name: rule, indices }) => {
            for (symbolic, ends) in gains.get(rule).into_iter().flatten() {
                // No name of the prototype starts with an underscore.
                let variable: Name = format!("_{symbolic}_of_{rule}").into();
                if binders.iter().all(|it| it.variable != variable) {
                    binders.push(binder(variable.clone(), *ends));
                }
                indices.push(Number::Variable(variable));
            }
        }
    }
}
