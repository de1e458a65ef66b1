//! The first pass over a file: enters every name that it declares, in source order.

use indexmap::IndexSet;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{GreenNodeData, NodeOrToken, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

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
    let mut declarer =
        Declarer { program, tables, file, stem: source.id().stem(), names, doubtful_arities: Vec::new() };
    for declaration in source.parse().syntax().children() {
        let broken = source.parse().has_error_in(declaration.text_range());
        declarer.visit(&declaration, broken);
        if broken {
            declarer.note_losses(&declaration);
        }
    }
    declarer.finish();
}

struct Declarer<'a> {
    program: &'a mut Program,
    tables: &'a mut Tables,
    file: usize,
    stem: String,
    names: FileNames,
    /// From declarations with a syntax error, which must not overrule the sound ones.
    doubtful_arities: Vec<(Symbol, usize, TextRange)>,
}

impl Declarer<'_> {
    fn visit(&mut self, node: &SyntaxNode, broken: bool) {
        let declared = match node.kind() {
            SyntaxKind::Head => Some((NameKind::Nonterminal, node.clone())),
            SyntaxKind::Label => node
                .children()
                .find_map(ast::Reference::cast)
                .map(|label| (NameKind::Label, label.syntax().clone())),
            SyntaxKind::Binder | SyntaxKind::Comprehension => {
                self.variable(node);
                None
            }
            _ => None,
        };
        if let Some((kind, indexed)) = declared {
            self.indexed(kind, &indexed, broken);
        }
        // Asking the green node spares building a cursor for each child that declares nothing.
        if node.green().children().filter_map(NodeOrToken::into_node).any(declares_something) {
            let declaring = node.children().filter(|child| declares_something(child.green()));
            declaring.for_each(|child| self.visit(&child, broken));
        }
    }

    fn name(&mut self, token: &SyntaxToken) -> Name {
        let site = self.tables.site(self.file, token.text_range());
        Name { text: token.text().to_owned(), file_stem: self.stem.clone(), site, damaged: false }
    }

    /// Declares the name that starts `node`, whose children are its parameters or indices.
    fn indexed(&mut self, kind: NameKind, node: &SyntaxNode, broken: bool) {
        let Some(token) = node.first_token() else { return };
        let symbol = self.names.get(kind, token.text()).unwrap_or_else(|| {
            let name = self.name(&token);
            let symbol = if kind == NameKind::Label {
                Symbol::Label(LabelId(push(&mut self.program.labels, name)))
            } else {
                Symbol::Nonterminal(NonterminalId(push(&mut self.program.nonterminals, name)))
            };
            self.names.declared[kind as usize].insert(token.text().into(), symbol);
            symbol
        });
        let arity = node.children().count();
        if !broken {
            self.tables.symbols.add_arity(symbol, arity, token.text_range());
        } else if is_whole(node) {
            self.doubtful_arities.push((symbol, arity, token.text_range()));
        }
    }

    fn variable(&mut self, binding: &SyntaxNode) {
        let mut tokens = binding.children_with_tokens().filter_map(|child| child.into_token());
        let Some(token) = tokens.find(|token| token.kind() == SyntaxKind::Name) else { return };
        let Some((kind, scope)) = kind_and_scope(binding) else { return };
        let name = self.name(&token);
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

fn declares_something(node: &GreenNodeData) -> bool {
    use SyntaxKind::*;
    [Head, Label, Binder, Comprehension].into_iter().any(|kind| node.kind() == kind.into())
        || node.children().filter_map(NodeOrToken::into_node).any(declares_something)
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
