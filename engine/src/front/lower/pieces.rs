//! The pieces of an emit, and of the value after `gives`.

use sag_syntax::SyntaxToken;
use sag_syntax::ast::{self, AstNode};

use super::expressions::{Type, Typed};
use super::{Lowering, Place};
use crate::Code;
use crate::front::facts::Mention;
use crate::front::symbols::Space;
use crate::front::{Symbol, suggest};
use crate::grammar::listed;
use crate::model::{IntExpr, Reference, Sort, TextPart};
use crate::role::{CONSTRUCTORS, Piece};

impl Lowering<'_> {
    pub(super) fn text(&mut self, parts: ast::AstChildren<ast::TextPart>) -> Vec<TextPart> {
        parts.filter_map(|part| self.text_part(&part)).collect()
    }

    fn text_part(&mut self, part: &ast::TextPart) -> Option<TextPart> {
        match part {
            ast::TextPart::Text(text) => Some(TextPart::Literal(text.value())),
            ast::TextPart::Str(call) => match self.expression(call.value(), None) {
                Typed::Integer(value) => Some(TextPart::Integer(value)),
                Typed::Condition(condition) => Some(TextPart::Boolean(condition)),
                Typed::Unknown => None,
            },
            ast::TextPart::Char(call) => Some(TextPart::Character(self.integer(call.code()))),
            ast::TextPart::MemberName(call) => self.member_name(call),
            ast::TextPart::Spelling(call) => self.productions_of(&call.reference()?).map(TextPart::Spelling),
            ast::TextPart::Named(named) => self.text_let(&named.reference()?),
            ast::TextPart::Phrase(phrase) => {
                let outer = self.scope.len();
                let comprehension = phrase.comprehension().and_then(|clause| self.comprehension(&clause));
                let parts = self.text(phrase.parts());
                let condition = self.condition_if_any(phrase.condition());
                self.scope.truncate(outer);
                Some(TextPart::Phrase(parts, comprehension, condition))
            }
            _ => {
                let message = "an emit has no such piece: write `str(…)`, `text(…)`, `char(…)` or `name(…)`";
                self.type_error(part.syntax().text_range(), message);
                None
            }
        }
    }

    fn member_name(&mut self, call: &ast::MemberName) -> Option<TextPart> {
        let faults = self.faults;
        let value = self.integer(call.value());
        let sort = self.sort_of(&call.value()?);
        if !matches!(sort, Sort::Member(_)) && self.faults == faults {
            let instead = if sort == Sort::Character { "char" } else { "str" };
            let message = format!(
                "`name(…)` takes a variable of a type that lists members: write `{instead}(…)` for this"
            );
            self.type_error(call.syntax().text_range(), message);
        }
        Some(TextPart::Member(value, sort))
    }

    pub(super) fn text_let(&mut self, reference: &ast::Reference) -> Option<TextPart> {
        let space = self.operand_space(reference, Some(Type::Condition))?;
        let (symbol, indices) = self.resolve(space, reference)?;
        match (symbol, self.holding(symbol)) {
            (Symbol::Variable(target), Some(holding)) if holding.kind.is_text() => {
                self.depend_on_let(reference, holding);
                Some(TextPart::Let(Reference { target, indices, site: self.site(reference.syntax()) }))
            }
            _ => {
                let message = format!("`{0}` is not a text: write `str({0})`", reference.syntax());
                self.type_error(reference.syntax().text_range(), message);
                None
            }
        }
    }

    pub(super) fn value(&mut self, parts: ast::AstChildren<ast::TextPart>) -> Vec<Piece<IntExpr>> {
        parts.filter_map(|part| self.piece(&part)).collect()
    }

    fn piece(&mut self, part: &ast::TextPart) -> Option<Piece<IntExpr>> {
        let mut fixed =
            |written| self.at(Place::Fixed("a value after `gives`"), |this| this.integer(written));
        match part {
            ast::TextPart::Text(text) => Some(Piece::Text(text.value())),
            ast::TextPart::Str(call) => Some(Piece::Integer(fixed(call.value()))),
            ast::TextPart::Char(call) => Some(Piece::Character(fixed(call.code()))),
            ast::TextPart::Named(named)
                if let Some(field) = named.reference().filter(|it| it.syntax().first_child().is_none()) =>
            {
                let name = field.name()?;
                self.field(&name);
                Some(Piece::Field(name.text().into()))
            }
            ast::TextPart::Call(call) => self.call(call),
            _ => {
                let message = "a value is made of strings, fields without indices, `str(…)`, `char(…)` and constructors";
                self.type_error(part.syntax().text_range(), message);
                None
            }
        }
    }

    /// Resolves a use of a field.
    pub(super) fn field(&mut self, name: &SyntaxToken) {
        match self.candidates(Space::Field, name.text())[..] {
            [symbol, ..] => {
                self.mentions.push(Mention {
                    range: name.text_range(),
                    symbol,
                    declares: false,
                    indices: Box::default(),
                });
            }
            [] => self.report_undefined(Space::Field, name, 0),
        }
    }

    fn call(&mut self, call: &ast::Call) -> Option<Piece<IntExpr>> {
        let name = call.name()?;
        let arguments: Vec<_> = call.arguments().map(|argument| self.value(argument.parts())).collect();
        let Some(signature) = CONSTRUCTORS.iter().find(|it| it.name == name.text()) else {
            let names = CONSTRUCTORS.iter().map(|it| it.name);
            let advice = match suggest::question(&suggest::similar(name.text(), names.clone())) {
                none if none.is_empty() => format!(
                    "; there are {}",
                    listed(&names.map(|it| format!("`{it}`")).collect::<Vec<_>>(), "and")
                ),
                question => question,
            };
            let message = format!("there is no constructor `{name}`{advice}");
            self.report(self.diagnostic(Code::UndefinedName, name.text_range(), message));
            return None;
        };
        if !(signature.required..=signature.parameters.len()).contains(&arguments.len()) {
            let mut message = format!("this is written `{name}({})`", signature.parameters.join(", "));
            if let Some(optional) = signature.parameters.get(signature.required) {
                message += &format!(", and may end before `{optional}`");
            }
            self.report(self.diagnostic(Code::Arity, call.syntax().text_range(), message));
        }
        Some(Piece::Call(signature.constructor, arguments))
    }
}
