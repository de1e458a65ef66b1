//! Grounding grows in step with counts and copies.

use super::{Grounder, Horizon};
use crate::{Budget, DiskSources, Metagrammar, Source, SourceId};

/// The steps and the bytes of formulas that grounding takes, with `size` for each `#`.
fn cost(template: &str, size: u32) -> [usize; 2] {
    let source = Source::new(SourceId::Untitled("test".to_owned()), template.replace('#', &size.to_string()));
    let (metagrammar, budget) = (Metagrammar::load(source, &DiskSources), Budget::default());
    assert!(!metagrammar.has_errors(), "{:?}", metagrammar.diagnostics());
    let mut grounder = Grounder::new(metagrammar.program(), Horizon::Bound(size), &budget);
    let mut layout = grounder.lay_out().unwrap();
    grounder.productions(&mut layout).unwrap();
    grounder.constraints().unwrap();
    [grounder.steps, grounder.formula.bytes()]
}

#[test]
fn four_times_the_size_costs_less_than_six_times_as_much() {
    let templates = [
        r#"S -> "a"^# "b"^[1, #] maybe("c")^#."#,
        r#"exists a : nat. exists b : nat. S -> "a"^a "b"^[a, b] ("c" "d"^b)^a."#,
        r#"exists n : nat. S -> Run{n}. Run{k : nat} -> "a"^k."#,
        r#"exists a : nat. exists b : nat. S -> (C{i} for i = a to b joined by ","). C{i : nat} -> ? "a" ? "b"."#,
        r#"exists n : nat. S -> Row{n}. Row{k : nat} -> (C{i} for i = 0 to k joined by ","). C{i : nat} -> ? "a"."#,
        r#"exists n : nat. let Next = n + 1. let Before = n - 1. S -> C{Next} C{Before}. C{i : nat} -> "a"."#,
        r#"import Number as N{i : nat}. exists last : nat. S -> (N{i} for i = 0 to last joined by ",")."#,
        r#"exists k : [0, 1]. S -> C{0}{0}. C{i : nat}{j : [0, 1]} -> ? "a" as A{i}{j}.
           forall (i : nat) : constraint(A{i}{k})."#,
    ];
    for template in templates {
        let (small, large) = (cost(template, 100), cost(template, 400));
        assert!(large[0] < 6 * small[0] && large[1] < 6 * small[1], "{small:?} to {large:?} for {template}");
    }
}
