//! Moves selected terms into a rule of their own.

use indexmap::IndexSet;
use sag_engine::Symbol;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, TextRange, TextSize};

use super::{Action, Kind, Request, references};
use crate::ide::imports::is_exported;
use crate::ide::layout::insert_below;
use crate::ide::tree::{cover, declaration_of, token_after, tokens};

impl Request<'_> {
    /// The local variables that the terms use become the new rule's parameters.
    pub(super) fn extract_rule(&self) -> Option<Action> {
        let terms = self.selected_terms()?;
        let range = cover(terms.clone())?;
        let first = token_after(&self.tree, range.start())?;
        let (rule, production) = self.production(&first)?;
        let program = self.metagrammar.program();
        let moved =
            references(production).into_iter().filter(|it| range.contains_range(self.range_of(it.site)));
        if !program.always_exist(rule, production, moved) {
            return None;
        }

        let used =
            self.metagrammar.occurrences().filter(|it| range.contains_range(it.range)).map(|it| it.symbol);
        let locals: IndexSet<_> = used.filter(|&symbol| !is_exported(self.metagrammar, symbol)).collect();
        let name = self.unused_name(&format!("{}Part", self.name(rule.nonterminal)));
        let (mut head, mut reference) = (name.clone(), name);
        for symbol in locals {
            let Symbol::Variable(variable) = symbol else { continue };
            let variable_name = &self.metagrammar.name(symbol).text;
            head += &format!("{{{variable_name} : {}}}", program.covering_range(rule, production, variable)?);
            reference += &format!("{{{variable_name}}}");
        }
        let body = self.text(ungrouped(&terms).unwrap_or(range));
        let definition = insert_below(self.file, &declaration_of(&first)?, &format!("{head} -> {body}."));
        Some(self.action(
            Kind::Extract,
            "Extract into a rule",
            [self.replace_terms(range, &reference), definition],
        ))
    }

    /// The neighbouring terms that the selection touches, if it holds nothing else.
    fn selected_terms(&self) -> Option<Vec<ast::Term>> {
        let selected = self.text(self.range);
        let start = self.range.end() - TextSize::of(selected.trim_start());
        let range = TextRange::at(start, TextSize::of(selected.trim()));
        if range.is_empty() {
            return None;
        }
        let innermost = self.tree.covering_element(range).ancestors().find(|node| {
            let is_operand = node.ancestors().any(|it| {
                matches!(
                    it.kind(),
                    SyntaxKind::Index | SyntaxKind::Guard | SyntaxKind::Label | SyntaxKind::Comprehension
                )
            });
            !is_operand
                && (ast::Term::can_cast(node.kind())
                    || matches!(node.kind(), SyntaxKind::Production | SyntaxKind::Sequence))
        })?;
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
