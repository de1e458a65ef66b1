//! Reads a solution as an answer.

use super::ranking::Ranks;
use super::space::Space;
use crate::grammar::{Extract, Speller, distinct_instances};
use crate::ground::{Existential, Induced, Production, emits};
use crate::model::{Audience, Name, Program};
use crate::solve::Solution;
use crate::{Answer, Assignment, Budget, Error, Inclusion};

/// The outliers are left to the caller.
pub(super) fn read(
    program: &Program,
    space: &Space,
    solution: Solution,
    ranks: Ranks,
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
    let names = distinct_instances(program, &program.variables, &globals);
    let values_shown = assignments.iter().map(|it| program.value_name(it.variable, it.value));
    let shown_variables =
        shown(program, &program.variables, &globals, &names).into_iter().zip(values_shown).collect();
    let variables = names.into_iter().zip(numbers.clone()).collect();

    let borne =
        ground.productions.iter().zip(&induced).filter_map(|(it, &kept)| it.label.as_ref().filter(|_| kept));
    let borne: Vec<_> = borne.map(|(label, indices)| (label.index(), &indices[..])).collect();
    let mut labels = distinct_instances(program, &program.labels, &borne);
    let mut shown_labels = shown(program, &program.labels, &borne, &labels);
    for labels in [&mut labels, &mut shown_labels] {
        labels.sort_unstable();
        labels.dedup();
    }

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
        rank: ranks.iter().find(|&&(priority, _)| priority == 0).map_or(0, |&(_, sum)| sum),
        variables,
        shown_variables,
        labels,
        shown_labels,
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
        ranks,
        outliers: Vec::new(),
    })
}

/// The `distinct` names of some `instances` of `names`, with members and characters in place of their numbers.
fn shown(
    program: &Program,
    names: &[Name],
    instances: &[(usize, &[i64])],
    distinct: &[String],
) -> Vec<String> {
    let shown = |(&(name, indices), distinct): (&(usize, &[i64]), &String)| {
        let name = &names[name];
        let [for_people, for_programs] =
            [Audience::People, Audience::Programs].map(|it| program.qualified(name, &name.text, indices, it));
        if for_people == for_programs { distinct.clone() } else { for_people }
    };
    instances.iter().zip(distinct).map(shown).collect()
}
