//! Evaluates the emits on an induced grammar.

use rustc_hash::FxHashMap;

use super::copies::ROOT;
use super::ranges::Value;
use super::tables::constants;
use super::{Ground, Grounder};
use crate::limits::{MAX_EMIT_BYTES, MAX_EMITS, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{
    Audience, Body, BoolExpr, IntExpr, NonterminalId, Program, Reference, StatementKind, TextPart,
};
use crate::term::character;
use crate::{Budget, Error};

/// Where the induced grammar lies in the grounding.
pub(crate) struct Induced<'a> {
    /// Per instance and per production: whether the grammar has it.
    pub(crate) instances: &'a [bool],
    pub(crate) productions: &'a [bool],
    /// Per existential: its value.
    pub(crate) values: &'a [i64],
    /// The shortest text of the rule at a position in the grammar, up to so many characters.
    pub(crate) spell: &'a dyn Fn(usize, usize) -> String,
}

pub(crate) fn emits(
    program: &Program,
    ground: &Ground,
    induced: &Induced,
    budget: &Budget,
) -> Result<Vec<String>, Error> {
    let mut grounder = Grounder::new(program, ground.horizon, budget);
    grounder.tables = ground.tables.clone();
    grounder.included = induced.productions.iter().map(|&kept| Some(Lit::constant(kept))).collect();
    for (existential, &value) in ground.existentials.iter().zip(induced.values) {
        grounder.bind(existential.variable, Linear::from(value));
        let value = Value { value: Linear::from(value), exists: Lit::TRUE };
        grounder.owners.add(program, existential.variable, Some(existential.indices.clone()), value);
    }
    let scopes = &ground.tables.scopes;
    let kept = || ground.instances.iter().zip(induced.instances).filter(|(_, kept)| **kept).map(|it| it.0);
    grounder.in_use = vec![Lit::FALSE; scopes.len()];
    for mut scope in kept().map(|instance| instance.scope).chain([ROOT]) {
        while std::mem::replace(&mut grounder.in_use[scope], Lit::TRUE) == Lit::FALSE {
            scope = scopes[scope].parent;
        }
    }
    let rules = kept().enumerate().map(|(rule, it)| ((it.nonterminal, it.indices.clone()), rule)).collect();
    let mut writer = Writer { spell: induced.spell, rules, text: String::new(), ends: Vec::new() };
    for (statement, scope) in grounder.statements() {
        let StatementKind::Emit(parts, condition) = &statement.kind else { continue };
        let indices = constants(&scopes[scope].indices).unwrap_or_default();
        let (copies, _) = program.copy_names(statement.copy, &indices, Audience::People);
        let prefix: String = copies.into_iter().map(|copy| copy + ": ").collect();
        grounder.for_all(statement, scope, &[], &mut |grounder, _| {
            let start = writer.text.len();
            if writer.phrase(grounder, parts, condition)? {
                writer.text.insert_str(start, &prefix);
                writer.ends.push(writer.text.len());
            }
            writer.check_limits(grounder)
        })?;
    }
    let starts = [0].into_iter().chain(writer.ends.iter().copied());
    Ok(starts.zip(&writer.ends).map(|(start, &end)| writer.text[start..end].to_owned()).collect())
}

struct Writer<'a> {
    spell: &'a dyn Fn(usize, usize) -> String,
    /// The position of each instance among the grammar's rules.
    rules: FxHashMap<(NonterminalId, Vec<i64>), usize>,
    /// All emits so far, and where each ends.
    text: String,
    ends: Vec<usize>,
}

impl Writer<'_> {
    /// Writes `parts` if `condition` holds, and says whether it did.
    fn phrase(
        &mut self,
        grounder: &mut Grounder,
        parts: &[TextPart],
        condition: &BoolExpr,
    ) -> Result<bool, Error> {
        if grounder.condition(condition)? != Lit::TRUE {
            return Ok(false);
        }
        for part in parts {
            self.part(grounder, part)?;
            self.check_limits(grounder)?;
        }
        Ok(true)
    }

    fn part(&mut self, grounder: &mut Grounder, part: &TextPart) -> Result<(), Error> {
        match part {
            TextPart::Literal(text) => self.text += text,
            TextPart::Boolean(value) => self.text += &(grounder.condition(value)? == Lit::TRUE).to_string(),
            TextPart::Integer(value) => self.text += &grounder.constant(value)?.to_string(),
            TextPart::Spelling(reference) => self.spell(grounder, reference)?,
            TextPart::Character(code) => self.text.extend(character(grounder.constant(code)?)),
            TextPart::Member(value, sort) => {
                self.text += &grounder.program.written(*sort, grounder.constant(value)?)
            }
            TextPart::Let(reference) => {
                let indices = grounder.integers(&reference.indices)?;
                grounder.each_meaning(reference.target, &indices, &mut |grounder, _, body| match body {
                    Body::Text(parts) => self.phrase(grounder, parts, &BoolExpr::Constant(true)).map(drop),
                    Body::Character(code) => {
                        grounder.constant(code).map(|code| self.text.extend(character(code)))
                    }
                    Body::Integer(_) | Body::Condition(_) => Ok(()),
                })?;
            }
            TextPart::Phrase(parts, None, condition) => _ = self.phrase(grounder, parts, condition)?,
            TextPart::Phrase(parts, Some(each), condition) => {
                let spans = match &each.characters {
                    Some(spans) => spans.iter().map(|span| (span.0 as i64, span.1 as i64)).collect(),
                    None => vec![(grounder.constant(&each.from)?, grounder.constant(&each.to)?)],
                };
                for value in spans.into_iter().flat_map(|(first, last)| first..=last) {
                    grounder.bind(each.variable, Linear::from(value));
                    self.phrase(grounder, parts, condition)?;
                }
            }
        }
        Ok(())
    }

    fn spell(&mut self, grounder: &mut Grounder, reference: &Reference<NonterminalId>) -> Result<(), Error> {
        let indices = reference.indices.iter().map(|it| grounder.constant(it)).collect::<Result<_, _>>()?;
        if let Some(&rule) = self.rules.get(&(reference.target, indices)) {
            self.text += &(self.spell)(rule, MAX_EMIT_BYTES + 1);
        }
        Ok(())
    }

    fn check_limits(&self, grounder: &Grounder) -> Result<(), Error> {
        if self.ends.len() <= MAX_EMITS && self.text.len() <= MAX_EMIT_BYTES {
            return Ok(());
        }
        let (count, size) = (grouped(MAX_EMITS), MAX_EMIT_BYTES >> 20);
        Err(grounder.limit(format!("the emits exceed the limit of {count} lines or {size} MiB")))
    }
}

impl Grounder<'_> {
    fn constant(&mut self, value: &IntExpr) -> Result<i64, Error> {
        let open = || Error::Internal("an emit depends on something that the answer leaves open".to_owned());
        self.integer(value)?.as_constant().ok_or_else(open)
    }
}
