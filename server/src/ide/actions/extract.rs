//! Moves selected terms into a rule of their own.

use indexmap::IndexSet;
use sag_engine::Symbol;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, TextRange, TextSize};

use super::{Action, Kind, Request};
use crate::ide::layout::insert_below;
use crate::ide::references::home;
use crate::ide::roles::Role;
use crate::ide::tree::{cover, declaration_of, declared_range, is_term, one_line, token_after, tokens};

impl Request<'_> {
    /// The local variables that the terms use become the new rule's parameters.
    pub(super) fn extract_rule(&self) -> Option<Action> {
        let terms = self.selected_terms()?;
        let range = cover(terms.clone())?;
        let first = token_after(&self.tree, range.start())?;
        let (rule, production) = self.production(&first)?;
        let program = self.metagrammar.program();
        let moved =
            self.references(production).into_iter().filter(|it| range.contains_range(self.range_of(it.site)));
        if !program.always_exist(rule, production, moved) || self.mentions_a_copy(range) {
            return None;
        }

        let used =
            self.metagrammar.occurrences().filter(|it| range.contains_range(it.range)).map(|it| it.symbol);
        let locals: IndexSet<_> = used
            .filter(|&symbol| {
                Role::of(self.metagrammar, symbol).is_local()
                    && !range.contains_range(home(self.metagrammar, symbol).range)
            })
            .collect();
        let name = self.unused_name(&format!("{}Part", self.name(rule.nonterminal)));
        let (mut head, mut reference) = (name.clone(), name);
        for symbol in locals {
            let Symbol::Variable(variable) = symbol else { continue };
            let variable_name = &self.metagrammar.name(symbol).text;
            let values =
                self.written_range(symbol).or_else(|| program.covering_range(rule, production, variable))?;
            head += &format!("{{{variable_name} : {values}}}");
            reference += &format!("{{{variable_name}}}");
        }
        let body = self.text(ungrouped(&terms).unwrap_or(range));
        let declaration = declaration_of(&first)?;
        let privacy = if ast::is_private(&declaration) { "private " } else { "" };
        let definition = insert_below(self.file, &declaration, &format!("{privacy}{head} -> {body}."));
        let action = self.action(
            Kind::Extract,
            "Extract into a rule",
            [self.replace_terms(range, &reference), definition],
        );
        // A field may be needed where it was.
        let moves_a_field =
            terms.iter().flat_map(|it| it.syntax().descendants()).any(|it| it.kind() == SyntaxKind::Field);
        if moves_a_field { self.if_sound(action) } else { Some(action) }
    }

    /// A range for a variable that can be read off its declaration: a type, a class, or the ends of a `for`.
    fn written_range(&self, variable: Symbol) -> Option<String> {
        let declaration = |symbol| self.metagrammar.declaration(&home(self.metagrammar, symbol));
        let own = declaration(variable)?;
        if let Some(range @ (ast::Range::TypeName(_) | ast::Range::Class(_))) = declared_range(&own) {
            let is_fixed = range.syntax().descendants().all(|it| it.kind() != SyntaxKind::Char);
            return is_fixed.then(|| one_line(range.syntax()));
        }
        let mut ends = ast::Comprehension::cast(own)?.ends();
        let (ast::Expr::Literal(first), last) = (ends.next()?, ends.next()?) else { return None };
        match last {
            ast::Expr::Literal(last) => Some(format!("[{}, {}]", first.syntax(), last.syntax())),
            ast::Expr::Reference(last) => {
                let last = self.metagrammar.occurrence_at(last.name()?.text_range().start())?.symbol;
                let binding = declaration(last)
                    .filter(|it| matches!(it.kind(), SyntaxKind::Exists | SyntaxKind::Binder))?;
                matches!(declared_range(&binding), None | Some(ast::Range::NatRange(_)))
                    .then(|| "nat".to_owned())
            }
            _ => None,
        }
    }

    /// The neighbouring terms that the selection touches, if it holds nothing else.
    fn selected_terms(&self) -> Option<Vec<ast::Term>> {
        let selected = self.text(self.range);
        let start = self.range.end() - TextSize::of(selected.trim_start());
        let range = TextRange::at(start, TextSize::of(selected.trim()));
        if range.is_empty() {
            return None;
        }
        let mut around = self.tree.covering_element(range).ancestors();
        let innermost = around
            .find(|it| is_term(it) || matches!(it.kind(), SyntaxKind::Production | SyntaxKind::Sequence))?;
        if let Some(term) = ast::Term::cast(innermost.clone()) {
            return (term.syntax().text_range() == range
                || ungrouped(std::slice::from_ref(&term)) == Some(range))
            .then(|| vec![term]);
        }
        let touches =
            |term: &ast::Term| term.syntax().text_range().intersect(range).is_some_and(|it| !it.is_empty());
        let terms: Vec<_> = innermost.children().filter_map(ast::Term::cast).filter(touches).collect();
        cover(terms.clone())?.contains_range(range).then_some(terms)
    }
}

/// The alternatives of a lone group, which can be the productions of a rule unless that loses a comment.
fn ungrouped(terms: &[ast::Term]) -> Option<TextRange> {
    let [ast::Term::Group(group)] = terms else { return None };
    let inside = cover(group.alternatives())?;
    let mut comments =
        tokens(group.syntax()).filter(|it| matches!(it.kind(), SyntaxKind::Comment | SyntaxKind::DocComment));
    comments.all(|comment| inside.contains_range(comment.text_range())).then_some(inside)
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::super::testing::{self, assert_not_offered};
    use super::Kind;
    use crate::ide::fixture::Fixture;

    fn check(fixture: &str, expect: Expect) {
        testing::check(&Fixture::new(fixture), &[Kind::Extract], expect);
    }

    #[test]
    fn extracts_terms_and_groups() {
        check(
            "S -> ? \"a\"$0 S \"b\"+ $0\"c\" as L. // Why.\nSPart -> \"taken\".",
            expect![[r#"
            == Extract into a rule
            S -> ? "a" SPart2 "c" as L. // Why.
            SPart2 -> S "b"+.
            SPart -> "taken".
        "#]],
        );
        check(
            "S ->\n  ? $0(\"a\" | \"b\" S)$0*\n  ? \"c\".",
            expect![[r#"
            == Extract into a rule
            S ->
              ? SPart*
              ? "c".

            SPart -> "a" | "b" S.
        "#]],
        );
        check(
            "S -> ($0\"a\" | \"b\"$0) (\"c\" | \"d\" \"e\").",
            expect![[r#"
            == Extract into a rule
            S -> SPart ("c" | "d" "e").
            SPart -> "a" | "b".
        "#]],
        );
        check(
            "S -> (\"c\" | \"d\" $0\"e\" S$0).",
            expect![[r#"
            == Extract into a rule
            S -> ("c" | "d" SPart).
            SPart -> "e" S.
        "#]],
        );
    }

    #[test]
    fn the_new_name_does_not_run_into_its_neighbours() {
        check(
            "S -> S$0\",\"$0S",
            expect![[r#"
            == Extract into a rule
            S -> S SPart S
            SPart -> ",".
        "#]],
        );
    }

    #[test]
    fn local_variables_become_parameters() {
        check(
            "exists n.\nCell{i} -> \"c\".\nRow{i} -> | if (i > 0) then $0Row{i-1} Cell{i} Cell{n}$0.",
            expect![[r#"
                == Extract into a rule
                exists n.
                Cell{i} -> "c".
                Row{i} -> | if (i > 0) then RowPart{i}.
                RowPart{i : nat} -> Row{i-1} Cell{i} Cell{n}.
            "#]],
        );
        check(
            "A{0} -> \"a\".\nA{i : [1, 9]} -> exists k : [0, 2]. [? $0A{i-1} A{j+k}$0 for j = 1 to 3].",
            expect![[r#"
                == Extract into a rule
                A{0} -> "a".
                A{i : [1, 9]} -> exists k : [0, 2]. [? APart{i}{j}{k} for j = 1 to 3].
                APart{i : [1, 9]}{j : [1, 3]}{k : [0, 2]} -> A{i-1} A{j+k}.
            "#]],
        );
    }

    #[test]
    fn types_and_privacy_carry_over_and_a_sequence_takes_its_variable_along() {
        check(
            "type Kind = A | B.\nprivate Cell{k : Kind} -> $0(char(48 + k + j) for j = 0 to 1)$0 \"!\".",
            expect![[r#"
                == Extract into a rule
                type Kind = A | B.
                private Cell{k : Kind} -> CellPart{k} "!".
                private CellPart{k : Kind} -> (char(48 + k + j) for j = 0 to 1).
            "#]],
        );
        check(
            "exists last.\nS -> (\"<\" $0char(48 + j)^2$0 for j = 0 to last).",
            expect![[r#"
            == Extract into a rule
            exists last.
            S -> ("<" SPart{j} for j = 0 to last).
            SPart{j : nat} -> char(48 + j)^2.
        "#]],
        );
    }

    #[test]
    fn a_copy_a_count_and_a_value_stay() {
        assert_not_offered(Kind::Extract, "import Number as N.\nS -> ? $0N$0 \"!\".");
        assert_not_offered(Kind::Extract, "exists w.\nS -> \"a\"^$0w$0.");
        assert_not_offered(Kind::Extract, "S -> \"a\" gives $0\"b\"$0.");
    }

    #[test]
    fn a_reference_that_decides_availability_stays() {
        assert_not_offered(Kind::Extract, "Row{i} -> ? $0Row{i-1}$0 \",\" as Long{i}.");
        assert_not_offered(Kind::Extract, "Row{i} -> ? $0Row{i+1}$0.");
        assert_not_offered(Kind::Extract, "A{i : [0, 3]} -> \"a\".\nB{i} -> ? $0A{i}$0.");
        assert_not_offered(Kind::Extract, "A{0} -> \"\". A{2} -> \"\".\nB{i : [0, 2]} -> ? $0A{i}$0.");
    }

    #[test]
    fn only_terms_are_extracted() {
        assert_not_offered(Kind::Extract, "S -> ? $0\"a\" ? \"b\"$0.");
        assert_not_offered(Kind::Extract, "S -> ? $0\"a\" as L$0.");
        assert_not_offered(Kind::Extract, "S -> ? \"a\" as $0L$0.");
        assert_not_offered(Kind::Extract, "A{i} -> A{$0i$0}.");
        assert_not_offered(Kind::Extract, "S -> $0\"a\".");
    }
}
