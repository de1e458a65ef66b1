//! Terms. Those that a plain grammar has no form for become constructs.

use sag_syntax::SyntaxNode;
use sag_syntax::ast::{self, AstNode};

use super::{Lowering, Place};
use crate::front::facts::Mention;
use crate::front::symbols::Space;
use crate::front::{Symbol, VariableKind, declare};
use crate::model::{Construct, IntExpr, Name, NonterminalId, Reference, Terms, VariableId};
use crate::role::Role;
use crate::{CharClass, Code, Hint, Term};

type Lowered = Term<Reference<NonterminalId>>;

/// Where a construct begins among the variables in scope, and among those that were used.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    scope: usize,
    used: usize,
}

impl Lowering<'_> {
    pub(super) fn mark(&self) -> Mark {
        Mark { scope: self.scope.len(), used: self.variables_used.len() }
    }

    pub(super) fn term(&mut self, term: &ast::Term) -> Option<Lowered> {
        let mark = self.mark();
        let construct = match term {
            ast::Term::Text(text) if text.ignores_case() => return Some(Term::in_any_case(&text.value())),
            ast::Term::Text(text) => return Some(Term::Text(text.value())),
            ast::Term::Reference(written) => {
                let faults = self.faults;
                let reference = self.nonterminal(written)?;
                if self.faults > faults {
                    self.advise_on_braces(written, Symbol::Nonterminal(reference.target));
                }
                return Some(Term::Rule(reference));
            }
            ast::Term::Group(group) => {
                return Some(Term::Group(
                    group.alternatives().map(|option| self.sequence(&option)).collect(),
                ));
            }
            // Any run of `*` and `+` repeats like its most lenient member.
            ast::Term::Repeat(repeat) => {
                let inner = Box::new(self.term(&repeat.term()?)?);
                return Some(if repeat.star().is_some() { Term::Star(inner) } else { Term::Plus(inner) });
            }
            ast::Term::Class(class) => match (self.listed(class), self.codes(class.computed())) {
                (listed, codes) if codes.is_empty() => return Some(Term::Class(listed)),
                (listed, codes) => Construct::Class(listed, codes),
            },
            ast::Term::Char(only) => {
                Construct::Class(CharClass { negated: false, spans: Vec::new() }, self.codes([only.clone()]))
            }
            ast::Term::Maybe(maybe) => match self.term(&maybe.term()?)? {
                Term::Group(mut options) if !self.may_name_missing(&options) => {
                    options.push(vec![Term::Text(String::new())]);
                    return Some(Term::Group(options));
                }
                inner => Construct::Counted {
                    terms: flat(inner),
                    fewest: IntExpr::Constant(0),
                    most: IntExpr::Constant(1),
                },
            },
            ast::Term::Counted(counted) => self.counted(counted)?,
            ast::Term::Each(each) => self.each(each)?,
            ast::Term::Field(field) => Construct::Marked(self.field_role(field)?, self.inner(field.term())?),
            ast::Term::Record(record) => {
                let role = if record.heading().is_some() { Role::Heading } else { Role::Record };
                Construct::Marked(role, self.inner(record.term())?)
            }
            _ => return None,
        };
        Some(self.construct(construct, term.syntax(), mark))
    }

    /// Whether any reference may name an instance that does not exist, itself or inside a construct.
    fn may_name_missing(&self, options: &[Terms]) -> bool {
        let mut found = false;
        let mut visit = |it: &Reference<NonterminalId>| {
            let is_marked = matches!(self.program.constructs.get(&it.target), Some(Construct::Marked(..)));
            found |= is_marked || !it.indices.is_empty();
        };
        options.iter().flatten().for_each(|term| term.for_each_reference(&mut visit));
        found
    }

    fn inner(&mut self, term: Option<ast::Term>) -> Option<Terms> {
        self.term(&term?).map(flat)
    }

    fn sequence(&mut self, sequence: &ast::Sequence) -> Terms {
        let mark = self.mark();
        let terms = sequence.terms().filter_map(|term| self.term(&term)).collect();
        match sequence.gives() {
            Some(gives) => self.giving(terms, &gives, mark),
            None => terms,
        }
    }

    pub(super) fn giving(&mut self, terms: Terms, gives: &ast::Gives, mark: Mark) -> Terms {
        let role = Role::Gives(self.value(gives.parts()));
        vec![self.construct(Construct::Marked(role, terms), gives.syntax(), mark)]
    }

    fn codes(&mut self, computed: impl IntoIterator<Item = ast::Char>) -> Vec<IntExpr> {
        let code =
            |it: ast::Char| self.at(Place::Existentials("`char(…)`"), |this| this.integer(it.code()));
        computed.into_iter().map(code).collect()
    }

    fn counted(&mut self, counted: &ast::Counted) -> Option<Construct> {
        let terms = self.inner(counted.term());
        let mut count = |written| self.at(Place::Existentials("a count"), |this| this.integer(written));
        let (fewest, most) = match counted.interval().map(|interval| interval.ends()) {
            Some(mut ends) => (count(ends.next()), count(ends.next())),
            None => {
                let only = count(counted.count());
                (only.clone(), only)
            }
        };
        Some(Construct::Counted { terms: terms?, fewest, most })
    }

    fn each(&mut self, each: &ast::Each) -> Option<Construct> {
        let outer = self.scope.len();
        let clause = each.comprehension().and_then(|clause| self.comprehension(&clause));
        let terms = each.sequence().map(|sequence| self.sequence(&sequence));
        self.scope.truncate(outer);
        let joiner = self.inner(each.joiner()).unwrap_or_default();
        Some(Construct::Each { terms: terms?, clause: clause?, joiner })
    }

    fn field_role(&mut self, field: &ast::Field) -> Option<Role<IntExpr>> {
        let name = field.name()?;
        let symbol = self.tables.files[self.file].names.get(Space::Field, name.text())?;
        self.mentions.push(Mention {
            range: name.text_range(),
            symbol,
            declares: true,
            indices: Box::default(),
        });
        let index = |index: ast::Index| match index.next() {
            Some(_) => None,
            None => Some(self.at(Place::Fixed("an index of a field"), |this| this.integer(index.value()))),
        };
        Some(Role::Field(name.text().into(), field.indices().map(index).collect()))
    }

    /// A reference to a new synthetic nonterminal, which takes the variables that the construct needs.
    fn construct(&mut self, construct: Construct, node: &SyntaxNode, mark: Mark) -> Lowered {
        let kind = |variable: &VariableId| self.tables.symbols.variables[variable.index()].kind;
        let (around, used) = (&self.scope[..mark.scope], &self.variables_used[mark.used..]);
        // A rule's own existential is another one in each instance.
        let is_per_instance = used.iter().any(|it| kind(it) == VariableKind::LocalExistential);
        let taken = around.iter().filter(|it| match kind(it) {
            VariableKind::LocalExistential => false,
            VariableKind::Parameter if is_per_instance => true,
            _ => used.contains(it),
        });
        let indices = self.leading.iter().chain(taken).copied().map(IntExpr::Variable).collect();
        let name =
            declare::new_name(self.tables, self.file, self.source.id().stem().into(), "", node.text_range());
        let (target, site) = (NonterminalId(self.program.nonterminals.len() as u32), name.site);
        self.program.nonterminals.push(Name { synthetic: true, ..name });
        if self.faults == 0 {
            self.program.constructs.insert(target, construct);
        }
        Term::Rule(Reference { target, indices, site })
    }

    /// A class without its `char(…)`s.
    pub(super) fn listed(&mut self, class: &ast::Class) -> CharClass {
        CharClass {
            negated: class.caret().is_some(),
            spans: class.spans().filter_map(|span| self.span(&span)).collect(),
        }
    }

    fn span(&mut self, span: &ast::Span) -> Option<(char, char)> {
        let (first, last) = span.ends()?;
        if first > last {
            let (from, to) = (span.syntax().first_token()?, span.syntax().last_token()?);
            let message = format!("this range is empty, because {to} comes before {from}");
            let warning = self.diagnostic(Code::ReversedRange, span.syntax().text_range(), message);
            self.report(warning.with_hint(Hint::Replace(format!("{to}-{from}"))));
        }
        Some((first, last))
    }
}

/// The terms of a lone sequence in parentheses, or else the term itself.
fn flat(term: Lowered) -> Terms {
    match term {
        Term::Group(mut options) if options.len() == 1 && !is_any_case(&options[0]) => options.remove(0),
        term => vec![term],
    }
}

/// Whether a sequence is what `i"…"` stands for, and so is written that way again.
fn is_any_case(terms: &Terms) -> bool {
    terms.iter().all(|term| matches!(term, Term::Class(_)))
}
