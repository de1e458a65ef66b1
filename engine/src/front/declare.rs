//! The first pass over a file: enters every name that it declares, in source order.

use std::sync::Arc;

use indexmap::IndexSet;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{
    GreenNodeData, Language, NodeOrToken, Sag, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
};

use super::interval::Interval;
use super::symbols::{FileNames, Variable};
use super::{NameKind, Symbol, Tables, VariableKind, suggest};
use crate::model::{LabelId, Name, NonterminalId, Program, VariableId};

pub(super) fn file(program: &mut Program, tables: &mut Tables, file: usize) {
    let source = tables.files[file].source.clone();
    let imports = &tables.files[file].imports;
    let names = FileNames {
        imported: Vec::from_iter(imports.iter().filter_map(|import| import.file).collect::<IndexSet<_>>()),
        lacks_import: imports.iter().any(|import| import.file.is_none()),
        ..FileNames::default()
    };
    let (tree, stem) = (source.parse().syntax(), source.id().stem().into());
    let mut declarer =
        Declarer { program, tables, file, tree: &tree, stem, names, doubtful_arities: Vec::new() };
    for (declaration, range) in child_nodes(tree.green(), 0.into()) {
        let broken = source.parse().has_error_in(range);
        declarer.visit(declaration, range, broken);
        if let Some(declaration) = broken.then(|| declarer.cursor(declaration, range)).flatten() {
            declarer.note_losses(&declaration);
        }
    }
    declarer.finish();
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
}

impl Declarer<'_> {
    /// Walks green nodes, since each cursor is an allocation and most nodes declare nothing.
    fn visit(&mut self, node: &GreenNodeData, range: TextRange, broken: bool) {
        let children = child_nodes(node, range.start());
        match Sag::kind_from_raw(node.kind()) {
            SyntaxKind::Head => self.indexed(NameKind::Nonterminal, node, range, broken),
            SyntaxKind::Label => {
                let mut references =
                    children.clone().filter(|(it, _)| it.kind() == SyntaxKind::Reference.into());
                if let Some((reference, range)) = references.next() {
                    self.indexed(NameKind::Label, reference, range, broken);
                }
            }
            SyntaxKind::Binder | SyntaxKind::Comprehension => {
                if let Some(binding) = self.cursor(node, range) {
                    self.variable(&binding);
                }
            }
            SyntaxKind::Examples | SyntaxKind::Class | SyntaxKind::Text => return,
            _ => {}
        }
        children.for_each(|(child, range)| self.visit(child, range, broken));
    }

    fn cursor(&self, node: &GreenNodeData, range: TextRange) -> Option<SyntaxNode> {
        self.tree.covering_element(range).ancestors().find(|around| std::ptr::eq(around.green(), node))
    }

    fn name(&mut self, text: &str, range: TextRange) -> Name {
        let site = self.tables.site(self.file, range);
        Name { text: text.to_owned(), file_stem: self.stem.clone(), site, damaged: false }
    }

    /// Declares the name that starts `node`, whose children are its parameters or indices.
    fn indexed(&mut self, kind: NameKind, node: &GreenNodeData, range: TextRange, broken: bool) {
        let Some(token) = node.children().next().and_then(NodeOrToken::into_token) else { return };
        let place = TextRange::at(range.start(), token.text_len());
        let symbol = self.names.get(kind, token.text()).unwrap_or_else(|| {
            let name = self.name(token.text(), place);
            let symbol = if kind == NameKind::Label {
                Symbol::Label(LabelId(push(&mut self.program.labels, name)))
            } else {
                Symbol::Nonterminal(NonterminalId(push(&mut self.program.nonterminals, name)))
            };
            self.names.declared[kind as usize].insert(token.text().into(), symbol);
            symbol
        });
        let arity = child_nodes(node, range.start()).count();
        if !broken {
            self.tables.symbols.add_arity(symbol, arity, place);
        } else if self.cursor(node, range).is_some_and(|node| is_whole(&node)) {
            self.doubtful_arities.push((symbol, arity, place));
        }
    }

    fn variable(&mut self, binding: &SyntaxNode) {
        let mut tokens = binding.children_with_tokens().filter_map(|child| child.into_token());
        let Some(token) = tokens.find(|token| token.kind() == SyntaxKind::Name) else { return };
        let Some((kind, scope)) = kind_and_scope(binding) else { return };
        let name = self.name(token.text(), token.text_range());
        let id = VariableId(push(&mut self.program.variables, name));
        self.tables.symbols.variables.push(Variable { kind, scope, values: Interval::ANY });
        self.names.variables.push((token.text_range(), id));
        if kind == VariableKind::GlobalExistential {
            let globals = &mut self.names.declared[NameKind::Variable as usize];
            globals.entry(token.text().into()).or_insert(Symbol::Variable(id));
        }
    }

    /// Notes what a broken declaration may have declared in text that the parser could not place, or that
    /// a missing quote turned into strings.
    fn note_losses(&mut self, declaration: &SyntaxNode) {
        let whole = declaration.to_string();
        let misspelt_import = declaration.kind() == SyntaxKind::Error
            && words(&whole)
                .next()
                .is_some_and(|first| !suggest::similar(first, ["import"].into_iter()).is_empty());
        self.names.lacks_import |=
            misspelt_import || declaration.kind() == SyntaxKind::Import || whole.starts_with("Import ");

        let mut tokens = declaration.descendants_with_tokens().filter_map(|element| element.into_token());
        let inside_out = tokens.any(|token| {
            token.kind() == SyntaxKind::String
                && token
                    .text()
                    .trim_start_matches('i')
                    .strip_prefix('"')
                    .is_some_and(|rest| !rest.ends_with('"'))
        });
        let unplaced = declaration.descendants().filter(|node| node.kind() == SyntaxKind::Error);
        // The body of a broken `forall` may have been taken for a statement of its own.
        let bodiless =
            ast::Statement::cast(declaration.clone()).is_some_and(|statement| statement.body().is_none());
        let texts = if inside_out || bodiless {
            vec![whole]
        } else {
            unplaced.map(|node| node.to_string()).collect()
        };
        for text in &texts {
            let has_head = text.contains("->");
            let mut previous = "";
            for word in words(text) {
                let kind = match previous {
                    "as" | "named" => Some(NameKind::Label),
                    _ if word.starts_with(char::is_uppercase) => has_head.then_some(NameKind::Nonterminal),
                    _ => Some(NameKind::Variable),
                };
                if let Some(kind) = kind {
                    self.names.lost[kind as usize].insert(word.into());
                }
                previous = word;
            }
        }
    }

    fn finish(mut self) {
        for (symbol, arity, name) in self.doubtful_arities {
            self.tables.symbols.add_arity(symbol, arity, name);
        }
        // A label is the union of its declarations, so one that lost any is not known.
        let lost_labels = self.names.lost[NameKind::Label as usize].iter();
        for symbol in lost_labels.filter_map(|name| self.names.get(NameKind::Label, name)) {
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

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

fn next_solid(token: &SyntaxToken) -> Option<SyntaxToken> {
    std::iter::successors(token.next_token(), SyntaxToken::next_token).find(|next| !next.kind().is_trivia())
}

/// Whether a head or label in a broken declaration surely has all its parameters or indices.
fn is_whole(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let closed = node.children().all(|index| index.last_token().is_some_and(|last| last.kind() == RBrace));
    let next = node.last_token().and_then(|last| next_solid(&last)).map(|next| next.kind());
    closed && matches!(next, Some(Arrow | Question | Pipe | Dot | ForKw))
}

fn kind_and_scope(binding: &SyntaxNode) -> Option<(VariableKind, TextRange)> {
    let parent = binding.parent()?;
    let (kind, owner) = match parent.kind() {
        SyntaxKind::Production => {
            let before_for = TextRange::new(parent.text_range().start(), binding.text_range().start());
            return Some((VariableKind::Comprehension, before_for));
        }
        SyntaxKind::Phrase => return Some((VariableKind::Comprehension, parent.text_range())),
        SyntaxKind::Quantifier => (VariableKind::Quantified, parent),
        SyntaxKind::Forall => (VariableKind::Forall, parent.parent()?),
        SyntaxKind::Parameter => (VariableKind::Parameter, parent.parent()?.parent()?),
        _ => match parent.parent()? {
            rule if rule.kind() == SyntaxKind::Rule => (VariableKind::LocalExistential, rule),
            _ => return Some((VariableKind::GlobalExistential, TextRange::default())),
        },
    };
    Some((kind, TextRange::new(binding.text_range().end(), open_end(&owner)?)))
}

/// Where typing would still add to `node`: before its dot, or else up to whatever comes next.
fn open_end(node: &SyntaxNode) -> Option<TextSize> {
    let last = node.last_token()?;
    Some(match next_solid(&last) {
        _ if last.kind() == SyntaxKind::Dot => last.text_range().start(),
        Some(next) => next.text_range().start(),
        None => node.tree_top().text_range().end(),
    })
}
