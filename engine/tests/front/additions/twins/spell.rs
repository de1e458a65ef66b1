//! Spells a metagrammar out as one file with no addition, and no index either.
//!
//! Every instance gets a name of its own, such as `K_1_C_0` for `K{1}::C{0}`. An integer becomes its cases, each
//! a value under a condition on existentials. Whatever depends on one is a rule with a guard for each case.

use std::collections::{BTreeMap, BTreeSet};

use super::tree::{Body, Condition, File, Int, Name, Production, Range, Term, Values};

/// Conditions that exclude each other, each with what goes with it.
type Cases<T> = Vec<(String, T)>;

/// The weight that stands for 1 at a priority.
pub(super) fn scale(priority: i64) -> i64 {
    1 << (10 * (priority + 1))
}

/// A place in one instance of a file.
#[derive(Clone)]
struct Place<'a> {
    file: &'a File,
    /// What its names and its emits start with.
    prefix: String,
    heading: String,
    locals: BTreeMap<&'static str, Cases<i64>>,
}

#[derive(Default)]
struct Speller<'a> {
    bound: i64,
    /// Each instance of each file, in source order.
    files: Vec<Place<'a>>,
    existentials: Vec<(String, Vec<i64>)>,
    rules_and_labels: BTreeSet<String>,
    /// Each instance of a `let`, with its last name.
    lets: BTreeMap<String, (Place<'a>, &'static str)>,
    /// Each reference: the rule that it names, the prefix of its own file, and when it counts.
    uses: Vec<(String, String, String)>,
    helpers: Vec<String>,
    /// When each reference in this production names an instance.
    needed: Vec<String>,
    /// Whether this statement has a reference that makes its `forall` pass over the value.
    passed_over: bool,
}

pub(super) fn file(root: &File, bound: i64) -> String {
    let mut speller = Speller { bound, ..Speller::default() };
    speller.add_file(Place {
        file: root,
        prefix: String::new(),
        heading: String::new(),
        locals: BTreeMap::new(),
    });
    let files = speller.files.clone();
    let productions: Vec<_> = files.iter().flat_map(|place| speller.declare_rules(place)).collect();
    let mut rules = Vec::new();
    for (place, rule, production) in productions {
        let label = speller.names(&production.label, &place).remove(0).1;
        let terms = speller.terms(&production.terms, &place, &label, true);
        let mut needed = std::mem::take(&mut speller.needed);
        needed.extend(production.guard.iter().map(|guard| speller.condition(guard, &place)));
        rules.push((
            place.prefix,
            format!("{rule} -> {} if {}", production.marker, all(needed)),
            terms,
            label,
        ));
    }
    let mut text = String::new();
    for (name, values) in &speller.existentials {
        let allowed = any(values.iter().map(|value| format!("v{name} = {value}")));
        let home = files.iter().find(|place| name.starts_with(&place.prefix)).unwrap();
        let (low, high, in_use) = (values[0], values[values.len() - 1], speller.in_use(&home.prefix));
        text += &format!(
            "exists v{name} : [{low}, {high}].\nconstraint({allowed} && ({in_use} || v{name} = {low})).\n"
        );
    }
    for (prefix, start, terms, label) in rules {
        text += &format!("{start} && {} then {terms} as {label}.\n", speller.in_use(&prefix));
    }
    text.extend(files.iter().map(|place| speller.statements(place)));
    text + &speller.helpers.concat()
}

fn all(conditions: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<_> = conditions.into_iter().filter(|it| it != "true").collect();
    if parts.is_empty() { "true".to_owned() } else { format!("({})", parts.join(" && ")) }
}

fn any(conditions: impl IntoIterator<Item = String>) -> String {
    format!("({})", conditions.into_iter().chain(["false".to_owned()]).collect::<Vec<_>>().join(" || "))
}

fn certain<T>(value: T) -> Cases<T> {
    vec![("true".to_owned(), value)]
}

fn pairs<A: Clone, B: Clone>(left: &Cases<A>, right: &Cases<B>) -> Cases<(A, B)> {
    let each = left.iter().flat_map(|left| right.iter().map(move |right| (left, right)));
    each.map(|(left, right)| (all([left.0.clone(), right.0.clone()]), (left.1.clone(), right.1.clone())))
        .collect()
}

impl<'a> Place<'a> {
    fn with(&self, name: &'static str, value: Option<i64>) -> Place<'a> {
        let mut place = self.clone();
        place.locals.extend(value.map(|value| (name, certain(value))));
        place
    }

    /// Whether an index uses no variable but that of a `forall`, or the parameter of a `let`.
    fn is_fixed(&self, index: &Int) -> bool {
        match index {
            Int::Constant(..) | Int::Local(_) => true,
            Int::Existential(_) => false,
            Int::Sum(left, right) => self.is_fixed(left) && self.is_fixed(right),
            Int::Let(Name(parts)) => {
                let file = parts[1..].iter().fold(self.file, |file, _| &file.copy.as_ref().unwrap().0);
                let body = if parts[parts.len() - 1].0 == "V" { &file.lets.0 } else { &file.lets.1 };
                parts.iter().flat_map(|it| &it.1).all(|it| self.is_fixed(it))
                    && Place { file, ..self.clone() }.is_fixed(body)
            }
        }
    }
}

impl<'a> Speller<'a> {
    fn values(&self, range: Range) -> Vec<i64> {
        match range {
            Range::Pair | Range::Kind => vec![0, 1],
            Range::Letters => vec![97, 99],
            Range::Nat => (0..self.bound).collect(),
        }
    }

    /// Each value with what it adds to a name. Without a range there is one instance.
    fn instances(&self, range: Option<Range>) -> Vec<(Option<i64>, String)> {
        let Some(range) = range else { return vec![(None, String::new())] };
        self.values(range).into_iter().map(|value| (Some(value), format!("_{value}"))).collect()
    }

    fn add_file(&mut self, place: Place<'a>) {
        let Place { file, prefix, heading, .. } = &place;
        if let Some((next, range)) = &file.copy {
            for (value, suffix) in self.instances(*range) {
                let index = match (range, value) {
                    (Some(Range::Kind), Some(value)) => format!("{{{}}}", ["X", "Y"][value as usize]),
                    (Some(Range::Letters), Some(value)) => format!("{{\\\"{}\\\"}}", value as u8 as char),
                    _ => value.map(|value| format!("{{{value}}}")).unwrap_or_default(),
                };
                let (prefix, heading) = (format!("{prefix}K{suffix}_"), format!("{heading}K{index}: "));
                self.add_file(Place { file: next, prefix, heading, locals: BTreeMap::new() });
            }
        }
        self.existentials.push((format!("{prefix}n"), self.values(file.range)));
        self.existentials.push((format!("{prefix}g"), self.values(Range::Letters)));
        for (name, range) in [("V", None), ("W", Some(file.range)), ("T", Some(file.range))] {
            for (value, suffix) in self.instances(range) {
                self.lets.insert(format!("{prefix}{name}{suffix}"), (place.with("p", value), name));
            }
        }
        self.files.push(place);
    }

    /// Enters the rules of a file, and gives each of their productions.
    fn declare_rules(&mut self, file: &Place<'a>) -> Vec<(Place<'a>, String, &'a Production)> {
        let mut productions = Vec::new();
        for rule in &file.file.rules {
            for (value, suffix) in self.instances(rule.parameter) {
                let (mut place, name) =
                    (file.with("i", value), format!("{}{}{suffix}", file.prefix, rule.name));
                if let Some(range) = rule.own {
                    self.existentials.push((format!("{name}_x"), self.values(range)));
                    place.locals.insert("x", self.existential(&format!("{name}_x")).unwrap());
                }
                for production in &rule.productions {
                    for (element, _) in self.instances(production.each) {
                        let place = place.with("k", element);
                        let label = self.names(&production.label, &place).remove(0).1;
                        self.rules_and_labels.insert(label);
                        productions.push((place, name.clone(), production));
                    }
                }
                self.rules_and_labels.insert(name);
            }
        }
        productions
    }

    fn existential(&self, name: &str) -> Option<Cases<i64>> {
        let (_, values) = self.existentials.iter().find(|it| it.0 == name)?;
        Some(values.iter().map(|&value| (format!("v{name} = {value}"), value)).collect())
    }

    /// Whether a production outside the file with this prefix refers to a rule in it.
    fn in_use(&self, prefix: &str) -> String {
        let from_outside =
            self.uses.iter().filter(|(rule, user, _)| rule.starts_with(prefix) && !user.starts_with(prefix));
        if prefix.is_empty() { "true".to_owned() } else { any(from_outside.map(|it| it.2.clone())) }
    }

    fn names(&mut self, name: &Name, place: &Place<'a>) -> Cases<String> {
        let mut cases = certain(place.prefix.clone());
        for (part, indices) in &name.0 {
            cases.iter_mut().for_each(|(_, name)| *name += &format!("{part}_"));
            for index in indices {
                let both = pairs(&cases, &self.int(index, place)).into_iter();
                cases =
                    both.map(|(condition, (name, value))| (condition, format!("{name}{value}_"))).collect();
            }
        }
        cases
            .into_iter()
            .map(|(condition, name)| (condition, name.trim_end_matches('_').to_owned()))
            .collect()
    }

    /// The cases of what `name` stands for by `meaning`, and of `missing` where it names nothing.
    fn look_up<T: Clone>(
        &mut self,
        name: &Name,
        place: &Place<'a>,
        missing: T,
        meaning: impl Fn(&mut Self, &str) -> Option<Cases<T>>,
    ) -> Cases<T> {
        let is_fixed = name.0.iter().flat_map(|part| &part.1).all(|index| place.is_fixed(index));
        let mut cases = Vec::new();
        for (condition, name) in self.names(name, place) {
            // What a `let` holds is not a part of the statement.
            let before = self.passed_over;
            let found = meaning(self, &name);
            self.passed_over = before || (is_fixed && found.is_none());
            let found = found.unwrap_or_else(|| certain(missing.clone())).into_iter();
            cases.extend(found.map(|(own, value)| (all([condition.clone(), own]), value)));
        }
        cases
    }

    fn int(&mut self, int: &Int, place: &Place<'a>) -> Cases<i64> {
        let cases = match int {
            Int::Constant(_, value) => certain(*value),
            Int::Local(name) => place.locals[name].clone(),
            Int::Existential(name) => self.look_up(name, place, 0, |this, name| this.existential(name)),
            Int::Let(name) => self.look_up(name, place, 0, |this, name| {
                let (place, name) = this.lets.get(name)?.clone();
                Some(this.int(if name == "V" { &place.file.lets.0 } else { &place.file.lets.1 }, &place))
            }),
            Int::Sum(left, right) => {
                let both = pairs(&self.int(left, place), &self.int(right, place)).into_iter();
                both.map(|(condition, (left, right))| (condition, left + right)).collect()
            }
        };
        let values: BTreeSet<i64> = cases.iter().map(|it| it.1).collect();
        let merged = |value| (any(cases.iter().filter(|it| it.1 == value).map(|it| it.0.clone())), value);
        if values.len() == 1 { certain(cases[0].1) } else { values.into_iter().map(merged).collect() }
    }

    fn condition(&mut self, condition: &Condition, place: &Place<'a>) -> String {
        let cases = match condition {
            Condition::Not(inner) => return format!("(!{})", self.condition(inner, place)),
            Condition::Join(left, operator, right) => {
                return format!(
                    "({} {operator} {})",
                    self.condition(left, place),
                    self.condition(right, place)
                );
            }
            Condition::Compare(left, operator, right) => {
                let both = pairs(&self.int(left, place), &self.int(right, place)).into_iter();
                both.map(|(condition, (left, right))| (condition, format!("{left} {operator} {right}")))
                    .collect()
            }
            Condition::Label(name) => self.look_up(name, place, "false".to_owned(), |this, name| {
                this.rules_and_labels.get(name).cloned().map(certain)
            }),
            Condition::Let(name) => self.look_up(name, place, "false".to_owned(), |this, name| {
                let (place, _) = this.lets.get(name)?.clone();
                Some(certain(this.condition(&place.file.lets.2, &place)))
            }),
        };
        any(cases.into_iter().map(|(case, holds)| all([case, holds])))
    }

    /// `counts` is when the terms are in the grammar. Where they are `bare`, outside any repetition but `*`, a
    /// missing instance makes the production unavailable.
    fn terms(&mut self, terms: &[Term], place: &Place<'a>, counts: &str, bare: bool) -> String {
        terms.iter().map(|term| self.term(term, place, counts, bare)).collect::<Vec<_>>().join(" ")
    }

    /// A rule with a production for each case, which `write` gives unless it matches nothing.
    fn helper<T>(
        &mut self,
        cases: Cases<T>,
        counts: &str,
        mut write: impl FnMut(&mut Self, T, &str) -> Option<String>,
    ) -> String {
        let mut productions = String::new();
        for (condition, case) in cases {
            let terms = write(self, case, &all([counts.to_owned(), condition.clone()]));
            productions.extend(terms.map(|terms| format!(" | if {condition} then {terms}")));
        }
        self.helpers.push(format!("H{} ->{productions}.\n", self.helpers.len()));
        format!("H{}", self.helpers.len() - 1)
    }

    fn term(&mut self, term: &Term, place: &Place<'a>, counts: &str, bare: bool) -> String {
        let character = |code: i64| u32::try_from(code).ok().map(|code| format!("\"\\u{{{code:x}}}\""));
        match term {
            Term::Plain(text) => (*text).to_owned(),
            Term::Either(one, other) => {
                format!(
                    "({} | {})",
                    self.terms(one, place, counts, bare),
                    self.terms(other, place, counts, bare)
                )
            }
            Term::Star(inner) => format!("({})*", self.term(inner, place, counts, bare)),
            Term::Maybe(terms) => format!("({} | \"\")", self.terms(terms, place, counts, false)),
            Term::Rule(name) => {
                let mut cases = self.names(name, place);
                cases.iter_mut().filter(|_| name.0[name.0.len() - 1].0 == "K").for_each(|it| it.1 += "_S");
                cases.retain(|it| self.rules_and_labels.contains(&it.1));
                self.needed.extend(bare.then(|| any(cases.iter().map(|it| it.0.clone()))));
                self.helper(cases, counts, |this, rule, counts| {
                    this.uses.push((rule.clone(), place.prefix.clone(), counts.to_owned()));
                    Some(rule)
                })
            }
            Term::Char(code) => {
                let cases = self.int(code, place);
                self.helper(cases, counts, |_, code, _| character(code))
            }
            Term::Class(start, code) => {
                let cases = self.int(code, place);
                self.helper(cases, counts, |_, code, _| {
                    let class = character(code).map(|listed| format!("{start}{listed}]"));
                    class.or(Some(format!("{}]", start.trim_end_matches(", "))))
                })
            }
            Term::Exactly(inner, count) => {
                let cases = self.int(count, place).into_iter().map(|(case, count)| (case, (count, count)));
                self.counted(inner, cases.collect(), place, counts)
            }
            Term::Between(inner, fewest, most) => {
                let cases = pairs(&self.int(fewest, place), &self.int(most, place));
                self.counted(inner, cases, place, counts)
            }
            Term::Each { terms, variable, values, joiner } => {
                let cases = match values {
                    Values::In(range) => certain(self.values(*range)),
                    Values::Between(first, last) => {
                        let both = pairs(&self.int(first, place), &self.int(last, place)).into_iter();
                        both.map(|(case, (first, last))| (case, (first..=last).collect())).collect()
                    }
                };
                self.helper(cases, counts, |this, values, counts| {
                    let mut sequence = vec!["\"\"".to_owned()];
                    for (number, value) in values.into_iter().enumerate() {
                        let joiner = joiner.as_ref().filter(|_| number > 0);
                        sequence.extend(joiner.map(|joiner| this.term(joiner, place, counts, false)));
                        sequence.push(this.terms(terms, &place.with(variable, Some(value)), counts, false));
                    }
                    Some(sequence.join(" "))
                })
            }
        }
    }

    fn counted(&mut self, term: &Term, cases: Cases<(i64, i64)>, place: &Place<'a>, counts: &str) -> String {
        self.helper(cases, counts, |this, (fewest, most), counts| {
            let each = Some(fewest.max(0)..=most).filter(|each| !each.is_empty())?;
            let once = if most > 0 { this.term(term, place, counts, false) + " " } else { String::new() };
            let options: Vec<_> = each.map(|count| once.repeat(count as usize) + "\"\"").collect();
            Some(format!("({})", options.join(" | ")))
        })
    }

    fn statements(&mut self, file: &Place<'a>) -> String {
        let (in_use, mut text) = (self.in_use(&file.prefix), String::new());
        for (forall, body) in &file.file.statements {
            for (value, _) in self.instances(*forall) {
                let place = &file.with("j", value);
                self.passed_over = false;
                let prefer = |weight: i64, case: String| format!("prefer {weight} ({in_use} && {case}).\n");
                let spelt: String = match body {
                    Body::Constraint(condition) => {
                        format!("constraint({in_use} => {}).\n", self.condition(condition, place))
                    }
                    Body::PreferThat { weight, condition, priority } => {
                        prefer(weight * scale(*priority), self.condition(condition, place))
                    }
                    Body::Prefer { weight, value, priority } => {
                        let cases = self.int(value, place).into_iter();
                        cases.map(|(case, value)| prefer(weight * value * scale(*priority), case)).collect()
                    }
                    Body::Emit(value, condition) => {
                        let (heading, holds) = (&file.heading, self.condition(condition, place));
                        let emit = |(case, value)| {
                            format!("emit \"{heading}is {value}\" if {in_use} && {holds} && {case}.\n")
                        };
                        self.int(value, place).into_iter().map(emit).collect()
                    }
                };
                text.extend((forall.is_none() || !self.passed_over).then_some(spelt));
            }
        }
        text
    }
}
