//! The active answer as marks on the source: what it leaves out, what it keeps, and the values it picks.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use sag_engine::model::{Parameter, Production, Rule, VariableId};
use sag_engine::{Answer, Assignment, Inclusion, Metagrammar, SourceId, Symbol};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{TextRange, TextSize};

use super::support::Needs;
use super::tuples::Axes;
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
    let (Some(file), Some(block)) = (snapshot.file(id), snapshot.inline_block(id)) else {
        return Marks::default();
    };
    let Some((answer, basis)) = block.answer() else { return Marks::default() };
    let needs = Needs::new(block);
    let shift = Shift::between(basis.source(id).map_or("", |source| source.text()), file.text());
    let mut marks = Marks::default();
    // A file has its rules once for each copy of it, and what any copy keeps is kept.
    let mut optional: IndexMap<TextRange, Vec<String>> = IndexMap::new();
    let mut kept: FxHashMap<_, Vec<&Inclusion>> = FxHashMap::default();
    for inclusion in answer.included.iter().filter(|inclusion| inclusion.reached) {
        kept.entry(inclusion.site).or_default().push(inclusion);
    }
    let own_rules = basis.program().rules.iter().filter(|rule| basis.span(rule.site).file == *id);
    for rule in own_rules {
        for production in rule.productions.iter().filter(|production| production.optional) {
            let label = kept.get(&production.site).map(|kept| {
                let label = kept_label(basis, rule, production, kept);
                let label = in_copy(basis, Symbol::Nonterminal(rule.nonterminal), label);
                match needs.hint(production.site) {
                    Some(hint) if label == "✓" => format!("✓ {hint}"),
                    Some(hint) => format!("{label} · {hint}"),
                    None => label,
                }
            });
            optional.entry(basis.span(production.site).range).or_default().extend(label);
        }
    }
    let mut values: IndexMap<TextRange, Vec<String>> = IndexMap::new();
    for (variable, assignments) in assignments(answer) {
        if let Some(range) = binder_range(basis, id, variable) {
            let label = value_label(basis, variable, &assignments);
            values.entry(range).or_default().push(in_copy(basis, Symbol::Variable(variable), label));
        }
    }

    for (places, meaning) in [(optional, "Kept by the answer"), (values, "The value in the answer")] {
        for (range, labels) in places.into_iter().filter_map(|(range, it)| Some((shift.apply(range)?, it))) {
            if labels.is_empty() {
                marks.left_out.push(range);
                continue;
            }
            let whole = labels.join(" ");
            let label = shortened(&whole, MAX_HINT_CHARACTERS);
            let tooltip = if label == whole { meaning.to_owned() } else { format!("{meaning}: {whole}") };
            marks.hints.push(Hint { offset: range.end(), label, tooltip });
        }
    }
    marks.left_out.sort_by_key(|range| range.start());
    marks.hints.sort_by_key(|hint| hint.offset);
    marks
}

/// Adds the name of the copy that a symbol is in, if any.
fn in_copy(basis: &Metagrammar, symbol: Symbol, label: String) -> String {
    match basis.program().instance_name(basis.name(symbol), &[]).rsplit_once("::") {
        Some((copy, _)) => format!("{label} in {copy}"),
        None => label,
    }
}

/// `✓`, `✓ 0–2, 5` or `✓ {0} kind = Amount`
pub(super) fn kept_label(
    basis: &Metagrammar,
    rule: &Rule,
    production: &Production,
    kept: &[&Inclusion],
) -> String {
    let element = production.comprehension.as_ref().map(|it| it.variable);
    let axes = Axes {
        program: basis.program(),
        variables: varying(rule).map(|(_, it)| it).chain(element).collect(),
    };
    let instances = kept.iter().map(|it| varying_indices(rule, &it.indices).chain(it.element).collect());
    let element = element.map(|variable| basis.name(Symbol::Variable(variable)).text.as_str());
    format!("✓ {}", axes.tuples(instances, element)).trim_end().to_owned()
}

/// `= 3`, or for a rule's own existential `= 1 at 0–2; 4 at 3`
pub(super) fn value_label(basis: &Metagrammar, variable: VariableId, assignments: &[&Assignment]) -> String {
    let program = basis.program();
    let owner = program.rules.iter().find(|rule| rule.existentials.iter().any(|it| it.variable == variable));
    let axes = Axes { program, variables: owner.into_iter().flat_map(varying).map(|(_, it)| it).collect() };
    let mut values: BTreeMap<i64, Vec<Vec<i64>>> = BTreeMap::new();
    for Assignment { value, indices, .. } in assignments {
        let instance = owner.map_or(indices.clone(), |rule| varying_indices(rule, indices).collect());
        values.entry(*value).or_default().push(instance);
    }
    let alike = values.len() == 1;
    let values = values.into_iter().map(|(value, instances)| match alike {
        true => program.value_name(variable, value),
        false => {
            format!("{} at {}", program.value_name(variable, value), axes.tuples(instances.into_iter(), None))
        }
    });
    format!("= {}", values.collect::<Vec<_>>().join("; "))
}

/// The position and variable of each parameter that is no constant.
fn varying(rule: &Rule) -> impl Iterator<Item = (usize, VariableId)> {
    rule.parameters.iter().enumerate().filter_map(|(position, parameter)| match parameter {
        Parameter::Variable(binder) => Some((position, binder.variable)),
        _ => None,
    })
}

fn varying_indices(rule: &Rule, indices: &[i64]) -> impl Iterator<Item = i64> {
    varying(rule).filter_map(|(position, _)| indices.get(position).copied())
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
