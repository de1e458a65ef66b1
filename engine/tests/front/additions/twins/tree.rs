//! A metagrammar that uses the additions, and how it is written with them.

use std::fmt::{Display, Formatter, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Range {
    Pair,
    Kind,
    Letters,
    Nat,
}

/// Each part with its indices. All but the last are copies or rules.
#[derive(Clone)]
pub(super) struct Name(pub(super) Vec<(String, Vec<Int>)>);

#[derive(Clone)]
pub(super) enum Int {
    /// How it is written, and its value.
    Constant(&'static str, i64),
    /// A parameter, the variable of a `for` or `forall`, or the rule's own existential.
    Local(&'static str),
    Existential(Name),
    Let(Name),
    Sum(Box<Int>, Box<Int>),
}

#[derive(Clone)]
pub(super) enum Condition {
    Label(Name),
    Let(Name),
    Compare(Int, &'static str, Int),
    Not(Box<Condition>),
    Join(Box<Condition>, &'static str, Box<Condition>),
}

pub(super) enum Term {
    Plain(&'static str),
    Rule(Name),
    /// A class, up to where its `char(…)` stands.
    Class(&'static str, Int),
    Char(Int),
    Either(Vec<Term>, Vec<Term>),
    Star(Box<Term>),
    Maybe(Vec<Term>),
    Exactly(Box<Term>, Int),
    Between(Box<Term>, Int, Int),
    Each {
        terms: Vec<Term>,
        variable: &'static str,
        values: Values,
        joiner: Option<Box<Term>>,
    },
}

pub(super) enum Values {
    In(Range),
    Between(Int, Int),
}

pub(super) struct Production {
    pub(super) marker: &'static str,
    pub(super) guard: Option<Condition>,
    pub(super) terms: Vec<Term>,
    pub(super) label: Name,
    /// The range of `k`, if it is a comprehension.
    pub(super) each: Option<Range>,
}

pub(super) struct Rule {
    pub(super) name: &'static str,
    /// The ranges of `i` and of its own existential `x`.
    pub(super) parameter: Option<Range>,
    pub(super) own: Option<Range>,
    pub(super) productions: Vec<Production>,
}

pub(super) enum Body {
    Constraint(Condition),
    Prefer { weight: i64, value: Int, priority: i64 },
    PreferThat { weight: i64, condition: Condition, priority: i64 },
    Emit(Int, Condition),
}

pub(super) struct File {
    /// The next file, which is copied as `K`, and the range of that copy's parameter.
    pub(super) copy: Option<(Box<File>, Option<Range>)>,
    /// That of `n`, and of the parameter `p` of each `let`.
    pub(super) range: Range,
    /// `let V`, `let W{p}` and `let T{p}`
    pub(super) lets: (Int, Int, Condition),
    pub(super) rules: Vec<Rule>,
    /// Each with the range of `j`, if it has a `forall`.
    pub(super) statements: Vec<(Option<Range>, Body)>,
}

impl File {
    /// It and its imports as one fixture.
    pub(super) fn written(&self, depth: usize) -> String {
        let (range, (v, w, t)) = (self.range, &self.lets);
        let mut text = String::new();
        if let Some((_, parameter)) = &self.copy {
            text += &format!("import F{depth} as K{}.\n", part("{c : ", parameter, "}"));
        }
        text += &format!("let W{{p : {range}}} = {w}.\nlet V = {v}.\nlet T{{p : {range}}} = {t}.\n");
        text += &format!("exists n : {range}.\nexists g : [\"a\", \"c\"].\ntype Kind = X | Y.\n");
        for (forall, body) in &self.statements {
            text += &format!("{}{body}.\n", part("forall (j : ", forall, ") : "));
        }
        for Rule { name, parameter, own, productions } in &self.rules {
            let (parameter, own) = (part("{i : ", parameter, "}"), part(" exists x : ", own, "."));
            text += &format!("{name}{parameter} ->{own}\n  {}.\n", joined(productions, "\n  "));
        }
        text.extend(
            self.copy.iter().map(|(next, _)| format!("//- F{depth}.sag\n{}", next.written(depth + 1))),
        );
        text
    }
}

fn part(before: &str, value: &Option<impl Display>, after: &str) -> String {
    value.as_ref().map(|value| format!("{before}{value}{after}")).unwrap_or_default()
}

fn joined(items: &[impl Display], gap: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(gap)
}

impl Display for Range {
    fn fmt(&self, out: &mut Formatter) -> Result {
        out.write_str(["[0, 1]", "Kind", "[\"a\", \"c\"]", "nat"][*self as usize])
    }
}

impl Display for Name {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let part = |(name, indices): &(String, Vec<Int>)| {
            indices.iter().fold(name.clone(), |name, index| format!("{name}{{{index}}}"))
        };
        out.write_str(&self.0.iter().map(part).collect::<Vec<_>>().join("::"))
    }
}

impl Display for Int {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Int::Constant(text, _) | Int::Local(text) => out.write_str(text),
            Int::Existential(name) | Int::Let(name) => name.fmt(out),
            // Two characters joined by `+` would be a text in a `let`.
            Int::Sum(left, right) => write!(out, "({left} + {right} + 0)"),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Condition::Label(name) | Condition::Let(name) => name.fmt(out),
            Condition::Compare(left, operator, right) => write!(out, "({left} {operator} {right})"),
            Condition::Not(inner) => write!(out, "(!{inner})"),
            Condition::Join(left, operator, right) => write!(out, "({left} {operator} {right})"),
        }
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Term::Plain(text) => out.write_str(text),
            Term::Rule(name) => name.fmt(out),
            Term::Class(start, code) => write!(out, "{start}char({code})]"),
            Term::Char(code) => write!(out, "char({code})"),
            Term::Either(one, other) => write!(out, "({} | {})", joined(one, " "), joined(other, " ")),
            Term::Star(inner) => write!(out, "({inner})*"),
            Term::Maybe(terms) => write!(out, "maybe({})", joined(terms, " ")),
            Term::Exactly(inner, count) => write!(out, "({inner})^({count})"),
            Term::Between(inner, fewest, most) => write!(out, "({inner})^[{fewest}, {most}]"),
            Term::Each { terms, variable, values, joiner } => {
                let values = match values {
                    Values::In(range) => format!("in {range}"),
                    Values::Between(first, last) => format!("= {first} to {last}"),
                };
                write!(
                    out,
                    "({} for {variable} {values}{})",
                    joined(terms, " "),
                    part(" joined by ", joiner, "")
                )
            }
        }
    }
}

impl Display for Production {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let Production { marker, guard, terms, label, each } = self;
        let plain = format!("{marker} {}{} as {label}", part("if ", guard, " then "), joined(terms, " "));
        out.write_str(&each.map_or(plain.clone(), |range| format!("[{plain} for k in {range}]")))
    }
}

impl Display for Body {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Body::Constraint(condition) => write!(out, "constraint({condition})"),
            Body::Prefer { weight, value, priority } => {
                write!(out, "prefer {weight} ({value}) priority {priority}")
            }
            Body::PreferThat { weight, condition, priority } => {
                write!(out, "prefer {weight} ({condition}) priority {priority}")
            }
            Body::Emit(value, condition) => write!(out, "emit \"is \" + str({value}) if {condition}"),
        }
    }
}
