//! Makes a plain grammar out of the productions that a solution includes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Grammar, Rule};
use crate::ground::{Ground, Horizon, Variant, uses_nat};
use crate::logic::Lit;
use crate::model::{Name, Program};
use crate::{Budget, Error, Options, Term};

pub(crate) struct Extract {
    pub(crate) grammar: Grammar,
    /// Per instance: whether the start reaches it.
    pub(crate) reached: Vec<bool>,
}

impl Extract {
    /// What the start reaches through the variants that are `used`, if there is a start instance.
    pub(crate) fn new(
        program: &Program,
        ground: &Ground,
        used: impl Fn(&Variant) -> bool,
    ) -> Option<Extract> {
        let [Term::Rule(start)] = ground.start.iter().find(|variant| used(variant))?.terms[..] else {
            return None;
        };
        let mut reached = vec![false; ground.instances.len()];
        let mut pending = vec![start];
        while let Some(instance) = pending.pop() {
            if !std::mem::replace(&mut reached[instance], true) {
                let terms = ground.variants(instance).filter(|it| used(it)).flat_map(|it| &it.terms);
                terms.for_each(|term| term.for_each_reference(&mut |&target| pending.push(target)));
            }
        }
        let kept: Vec<usize> = (0..reached.len()).filter(|&instance| reached[instance]).collect();
        let position = |instance: usize| kept.partition_point(|&earlier| earlier < instance);
        let nonterminal = |instance: usize| ground.instances[instance].nonterminal.index();
        let names = distinct_names(&program.nonterminals, kept.iter().map(|&it| nonterminal(it)), true);
        let renumber = |term: &Term<usize>| term.map(&mut |&target| Term::Rule(position(target)));
        let rule = |&instance: &usize| Rule {
            name: names[&nonterminal(instance)].clone(),
            indices: ground.instances[instance].indices.clone(),
            productions: ground
                .variants(instance)
                .filter(|it| used(it))
                .map(|it| it.terms.iter().map(renumber).collect())
                .collect(),
        };
        Some(Extract {
            grammar: Grammar { rules: kept.iter().map(rule).collect(), start: position(start) },
            reached,
        })
    }
}

impl Grammar {
    /// The one grammar of a metagrammar that leaves nothing to choose, such as a saved answer.
    ///
    /// Choices in rules that the start does not reach do not matter, and constraints are not checked.
    pub fn from_program(program: &Program, budget: &Budget) -> Result<Grammar, Error> {
        let start = program.start.as_ref().ok_or(Error::NoStart)?;
        if let Some(site) = program.damage() {
            return Err(Error::HasErrors(site));
        }
        let Options { mut bound, max_bound, .. } = Options::default();
        loop {
            let ground = Ground::new(program, Horizon::Bound(bound), budget)?;
            if ground.start.iter().any(|variant| !variant.condition.is_constant()) {
                return Err(Error::HasChoices(start.site));
            }
            if let Some(Extract { grammar, reached }) =
                Extract::new(program, &ground, |it| it.condition == Lit::TRUE)
            {
                let mut productions = ground.productions.iter().filter(|it| reached[it.instance]);
                let open =
                    productions.find(|it| it.variants.iter().any(|variant| !variant.condition.is_constant()));
                return open.map_or(Ok(grammar), |production| Err(Error::HasChoices(production.site)));
            }
            if bound >= max_bound || !uses_nat(program) {
                return Err(Error::NoStart);
            }
            bound *= 2;
        }
    }
}

/// A different identifier for each of the `used` positions in `names`. Equal names get their file's stem
/// as a prefix.
pub(crate) fn distinct_names(
    names: &[Name],
    used: impl Iterator<Item = usize>,
    upper_case: bool,
) -> FxHashMap<usize, String> {
    let mut used: Vec<usize> = used.collect();
    used.sort_unstable();
    used.dedup();
    let mut bearers: FxHashMap<&str, usize> = FxHashMap::default();
    used.iter().for_each(|&it| *bearers.entry(&names[it].text).or_default() += 1);
    let mut taken: FxHashSet<String> = bearers.keys().map(|&text| text.to_owned()).collect();
    let distinct = |position: usize| {
        let Name { text, file_stem, .. } = &names[position];
        if bearers[&text[..]] == 1 {
            return (position, text.clone());
        }
        let stem = file_stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let stem =
            if stem.starts_with(|it: char| it.is_ascii_alphabetic()) { stem } else { format!("file{stem}") };
        let mut name = format!("{stem}_{text}");
        if upper_case {
            name[..1].make_ascii_uppercase();
        }
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        (position, name)
    };
    used.into_iter().map(distinct).collect()
}
