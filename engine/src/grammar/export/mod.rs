//! Writes a grammar for other tools.

mod abnf;
mod expr;
mod lark;
mod left_recursion;
mod regex;
mod regular;
mod svg;

use rustc_hash::FxHashSet;

use self::expr::Expr;
use super::bnf::Bnf;
use super::{Grammar, Rule};
use crate::limits::grouped;

/// A notation that a grammar can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One anchored regular expression.
    Regex,
    /// A grammar for Lark's Earley parser.
    Lark,
    /// RFC 5234 with RFC 7405's case-sensitive strings, the start rule first. Left recursion is
    /// rewritten, unless that would be too large.
    Abnf,
    /// One `<svg>` element with a railroad diagram per rule.
    Svg,
}

/// Why a grammar cannot be exported.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The named rule is recursive in a way that a regular expression cannot follow.
    #[error("the rule `{0}` nests inside itself, which a regular expression cannot express")]
    Nests(String),
    /// The grammar's language is empty.
    #[error("the grammar accepts no text")]
    AcceptsNothing,
    /// The result would be over a documented limit.
    #[error("the export is larger than the limit of {} parts or {} levels", grouped(MAX_SIZE), MAX_DEPTH)]
    Limit,
}

const MAX_SIZE: usize = 1_000_000;
const MAX_DEPTH: usize = 500;

impl Grammar {
    /// The grammar in another notation, ending in a line break.
    pub fn export(&self, format: Format) -> Result<String, ExportError> {
        let rules = Rules::new(self)?;
        match format {
            Format::Regex => Ok(regex::write(&regular::solve(rules)?)),
            Format::Lark => Ok(lark::write(&rules)),
            Format::Abnf => Ok(match left_recursion::remove(rules.clone()) {
                Ok(rewritten) => abnf::write(&rewritten),
                Err(_) => {
                    abnf::write(&rules) + "; Left recursion is kept: without it this would be too large.\r\n"
                }
            }),
            Format::Svg => Ok(svg::write(&rules)),
        }
    }
}

/// A grammar with one simplified expression per rule.
#[derive(Clone)]
struct Rules {
    names: Vec<String>,
    bodies: Vec<Expr>,
    nullable: Vec<bool>,
    start: usize,
}

impl Rules {
    fn new(grammar: &Grammar) -> Result<Rules, ExportError> {
        let bnf = Bnf::new(grammar);
        let productive = |rule: usize| bnf.rules[rule].shortest.is_some();
        if !productive(grammar.start) {
            return Err(ExportError::AcceptsNothing);
        }
        let bodies: Vec<_> =
            grammar.rules.iter().map(|rule| Expr::lower(&rule.productions, &productive)).collect();
        if bodies.iter().map(Expr::size).sum::<usize>() > MAX_SIZE {
            return Err(ExportError::Limit);
        }
        Ok(Rules {
            names: grammar.rules.iter().map(Rule::instance_name).collect(),
            nullable: (0..bodies.len()).map(|rule| bnf.is_nullable(rule)).collect(),
            bodies,
            start: grammar.start,
        })
    }

    /// The rules that the start uses: itself, then the others in source order.
    fn in_use(&self) -> Vec<usize> {
        let mut used = vec![self.start];
        let mut seen = FxHashSet::from_iter([self.start]);
        let mut next = 0;
        while let Some(&rule) = used.get(next) {
            self.bodies[rule].for_each_rule(&mut |rule| used.extend(seen.insert(rule).then_some(rule)));
            next += 1;
        }
        used[1..].sort_unstable();
        used
    }

    /// A distinct lower-case name for each rule, its words joined by `joint`, and none of them `reserved`.
    fn identifiers(&self, joint: &str, reserved: &[&str]) -> Vec<String> {
        let mut taken: FxHashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
        let identifier = |(position, name): (usize, &String)| {
            let mut identifier = words(name).join(joint);
            while !taken.insert(identifier.clone()) {
                identifier = format!("{identifier}{joint}r{position}");
            }
            identifier
        };
        self.names.iter().enumerate().map(identifier).collect()
    }
}

/// `DayName{-1}` is `day`, `name`, `m1`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for character in name.chars() {
        if character.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if character == '-' { 'm' } else { character });
    }
    let mut words: Vec<_> = spaced
        .split(|it: char| !it.is_ascii_alphanumeric())
        .filter(|it| !it.is_empty())
        .map(str::to_lowercase)
        .collect();
    // A file's stem, which may start with anything, can lead the name.
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "rule".to_owned());
    }
    words
}

/// The groups of rules that use each other through `uses`, each sorted and after the groups that it uses.
fn components(count: usize, mut uses: impl FnMut(usize, &mut dyn FnMut(usize))) -> Vec<Vec<usize>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    for rule in 0..count {
        uses(rule, &mut |used| _ = graph.add_edge(nodes[rule], nodes[used], ()));
    }
    // Unlike petgraph's Tarjan, this does not recurse.
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter().map(|mut component| {
        component.sort_unstable();
        component.into_iter().map(|node| node.index()).collect()
    });
    components.collect()
}

/// Bounds the rewriting of rules, which can grow them exponentially.
#[derive(Default)]
struct Effort(usize);

impl Effort {
    /// Accounts for `steps` spent on making `expr`.
    fn spend(&mut self, steps: usize, expr: Expr) -> Result<Expr, ExportError> {
        self.0 = self.0.saturating_add(steps);
        let within = self.0 <= 20 * MAX_SIZE && expr.size() <= MAX_SIZE && expr.depth() <= MAX_DEPTH;
        if within { Ok(expr) } else { Err(ExportError::Limit) }
    }
}
