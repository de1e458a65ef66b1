//! Evaluates the emits on an induced grammar.

use rustc_hash::FxHashMap;

use super::{Ground, Grounder};
use crate::grammar::{Grammar, Speller};
use crate::limits::{MAX_EMIT_BYTES, MAX_EMITS, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{
    BoolExpr, IntExpr, NonterminalId, Program, Reference, StatementKind, TextPart, VariableId,
};
use crate::{Budget, Error};

/// The induced grammar, and where it lies in the grounding.
pub(crate) struct Induced<'a> {
    pub(crate) grammar: &'a Grammar,
    /// Per instance and per production: whether the grammar has it.
    pub(crate) instances: &'a [bool],
    pub(crate) productions: &'a [bool],
}

/// The emits, given the induced grammar and the values of the global existentials.
pub(crate) fn emits(
    program: &Program,
    ground: &Ground,
    induced: &Induced,
    existentials: impl IntoIterator<Item = (VariableId, i64)>,
    budget: &Budget,
) -> Result<Vec<String>, Error> {
    let mut grounder = Grounder::new(program, ground.horizon, budget);
    grounder.tables = ground.tables.clone();
    grounder.included = induced.productions.iter().map(|&kept| Some(Lit::constant(kept))).collect();
    for (variable, value) in existentials {
        grounder.bind(variable, Linear::from(value));
    }
    let kept = ground.instances.iter().zip(induced.instances).filter(|(_, kept)| **kept);
    let rules =
        kept.enumerate().map(|(rule, (it, _))| ((it.nonterminal, it.indices.clone()), rule)).collect();
    let mut writer =
        Writer { speller: Speller::new(induced.grammar), rules, text: String::new(), ends: Vec::new() };
    for statement in &program.statements {
        let StatementKind::Emit(parts, condition) = &statement.kind else { continue };
        grounder.for_all(statement, &[], &mut |grounder, _| {
            if writer.phrase(grounder, parts, condition)? {
                writer.ends.push(writer.text.len());
            }
            writer.check_limits(grounder)
        })?;
    }
    let starts = [0].into_iter().chain(writer.ends.iter().copied());
    Ok(starts.zip(&writer.ends).map(|(start, &end)| writer.text[start..end].to_owned()).collect())
}

struct Writer<'a> {
    speller: Speller<'a>,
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
            TextPart::Phrase(parts, None, condition) => _ = self.phrase(grounder, parts, condition)?,
            TextPart::Phrase(parts, Some(each), condition) => {
                for value in grounder.constant(&each.from)?..=grounder.constant(&each.to)? {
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
            self.text.extend(self.speller.spell(rule).take(MAX_EMIT_BYTES + 1));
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
