//! Replaces references to a rule with its productions.

use sag_engine::Symbol;
use sag_engine::model::{Parameter, Rule};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxToken};

use super::{Action, Kind, Request};
use crate::ide::edit::{Edit, apply_within};
use crate::ide::layout::removal;
use crate::ide::references::{home, search};
use crate::ide::roles::Role;
use crate::ide::tree::{cover, enclosing, one_line, term_reference, token_after, tokens};

/// Each use is checked against the whole file.
const MAX_USES: usize = 200;

/// A rule of this file that a group of alternatives can stand for.
struct Callee<'a> {
    rule: &'a Rule,
    written: ast::Rule,
}

impl<'a> Request<'a> {
    /// On a use, inlines that one; on the head, all of them. The rule goes once nothing needs it.
    pub(super) fn inline_rule(&self) -> Option<Action> {
        let occurrence = self.metagrammar.occurrence_at(self.range.start())?;
        let callee = self.callee(occurrence.symbol)?;
        let found = search(self.snapshot, self.metagrammar, occurrence.symbol);
        let uses: Vec<_> = found
            .iter()
            .filter(|it| !it.declares)
            .filter_map(|it| Some((it, it.token(self.snapshot)?)))
            .collect();
        // What an emit learns of a rule depends on whether the start reaches it.
        if uses.iter().any(|(_, name)| enclosing::<ast::Emit>(name).is_some()) {
            return None;
        }
        let definition = callee.written.syntax().text_range();
        let local = uses
            .iter()
            .filter(|(it, _)| it.span.file == *self.file.id() && !definition.contains_range(it.span.range));
        let chosen: Vec<_> =
            local.filter(|(it, _)| occurrence.declares || it.span.range == occurrence.range).collect();
        let is_start =
            self.metagrammar.program().start.as_ref().is_some_and(|it| it.target == callee.rule.nonterminal);
        let is_last = chosen.len() == uses.len() && !is_start;
        if !(1..=MAX_USES).contains(&chosen.len()) || (occurrence.declares && !is_last) {
            return None;
        }
        let mut edits =
            chosen.iter().map(|(_, name)| self.inline_use(&callee, name)).collect::<Option<Vec<_>>>()?;
        edits.extend(is_last.then(|| removal(self.file, definition)));
        let name = self.name(callee.rule.nonterminal);
        let title = if is_last {
            format!("Inline `{name}` and remove its rule")
        } else {
            format!("Inline `{name}` here")
        };
        Some(self.action(Kind::Inline, &title, edits))
    }

    /// The one rule of a nonterminal, if it makes no choices and all its productions are always there.
    fn callee(&self, symbol: Symbol) -> Option<Callee<'a>> {
        let [rule] = self.rules_of(symbol).collect::<Vec<_>>()[..] else { return None };
        let first = home(self.metagrammar, symbol);
        let is_plain =
            rule.productions.iter().all(|it| it.label.is_none() && self.is_unconditional(rule, it));
        let is_whole = first.file == *self.file.id() && !self.metagrammar.name(symbol).damaged;
        let written = ast::Rule::cast(self.metagrammar.declaration(&first)?)?;
        (is_plain
            && is_whole
            && !self.mentions_a_copy(written.syntax().text_range())
            && rule.existentials.is_empty()
            && !rule.productions.is_empty())
        .then_some(Callee { rule, written })
    }

    fn inline_use(&self, callee: &Callee<'_>, name: &SyntaxToken) -> Option<Edit> {
        let reference = term_reference(name)?;
        let range = reference.syntax().text_range();
        let (rule, production) = self.production(name)?;
        let exists = match self.references(production).into_iter().find(|it| self.range_of(it.site) == range)
        {
            Some(meant) => self.metagrammar.program().always_exist(rule, production, [meant]),
            None => callee.rule.parameters.is_empty(),
        };
        if !exists {
            return None;
        }
        let substitutions = self.substitutions(callee, &reference)?;
        let bodies = callee.written.productions().map(|production| {
            let terms = cover(production.terms())?;
            let body = cover(production.gives()).map_or(terms, |gives| terms.cover(gives));
            Some(apply_within(self.file.text(), body, &substitutions))
        });
        let bodies: Vec<_> = bodies.collect::<Option<_>>()?;

        let terms: Vec<_> = callee.written.productions().flat_map(|it| it.terms()).collect();
        let is_atom = matches!(&terms[..], [term] if !matches!(term, ast::Term::Repeat(_) | ast::Term::Counted(_) | ast::Term::Field(_) | ast::Term::Record(_)));
        let is_listed =
            matches!(reference.syntax().parent()?.kind(), SyntaxKind::Production | SyntaxKind::Sequence);
        let gives = callee.written.productions().any(|it| it.gives().is_some());
        let is_bare = bodies.len() == 1 && !gives && (is_atom || is_listed);
        let body = if is_bare { bodies.concat() } else { format!("({})", bodies.join(" | ")) };
        Some(self.replace_terms(range, &body))
    }

    /// Puts the reference's indices for the callee's parameters, unless a name would be captured there.
    fn substitutions(&self, callee: &Callee<'_>, reference: &ast::Reference) -> Option<Vec<Edit>> {
        let body = cover(callee.written.productions())?;
        let mut scope = None;
        let mut edits = Vec::new();
        for used in self.metagrammar.occurrences().filter(|it| body.contains_range(it.range)) {
            let Symbol::Variable(variable) = used.symbol else { continue };
            let role = Role::of(self.metagrammar, used.symbol);
            // No variable can hide these.
            if matches!(role, Role::Field | Role::Type | Role::Member) {
                continue;
            }
            if role.is_local() && body.contains_range(home(self.metagrammar, used.symbol).range) {
                // The variable of a `for` in the body would capture its namesake in an index.
                tokens(reference.syntax()).all(|it| it.text() != self.text(used.range)).then_some(())?;
                continue;
            }
            if !role.is_local() {
                let scope = scope.get_or_insert_with(|| {
                    self.metagrammar.scope_at(reference.syntax().text_range().start())
                });
                scope.contains(&used.symbol).then_some(())?;
                continue;
            }
            let binds =
                |it: &Parameter| matches!(it, Parameter::Variable(binder) if binder.variable == variable);
            let index = reference.indices().nth(callee.rule.parameters.iter().position(binds)?)?.value()?;
            let is_whole_index =
                token_after(&self.tree, used.range.start())?.parent()?.parent()?.kind() == SyntaxKind::Index;
            let is_safe = is_whole_index || !matches!(index, ast::Expr::Chain(_) | ast::Expr::Prefix(_));
            let text = one_line(index.syntax());
            edits.push(Edit::replace(used.range, if is_safe { text } else { format!("({text})") }));
        }
        Some(edits)
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::super::testing::{self, assert_not_offered};
    use super::Kind;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        testing::check(&Fixture::new(fixture), &[Kind::Inline], expect);
    }

    #[test]
    fn inlines_one_use_or_all() {
        check(
            "S -> $0Bit Bit.\nBit -> \"0\" | \"1\".\n",
            expect![[r#"
            == Inline `Bit` here
            S -> ("0" | "1") Bit.
            Bit -> "0" | "1".
        "#]],
        );
        check(
            "S -> Pair Pair*.\n/// Two.\n$0Pair -> \"a\" \"b\".\nT -> (Pair | S).\n",
            expect![[r#"
            == Inline `Pair` and remove its rule
            S -> "a" "b" ("a" "b")*.
            T -> ("a" "b" | S).
        "#]],
        );
        check(
            "S -> $0Digits+.\nDigits -> [\"0\"-\"9\"]+.\n",
            expect![[r#"
            == Inline `Digits` and remove its rule
            S -> (["0"-"9"]+)+.
        "#]],
        );
    }

    #[test]
    fn indices_replace_parameters() {
        check(
            "A{i : [0, 20]} -> \"a\".\nB{j : [0, 5]} -> A{j} A{9-j} C.\nC -> \"c\".\nD{k : [0, 4]} -> $0B{k+1}C.\n",
            expect![[r#"
                == Inline `B` and remove its rule
                A{i : [0, 20]} -> "a".
                C -> "c".
                D{k : [0, 4]} -> A{k+1} A{9-(k+1)} C C.
            "#]],
        );
    }

    #[test]
    fn parentheses_keep_counts_fields_and_values_in_their_place() {
        check(
            "S -> Two^3 x: Two (\"a\" for _i = 0 to 1 joined by Two).\nprivate $0Two -> \"a\" \"b\".\n",
            expect![[r#"
            == Inline `Two` and remove its rule
            S -> ("a" "b")^3 x: ("a" "b") ("a" for _i = 0 to 1 joined by ("a" "b")).
        "#]],
        );
        check(
            "S -> \"<\" $0One.\nOne -> \"one\" gives \"1\".\n",
            expect![[r#"
            == Inline `One` and remove its rule
            S -> "<" ("one" gives "1").
        "#]],
        );
        assert_not_offered(Kind::Inline, "import Number as N.\nS -> ? $0A.\nA -> N.");
        assert_not_offered(
            Kind::Inline,
            "A{i : [0, 1]} -> (char(48 + i + j) for j = 0 to 1).\nB{j : [0, 1]} -> $0A{j}.",
        );
    }

    #[test]
    fn a_rule_that_is_still_needed_stays() {
        check(
            "T -> $0S.\nS -> \"s\".\n",
            expect![[r#"
            == Inline `S` here
            T -> "s".
            S -> "s".
        "#]],
        );
        check(
            "T -> $0A.\nA -> \"a\" A | \"\".\n",
            expect![[r#"
            == Inline `A` here
            T -> ("a" A | "").
            A -> "a" A | "".
        "#]],
        );
        check(
            "T -> $0A.\nA -> \"a\".\n//- user.sag\nimport \"main.sag\". S -> A.",
            expect![[r#"
            == Inline `A` here
            T -> "a".
            A -> "a".
        "#]],
        );
        assert_not_offered(Kind::Inline, "T -> A.\n$0A -> \"a\".\nstart A.");
    }

    #[test]
    fn choices_labels_guards_and_counts_are_not_inlined() {
        for rule in [
            "A -> ? \"a\".",
            "A -> \"a\" as L.",
            "A -> if false then \"a\".",
            "A -> exists k. \"a\".",
            "A -> [| \"a\" for j = 1 to 0].",
            "A -> .",
            "A -> \"a\". A -> \"b\".",
            "A -> \"a\". emit \"reached\" if |productions(A)| = 1.",
        ] {
            assert_not_offered(Kind::Inline, &format!("S -> $0A.\n{rule}"));
        }
    }

    #[test]
    fn missing_instances_and_captures_are_not_inlined() {
        assert_not_offered(Kind::Inline, "A{i} -> \"a\".\nB{i} -> ? $0A{i-1}.");
        assert_not_offered(Kind::Inline, "C{i} -> \"c\".\nA{i} -> C{i-1} | \"a\".\nB{i} -> $0A{i}.");
        assert_not_offered(Kind::Inline, "exists n.\nC{i} -> \"c\".\nA -> C{n}.\nB{n} -> $0A.");
    }
}
