//! Writes what authors add again and again: a label, an "exactly one" constraint, an `examples` block.

use indexmap::IndexSet;
use sag_engine::Symbol;
use sag_syntax::ast::{self, AstNode};

use super::{Action, Kind, Request};
use crate::ide::edit::Edit;
use crate::ide::layout::{append, insert_below};
use crate::ide::tree::{declaration_of, enclosing, one_line, token_after};

impl Request<'_> {
    /// The label gets an index for each variable that tells the production's copies apart.
    pub(super) fn label_production(&self) -> Option<Action> {
        let token = self.token()?;
        let (written, rule) = (enclosing::<ast::Production>(&token)?, enclosing::<ast::Rule>(&token)?);
        let (meant, _) = self.production(&token).filter(|(_, production)| production.label.is_none())?;
        let parameters = rule.head()?.parameters().filter_map(|parameter| parameter.binder()?.name());
        let variables = parameters.chain(written.comprehension().and_then(|clause| clause.name()));
        let indices: IndexSet<_> = variables.map(|name| format!("{{{name}}}")).collect();

        let position = rule.productions().position(|production| production == written)? + 1;
        let suffix = match &written.terms().collect::<Vec<_>>()[..] {
            [ast::Term::Reference(only)] => only.name()?.text().to_owned(),
            _ => format!("Choice{position}"),
        };
        let label = self.unused_name(&format!("{}{suffix}", self.name(meant.nonterminal)))
            + &String::from_iter(indices);
        let edit = Edit::insert(written.terms().last()?.syntax().text_range().end(), format!(" as {label}"));
        Some(self.action(Kind::Rewrite, "Label this production", [edit]))
    }

    /// Exactly one of the optional productions, so the count allows for the mandatory ones.
    pub(super) fn require_exactly_one(&self) -> Option<Action> {
        let written = enclosing::<ast::Rule>(&self.token()?)?;
        let rule = self.rule(&written)?;
        let symbol = Symbol::Nonterminal(rule.nonterminal);
        let (optional, mandatory): (Vec<_>, Vec<_>) = rule.productions.iter().partition(|it| it.optional);
        let has_choice = optional.len() > 1 || optional.iter().any(|it| it.comprehension.is_some());
        let is_countable = mandatory.iter().all(|it| self.is_unconditional(rule, it));
        let head = written.head()?;
        // The productions of another rule for the same instances would count too.
        let is_alone = self.metagrammar.definitions(head.syntax().text_range().start()).len() == 1;
        if !has_choice || !is_countable || !is_alone || self.is_constrained(symbol, &head) {
            return None;
        }

        let (mut foralls, mut instance) = (String::new(), self.name(rule.nonterminal).to_owned());
        for parameter in head.parameters() {
            let Some(binder) = parameter.binder() else {
                instance += &one_line(parameter.syntax());
                continue;
            };
            let range = binder.range().map_or("nat".to_owned(), |range| one_line(range.syntax()));
            foralls += &format!("forall ({} : {range}) : ", binder.name()?);
            instance += &format!("{{{}}}", binder.name()?);
        }
        let constraint = format!("{foralls}constraint(|productions({instance})| = {}).", mandatory.len() + 1);
        let title = format!("Require exactly one optional production of `{}`", self.name(rule.nonterminal));
        Some(self.action(Kind::Rewrite, &title, [insert_below(self.file, written.syntax(), &constraint)]))
    }

    /// Whether a constraint already counts the productions of this rule.
    fn is_constrained(&self, symbol: Symbol, head: &ast::Head) -> bool {
        let uses = self.metagrammar.occurrences().filter(|it| it.symbol == symbol);
        let names = uses.filter_map(|it| token_after(&self.tree, it.range.start()));
        names.filter(|name| enclosing::<ast::Constraint>(name).is_some()).any(|name| {
            let counted = self.metagrammar.definitions(name.text_range().start());
            counted.iter().any(|it| it.range.start() == head.syntax().text_range().start())
        })
    }

    /// Offered at the end of the file, and until there is a block, on whatever gives the start symbol.
    pub(super) fn add_examples(&self) -> Option<Action> {
        let start = self.metagrammar.program().start.as_ref()?;
        let is_first = !self.tree.children().any(|node| ast::Examples::can_cast(node.kind()));
        let at_end = self.tree.last_child()?.text_range().end() < self.range.start();
        let on_name = self
            .metagrammar
            .occurrence_at(self.range.start())
            .is_some_and(|it| it.symbol == Symbol::Nonterminal(start.target));
        let declaration =
            self.token().and_then(|token| declaration_of(&token)).and_then(ast::Declaration::cast);
        let on_origin = matches!(declaration, Some(ast::Declaration::Import(_) | ast::Declaration::Start(_)));
        if !(at_end || (is_first && (on_name || on_origin))) {
            return None;
        }
        let header = if is_first {
            "examples {".to_owned()
        } else {
            format!("examples {} {{", self.unused_name("more"))
        };
        let lines =
            [&header, "  // positive \"a text to accept\".", "  // negative \"a text to reject\".", "}"];
        Some(self.action(Kind::Rewrite, "Add an `examples` block", [append(self.file, &lines)]))
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::super::testing::{self, assert_not_offered};
    use super::Kind;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        testing::check(&Fixture::new(fixture), &[Kind::Rewrite], expect);
    }

    #[test]
    fn labels_a_production_with_its_variables() {
        check(
            "Cell{i}{0} -> $0Text | \"x\".\nText -> \"t\".",
            expect![[r#"
            == Label this production
            Cell{i}{0} -> Text as CellText{i} | "x".
            Text -> "t".
        "#]],
        );
        check(
            "A{i} -> \"a\" [| \"b\" $0A{j} for j = 0 to i].",
            expect![[r#"
            == Label this production
            A{i} -> "a" [| "b" A{j} as AChoice2{i}{j} for j = 0 to i].
        "#]],
        );
        assert_not_offered(Kind::Rewrite, "A -> $0\"a\" as L.");
    }

    #[test]
    fn requires_exactly_one_in_each_instance() {
        check(
            "$0Cell{i}{j : [0, i]}{3} -> ? \"a\" ? \"b\".\n",
            expect![[r#"
            == Require exactly one optional production of `Cell`
            Cell{i}{j : [0, i]}{3} -> ? "a" ? "b".
            forall (i : nat) : forall (j : [0, i]) : constraint(|productions(Cell{i}{j}{3})| = 1).
        "#]],
        );
        check(
            "$0A ->\n  | \"always\"\n  ? \"a\"\n  ? \"b\".\n",
            expect![[r#"
            == Require exactly one optional production of `A`
            A ->
              | "always"
              ? "a"
              ? "b".

            constraint(|productions(A)| = 2).
        "#]],
        );
    }

    #[test]
    fn no_constraint_where_the_count_is_unclear_or_already_given() {
        assert_not_offered(Kind::Rewrite, "$0A{i} -> ? \"a\" ? \"b\" | A{i-1}.");
        assert_not_offered(Kind::Rewrite, "$0A -> ? \"a\" ? \"b\".\nA -> \"c\".");
        assert_not_offered(Kind::Rewrite, "$0A -> ? \"a\" ? \"b\".\nconstraint(|productions(A)| <= 1).");
        assert_not_offered(Kind::Rewrite, "$0A -> ? \"a\".");
    }

    #[test]
    fn adds_an_examples_block_where_there_is_a_start() {
        check(
            "import $0Number.",
            expect![[r#"
            == Add an `examples` block
            import Number.

            examples {
              // positive "a text to accept".
              // negative "a text to reject".
            }
        "#]],
        );
        check(
            "S -> \"a\".\nexamples more {}\n$0",
            expect![[r#"
            == Add an `examples` block
            S -> "a".
            examples more {}

            examples more2 {
              // positive "a text to accept".
              // negative "a text to reject".
            }
        "#]],
        );
        assert_not_offered(Kind::Rewrite, "Library -> \"a\".\n$0");
    }
}
