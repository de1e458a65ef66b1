//! Spells the tree as a `.sag` file.
//!
//! A variable stays a variable where the language has a form for it. Where it has none, as for a comprehension in
//! a comprehension, writing gets [`Stuck`] on that variable, and its binder is [spelt out](Writer::expand):
//!
//! ```text
//! ??{i in [0,2)} (??{j in [0,9)} (? X{i}{j}))   becomes   [? X{0}{j} for j = 0 to 8] [? X{1}{j} for j = 0 to 8]
//! ```
//!
//! A range up to `infty` becomes `nat`. If such a range must be spelt out, the whole file is written again with the
//! value that `infty` has in the prototype's first round.

mod binders;
mod expressions;
mod names;
mod rules;
mod statements;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use sag_engine::grammar::quoted;

use self::names::Names;
use super::census::Census;
use super::scope::{Attempt, Scope, Stuck};
use super::tree::{Declaration, Kind, Place, Problem};
use super::{Converted, Fault};

struct Writer<'a> {
    census: &'a Census,
    rules: Names,
    labels: Names,
    /// Weights are multiplied by ten to this power.
    decimals: u32,
    /// How many values the longest range that became `nat` has in the prototype's first round.
    bound: Cell<i64>,
    /// Whether a number of productions was written, which `infty` may have decided.
    needs_sizes: Cell<bool>,
    /// The heads and productions that are written already.
    written: RefCell<FxHashSet<(String, String)>>,
    notes: RefCell<BTreeSet<String>>,
}

pub(super) fn metagrammar(problem: &Problem, scope: &Scope) -> Result<Converted, Fault> {
    let census = Census::take(problem, scope)?;
    let mut unbounded = scope.clone();
    unbounded.is_unbounded = true;
    let written = match Writer::new(problem, &census).file(problem, &unbounded) {
        Err((Stuck::Infinity, _)) => {
            let writer = Writer::new(problem, &census);
            writer.note(
                "`infty` is used in a way that `nat` cannot be, so it keeps its value of the prototype's first round"
                    .to_owned(),
            );
            writer.file(problem, scope)
        }
        written => written,
    };
    written.map_err(|(stuck, place)| stuck.at(place))
}

impl<'a> Writer<'a> {
    fn new(problem: &Problem, census: &'a Census) -> Writer<'a> {
        let decimals = problem.declarations.iter().filter_map(|declaration| match &declaration.kind {
            Kind::Preference(preference) => Some(preference.weight.decimals),
            _ => None,
        });
        let labels = problem.rules().flat_map(|rule| &rule.candidates).flat_map(|it| &it.label);
        let undeclared = census.gaps().map(|(family, ..)| family.clone());
        Writer {
            census,
            rules: Names::new(problem.rules().map(|rule| rule.family()).chain(undeclared).collect()),
            labels: Names::new(labels.map(|label| label.family()).collect()),
            decimals: decimals.max().unwrap_or(0),
            bound: Cell::default(),
            needs_sizes: Cell::default(),
            written: RefCell::default(),
            notes: RefCell::default(),
        }
    }

    fn note(&self, note: String) {
        self.notes.borrow_mut().insert(note);
    }

    fn file(self, problem: &Problem, scope: &Scope) -> Result<Converted, (Stuck, Place)> {
        let mut body = String::new();
        for declaration in &problem.declarations {
            body += &self.declaration(declaration, scope).map_err(|stuck| (stuck, declaration.place))?;
        }
        if self.needs_sizes.get() && self.bound.get() > 0 {
            return Err((Stuck::Infinity, problem.start.1));
        }
        body += &self.gaps();
        body += &format!(
            "\n{}start {}.\n",
            comment(&problem.comments),
            self.rules.of(&(problem.start.0.clone(), 0))
        );
        body += &examples(problem);

        for label in self.census.shared_labels() {
            self.note(format!(
                "`{label}` is true if any production that bears it is included, not just the last"
            ));
        }
        let notes = Vec::from_iter(self.notes.take());
        let mut head = comment(&notes.iter().map(|note| format!("Note: {note}.")).collect::<Vec<_>>());
        if self.decimals > 0 {
            head += &format!(
                "// The weights are multiplied by {}, to make them whole.\n",
                10_i64.pow(self.decimals)
            );
        }
        if self.bound.get() > 0 {
            head += &format!("\n// The prototype's first value for `infty`.\nbound {}.\n", self.bound.get());
        }
        Ok(Converted { text: sag_syntax::format(format!("{head}\n{body}").trim_start()), notes })
    }

    fn declaration(&self, declaration: &Declaration, scope: &Scope) -> Attempt<String> {
        let lines = match &declaration.kind {
            Kind::Rule(rule) => self.rule(rule, scope)?,
            Kind::Constraint(condition) => {
                vec![format!("constraint({}).", self.condition(condition, scope)?.text)]
            }
            Kind::Preference(preference) => self.preference(preference, scope)?,
            Kind::Emit(emit) => self.emit(emit, scope)?,
            Kind::Symbolic(_) => Vec::new(),
        };
        let blank = if declaration.after_blank_line { "\n" } else { "" };
        let lines: String = lines.iter().map(|line| format!("{line}\n")).collect();
        Ok(format!("{blank}{}{lines}", comment(&declaration.comments)))
    }
}

fn comment(lines: &[String]) -> String {
    lines.iter().map(|line| format!("// {}\n", line.replace(['\n', '\r'], " ").trim())).collect()
}

fn examples(problem: &Problem) -> String {
    let entry = |(word, texts): (&str, &Vec<String>)| {
        let texts: Vec<_> = texts.iter().map(|text| quoted(text)).collect();
        (!texts.is_empty()).then(|| format!("{word} {}.\n", texts.join(", ")))
    };
    let sides = [("positive", &problem.positives), ("negative", &problem.negatives)];
    let entries: String = sides.into_iter().filter_map(entry).collect();
    if entries.is_empty() { entries } else { format!("\nexamples {{\n{entries}}}\n") }
}
