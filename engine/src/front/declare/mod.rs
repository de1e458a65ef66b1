//! The first pass over a file: enters every name that it declares, in source order.

mod aliases;
mod losses;
mod scopes;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{GreenNodeData, Language, NodeOrToken, Sag, SyntaxKind, SyntaxNode, TextRange, TextSize};

pub(super) use self::aliases::reserve_alias;
use self::losses::is_whole;
pub(super) use self::losses::words;
use self::scopes::kind_and_scope;
use super::facts::{FileNames, Meaning, Variable};
use super::interval::Interval;
use super::symbols::Space;
use super::{Symbol, Tables, VariableKind};
use crate::model::{LabelId, Name, NonterminalId, Program, Sort, VariableId};

pub(super) fn file(program: &mut Program, tables: &mut Tables, file: usize) {
    let source = tables.files[file].source.clone();
    let imports = &tables.files[file].imports;
    let plain = imports.iter().filter(|import| import.alias.is_none());
    let names = FileNames {
        imported: Vec::from_iter(plain.filter_map(|import| import.file).collect::<IndexSet<_>>()),
        lacks_import: imports.iter().any(|import| import.file.is_none()),
        ..FileNames::default()
    };
    let aliases: Vec<_> = imports.iter().filter_map(|import| import.alias).collect();
    let (tree, stem) = (source.parse().syntax(), source.id().stem().into());
    let (doubtful_arities, bearers, lone_members, is_private, rule) = Default::default();
    let mut declarer = Declarer {
        program,
        tables,
        file,
        tree: &tree,
        stem,
        names,
        doubtful_arities,
        bearers,
        lone_members,
        is_private,
        rule,
    };
    aliases.into_iter().for_each(|alias| declarer.alias(alias));
    let mut is_documented = false;
    let mut offset = TextSize::default();
    for child in tree.green().children() {
        let range = TextRange::at(offset, child.text_len());
        offset = range.end();
        let NodeOrToken::Node(declaration) = child else {
            is_documented |= child.kind() == SyntaxKind::DocComment.into();
            continue;
        };
        let broken = source.parse().has_error_in(range);
        declarer.is_private =
            declaration.children().next().is_some_and(|it| it.kind() == SyntaxKind::PrivateKw.into());
        declarer.rule = None;
        declarer.visit(declaration, SyntaxKind::File, range, broken);
        if std::mem::take(&mut is_documented) {
            declarer.describe(declaration, range);
        }
        if let Some(declaration) = broken.then(|| declarer.cursor(declaration, range)).flatten() {
            declarer.note_losses(&declaration);
        }
    }
    declarer.finish();
}

/// A name that the file at position `file` declares at `range`.
pub(super) fn new_name(
    tables: &mut Tables,
    file: usize,
    file_stem: Arc<str>,
    text: &str,
    range: TextRange,
) -> Name {
    let copy = tables.files.get(file).and_then(|file| file.copy);
    Name {
        text: text.to_owned(),
        file_stem,
        site: tables.site(file, range),
        damaged: false,
        synthetic: false,
        copy,
        sort: Sort::Number,
        index_sorts: Vec::new(),
        description: None,
    }
}

fn add_variable(
    program: &mut Program,
    tables: &mut Tables,
    name: Name,
    kind: VariableKind,
    scope: TextRange,
) -> VariableId {
    tables.symbols.variables.push(Variable { kind, scope, values: Interval::ANY, meaning: Meaning::Unknown });
    VariableId(push(&mut program.variables, name))
}

struct Declarer<'a> {
    program: &'a mut Program,
    tables: &'a mut Tables,
    file: usize,
    tree: &'a SyntaxNode,
    stem: Arc<str>,
    names: FileNames,
    /// From declarations with a syntax error, which must not overrule the sound ones.
    doubtful_arities: Vec<(Symbol, usize, TextRange)>,
    /// Each label with a rule that bears it.
    bearers: Vec<(Symbol, Option<NonterminalId>)>,
    /// Each `type A = B`. It lists a member unless `B` is a type, which may be declared further down.
    lone_members: Vec<ast::Type>,
    /// Whether this declaration is `private`.
    is_private: bool,
    /// The rule that this declaration is.
    rule: Option<NonterminalId>,
}

impl Declarer<'_> {
    /// Walks green nodes, since each cursor is an allocation and most nodes declare nothing.
    fn visit(&mut self, node: &GreenNodeData, parent: SyntaxKind, range: TextRange, broken: bool) {
        let (kind, children) = (Sag::kind_from_raw(node.kind()), child_nodes(node, range.start()));
        match kind {
            SyntaxKind::Head if parent == SyntaxKind::Let => {
                _ = self.indexed(Space::Label, parent, node, range, broken)
            }
            SyntaxKind::Head => {
                if let Some(Symbol::Nonterminal(rule)) =
                    self.indexed(Space::Rule, parent, node, range, broken)
                {
                    self.rule = Some(rule);
                }
            }
            SyntaxKind::Label => {
                let mut references =
                    children.clone().filter(|(it, _)| it.kind() == SyntaxKind::Reference.into());
                let label = references
                    .next()
                    .and_then(|(it, range)| self.indexed(Space::Label, kind, it, range, broken));
                self.bearers.extend(label.map(|label| (label, self.rule)));
            }
            SyntaxKind::Binder | SyntaxKind::Comprehension => {
                if let Some(binding) = self.cursor(node, range) {
                    self.variable(&binding);
                }
            }
            SyntaxKind::Type => {
                self.global(Space::Type, VariableKind::Type, node, range);
                let definition = self.cursor(node, range).and_then(ast::Type::cast);
                if let Some(lone) = definition.filter(|it| it.lone_member().is_some()) {
                    return self.lone_members.push(lone);
                }
            }
            SyntaxKind::Member => self.global(Space::Member, VariableKind::Member, node, range),
            SyntaxKind::Field => self.global(Space::Field, VariableKind::Field, node, range),
            SyntaxKind::Examples | SyntaxKind::Import | SyntaxKind::Span | SyntaxKind::Text => return,
            _ => {}
        }
        children.for_each(|(child, range)| self.visit(child, kind, range, broken));
    }

    fn describe(&mut self, declaration: &GreenNodeData, range: TextRange) {
        let Some(rule) = self.rule else { return };
        let Some(doc) = self.cursor(declaration, range).and_then(|it| ast::doc_comment(&it)) else { return };
        let doc = doc.replace('\n', " ");
        let sentence = doc.find(". ").map_or(&doc[..], |end| &doc[..=end]);
        self.program.nonterminals[rule.index()].description.get_or_insert_with(|| sentence.trim().into());
    }

    fn cursor(&self, node: &GreenNodeData, range: TextRange) -> Option<SyntaxNode> {
        self.tree.covering_element(range).ancestors().find(|around| std::ptr::eq(around.green(), node))
    }

    fn name(&mut self, text: &str, range: TextRange) -> Name {
        new_name(self.tables, self.file, self.stem.clone(), text, range)
    }

    fn enter(&mut self, space: Space, text: &str, symbol: Symbol) {
        self.names.declared[space as usize].entry(text.into()).or_insert(symbol);
        if self.is_private && space != Space::Field {
            self.tables.symbols.private.insert(symbol);
        }
    }

    /// Declares the first name in `node`. Only a field may be declared again.
    fn global(&mut self, space: Space, kind: VariableKind, node: &GreenNodeData, range: TextRange) {
        let mut tokens = self.cursor(node, range).into_iter().flat_map(|it| it.children_with_tokens());
        let Some(token) = tokens.find_map(|it| it.into_token().filter(|it| it.kind() == SyntaxKind::Name))
        else {
            return;
        };
        if space == Space::Field && self.names.get(space, token.text()).is_some() {
            return;
        }
        let name = self.name(token.text(), token.text_range());
        let id = add_variable(self.program, self.tables, name, kind, TextRange::default());
        self.names.variables.push((token.text_range(), id));
        self.enter(space, token.text(), Symbol::Variable(id));
    }

    /// Declares the name that starts `node`, whose children are its parameters or indices.
    fn indexed(
        &mut self,
        kind: Space,
        by: SyntaxKind,
        node: &GreenNodeData,
        range: TextRange,
        broken: bool,
    ) -> Option<Symbol> {
        let token = node.children().next().and_then(NodeOrToken::into_token)?;
        let place = TextRange::at(range.start(), token.text_len());
        let symbol = self.names.get(kind, token.text()).unwrap_or_else(|| {
            let name = self.name(token.text(), place);
            match by {
                SyntaxKind::Let => {
                    let id = add_variable(
                        self.program,
                        self.tables,
                        name,
                        VariableKind::Let,
                        TextRange::default(),
                    );
                    self.names.variables.push((place, id));
                    Symbol::Variable(id)
                }
                SyntaxKind::Label => Symbol::Label(LabelId(push(&mut self.program.labels, name))),
                _ => Symbol::Nonterminal(NonterminalId(push(&mut self.program.nonterminals, name))),
            }
        });
        self.enter(kind, token.text(), symbol);
        let arity = child_nodes(node, range.start()).count();
        if !broken {
            self.tables.symbols.add_arity(symbol, arity, place);
        } else if self.cursor(node, range).is_some_and(|node| is_whole(&node)) {
            self.doubtful_arities.push((symbol, arity, place));
        }
        Some(symbol)
    }

    fn variable(&mut self, binding: &SyntaxNode) {
        let mut tokens = binding.children_with_tokens().filter_map(|child| child.into_token());
        let Some(token) = tokens.find(|token| token.kind() == SyntaxKind::Name) else { return };
        let Some((kind, scope)) = kind_and_scope(binding) else { return };
        let name = self.name(token.text(), token.text_range());
        let id = add_variable(self.program, self.tables, name, kind, scope);
        self.names.variables.push((token.text_range(), id));
        match (kind, self.rule) {
            (VariableKind::GlobalExistential, _) => {
                self.enter(Space::Variable, token.text(), Symbol::Variable(id))
            }
            (VariableKind::LocalExistential, Some(rule)) => {
                self.tables.symbols.owned.entry(rule).or_default().push(id)
            }
            _ => {}
        }
    }

    fn lone_member(&mut self, definition: &ast::Type) -> Option<()> {
        let (member, own) = (definition.lone_member()?, definition.name()?);
        let name = member.name()?;
        let imported = self.tables.offered(self.names.imported.iter().copied(), Space::Type, name.text());
        let is_type = !imported.is_empty() || self.names.get(Space::Type, name.text()).is_some();
        if !is_type || name.text() == own.text() {
            self.is_private = ast::is_private(definition.syntax());
            self.global(Space::Member, VariableKind::Member, member.syntax().green(), name.text_range());
        }
        Some(())
    }

    fn finish(mut self) {
        std::mem::take(&mut self.lone_members).iter().for_each(|definition| _ = self.lone_member(definition));
        for (symbol, arity, name) in self.doubtful_arities {
            self.tables.symbols.add_arity(symbol, arity, name);
        }
        // A label is private if every rule that bears it is.
        let private = &mut self.tables.symbols.private;
        let is_public =
            |rule: Option<NonterminalId>| rule.is_none_or(|it| !private.contains(&Symbol::Nonterminal(it)));
        let public: FxHashSet<Symbol> =
            self.bearers.iter().filter(|it| is_public(it.1)).map(|it| it.0).collect();
        for (label, _) in self.bearers {
            _ = if public.contains(&label) { private.remove(&label) } else { private.insert(label) };
        }
        // A label is the union of its declarations, so one that lost any is not known.
        let lost_labels = self.names.lost[Space::Label as usize].iter();
        for symbol in lost_labels.filter_map(|name| self.names.get(Space::Label, name)) {
            symbol.mark_damaged(self.program);
        }
        self.names.variables.sort_unstable_by_key(|(range, _)| range.start());
        self.tables.files[self.file].names = self.names;
    }
}

/// The nodes directly in `parent`, which starts at `offset`, with their ranges.
pub(super) fn child_nodes(
    parent: &GreenNodeData,
    mut offset: TextSize,
) -> impl Iterator<Item = (&GreenNodeData, TextRange)> + Clone {
    parent.children().filter_map(move |child| {
        let range = TextRange::at(offset, child.text_len());
        offset = range.end();
        Some((child.into_node()?, range))
    })
}

fn push(names: &mut Vec<Name>, name: Name) -> u32 {
    names.push(name);
    names.len() as u32 - 1
}
