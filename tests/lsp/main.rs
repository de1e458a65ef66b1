//! The real `sag lsp`, driven over stdio.

mod additions;
mod client;
mod clients;
mod commands;
mod demo;
mod documents;
mod editing;
mod editor;
mod explanations;
mod extensions;
mod files;
mod jobs;
mod lifecycle;
mod navigation;
mod outliers;
mod random;
mod records;
mod scaffold;
mod story;

/// A metagrammar with one choice.
const SEPARATOR: &str = r#"S -> ["a"-"z"] Sep ["a"-"z"].
Sep -> ? "," as Comma ? ";" as Semicolon.
constraint(|productions(Sep)| = 1).
emit "comma" if Comma.
emit "semicolon" if Semicolon.
"#;

/// The example "easy" takes no time. "hard" asks the solver to seat 21 pigeons in 20 holes, which never ends.
/// Barring each pigeon from one hole keeps them from being interchangeable, which would make it easy.
const PIGEONS: &str = r#"S -> ? "easy" ? "hard" as Hard.
Seat{p : [0, 20]}{h : [0, 19]} -> ? "x" as In{p}{h}.
forall (p : [0, 20]) : constraint(Hard => any (h : [0, 19]) : In{p}{h} && p <> h).
forall (h : [0, 19]) forall (p : [0, 19]) forall (q : [p + 1, 20]) : constraint(!(In{p}{h} && In{q}{h})).
emit "seated".
"#;
