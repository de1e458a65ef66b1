//! The meaning of a metagrammar, by trying every grammar. It shares no code with the engine.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{
    Binder, BoolExpr, Comparison, IntExpr, LabelId, NonterminalId, Parameter, Production, Program, Range,
    Reference, Site, Statement, StatementKind, TextPart, VariableId,
};
use crate::{Example, Term};

/// Metagrammars with more candidates than this are not tried.
const MAX_CANDIDATES: usize = 6000;

type Scope = BTreeMap<VariableId, i64>;
type Instance = (NonterminalId, Vec<i64>);

#[derive(Debug, PartialEq)]
pub(super) struct Best {
    pub(super) rank: i64,
    pub(super) existentials: Vec<i64>,
    pub(super) included: Vec<(Site, Vec<i64>, Option<i64>)>,
    pub(super) labels: Vec<String>,
    pub(super) emits: Vec<String>,
}

struct Ground<'a> {
    written: &'a Production,
    instance: Instance,
    scope: Scope,
    element: Option<i64>,
    /// Its instance's own existentials, as positions among all.
    own: Vec<usize>,
    label: Option<(LabelId, Vec<i64>)>,
}

pub(super) struct Space<'a> {
    program: &'a Program,
    bound: i64,
    instances: BTreeSet<Instance>,
    existentials: Vec<(VariableId, Vec<i64>)>,
    productions: Vec<Ground<'a>>,
}

/// One way to choose.
pub(super) struct Candidate<'a> {
    space: &'a Space<'a>,
    values: Vec<i64>,
    included: Vec<bool>,
}

fn product(choices: &[Vec<i64>]) -> Vec<Vec<i64>> {
    choices.iter().fold(vec![Vec::new()], |all, options| {
        all.iter().flat_map(|start| options.iter().map(move |&next| [&start[..], &[next]].concat())).collect()
    })
}

impl<'a> Space<'a> {
    pub(super) fn new(program: &'a Program, bound: u32) -> Space<'a> {
        let empty = || Space {
            program,
            bound: bound.into(),
            instances: BTreeSet::new(),
            existentials: Vec::new(),
            productions: Vec::new(),
        };
        let (mut space, nothing) = (empty(), empty());
        let constant = Candidate { space: &nothing, values: Vec::new(), included: Vec::new() };
        space
            .existentials
            .extend(program.existentials.iter().map(|it| (it.variable, constant.range(it, &Scope::new()))));
        for rule in &program.rules {
            let mut heads = vec![(Vec::new(), Scope::new())];
            for parameter in &rule.parameters {
                let extend = |(indices, scope): &(Vec<i64>, Scope)| match parameter {
                    Parameter::Constant(value) => vec![([&indices[..], &[*value]].concat(), scope.clone())],
                    Parameter::Variable(binder) => {
                        let scopes = constant.scopes(binder, scope).into_iter();
                        scopes.map(|it| ([&indices[..], &[it[&binder.variable]]].concat(), it)).collect()
                    }
                };
                heads = heads.iter().flat_map(extend).collect();
            }
            for (indices, scope) in heads {
                let instance = (rule.nonterminal, indices);
                space.instances.insert(instance.clone());
                let first_own = space.existentials.len();
                space
                    .existentials
                    .extend(rule.existentials.iter().map(|it| (it.variable, constant.range(it, &scope))));
                let own: Vec<usize> = (first_own..space.existentials.len()).collect();
                let visible: Vec<_> = (0..program.existentials.len())
                    .chain(own.clone())
                    .map(|it| space.existentials[it].clone())
                    .collect();
                for written in &rule.productions {
                    for element in constant.elements(written, &scope, &visible) {
                        let mut scope = scope.clone();
                        scope.extend(written.comprehension.as_ref().map(|it| it.variable).zip(element));
                        let label = written.label.as_ref().map(|it| constant.name(it, &scope));
                        space.productions.push(Ground {
                            written,
                            instance: instance.clone(),
                            scope,
                            element,
                            own: own.clone(),
                            label,
                        });
                    }
                }
            }
        }
        space
    }

    /// Every solution before any example, from the most to the least preferred among equal ranks.
    pub(super) fn solutions(&'a self) -> Option<Vec<Candidate<'a>>> {
        let backwards = || (0..self.productions.len()).rev();
        let written = |number: &usize| self.productions[*number].written;
        let guarded = backwards().filter(|it| !written(it).optional && written(it).guard.is_some());
        let free: Vec<usize> = backwards().filter(|it| written(it).optional).chain(guarded).collect();
        let mut choices: Vec<Vec<i64>> = self.existentials.iter().map(|it| it.1.clone()).collect();
        choices.extend(free.iter().map(|_| vec![0, 1]));
        choices
            .iter()
            .try_fold(1, |count, it| Some(count * it.len()).filter(|&count| count <= MAX_CANDIDATES))?;
        let candidate = |mut values: Vec<i64>| {
            let bits = values.split_off(self.existentials.len());
            let mut candidate = Candidate { space: self, values, included: Vec::new() };
            let fixed = |number| !free.contains(&number) && candidate.is_available(number);
            candidate.included = (0..self.productions.len()).map(fixed).collect();
            free.iter().zip(bits).for_each(|(&number, bit)| candidate.included[number] = bit == 1);
            candidate
        };
        Some(product(&choices).into_iter().map(candidate).filter(Candidate::is_solution).collect())
    }
}

pub(super) fn best(solutions: &[Candidate], examples: &[Example]) -> Option<Best> {
    let mut ranked: Vec<&Candidate> = solutions.iter().collect();
    ranked.sort_by_cached_key(|candidate| -candidate.rank());
    ranked
        .into_iter()
        .find(|it| examples.iter().all(|example| it.derives(&example.text) == example.positive))
        .map(Candidate::report)
}

impl Candidate<'_> {
    fn range(&self, binder: &Binder, scope: &Scope) -> Vec<i64> {
        match &binder.range {
            Range::Nat => (0..self.space.bound).collect(),
            Range::Between(low, high) => (self.integer(low, scope)..=self.integer(high, scope)).collect(),
            _ => unreachable!("the generator writes none"),
        }
    }

    fn scopes(&self, binder: &Binder, outer: &Scope) -> Vec<Scope> {
        let with = |value| outer.clone().into_iter().chain([(binder.variable, value)]).collect();
        self.range(binder, outer).into_iter().map(with).collect()
    }

    fn elements(
        &self,
        written: &Production,
        scope: &Scope,
        existentials: &[(VariableId, Vec<i64>)],
    ) -> Vec<Option<i64>> {
        let Some(comprehension) = &written.comprehension else { return vec![None] };
        let choices: Vec<Vec<i64>> = existentials.iter().map(|it| it.1.clone()).collect();
        let with = |values| existentials.iter().map(|it| it.0).zip(values).chain(scope.clone()).collect();
        let scopes: Vec<Scope> = product(&choices).into_iter().map(with).collect();
        let low = scopes.iter().map(|scope| self.integer(&comprehension.from, scope)).min().unwrap();
        let high = scopes.iter().map(|scope| self.integer(&comprehension.to, scope)).max().unwrap();
        (low..=high).map(Some).collect()
    }

    fn name<Id: Copy>(&self, reference: &Reference<Id>, scope: &Scope) -> (Id, Vec<i64>) {
        (reference.target, reference.indices.iter().map(|index| self.integer(index, scope)).collect())
    }

    fn kept(&self) -> impl Iterator<Item = (usize, &Ground<'_>)> {
        self.space.productions.iter().enumerate().filter(|&(number, _)| self.included[number])
    }

    fn integer(&self, expression: &IntExpr, scope: &Scope) -> i64 {
        match expression {
            IntExpr::Constant(value) => *value,
            IntExpr::Variable(variable) => scope[variable],
            IntExpr::Productions(it) => {
                self.kept().filter(|(_, kept)| kept.instance == self.name(it, scope)).count() as i64
            }
            IntExpr::Count(binder, body) => {
                self.scopes(binder, scope).iter().filter(|it| self.holds(body, it)).count() as i64
            }
            IntExpr::Indicator(condition) => self.holds(condition, scope).into(),
            IntExpr::Sum(operands) => operands.iter().map(|it| self.integer(it, scope)).sum(),
            IntExpr::Negate(operand) => -self.integer(operand, scope),
            IntExpr::Product(left, right) => self.integer(left, scope) * self.integer(right, scope),
            _ => unreachable!("the generator writes none"),
        }
    }

    fn holds(&self, expression: &BoolExpr, scope: &Scope) -> bool {
        match expression {
            BoolExpr::Constant(value) => *value,
            BoolExpr::Label(it) => self.kept().any(|(_, kept)| kept.label == Some(self.name(it, scope))),
            BoolExpr::Not(operand) => !self.holds(operand, scope),
            BoolExpr::And(operands) => operands.iter().all(|it| self.holds(it, scope)),
            BoolExpr::Or(operands) => operands.iter().any(|it| self.holds(it, scope)),
            BoolExpr::Xor(left, right) => self.holds(left, scope) != self.holds(right, scope),
            BoolExpr::All(binder, body) => self.scopes(binder, scope).iter().all(|it| self.holds(body, it)),
            BoolExpr::Any(binder, body) => self.scopes(binder, scope).iter().any(|it| self.holds(body, it)),
            BoolExpr::Compare(left, comparison, right) => {
                let order = self.integer(left, scope).cmp(&self.integer(right, scope));
                match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::NotEqual => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::LessOrEqual => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::GreaterOrEqual => order.is_ge(),
                }
            }
            _ => unreachable!("the generator writes none"),
        }
    }

    fn globals(&self) -> Scope {
        self.space
            .program
            .existentials
            .iter()
            .map(|it| it.variable)
            .zip(self.values.iter().copied())
            .collect()
    }

    fn scope_of(&self, number: usize) -> Scope {
        let production = &self.space.productions[number];
        let own = production.own.iter().map(|&it| (self.space.existentials[it].0, self.values[it]));
        self.globals().into_iter().chain(production.scope.clone()).chain(own).collect()
    }

    fn targets(&self, number: usize) -> Vec<Instance> {
        let (scope, mut targets) = (self.scope_of(number), Vec::new());
        for term in &self.space.productions[number].written.terms {
            term.for_each_reference(&mut |reference| targets.push(self.name(reference, &scope)));
        }
        targets
    }

    fn is_available(&self, number: usize) -> bool {
        let (production, scope) = (&self.space.productions[number], self.scope_of(number));
        let mut ends = production.written.comprehension.iter().zip(production.element);
        ends.all(|(it, value)| {
            (self.integer(&it.from, &scope)..=self.integer(&it.to, &scope)).contains(&value)
        }) && production.written.guard.iter().all(|guard| self.holds(&guard.condition, &scope))
            && self.targets(number).iter().all(|target| self.space.instances.contains(target))
    }

    fn start(&self) -> Instance {
        self.name(self.space.program.start.as_ref().unwrap(), &self.globals())
    }

    /// The scopes of a statement that its `forall`s do not skip.
    fn cases(&self, statement: &Statement) -> Vec<Scope> {
        let all = statement.foralls.iter().fold(vec![self.globals()], |all, binder| {
            all.iter().flat_map(|it| self.scopes(binder, it)).collect()
        });
        let (mut labels, mut counts) = (Vec::new(), Vec::new());
        references_of(statement, &mut labels, &mut counts);
        let fixed = |indices: &[IntExpr]| {
            !statement.foralls.is_empty() && indices.iter().all(|it| uses_only(it, &statement.foralls))
        };
        let exists = |scope: &Scope| {
            let borne = |it: &&Reference<LabelId>| {
                self.space.productions.iter().any(|ground| ground.label == Some(self.name(it, scope)))
            };
            labels.iter().filter(|it| fixed(&it.indices)).all(borne)
                && counts
                    .iter()
                    .filter(|it| fixed(&it.indices))
                    .all(|it| self.space.instances.contains(&self.name(it, scope)))
        };
        all.into_iter().filter(exists).collect()
    }

    fn is_solution(&self) -> bool {
        let consistent = |(number, production): (usize, &Ground)| {
            self.included[number] == self.is_available(number)
                || (production.written.optional && !self.included[number])
        };
        let satisfied = |statement: &Statement| match &statement.kind {
            StatementKind::Constraint(condition) => {
                self.cases(statement).iter().all(|scope| self.holds(condition, scope))
            }
            _ => true,
        };
        self.space.productions.iter().enumerate().all(consistent)
            && self.space.instances.contains(&self.start())
            && self.space.program.statements.iter().all(satisfied)
    }

    /// The value of each case of each preference, times its weight.
    pub(super) fn preferences(&self) -> Vec<(Site, i64)> {
        let mut values = Vec::new();
        for statement in &self.space.program.statements {
            if let StatementKind::Prefer(weight, value) = &statement.kind {
                values.extend(
                    self.cases(statement)
                        .iter()
                        .map(|scope| (statement.site, weight * self.integer(value, scope))),
                );
            }
        }
        values
    }

    /// Each instance of each production, and whether it is included.
    pub(super) fn inclusions(&self) -> impl Iterator<Item = (Site, bool)> {
        self.space.productions.iter().map(|it| it.written.site).zip(self.included.iter().copied())
    }

    fn rank(&self) -> i64 {
        self.rank_at(0)
    }

    pub(super) fn rank_at(&self, priority: i64) -> i64 {
        let counts =
            |site| self.space.program.statements.iter().any(|it| it.site == site && it.priority == priority);
        self.preferences().iter().filter(|it| counts(it.0)).map(|it| it.1).sum()
    }

    /// Grows the set of (instance, from, to) that are derivable until nothing is added.
    pub(super) fn derives(&self, text: &str) -> bool {
        let text: Vec<char> = text.chars().collect();
        let productions: Vec<(&Ground, Scope)> =
            self.kept().map(|(number, it)| (it, self.scope_of(number))).collect();
        let mut spans = BTreeSet::new();
        loop {
            let before = spans.len();
            for ((production, scope), from) in
                productions.iter().flat_map(|it| (0..=text.len()).map(move |from| (it, from)))
            {
                let ends = self.ends(&production.written.terms, scope, &text, &spans, BTreeSet::from([from]));
                spans.extend(ends.into_iter().map(|to| (production.instance.clone(), from, to)));
            }
            if spans.len() == before {
                return spans.contains(&(self.start(), 0, text.len()));
            }
        }
    }

    fn ends(
        &self,
        terms: &[Term<Reference<NonterminalId>>],
        scope: &Scope,
        text: &[char],
        spans: &BTreeSet<(Instance, usize, usize)>,
        starts: BTreeSet<usize>,
    ) -> BTreeSet<usize> {
        terms.iter().fold(starts, |starts, term| match term {
            Term::Text(wanted) => {
                let wanted: Vec<char> = wanted.chars().collect();
                starts
                    .into_iter()
                    .filter(|&at| text[at..].starts_with(&wanted))
                    .map(|at| at + wanted.len())
                    .collect()
            }
            Term::Class(class) => starts
                .into_iter()
                .filter(|&at| text.get(at).is_some_and(|&it| class.contains(it)))
                .map(|at| at + 1)
                .collect(),
            Term::Rule(reference) => {
                let target = self.name(reference, scope);
                spans
                    .iter()
                    .filter(|span| span.0 == target && starts.contains(&span.1))
                    .map(|span| span.2)
                    .collect()
            }
            Term::Group(options) => {
                options.iter().flat_map(|it| self.ends(it, scope, text, spans, starts.clone())).collect()
            }
            Term::Star(inner) | Term::Plus(inner) => {
                let once = |starts| self.ends(std::slice::from_ref(inner), scope, text, spans, starts);
                let first = if matches!(term, Term::Star(_)) { starts } else { once(starts) };
                (0..text.len()).fold(first, |all, _| &all | &once(all.clone()))
            }
        })
    }

    pub(super) fn report(&self) -> Best {
        let mut reached = BTreeSet::from([self.start()]);
        for _ in 0..self.space.instances.len() {
            let next: Vec<Instance> = self
                .kept()
                .filter(|it| reached.contains(&it.1.instance))
                .flat_map(|it| self.targets(it.0))
                .collect();
            reached.extend(next);
        }
        let included = self
            .space
            .productions
            .iter()
            .zip(&self.included)
            .map(|(it, &kept)| kept && reached.contains(&it.instance))
            .collect();
        let induced = Candidate { space: self.space, values: self.values.clone(), included };
        let written = |(label, indices): &(LabelId, Vec<i64>)| {
            indices.iter().fold(self.space.program.labels[label.index()].text.clone(), |name, index| {
                format!("{name}{{{index}}}")
            })
        };
        let labels: BTreeSet<String> =
            induced.kept().filter_map(|(_, it)| it.label.as_ref().map(written)).collect();
        let mut emits = Vec::new();
        for statement in &self.space.program.statements {
            let StatementKind::Emit(parts, condition) = &statement.kind else { continue };
            for scope in induced.cases(statement).iter().filter(|scope| induced.holds(condition, scope)) {
                let text = |part: &TextPart| match part {
                    TextPart::Literal(text) => text.clone(),
                    TextPart::Integer(value) => induced.integer(value, scope).to_string(),
                    other => panic!("unknown part {other:?}"),
                };
                emits.push(parts.iter().map(text).collect());
            }
        }
        Best {
            rank: self.rank(),
            existentials: self.values.clone(),
            included: self
                .kept()
                .map(|(_, it)| (it.written.site, it.instance.1.clone(), it.element))
                .collect(),
            labels: labels.into_iter().collect(),
            emits,
        }
    }
}

fn uses_only(index: &IntExpr, foralls: &[Binder]) -> bool {
    match index {
        IntExpr::Variable(variable) => foralls.iter().any(|binder| binder.variable == *variable),
        IntExpr::Sum(operands) => operands.iter().all(|it| uses_only(it, foralls)),
        IntExpr::Negate(operand) => uses_only(operand, foralls),
        _ => true,
    }
}

fn references_of<'a>(
    statement: &'a Statement,
    labels: &mut Vec<&'a Reference<LabelId>>,
    counts: &mut Vec<&'a Reference<NonterminalId>>,
) {
    let (mut conditions, mut integers): (Vec<&BoolExpr>, Vec<&IntExpr>) = match &statement.kind {
        StatementKind::Constraint(condition) => (vec![condition], Vec::new()),
        StatementKind::Prefer(_, value) => (Vec::new(), vec![value]),
        StatementKind::Emit(parts, condition) => (
            vec![condition],
            parts
                .iter()
                .filter_map(|it| if let TextPart::Integer(value) = it { Some(value) } else { None })
                .collect(),
        ),
    };
    while !conditions.is_empty() || !integers.is_empty() {
        match conditions.pop() {
            Some(BoolExpr::Label(reference)) => labels.push(reference),
            Some(BoolExpr::Not(inner) | BoolExpr::All(_, inner) | BoolExpr::Any(_, inner)) => {
                conditions.push(inner)
            }
            Some(BoolExpr::And(operands) | BoolExpr::Or(operands)) => conditions.extend(operands),
            Some(BoolExpr::Xor(left, right)) => conditions.extend([&**left, right]),
            Some(BoolExpr::Compare(left, _, right)) => integers.extend([&**left, right]),
            _ => {}
        }
        match integers.pop() {
            Some(IntExpr::Productions(reference)) => counts.push(reference),
            Some(IntExpr::Count(_, inner) | IntExpr::Indicator(inner)) => conditions.push(inner),
            Some(IntExpr::Sum(operands)) => integers.extend(operands),
            Some(IntExpr::Negate(inner)) => integers.push(inner),
            Some(IntExpr::Product(left, right)) => integers.extend([&**left, right]),
            _ => {}
        }
    }
}
