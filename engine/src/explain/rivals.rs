//! The other grammars that fit as well as the answer, and the question that decides between them.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::contest::Contest;
use super::question::Survey;
use super::{Explainer, if_feasible, solution_of};
use crate::grammar::{excerpt, listed};
use crate::induce::answer::read;
use crate::induce::evidence::Evidence;
use crate::induce::stage::Space;
use crate::induce::verify::Verifier;
use crate::parse::Reading;
use crate::solve::{cheapest, with_z3};
use crate::{Answer, Budget, Error, Stats};

/// A question is chosen to split this many rivals. Only if no text separates them are further ones sought.
const BATCH: usize = 11;
const MAX_RIVALS: usize = 4 * BATCH;

/// Rivals that were found in time are worth a question, even if that takes a little longer.
const GRACE: Duration = Duration::from_secs(1);

/// A difference names no more than this on each side.
const MAX_NAMED: usize = 3;

/// What else fits the examples.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rivals {
    /// The rivals, those that share the most with the answer first.
    pub found: Vec<Rival>,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// What to ask next. Its absence does not prove that the rivals accept the same texts as the answer.
    pub question: Option<Question>,
    /// How many texts were tried in search of the question.
    pub texts_tried: usize,
}

/// A solution of the answer's rank from which no `?` productions can be dropped without harm, and whose induced
/// grammar differs from the answer's by more than the numbering of instances.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rival {
    /// The solution.
    pub answer: Answer,
    /// How it differs, as in "MonthFirst instead of DayFirst".
    pub difference: String,
}

/// A short text that the answer and a rival disagree on. Either verdict on it rules one of them out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// The text.
    pub text: String,
    /// Whether the answer accepts it.
    pub accepted: bool,
    /// The position in [`Rivals::found`] of the first rival that disagrees.
    pub rival: usize,
}

pub(super) fn find(explainer: &Explainer, answer: &Answer, budget: &Budget) -> Result<Rivals, Error> {
    let mut rivals = Rivals::default();
    if_feasible(gather(explainer, answer, budget, &mut rivals))?;
    Ok(rivals)
}

fn gather(explainer: &Explainer, answer: &Answer, budget: &Budget, rivals: &mut Rivals) -> Result<(), Error> {
    let Explainer { program, examples, .. } = *explainer;
    let mut space = Space::new(program, explainer.bound(), budget)?;
    let solution = solution_of(answer, &mut space.ground)?;
    let mut evidence = Evidence::new(&mut space.ground, Reading::Strict, &space.requirements, budget)?;
    let demand = |example| evidence.demand(example, &mut space.ground.formula, budget, &mut Stats::default());
    let demands: Vec<_> = examples.iter().map(demand).collect::<Result<_, _>>()?;
    drop(evidence);
    let symmetries = space.symmetries(program, budget)?;
    let mut problem = space.problem(&demands, budget)?;
    // The symmetries may name variables that the problem does not use.
    space.places.iter().for_each(|&place| _ = problem.formula.variable(place));

    with_z3(budget, &mut 0, |session| {
        let mut solver = cheapest(session, &problem)?
            .ok_or_else(|| Error::Internal("the answer to explain does not fit these examples".to_owned()))?;
        let sorted = symmetries.sorted(&problem, &mut solver.formula);
        let mut contest = Contest::new(program, &space, solver, sorted, &solution)?;
        contest.rule_out(&problem.one_sided_variables())?;
        let mut next = |earlier: &[Rival]| {
            let Some(solution) = contest.next_rival()? else { return Ok(None) };
            let rival = read(program, &space, solution, budget)?;
            Verifier::default().verify(&rival.grammar, examples, budget)?;
            Ok(Some(Rival { difference: difference(answer, &rival, earlier), answer: rival }))
        };
        let mut ended = false;
        while !ended && rivals.question.is_none() && rivals.found.len() < MAX_RIVALS {
            let first = rivals.found.len();
            while !ended && rivals.found.len() < first + BATCH {
                match if_feasible(next(&rivals.found))? {
                    Some(Some(rival)) => rivals.found.push(rival),
                    finished => (ended, rivals.complete) = (true, finished.is_some()),
                }
            }
            let grammars: Vec<_> = rivals.found[first..].iter().map(|rival| &rival.answer.grammar).collect();
            if !grammars.is_empty() {
                let grace = budget.extended_by(GRACE);
                let (question, tried) = Survey::new(&answer.grammar, &grammars, &grace).ask(examples)?;
                rivals.question = question.map(|it| Question { rival: first + it.rival, ..it });
                rivals.texts_tried += tried;
            }
        }
        Ok(())
    })
}

/// In the simplest terms that tell the rival from the answer and from the `earlier` rivals.
fn difference(answer: &Answer, rival: &Answer, earlier: &[Rival]) -> String {
    let plain_labels = |it: &Answer| it.labels.iter().filter(|label| !label.contains('{')).cloned().collect();
    let labels = |it: &Answer| it.labels.clone();
    let emits = |it: &Answer| it.emits.iter().map(|emit| excerpt(emit)).collect();
    let variables =
        |it: &Answer| it.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let productions = |Answer { grammar, .. }: &Answer| {
        let start = format!("start {}", grammar.rules()[grammar.start()].instance_name());
        let rules = grammar.rules().iter().flat_map(|rule| rule.productions.iter().map(move |it| (rule, it)));
        rules
            .map(|(rule, terms)| format!("{} -> {}", rule.instance_name(), grammar.write_sequence(terms)))
            .chain([start])
            .collect()
    };
    let aspects: [fn(&Answer) -> Vec<String>; 5] = [plain_labels, variables, emits, labels, productions];
    let sides = aspects.map(|aspect| {
        let (own, other) = (aspect(answer), aspect(rival));
        (only_in(&other, &own), only_in(&own, &other))
    });
    // An exchange says more than a gain or a loss alone.
    let exchanges = sides
        .iter()
        .filter_map(|(gained, lost)| Some(format!("{} instead of {}", gained.as_ref()?, lost.as_ref()?)));
    let gains = sides.iter().filter_map(|(gained, _)| Some(format!("with {}", gained.as_ref()?)));
    let losses = sides.iter().filter_map(|(_, lost)| Some(format!("without {}", lost.as_ref()?)));
    let wordings: Vec<String> = exchanges.chain(gains).chain(losses).collect();
    let new = wordings.iter().find(|wording| earlier.iter().all(|it| it.difference != **wording));
    new.or(wordings.first()).cloned().unwrap_or_else(|| "other rules without productions".to_owned())
}

fn only_in(these: &[String], those: &[String]) -> Option<String> {
    let those: FxHashSet<&String> = those.iter().collect();
    let mut only: Vec<String> = these.iter().filter(|it| !those.contains(it)).cloned().collect();
    if only.len() > MAX_NAMED {
        let more = only.split_off(MAX_NAMED - 1).len();
        only.push(format!("{more} more"));
    }
    (!only.is_empty()).then(|| listed(&only, "and"))
}
