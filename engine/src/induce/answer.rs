//! Reads a solution as an answer.

use super::stage::Space;
use crate::grammar::{Extract, distinct_names, indexed_name};
use crate::ground::{Existential, Induced, Production, emits};
use crate::model::Program;
use crate::solve::Solution;
use crate::{Answer, Assignment, Budget, Error, Inclusion};

pub(crate) fn read(
    program: &Program,
    space: &Space,
    solution: Solution,
    budget: &Budget,
) -> Result<Answer, Error> {
    let (ground, values) = (&space.ground, space.values(&solution));
    let extract = Extract::new(program, ground, |variant| values.holds(variant.condition));
    let Some(Extract { grammar, reached }) = extract else {
        return Err(Error::Internal("the solution has no start instance".to_owned()));
    };
    let is_included = |production: &Production| values.holds(production.included);
    let induced: Vec<bool> =
        ground.productions.iter().map(|it| reached[it.instance] && is_included(it)).collect();

    let assignment = |existential: &Existential| Assignment {
        variable: existential.variable,
        indices: existential.instance.map(|it| ground.instances[it].indices.clone()).unwrap_or_default(),
        value: values.integer(&ground.formula, &existential.value),
        reached: existential.instance.is_none_or(|instance| reached[instance]),
    };
    let assignments: Vec<Assignment> = ground.existentials.iter().map(assignment).collect();
    let globals = &assignments[..program.existentials.len()];
    let names = distinct_names(&program.variables, globals.iter().map(|it| it.variable.index()), false);
    let variables = globals.iter().map(|it| (names[&it.variable.index()].clone(), it.value)).collect();

    let true_labels = || {
        ground.productions.iter().zip(&induced).filter_map(|(it, &kept)| it.label.as_ref().filter(|_| kept))
    };
    let names = distinct_names(&program.labels, true_labels().map(|(label, _)| label.index()), false);
    let mut labels: Vec<String> =
        true_labels().map(|(label, indices)| indexed_name(&names[&label.index()], indices)).collect();
    labels.sort_unstable();
    labels.dedup();

    let inclusion = |production: &Production| Inclusion {
        site: production.site,
        indices: ground.instances[production.instance].indices.clone(),
        element: production.element,
        reached: reached[production.instance],
    };
    let induced = Induced { grammar: &grammar, instances: &reached, productions: &induced };
    Ok(Answer {
        optimal: solution.optimal,
        rank: ground.preferences.iter().map(|it| values.integer(&ground.formula, &it.body)).sum(),
        variables,
        labels,
        emits: emits(program, ground, &induced, globals.iter().map(|it| (it.variable, it.value)), budget)?,
        grammar,
        included: ground.productions.iter().filter(|it| is_included(it)).map(inclusion).collect(),
        assignments,
        ranks: Vec::new(),
        outliers: Vec::new(),
    })
}
