//! The call hierarchy. A rule calls the rules that can cover a reference in its productions, and a copy
//! calls the start symbol of its file.

use indexmap::IndexMap;
use sag_engine::{NameKind, SourceId, Span, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{TextRange, TextSize};

use super::links::link;
use super::references::{home, search};
use super::symbols::{self, Located};
use super::tree::{enclosing, term_reference, token_after, tokens};
use crate::workspace::Snapshot;

pub(crate) struct Call {
    /// The rule at the other end.
    pub(crate) rule: Located,
    /// The references, which stand in the caller.
    pub(crate) ranges: Vec<TextRange>,
}

/// The rules that the name at `offset` stands for; in a head, that one rule.
pub(crate) fn rules_at(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Vec<Located>> {
    let metagrammar = snapshot.metagrammar(id)?;
    let name = metagrammar.occurrence_at(offset).filter(|it| it.symbol.kind() == NameKind::Nonterminal)?;
    let heads = match name.declares {
        true => vec![Span { file: id.clone(), range: name.range }],
        false => metagrammar.definitions(offset),
    };
    Some(heads.into_iter().filter_map(|head| rule(snapshot, head)).collect())
}

/// The callers of the rule whose name is at `offset`.
pub(crate) fn incoming(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Vec<Call>> {
    let metagrammar = snapshot.metagrammar(id)?;
    let name = metagrammar.occurrence_at(offset)?;
    let callee = Span { file: id.clone(), range: name.range };
    let calls = search(snapshot, &metagrammar, name.symbol).into_iter().filter_map(|reference| {
        let token = reference.token(snapshot)?;
        let indexed = term_reference(&token)?.indices().next().is_some();
        let Span { file, range } = reference.span;
        if indexed && !snapshot.metagrammar(&file)?.definitions(range.start()).contains(&callee) {
            return None;
        }
        Some((Span { file, range: enclosing::<ast::Rule>(&token)?.head()?.name()?.text_range() }, range))
    });
    Some(grouped(snapshot, calls))
}

/// What the rule whose name is at `offset` calls.
pub(crate) fn outgoing(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Vec<Call>> {
    let metagrammar = snapshot.metagrammar(id)?;
    let name = token_after(&metagrammar.root().parse().syntax(), offset)?;
    if let Some(source) = enclosing::<ast::ImportSource>(&name) {
        let original =
            snapshot.metagrammar(link(&metagrammar, &source.syntax().first_token()?)?.targets.first()?)?;
        let start = home(&original, Symbol::Nonterminal(original.program().start.as_ref()?.target));
        return Some(grouped(snapshot, [(start, name.text_range())].into_iter()));
    }
    let caller: ast::Rule = enclosing(&name)?;
    let names = tokens(caller.syntax())
        .filter(|token| term_reference(token).is_some_and(|it| it.name().as_ref() == Some(token)));
    let calls = names.map(|name| name.text_range()).flat_map(|range| {
        metagrammar.definitions(range.start()).into_iter().map(move |callee| (callee, range))
    });
    Some(grouped(snapshot, calls))
}

fn grouped(snapshot: &Snapshot, calls: impl Iterator<Item = (Span, TextRange)>) -> Vec<Call> {
    let mut by_rule: IndexMap<Span, Vec<TextRange>> = IndexMap::new();
    calls.for_each(|(head, range)| by_rule.entry(head).or_default().push(range));
    by_rule
        .into_iter()
        .filter_map(|(head, ranges)| Some(Call { rule: rule(snapshot, head)?, ranges }))
        .collect()
}

fn rule(snapshot: &Snapshot, head: Span) -> Option<Located> {
    let name = token_after(&snapshot.file(&head.file)?.parse().syntax(), head.range.start())?;
    let item = match enclosing(&name) {
        Some(rule) => symbols::rule(&rule),
        None => symbols::copy(&enclosing(&name)?),
    };
    Some(Located { item: item?, file: head.file, container: None })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::fixture::Fixture;

    const ROWS: &str = r#"
Row{0} -> Cell.
$0Row{i : [1,9]} -> Row{i-1} ("," Cell)* Cell.
Cell -> "x".
First -> Row{0}.
constraint(|productions(Row{3})| = 1).
//- table.sag
import "main.sag".
Table -> Row{9}+.
"#;

    #[test]
    fn callers_are_the_rules_whose_index_can_reach_this_one() {
        let fixture = Fixture::new(ROWS);
        let calls = incoming(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap();
        let sites = calls.iter().flat_map(|Call { rule, ranges }| {
            ranges
                .iter()
                .map(|&range| (Span { file: rule.file.clone(), range }, format!("from {}", rule.item.name)))
        });
        expect![[r#"
            Row{i : [1,9]} -> Row{i-1} ("," Cell)* Cell.
                              ^^^ from Row{i : [1,9]}
            //- table.sag
            Table -> Row{9}+.
                     ^^^ from Table
        "#]]
        .assert_eq(&fixture.draw(sites));
    }

    #[test]
    fn callees_are_grouped_by_rule() {
        let fixture = Fixture::new(ROWS);
        let calls = outgoing(fixture.snapshot(), &fixture.file, fixture.range.start()).unwrap();
        assert_eq!(calls.len(), 3);
        let sites = calls.iter().flat_map(|Call { rule, ranges }| {
            ranges
                .iter()
                .map(|&range| (Span { file: fixture.file.clone(), range }, format!("to {}", rule.item.name)))
        });
        expect![[r#"
            Row{i : [1,9]} -> Row{i-1} ("," Cell)* Cell.
                              ^^^ to Row{0}
                              ^^^ to Row{i : [1,9]}
                                            ^^^^ to Cell
                                                   ^^^^ to Cell
        "#]]
        .assert_eq(&fixture.draw(sites));
    }

    #[test]
    fn a_hierarchy_starts_at_a_rule() {
        let names = |text| {
            let fixture = Fixture::new(text);
            let rules = rules_at(fixture.snapshot(), &fixture.file, fixture.range.start());
            rules.into_iter().flatten().map(|rule| rule.item.name).collect::<Vec<_>>()
        };
        assert_eq!(names("A{0} -> \"\". A{i} -> $0A{i}."), ["A{0}", "A{i}"]);
        assert_eq!(names("A{0} -> \"\". $0A{i} -> A{i}."), ["A{i}"]);
        assert!(names("A -> \"\" as $0L.").is_empty());
    }
}
