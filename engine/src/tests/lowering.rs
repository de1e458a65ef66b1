//! What a text becomes in the model.

use std::io;

use expect_test::expect;

use super::agreement::{STRATEGIES, options, summary};
use super::brute_force::{Space, best};
use super::generate::Generator;
use super::{load, seeds};
use crate::model::{BoolExpr, Name, StatementKind};
use crate::{Budget, Example, Inducer, Metagrammar, Source, SourceId, Sources, Verdict};

fn names(names: &[Name]) -> String {
    let marked = names.iter().map(|name| format!("{}{}", name.text, if name.damaged { "!" } else { "" }));
    marked.collect::<Vec<_>>().join(" ")
}

#[test]
fn declarations_with_errors_are_left_out_and_their_names_damaged() {
    let metagrammar = load(
        r#"
        A{i} -> ? "a" as Sound ? B as Shared.
        exists bad : [0, Sound].
        B -> ? "b" as Shared ? Missing.
        B -> "sound".
        C -> A{bad}.
        exists good.
        constraint(bad > 0).
        constraint(Shared && |productions(B)| > good).
        "#,
    );
    let program = metagrammar.program();
    assert_eq!(metagrammar.diagnostics().len(), 2);
    assert_eq!(names(&program.nonterminals), "A B! C!");
    assert_eq!(names(&program.labels), "Sound Shared!");
    assert_eq!(names(&program.variables), "i bad! good");
    assert_eq!((program.rules.len(), program.existentials.len(), program.statements.len()), (2, 1, 1));
}

#[test]
fn sites_cover_what_the_model_says() {
    let metagrammar = load(
        r#"
        A{i : nat} -> [? if (i > j) then A{i - 1} as L{j} for j = 0 to 2].
        forall (i : nat) : constraint(L{i}) .
        "#,
    );
    let program = metagrammar.program();
    let production = &program.rules[0].productions[0];
    let (guard, label) = (production.guard.as_ref().unwrap(), production.label.as_ref().unwrap());
    let sites = [
        program.labels[0].site,
        program.rules[0].site,
        production.site,
        guard.site,
        label.site,
        program.statements[0].site,
    ];
    let texts = sites.map(|site| &metagrammar.root().text()[metagrammar.span(site).range]);
    expect![[r#"
        [
            "L",
            "A{i : nat}",
            "[? if (i > j) then A{i - 1} as L{j} for j = 0 to 2]",
            "(i > j)",
            "L{j}",
            "forall (i : nat) : constraint(L{i})",
        ]
    "#]]
    .assert_debug_eq(&texts);
}

fn evaluate(condition: &BoolExpr, labels: u32) -> bool {
    match condition {
        BoolExpr::Label(label) => labels >> label.target.index() & 1 == 1,
        BoolExpr::Not(operand) => !evaluate(operand, labels),
        BoolExpr::And(operands) => operands.iter().all(|operand| evaluate(operand, labels)),
        BoolExpr::Or(operands) => operands.iter().any(|operand| evaluate(operand, labels)),
        BoolExpr::Xor(left, right) => evaluate(left, labels) != evaluate(right, labels),
        _ => panic!("{condition:?}"),
    }
}

#[test]
fn chains_keep_their_truth_tables() {
    type Meaning = fn([bool; 4]) -> bool;
    let cases: [(&str, Meaning); 5] = [
        ("a => b => c => d", |[a, b, c, d]| !a || !b || !c || d),
        ("a <=> b <=> c <=> d", |[a, b, c, d]| ((a == b) == c) == d),
        ("a xor b XOR c", |[a, b, c, _]| a ^ b ^ c),
        ("a = b <> c = d", |[a, b, c, d]| ((a == b) != c) == d),
        ("not a = b || c && !d", |[a, b, c, d]| a != b || (c && !d)),
    ];
    for (text, meaning) in cases {
        let metagrammar =
            load(&format!(r#"X -> ? "" as a ? "" as b ? "" as c ? "" as d. constraint {text}."#));
        let StatementKind::Constraint(condition) = &metagrammar.program().statements[0].kind else {
            panic!()
        };
        for labels in 0..16 {
            assert_eq!(
                evaluate(condition, labels),
                meaning([0, 1, 2, 3].map(|bit| labels >> bit & 1 == 1)),
                "{text}"
            );
        }
    }
}

struct Imports {
    base: String,
    middle: String,
}

impl Sources for Imports {
    fn read(&self, id: &SourceId) -> io::Result<Source> {
        Ok(Source::new(id.clone(), if id.stem() == "Base" { &self.base } else { &self.middle }))
    }
}

#[test]
fn imports_and_several_indices_agree_with_brute_force() {
    let mut verdicts = [0, 0];
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, false);
        let [root, base, middle] = generator.metagrammar_with_imports();
        let context = format!("seed {seed}\n{root}\n{base}\n{middle}");
        let root = Source::new(SourceId::Untitled("root".to_owned()), root);
        let metagrammar = Metagrammar::load(root, &Imports { base, middle });
        assert!(!metagrammar.has_errors(), "{context}{:?}", metagrammar.diagnostics());
        let space = Space::new(metagrammar.program(), 0);
        let Some(solutions) = space.solutions() else { continue };
        // Random texts seldom have a grammar, so one of the solutions labels most.
        let teacher = generator.rng.choice(&solutions).filter(|_| seed % 4 > 0);
        let examples = [(); 4].map(|()| match generator.text(3) {
            text if teacher.is_none_or(|teacher| teacher.derives(&text)) => Example::positive(&text),
            text => Example::negative(&text),
        });
        let strategy = STRATEGIES[seed as usize % STRATEGIES.len()];
        let mut inducer = Inducer::new(metagrammar.program().clone(), options(strategy, 8, 8));
        let found = match inducer.induce(&examples, &Budget::default()).expect(&context).verdict {
            Verdict::Found(answer) => Some(summary(*answer)),
            _ => None,
        };
        assert_eq!(found, best(&solutions, &examples), "{context}{examples:?}");
        verdicts[usize::from(found.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "too few of one verdict: {verdicts:?}");
}
