//! The active answer as marks on the source: what it leaves out, what it keeps, and the values it picks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sag_engine::model::{Parameter, Production, Rule, VariableId};
use sag_engine::{Answer, Assignment, Inclusion, Metagrammar, SourceId, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{TextRange, TextSize};

use crate::text::shortened;
use crate::workspace::{Shift, Snapshot};

const MAX_HINT_CHARACTERS: usize = 48;

/// Both lists are sorted by position.
#[derive(Default)]
pub(crate) struct Marks {
    /// The optional productions that are not in the induced grammar.
    pub(crate) left_out: Vec<TextRange>,
    pub(crate) hints: Vec<Hint>,
}

pub(crate) struct Hint {
    pub(crate) offset: TextSize,
    pub(crate) label: String,
    /// What the label means, and all of it if it was cut short.
    pub(crate) tooltip: String,
}

/// A stale answer keeps its marks outside the text that has changed since, so that typing does not blink.
pub(crate) fn marks(snapshot: &Snapshot, id: &SourceId) -> Marks {
    let answer = snapshot.inline_block(id).and_then(|block| block.answer());
    let (Some(file), Some((answer, basis))) = (snapshot.file(id), answer) else { return Marks::default() };
    let shift = Shift::between(basis.source(id).map_or("", |source| source.text()), file.text());
    let mut marks = Marks::default();
    let mut hint = |range: TextRange, meaning: &str, label: String| {
        let short = shortened(&label, MAX_HINT_CHARACTERS);
        let tooltip = if short == label { meaning.to_owned() } else { format!("{meaning}: {label}") };
        marks.hints.extend(shift.apply(range).map(|range| Hint {
            offset: range.end(),
            label: short,
            tooltip,
        }));
    };

    let mut kept: FxHashMap<_, Vec<&Inclusion>> = FxHashMap::default();
    for inclusion in answer.included.iter().filter(|inclusion| inclusion.reached) {
        kept.entry(inclusion.site).or_default().push(inclusion);
    }
    let own_rules = basis.program().rules.iter().filter(|rule| basis.span(rule.site).file == *id);
    for rule in own_rules {
        for production in rule.productions.iter().filter(|production| production.optional) {
            let range = basis.span(production.site).range;
            match kept.get(&production.site) {
                Some(kept) => hint(range, "Kept by the answer", kept_label(basis, rule, production, kept)),
                None => marks.left_out.extend(shift.apply(range)),
            }
        }
    }
    for (variable, assignments) in assignments(answer) {
        if let Some(range) = binder_range(basis, id, variable) {
            hint(range, "The value in the answer", value_label(&assignments));
        }
    }
    marks.hints.sort_by_key(|hint| hint.offset);
    marks
}

/// `✓`, `✓ 0–2, 5` or `✓ {0} c = 3`
pub(super) fn kept_label(
    basis: &Metagrammar,
    rule: &Rule,
    production: &Production,
    kept: &[&Inclusion],
) -> String {
    let varying = |inclusion: &Inclusion| -> Vec<i64> {
        let indices = rule.parameters.iter().zip(&inclusion.indices);
        indices
            .filter(|(parameter, _)| matches!(parameter, Parameter::Variable(_)))
            .map(|(_, &it)| it)
            .collect()
    };
    let instances =
        kept.iter().map(|inclusion| varying(inclusion).into_iter().chain(inclusion.element).collect());
    let element =
        production.comprehension.as_ref().map(|it| basis.name(Symbol::Variable(it.variable)).text.as_str());
    format!("✓ {}", tuples(instances, element)).trim_end().to_owned()
}

/// `= 3`, or for a rule's own existential `= 1 at 0–2; 4 at 3`
pub(super) fn value_label(assignments: &[&Assignment]) -> String {
    let mut values: BTreeMap<i64, Vec<Vec<i64>>> = BTreeMap::new();
    for assignment in assignments {
        values.entry(assignment.value).or_default().push(assignment.indices.clone());
    }
    let alike = values.len() == 1;
    let values = values.into_iter().map(|(value, instances)| match alike {
        true => value.to_string(),
        false => format!("{value} at {}", tuples(instances.into_iter(), None)),
    });
    format!("= {}", values.collect::<Vec<_>>().join("; "))
}

fn assignments(answer: &Answer) -> BTreeMap<VariableId, Vec<&Assignment>> {
    let mut assignments: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for assignment in answer.assignments.iter().filter(|assignment| assignment.reached) {
        assignments.entry(assignment.variable).or_default().push(assignment);
    }
    assignments
}

/// The name and range of an existential that this file declares.
fn binder_range(basis: &Metagrammar, id: &SourceId, variable: VariableId) -> Option<TextRange> {
    let span = basis.span(basis.name(Symbol::Variable(variable)).site);
    let declaration = basis.declaration(&span).filter(|_| span.file == *id)?;
    Some(ast::Exists::cast(declaration)?.binder()?.syntax().text_range())
}

/// Lists tuples of one length, with runs of their last number joined. That number may have a name.
fn tuples(tuples: impl Iterator<Item = Vec<i64>>, last_name: Option<&str>) -> String {
    let mut by_prefix: BTreeMap<Vec<i64>, Vec<i64>> = BTreeMap::new();
    for mut tuple in tuples {
        if let Some(last) = tuple.pop() {
            by_prefix.entry(tuple).or_default().push(last);
        }
    }
    let groups = by_prefix.into_iter().map(|(prefix, lasts)| {
        let prefix: String = prefix.iter().map(|index| format!("{{{index}}}")).collect();
        match last_name {
            Some(name) => format!("{prefix} {name} = {}", runs(lasts)).trim_start().to_owned(),
            None if prefix.is_empty() => runs(lasts),
            None => format!("{prefix}{{{}}}", runs(lasts)),
        }
    });
    groups.collect::<Vec<_>>().join(if last_name.is_some() { "; " } else { ", " })
}

/// `0–2, 5`
fn runs(mut numbers: Vec<i64>) -> String {
    numbers.sort_unstable();
    numbers.dedup();
    let runs = numbers.chunk_by(|&a, &b| a + 1 == b).map(|run| match run {
        [first, .., last] if run.len() > 2 => format!("{first}–{last}"),
        _ => run.iter().map(i64::to_string).collect::<Vec<_>>().join(", "),
    });
    runs.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::ide::fixture::{Fixture, draw};

    fn check(fixture: &Fixture, expect: Expect) {
        let Marks { left_out, hints } = marks(fixture.snapshot(), &fixture.file);
        let left_out = left_out.into_iter().map(|range| (range, "faded".to_owned()));
        let hints = hints.into_iter().map(|hint| (TextRange::empty(hint.offset), hint.label));
        expect.assert_eq(&draw(&fixture.text(), left_out.chain(hints)));
    }

    #[test]
    fn kept_instances_and_values() {
        let fixture = Fixture::solved(
            r#"
exists last : nat.
S -> Row{last}.
Row{0} -> ? Cell{0} ? "never".
Row{i : nat} -> if i > 0 then Row{i - 1} Cell{i}.
Cell{i : nat} -> ? ["0"-"9"] ? ["a"-"z"] ? "-".
Unreached -> ? "x" as Forced.
constraint(Forced).
examples { positive "123ab6". }
"#,
        );
        check(
            &fixture,
            expect![[r#"
            exists last : nat.
                             ^ = 5
            Row{0} -> ? Cell{0} ? "never".
                               ^ ✓
                                ^^^^^^^^^ faded
            Cell{i : nat} -> ? ["0"-"9"] ? ["a"-"z"] ? "-".
                                        ^ ✓ 0–2, 5
                                                    ^ ✓ 3, 4
                                                     ^^^^^ faded
            Unreached -> ? "x" as Forced.
                         ^^^^^^^^^^^^^^^ faded
        "#]],
        );
    }

    #[test]
    fn several_indices_comprehensions_and_a_rule_s_own_existentials() {
        let fixture = Fixture::solved(
            r#"
S -> Grid{0}{0} Grid{0}{1} Grid{1}{1} Pick{0} Pick{1} Own{0} Own{1} Own{2}.
Grid{x : [0, 1]}{y : [0, 1]} -> ? "g".
Pick{p : [0, 1]} -> [? Digit{d} for d = 0 to 2].
Own{o : [0, 2]} -> exists n : [0, 2]. Digit{n}.
Digit{0} -> "0". Digit{1} -> "1". Digit{2} -> "2".
examples { positive "ggg02112", "ggg12112". }
"#,
        );
        check(
            &fixture,
            expect![[r#"
            Grid{x : [0, 1]}{y : [0, 1]} -> ? "g".
                                                 ^ ✓ {0}{0, 1}, {1}{1}
            Pick{p : [0, 1]} -> [? Digit{d} for d = 0 to 2].
                                                           ^ ✓ {0} d = 0, 1; {1} d = 2
            Own{o : [0, 2]} -> exists n : [0, 2]. Digit{n}.
                                                ^ = 1 at 0, 1; 2 at 2
        "#]],
        );
    }

    #[test]
    fn stale_marks_stay_outside_the_edit() {
        let mut fixture = Fixture::solved("S -> ? \"a\" ? \"b\" ? \"c\".\nexamples { positive \"c\". }");
        fixture.edit("? \"b\"", "| (Half typed");
        check(
            &fixture,
            expect![[r#"
            S -> ? "a" | (Half typed ? "c".
                 ^^^^^ faded
                                          ^ ✓
        "#]],
        );
    }

    #[test]
    fn imported_productions_are_not_marked() {
        let fixture = "import Lib.\nS -> ? A.\nexamples { positive \"a\". }\n//- Lib.sag\nexists n : [1, 1].\nA -> ? \"a\" ? \"b\".";
        check(
            &Fixture::solved(fixture),
            expect![[r#"
            S -> ? A.
                    ^ ✓
        "#]],
        );
    }
}
