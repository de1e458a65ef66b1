//! Makes a plain grammar out of the productions that a solution includes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::names::rule_names;
use super::{Grammar, Rule};
use crate::ground::{Ground, Horizon, Variant, uses_nat};
use crate::logic::Lit;
use crate::model::{Program, Sort};
use crate::role::{Piece, Role};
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
        let productions = |instance| ground.variants(instance).filter(|it| used(it)).map(|it| &it.terms[..]);
        let mut uses = vec![0_usize; ground.instances.len()];
        let mut pending = vec![start];
        while let Some(instance) = pending.pop() {
            uses[instance] += 1;
            if uses[instance] == 1 {
                let terms = productions(instance).flatten();
                terms.for_each(|term| term.for_each_reference(&mut |&target| pending.push(target)));
            }
        }
        let name = |instance: usize| &program.nonterminals[ground.instances[instance].nonterminal.index()];
        // A helper that the choices leave with one production is written in place, unless that multiplies it.
        let inlined = |instance: usize| {
            let is_helper = name(instance).synthetic && ground.instances[instance].role.is_none();
            let mut each = productions(instance);
            let only = if is_helper { each.next().filter(|_| each.next().is_none()) } else { None };
            only.filter(|terms| uses[instance] == 1 || matches!(terms, [Term::Text(_) | Term::Class(_)]))
        };
        let inlined: Vec<_> =
            (0..uses.len()).map(|it| if uses[it] > 0 { inlined(it) } else { None }).collect();
        let kept: Vec<usize> = (0..uses.len()).filter(|&it| uses[it] > 0 && inlined[it].is_none()).collect();
        let renumbering = Renumbering { kept: &kept, inlined: &inlined };
        let written = kept.partition_point(|&instance| !name(instance).synthetic);
        let names =
            rule_names(program, kept[..written].iter().map(|&it| ground.instances[it].nonterminal.index()));
        let mut helper_name = "Part".to_owned();
        while names.values().any(|name| *name == helper_name) {
            helper_name.push('_');
        }
        let fields =
            kept.iter().filter_map(|&instance| match ground.instances[instance].role.as_deref()? {
                Role::Field(name, _) => Some(&**name),
                _ => None,
            });
        let fields: FxHashSet<&str> = fields.collect();
        let rule = |(position, &number): (usize, &usize)| {
            let (instance, name) = (&ground.instances[number], name(number));
            let mut productions: Vec<_> = productions(number).map(|it| renumbering.sequence(it)).collect();
            if name.synthetic {
                if instance.role.is_some() && productions.len() != 1 {
                    let whole =
                        if productions.is_empty() { Term::nothing() } else { Term::Group(productions) };
                    productions = vec![vec![whole]];
                }
                let rule = Rule::new(&helper_name, vec![(position - written) as i64], productions);
                let role = instance.role.as_ref().map(|role| match &**role {
                    Role::Gives(pieces) => Arc::new(Role::Gives(with_fields(pieces, &fields))),
                    _ => role.clone(),
                });
                return Rule { synthetic: true, role, ..rule };
            }
            let sorted = || instance.indices.iter().zip(program.index_sorts(name));
            let has_names = sorted().any(|(_, sort)| sort != Sort::Number);
            Rule {
                nonterminal: Some(instance.nonterminal),
                description: name.description.clone(),
                index_names: sorted()
                    .filter(|_| has_names)
                    .map(|(&it, sort)| program.written(sort, it))
                    .collect(),
                ..Rule::new(&names[&instance.nonterminal.index()], instance.indices.clone(), productions)
            }
        };
        let rules = kept.iter().enumerate().map(rule).collect();
        let grammar = Grammar { rules, start: renumbering.position(start) };
        Some(Extract { grammar, reached: uses.iter().map(|&count| count > 0).collect() })
    }
}

/// A value in which a field that the grammar lacks is the empty text, so that its printed form names none.
fn with_fields(pieces: &[Piece<i64>], fields: &FxHashSet<&str>) -> Vec<Piece<i64>> {
    let known = |piece: &Piece<i64>| match piece {
        Piece::Field(name) if !fields.contains(&**name) => Piece::Text(String::new()),
        Piece::Call(constructor, arguments) => {
            Piece::Call(*constructor, arguments.iter().map(|it| with_fields(it, fields)).collect())
        }
        _ => piece.clone(),
    };
    pieces.iter().map(known).collect()
}

/// From instances to the rules of a grammar.
struct Renumbering<'a> {
    kept: &'a [usize],
    /// Per instance: the terms that take its place, if it is not kept.
    inlined: &'a [Option<&'a [Term<usize>]>],
}

impl Renumbering<'_> {
    fn position(&self, instance: usize) -> usize {
        self.kept.partition_point(|&earlier| earlier < instance)
    }

    /// A loop follows the helpers, since their chains can be long.
    fn sequence(&self, terms: &[Term<usize>]) -> Vec<Term<usize>> {
        let (mut pending, mut sequence) = (vec![terms.iter()], Vec::with_capacity(terms.len()));
        while let Some(rest) = pending.last_mut() {
            let one =
                |inner: &Term<usize>| Box::new(Term::joined(self.sequence(std::slice::from_ref(inner))));
            match rest.next() {
                None => _ = pending.pop(),
                Some(&Term::Rule(instance)) => match self.inlined[instance] {
                    Some([Term::Text(text)]) if text.is_empty() => {}
                    Some(terms) => pending.push(terms.iter()),
                    None => sequence.push(Term::Rule(self.position(instance))),
                },
                Some(Term::Group(options)) => {
                    sequence.push(Term::Group(options.iter().map(|it| self.sequence(it)).collect()));
                }
                Some(Term::Star(inner)) => sequence.push(Term::Star(one(inner))),
                Some(Term::Plus(inner)) => sequence.push(Term::Plus(one(inner))),
                Some(term) => sequence.push(term.clone()),
            }
        }
        if sequence.is_empty() && !terms.is_empty() {
            sequence.push(Term::Text(String::new()));
        }
        sequence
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
        let Options { bound, max_bound, .. } = Options::default();
        let mut bound = program.bound.unwrap_or(bound);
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
