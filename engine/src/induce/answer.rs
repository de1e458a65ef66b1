//! Reads a solution as an answer.

use super::stage::Space;
use crate::grammar::{Extract, Speller, distinct_instances};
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
        indices: existential.indices.clone(),
        value: values.integer(&ground.formula, &existential.value),
        reached: existential.instance.is_none_or(|instance| reached[instance]),
    };
    let assignments: Vec<Assignment> = ground.existentials.iter().map(assignment).collect();
    let numbers: Vec<i64> = assignments.iter().map(|it| it.value).collect();
    let globals = ground.existentials.iter().take_while(|it| it.instance.is_none());
    let globals: Vec<_> = globals.map(|it| (it.variable.index(), &it.indices[..])).collect();
    let variables =
        distinct_instances(program, &program.variables, &globals).into_iter().zip(numbers.clone()).collect();

    let borne =
        ground.productions.iter().zip(&induced).filter_map(|(it, &kept)| it.label.as_ref().filter(|_| kept));
    let borne: Vec<_> = borne.map(|(label, indices)| (label.index(), &indices[..])).collect();
    let mut labels = distinct_instances(program, &program.labels, &borne);
    labels.sort_unstable();
    labels.dedup();

    let inclusion = |production: &Production| Inclusion {
        site: production.site,
        indices: ground.instances[production.instance].indices.clone(),
        element: production.element,
        reached: reached[production.instance],
    };
    let speller = Speller::new(&grammar);
    let spell = &|rule, length| speller.spell(rule).take(length).collect();
    let emits = emits(
        program,
        ground,
        &Induced { instances: &reached, productions: &induced, values: &numbers, spell },
        budget,
    )?;
    let is_written =
        |it: &&Production| !program.nonterminals[ground.instances[it.instance].nonterminal.index()].synthetic;
    Ok(Answer {
        optimal: solution.optimal,
        rank: ground.preferences.iter().map(|it| values.integer(&ground.formula, &it.body)).sum(),
        variables,
        labels,
        emits,
        grammar,
        included: ground
            .productions
            .iter()
            .filter(|it| is_included(it))
            .filter(is_written)
            .map(inclusion)
            .collect(),
        assignments,
        ranks: Vec::new(),
        outliers: Vec::new(),
    })
}
