//! Random metagrammars that use the additions.

use fastrand::Rng;

use super::tree::{Body, Condition, File, Int, Name, Production, Range, Rule, Term, Values};

/// What the names of one file take, and those of the file that it copies.
struct Outline {
    range: Range,
    rule_range: Range,
    has_own: bool,
    copy: Option<(Box<Outline>, Option<Range>)>,
}

pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    uses_nat: bool,
    locals: Vec<(&'static str, Range)>,
    /// How many of `V` and `W` may be used: a `let` must not use itself.
    lets: u8,
}

pub(super) fn file(rng: &mut Rng, uses_nat: bool) -> File {
    let mut generator = Generator { rng, uses_nat, locals: Vec::new(), lets: 0 };
    let depth = generator.pick(&[0, 1, 1, 2]);
    let outline = generator.outline(depth);
    generator.file(&outline)
}

impl Generator<'_> {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn one_in<T>(&mut self, odds: u8, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.rng.u8(..odds) == 0).then(|| make(self))
    }

    fn with<T>(&mut self, name: &'static str, range: Option<Range>, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        self.locals.extend(range.map(|range| (name, range)));
        let made = make(self);
        self.locals.truncate(outer);
        made
    }

    fn range(&mut self) -> Range {
        let wide = if self.uses_nat { Range::Nat } else { Range::Pair };
        self.pick(&[Range::Pair, Range::Kind, Range::Letters, wide, wide, wide])
    }

    fn outline(&mut self, depth: u8) -> Outline {
        let copy = (depth > 0).then(|| (Box::new(self.outline(depth - 1)), self.one_in(2, Self::range)));
        Outline { range: self.range(), rule_range: self.range(), has_own: self.rng.bool(), copy }
    }

    fn file(&mut self, own: &Outline) -> File {
        let copy = own.copy.as_ref().map(|(next, parameter)| (Box::new(self.file(next)), *parameter));
        self.lets = 0;
        let plain = self.int(own, Range::Pair, 1);
        self.lets = 1;
        let indexed = self.with("p", Some(own.range), |it| it.int(own, Range::Pair, 1));
        self.lets = 2;
        let condition = self.with("p", Some(own.range), |it| it.comparison_or_label(own));
        let existential = own.has_own.then_some(Range::Pair);
        let mut rules =
            vec![self.rule(own, "S", None, None), self.rule(own, "C", Some(own.rule_range), existential)];
        self.rng.shuffle(&mut rules);
        let statements = (0..self.rng.usize(..5)).map(|_| self.statement(own)).collect();
        File { copy, range: own.range, lets: (plain, indexed, condition), rules, statements }
    }

    fn rule(
        &mut self,
        file: &Outline,
        name: &'static str,
        parameter: Option<Range>,
        own: Option<Range>,
    ) -> Rule {
        let production = |this: &mut Self, number: usize| {
            let each = this.one_in(4, Self::range).filter(|_| number == 1);
            let indices = [parameter.map(|_| "i"), each.map(|_| "k")].into_iter().flatten().map(Int::Local);
            this.with("k", each, |this| Production {
                marker: this.pick(&["?", "?", "|"]),
                guard: this.one_in(5, |it| it.comparison(file, 0)),
                terms: this.terms(file, 2),
                label: Name(vec![(format!("{name}{number}"), indices.collect())]),
                each,
            })
        };
        let all =
            |this: &mut Self| (0..this.rng.usize(1..=3)).map(|number| production(this, number)).collect();
        Rule { name, parameter, own, productions: self.with("i", parameter, |it| it.with("x", own, all)) }
    }

    /// The qualifiers that lead to the file or to one in its copy, and that file.
    fn path<'o>(&mut self, own: &'o Outline, depth: u8) -> (Vec<(String, Vec<Int>)>, &'o Outline) {
        let (mut path, mut file) = (Vec::new(), own);
        while let Some((next, parameter)) = file.copy.as_ref().filter(|_| self.rng.bool()) {
            path.push(("K".to_owned(), Vec::from_iter(parameter.map(|range| self.int(own, range, depth)))));
            file = next;
        }
        (path, file)
    }

    /// A name of any file. `last` gives its last part, and the range of that part's index.
    fn name(
        &mut self,
        own: &Outline,
        depth: u8,
        last: impl FnOnce(&Outline) -> (&'static str, Option<Range>),
    ) -> Name {
        let (mut path, file) = self.path(own, depth);
        let (name, range) = last(file);
        path.push((name.to_owned(), Vec::from_iter(range.map(|range| self.int(own, range, depth)))));
        Name(path)
    }

    /// An integer that is likely to lie in `range`.
    fn int(&mut self, own: &Outline, range: Range, depth: u8) -> Int {
        let is_letter = range == Range::Letters;
        let locals: Vec<_> =
            self.locals.iter().filter(|it| (it.1 == Range::Letters) == is_letter).copied().collect();
        let bare = |name: &str| Name(vec![(name.to_owned(), Vec::new())]);
        match self.rng.u8(..if depth == 0 { 5 } else { 9 }) {
            0..3 if !locals.is_empty() => Int::Local(self.pick(&locals).0),
            2 | 3 if is_letter => Int::Existential(bare("g")),
            2 | 3 if own.range != Range::Letters => Int::Existential(bare("n")),
            5 => {
                let step = self.pick(&[("1", 1), ("-1", -1)]);
                Int::Sum(Box::new(self.int(own, range, depth - 1)), Box::new(Int::Constant(step.0, step.1)))
            }
            6 => {
                let (mut path, file) = self.path(own, 0);
                if !is_letter && file.range == Range::Letters {
                    return Int::Constant("1", 1);
                }
                path.push((if is_letter { "g" } else { "n" }.to_owned(), Vec::new()));
                Int::Existential(Name(path))
            }
            7 if self.lets > 0 && !is_letter => Int::Let(self.name(own, 0, |_| ("V", None))),
            8 if self.lets > 1 && !is_letter => {
                Int::Let(self.name(own, depth - 1, |it| ("W", Some(it.range))))
            }
            _ => {
                let constants: &[_] = match range {
                    Range::Letters => &[("\"a\"", 97), ("\"c\"", 99), ("\"a\"", 97), ("\"b\"", 98)],
                    Range::Kind => &[("X", 0), ("Y", 1)],
                    _ => &[("0", 0), ("1", 1), ("0", 0), ("1", 1), ("2", 2)],
                };
                let (text, value) = self.pick(constants);
                Int::Constant(text, value)
            }
        }
    }

    fn terms(&mut self, own: &Outline, depth: u8) -> Vec<Term> {
        (0..self.pick(&[1, 1, 2])).map(|_| self.term(own, depth)).collect()
    }

    fn term(&mut self, own: &Outline, depth: u8) -> Term {
        let count = |this: &mut Self| this.int(own, Range::Pair, 1);
        match self.rng.u8(..if depth == 0 { 8 } else { 16 }) {
            0..3 => Term::Plain(self.pick(&["\"a\"", "\"b\"", "\"\"", "[^]", "[^]*"])),
            3 => Term::Char(self.int(own, Range::Letters, 1)),
            4 => Term::Class(self.pick(&["[^ ", "[\"b\", "]), self.int(own, Range::Letters, 1)),
            5 => match self.path(own, 1).0 {
                copy if !copy.is_empty() => Term::Rule(Name(copy)),
                _ => Term::Plain("\"c\""),
            },
            6 | 7 => Term::Rule(self.name(own, 1, |file| ("C", Some(file.rule_range)))),
            8 => Term::Either(self.terms(own, depth - 1), self.terms(own, depth - 1)),
            9 => Term::Star(Box::new(self.term(own, depth - 1))),
            10 | 11 => Term::Maybe(self.terms(own, depth - 1)),
            12 => Term::Exactly(Box::new(self.term(own, depth - 1)), count(self)),
            13 => Term::Between(Box::new(self.term(own, depth - 1)), count(self), count(self)),
            _ => {
                let (variable, range) = (["", "e", "f"][usize::from(depth)], self.one_in(3, Self::range));
                Term::Each {
                    values: range.map_or_else(|| Values::Between(count(self), count(self)), Values::In),
                    terms: self.with(variable, range.or(Some(Range::Pair)), |it| it.terms(own, depth - 1)),
                    variable,
                    joiner: self.one_in(2, |it| Box::new(it.term(own, 0))),
                }
            }
        }
    }

    fn comparison(&mut self, own: &Outline, depth: u8) -> Condition {
        let range = self.pick(&[Range::Pair, Range::Pair, Range::Letters]);
        Condition::Compare(
            self.int(own, range, depth + 1),
            self.pick(&["=", "<>", "<"]),
            self.int(own, range, 0),
        )
    }

    fn comparison_or_label(&mut self, own: &Outline) -> Condition {
        match self.rng.u8(..3) {
            0 => self.comparison(own, 1),
            1 => Condition::Label(self.name(own, 1, |_| ("S0", None))),
            _ => Condition::Label(self.name(own, 1, |file| ("C0", Some(file.rule_range)))),
        }
    }

    fn condition(&mut self, own: &Outline, depth: u8) -> Condition {
        match self.rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0..3 => self.comparison_or_label(own),
            3 => Condition::Let(self.name(own, 1, |file| ("T", Some(file.range)))),
            4 => Condition::Not(Box::new(self.condition(own, depth - 1))),
            _ => {
                let [left, right] = [(); 2].map(|()| Box::new(self.condition(own, depth - 1)));
                Condition::Join(left, self.pick(&["||", "||", "&&", "xor"]), right)
            }
        }
    }

    /// Any integer, or a rule's own existential, which only a statement can reach.
    fn value(&mut self, own: &Outline) -> Int {
        let (mut path, file) = self.path(own, 0);
        if !file.has_own || self.rng.bool() {
            return self.int(own, Range::Pair, 2);
        }
        path.extend([
            ("C".to_owned(), vec![self.int(own, file.rule_range, 1)]),
            ("x".to_owned(), Vec::new()),
        ]);
        Int::Existential(Name(path))
    }

    fn statement(&mut self, own: &Outline) -> (Option<Range>, Body) {
        let (forall, weight, priority) =
            (self.one_in(2, Self::range), self.rng.i64(-2..=3), self.pick(&[0, 0, 2, -1]));
        let body = self.with("j", forall, |this| match this.rng.u8(..7) {
            0 => Body::Constraint(this.condition(own, 2)),
            1 | 2 => Body::Prefer { weight, value: this.value(own), priority },
            3 | 4 => Body::PreferThat { weight, condition: this.condition(own, 1), priority },
            _ => Body::Emit(this.value(own), this.condition(own, 1)),
        });
        (forall, body)
    }
}
