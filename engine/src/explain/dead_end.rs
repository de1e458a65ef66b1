//! Where a long text fails at every bound, from the parsers that induction has already run on it.
//!
//! This does without the solver, so it heeds only those constraints that the parser does. In return it parses
//! nothing new, where `furthest` would read the text again with a grammar twice the size.

use super::Case;
use super::letters::Letters;
use crate::grammar::Rejection;
use crate::induce::evidence::is_short;
use crate::induce::memory::Memory;
use crate::logic::Lit;
use crate::{CharClass, Error, Example, Stats};

/// The place where the grammars of `bound` give up on a positive `example`, if those of higher bounds do too.
pub(super) fn dead_end(
    case: &Case,
    memory: &mut Memory,
    bound: u32,
    example: &Example,
) -> Result<Option<Rejection>, Error> {
    if !memory.uses_nat || is_short(example) {
        return Ok(None);
    }
    let (budget, stats) = (case.budget, &mut Stats::default());
    let (space, experience) = memory.stage(bound, budget)?.experienced(case.program, budget)?;
    let here = experience.evidence.demand(example, &mut space.ground.formula, budget, stats)?;
    if here.condition != Lit::FALSE {
        return Ok(None);
    }
    let proof = memory.proof(bound, budget)?;
    let anywhere = proof.demand(example, budget, stats)?;
    if anywhere.condition != Lit::FALSE || anywhere.reached != here.reached {
        return Ok(None);
    }

    let (read, rest) = example.text.split_at(here.reached);
    let variants = proof.ground.productions.iter().flat_map(|production| &production.variants);
    let letters = Letters::new(variants.flat_map(|variant| &variant.terms));
    let mut spans = Vec::new();
    for group in letters.groups() {
        let longer = Example::positive(&format!("{read}{}", group[0].0));
        if proof.demand(&longer, budget, stats)?.reached > read.len() {
            spans.extend(group);
        }
    }
    let could_end = proof.demand(&Example::positive(read), budget, stats)?.condition != Lit::FALSE;
    Ok(Some(Rejection::new(read.len(), rest.chars().next(), CharClass { negated: false, spans }, could_end)))
}
