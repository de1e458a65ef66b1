//! The declarations that others need to be lowered first: existentials, types, `let`s and copies.
//!
//! They may use each other in any order. One that meets another that is still pending is taken back, and
//! lowered again after it.

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, WalkEvent};

use super::expressions::Typed;
use super::{Lowering, Place};
use crate::Code;
use crate::front::Symbol;
use crate::front::interval::Interval;
use crate::front::symbols::{Dependence, Held, Holding, Meaning, Mention, Space};
use crate::limits::MAX_LET_DEPTH;
use crate::model::{Body, Case, IntExpr, Parameter, Range, Sort, TextPart, VariableId};

pub(super) fn defines(declaration: &ast::Declaration) -> bool {
    use ast::Declaration::*;
    matches!(declaration, Exists(_) | Type(_) | Let(_) | Import(_))
}

impl Lowering<'_> {
    pub(super) fn definitions(&mut self, definitions: Vec<ast::Declaration>) {
        let defined: Vec<Vec<Symbol>> = definitions.iter().map(|it| self.defined_by(it)).collect();
        let mut unfinished: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (number, symbols) in defined.iter().enumerate().rev() {
            symbols.iter().for_each(|&symbol| unfinished.entry(symbol).or_default().push(number));
        }
        self.pending = unfinished.keys().copied().collect();
        let first_existential = self.program.existentials.len();
        let (mut waiting, mut done) = (FxHashSet::default(), vec![false; definitions.len()]);
        let mut stack: Vec<usize> = (0..definitions.len()).rev().collect();
        while let Some(&number) = stack.last() {
            if done[number] {
                stack.pop();
                continue;
            }
            waiting.insert(number);
            let kept = (self.checked.diagnostics.len(), self.mentions.len(), self.sorted_indices.len());
            self.declaration(&definitions[number]);
            if self.awaited.is_empty() {
                done[number] = true;
                waiting.remove(&number);
                for symbol in &defined[number] {
                    let left = unfinished.entry(*symbol).or_default();
                    while left.pop_if(|&mut it| done[it]).is_some() {}
                    if left.is_empty() {
                        self.pending.remove(symbol);
                    }
                }
                continue;
            }
            self.checked.diagnostics.truncate(kept.0);
            self.mentions.truncate(kept.1);
            self.sorted_indices.truncate(kept.2);
            let mut seen = FxHashSet::default();
            for (symbol, range) in
                std::mem::take(&mut self.awaited).into_iter().filter(|it| seen.insert(it.0))
            {
                if unfinished[&symbol].iter().any(|needed| waiting.contains(needed)) {
                    let message =
                        format!("`{}` is defined in terms of itself", symbol.name(self.program).text);
                    self.report(self.diagnostic(Code::Cycle, range, message));
                    symbol.mark_damaged(self.program);
                    self.pending.remove(&symbol);
                } else {
                    stack.extend(&unfinished[&symbol]);
                }
            }
        }
        self.program.existentials[first_existential..].sort_by_key(|binder| binder.variable);
    }

    fn defined_by(&self, declaration: &ast::Declaration) -> Vec<Symbol> {
        let named =
            |space, name: Option<SyntaxToken>| self.tables.files[self.file].names.get(space, name?.text());
        let head = |space, head: Option<ast::Head>| named(space, head?.name());
        let symbols: Vec<_> = match declaration {
            ast::Declaration::Exists(it) => {
                vec![named(Space::Variable, it.binder().and_then(|it| it.name()))]
            }
            ast::Declaration::Let(it) => vec![head(Space::Label, it.head())],
            ast::Declaration::Import(it) => {
                it.sources().map(|it| head(Space::Rule, it.alias()?.head())).collect()
            }
            ast::Declaration::Type(it) => {
                let members = it.members().map(|member| named(Space::Member, member.name()));
                members.chain([named(Space::Type, it.name())]).collect()
            }
            _ => Vec::new(),
        };
        symbols.into_iter().flatten().collect()
    }

    /// Declares the variable, type or member at `name`, which must be the first of its name.
    fn declare_once(
        &mut self,
        space: Space,
        name: &SyntaxToken,
        whole: Option<&SyntaxNode>,
    ) -> Option<VariableId> {
        let variable = self.declare_variable(name)?;
        self.scope.pop();
        self.refuse_second(space, name, Symbol::Variable(variable), whole);
        Some(variable)
    }

    fn refuse_second(&mut self, space: Space, name: &SyntaxToken, own: Symbol, whole: Option<&SyntaxNode>) {
        let first = self.tables.files[self.file].names.get(space, name.text());
        if let Some(first) = first.filter(|&first| first != own) {
            let first = self.tables.sites[first.name(self.program).site.index()].1;
            self.duplicate(&format!("`{name}`"), name.text_range(), first, whole.map(SyntaxNode::text_range));
        }
    }

    pub(super) fn global_existential(&mut self, exists: &ast::Exists) {
        let Some(binder) = self.bind(exists.binder()) else { return };
        if let Some(name) = exists.binder().and_then(|binder| binder.name()) {
            self.refuse_second(
                Space::Variable,
                &name,
                Symbol::Variable(binder.variable),
                Some(exists.syntax()),
            );
        }
        if self.faults == 0 {
            self.program.existentials.push(binder);
        }
    }

    pub(super) fn aliases(&mut self, import: &ast::Import) {
        for written in import.sources() {
            let Some((head, name)) =
                written.alias().and_then(|it| it.head()).and_then(|it| Some((it.clone(), it.name()?)))
            else {
                continue;
            };
            let imports = &self.tables.files[self.file].imports;
            let own =
                imports.binary_search_by_key(&written.syntax().text_range().start(), |it| it.range.start());
            let Some(copy) = own.ok().and_then(|own| imports[own].alias) else { continue };
            let symbol = Symbol::Nonterminal(self.program.copies[copy.0].alias);
            self.refuse_second(Space::Rule, &name, symbol, None);
            let mut parameters = Vec::new();
            for parameter in head.parameters() {
                match self.bind(parameter.binder()) {
                    Some(binder) => parameters.push(binder),
                    None => self.type_error(
                        parameter.syntax().text_range(),
                        "a copy's parameter is a variable and its range",
                    ),
                }
            }
            self.refuse_repeated_variables();
            self.scope.clear();
            let sorts =
                parameters.iter().map(|it| self.program.variables[it.variable.index()].sort).collect();
            symbol.name_mut(self.program).index_sorts = sorts;
            let indices = parameters.iter().map(|binder| self.values(binder.variable)).collect();
            self.mentions.push(Mention { range: name.text_range(), symbol, declares: true, indices });
            let reserved = &mut self.program.copies[copy.0].parameters;
            // After a fault the copy has no instance, and nothing may use it.
            reserved
                .iter_mut()
                .for_each(|it| it.range = Range::Between(IntExpr::Constant(1), IntExpr::Constant(0)));
            if self.faults == 0 {
                *reserved = parameters;
            }
        }
    }

    pub(super) fn type_definition(&mut self, definition: &ast::Type) {
        let Some(name) = definition.name() else { return };
        let Some(id) = self.declare_once(Space::Type, &name, Some(definition.syntax())) else { return };
        let (range, sort) = match definition.range() {
            Some(written) => self.constant_range(written),
            None => self.members(definition, id),
        };
        self.program.variables[id.index()].sort = sort;
        self.tables.symbols.variables[id.index()].meaning = Meaning::Type(range);
    }

    /// A type may be used from outside its copy, so its ends are worked out at once.
    fn constant_range(&mut self, written: ast::Range) -> (Range, Sort) {
        let ast::Range::Interval(interval) = written else {
            return self.range(written, Place::Fixed("the end of a range"));
        };
        let mut ends = interval.ends();
        let mut end =
            || IntExpr::Constant(self.constant(ends.next(), "the end of a type").unwrap_or_default());
        (Range::Between(end(), end()), Sort::Number)
    }

    fn members(&mut self, definition: &ast::Type, listed_by: VariableId) -> (Range, Sort) {
        let names: Vec<SyntaxToken> = definition.members().filter_map(|member| member.name()).collect();
        let place = (self.source.id().clone(), definition.syntax().text_range());
        let sort = Sort::Member(*self.tables.symbols.types.entry(place).or_insert_with(|| {
            self.program.types.push(names.iter().map(|name| name.text().to_owned()).collect());
            self.program.types.len() - 1
        }));
        for (name, value) in names.iter().zip(0..) {
            if let Some(member) = self.declare_once(Space::Member, name, None) {
                self.program.variables[member.index()].sort = sort;
                self.tables.symbols.variables[member.index()].meaning = Meaning::Member(value, listed_by);
            }
        }
        (Range::Between(IntExpr::Constant(0), IntExpr::Constant(names.len() as i64 - 1)), sort)
    }

    pub(super) fn let_definition(&mut self, definition: &ast::Let) {
        let Some(head) = definition.head() else { return };
        let (symbol, parameters) = self.head(Space::Label, &head);
        self.refuse_repeated_variables();
        let Some((body, sort)) = self.let_body(definition) else { return self.faults += 1 };
        let range = head.syntax().text_range();
        let Some(Symbol::Variable(id)) = symbol else { return self.clashes(symbol, range) };
        let mut holding = Holding {
            kind: held(&body),
            dependence: self.dependence,
            depth: self.let_depth + depth(definition.syntax()),
            constant: self.constant_of(&body).filter(|_| parameters.is_empty()),
        };
        if holding.depth > MAX_LET_DEPTH {
            let message = format!(
                "with each `let` written out, this is deeper than the limit of {MAX_LET_DEPTH} levels"
            );
            self.report(self.diagnostic(Code::Limit, range, message));
        }
        if let Meaning::Let(earlier) = self.tables.symbols.variables[id.index()].meaning {
            let is_constant = parameters.iter().all(|it| matches!(it, Parameter::Constant(_)));
            if is_constant && self.program.lets[&id].iter().any(|case| case.parameters == parameters) {
                self.clashes(symbol, range);
            } else if earlier.kind != holding.kind {
                self.type_error(range, "this holds another kind of thing than the first `let` of its name");
            }
            holding.dependence = holding.dependence.max(earlier.dependence);
            holding.depth = holding.depth.max(earlier.depth);
        }
        if self.faults == 0 {
            self.program.variables[id.index()].sort = sort;
            self.tables.symbols.variables[id.index()].meaning = Meaning::Let(holding);
            let is_chosen = self.dependence > Dependence::Nothing;
            self.program.lets.entry(id).or_default().push(Case { parameters, body, is_chosen });
        }
    }

    fn let_body(&mut self, definition: &ast::Let) -> Option<(Body, Sort)> {
        let Some(value) = definition.value() else {
            let parts = self.text(definition.parts());
            let sort = if sole_character(&parts).is_some() { Sort::Character } else { Sort::Number };
            return Some((Body::Text(parts), sort));
        };
        if let Some(parts) = self.joined_lets(&value) {
            return Some((Body::Text(parts), Sort::Number));
        }
        match self.expression(Some(value.clone()), None) {
            Typed::Integer(integer) => Some((Body::Integer(integer), self.sort_of(&value))),
            Typed::Condition(condition) => Some((Body::Condition(condition), Sort::Number)),
            Typed::Unknown => None,
        }
    }

    fn constant_of(&self, body: &Body) -> Option<i64> {
        match body {
            Body::Integer(value) => Interval::of(value, &|_| Interval::ANY).value(),
            Body::Text(parts) => sole_character(parts).map(|character| character as i64),
            Body::Condition(_) => None,
        }
    }
}

fn held(body: &Body) -> Held {
    match body {
        Body::Integer(_) => Held::Integer,
        Body::Condition(_) => Held::Condition,
        Body::Text(_) => Held::Text,
    }
}

/// `let Comma = ","` is a text, and an integer too.
fn sole_character(parts: &[TextPart]) -> Option<char> {
    let [TextPart::Literal(text)] = parts else { return None };
    text.parse().ok()
}

fn depth(node: &SyntaxNode) -> usize {
    let steps = node.preorder().scan(0, |depth, event| {
        *depth = if matches!(event, WalkEvent::Enter(_)) { *depth + 1 } else { *depth - 1 };
        Some(*depth)
    });
    steps.max().unwrap_or(0)
}
