//! Evaluates the emits on an induced grammar.

use super::{Ground, Grounder};
use crate::limits::{MAX_EMIT_BYTES, MAX_EMITS, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Program, StatementKind, TextPart, VariableId};
use crate::{Budget, Error};

/// The emits, given which productions the induced grammar has and the values of the global existentials.
pub(crate) fn emits(
    program: &Program,
    ground: &Ground,
    induced: &[bool],
    existentials: impl IntoIterator<Item = (VariableId, i64)>,
    budget: &Budget,
) -> Result<Vec<String>, Error> {
    let mut grounder = Grounder::new(program, ground.horizon, budget);
    grounder.tables = ground.tables.clone();
    grounder.included = induced.iter().map(|&kept| Some(Lit::constant(kept))).collect();
    for (variable, value) in existentials {
        grounder.bind(variable, Linear::from(value));
    }
    let (mut emits, mut bytes) = (Vec::new(), 0);
    for statement in &program.statements {
        let StatementKind::Emit(parts, condition) = &statement.kind else { continue };
        grounder.for_all(statement, &[], &mut |grounder, _| {
            if grounder.condition(condition)? != Lit::TRUE {
                return Ok(());
            }
            let text = parts.iter().map(|part| grounder.text(part)).collect::<Result<String, _>>()?;
            bytes += text.len();
            emits.push(text);
            if emits.len() > MAX_EMITS || bytes > MAX_EMIT_BYTES {
                let (count, size) = (grouped(MAX_EMITS), MAX_EMIT_BYTES >> 20);
                return Err(
                    grounder.limit(format!("the emits exceed the limit of {count} lines or {size} MiB"))
                );
            }
            Ok(())
        })?;
    }
    Ok(emits)
}

impl Grounder<'_> {
    fn text(&mut self, part: &TextPart) -> Result<String, Error> {
        match part {
            TextPart::Literal(text) => Ok(text.clone()),
            TextPart::Boolean(condition) => Ok((self.condition(condition)? == Lit::TRUE).to_string()),
            TextPart::Integer(value) => match self.integer(value)?.as_constant() {
                Some(value) => Ok(value.to_string()),
                None => Err(Error::Internal(
                    "an emit depends on something that the answer leaves open".to_owned(),
                )),
            },
        }
    }
}
