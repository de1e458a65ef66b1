//! Name resolution for an editor. It works in declarations with errors too.

use rustc_hash::FxHashSet;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::facts::{Meaning, Mention};
use super::symbols::Space;
use super::{File, Metagrammar, Span, Symbol, VariableKind};
use crate::model::{Name, VariableId};

/// A name in the text and what it stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Occurrence {
    /// The name, without its indices.
    pub range: TextRange,
    /// What it stands for.
    pub symbol: Symbol,
    /// Whether it declares the symbol, or else uses it.
    pub declares: bool,
}

impl Mention {
    fn occurrence(&self) -> Occurrence {
        Occurrence { range: self.range, symbol: self.symbol, declares: self.declares }
    }

    /// Whether the two can name the same instance.
    fn meets(&self, other: &Mention) -> bool {
        self.indices.iter().zip(&other.indices).all(|(mine, theirs)| mine.overlaps(*theirs))
    }
}

impl File {
    fn declarations(&self, symbol: Symbol) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(move |mention| mention.declares && mention.symbol == symbol)
    }
}

// Only the language server needs these.
#[doc(hidden)]
impl Metagrammar {
    /// The text and first declaration of a symbol.
    pub fn name(&self, symbol: Symbol) -> &Name {
        symbol.name(&self.program)
    }

    /// How many indices a symbol takes.
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.tables.symbols.arities(symbol).first().map_or(0, |&(arity, _)| arity)
    }

    /// What binds a variable.
    pub fn variable_kind(&self, variable: VariableId) -> VariableKind {
        self.tables.symbols.variables[variable.index()].kind
    }

    /// Every name in the root that resolves, by position.
    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence> {
        self.tables.root().mentions.iter().map(Mention::occurrence)
    }

    /// The name that `offset` is in or at the end of.
    pub fn occurrence_at(&self, offset: TextSize) -> Option<Occurrence> {
        self.mention_at(offset).map(Mention::occurrence)
    }

    /// Every declaration and use of a symbol in the root and its imports, in source order, each with
    /// whether it is a declaration.
    pub fn references(&self, symbol: Symbol) -> Vec<(Span, bool)> {
        // Each copy has symbols of its own for the same declaration.
        let place = |symbol| {
            let (file, range) = self.tables.sites[self.name(symbol).site.index()];
            (range, self.tables.files[file].source.id())
        };
        let has_copies = !self.program.copies.is_empty();
        let is_same = |other| other == symbol || (has_copies && place(other) == place(symbol));
        let mut seen = FxHashSet::default();
        let per_file = self.tables.files.iter().filter(|file| seen.insert(file.source.id())).map(|file| {
            let mentions = file.mentions.iter().filter(|mention| is_same(mention.symbol));
            mentions.map(|mention| (file.source.span(mention.range), mention.declares))
        });
        per_file.flatten().collect()
    }

    /// The declarations that the name at `offset` can mean: those whose indices can equal its own, or all
    /// of them if none can.
    pub fn definitions(&self, offset: TextSize) -> Vec<Span> {
        let Some(used) = self.mention_at(offset) else { return Vec::new() };
        let home = self.home(used.symbol);
        let covered = home.declarations(used.symbol).any(|declared| declared.meets(used));
        let covering = home.declarations(used.symbol).filter(|declared| !covered || declared.meets(used));
        let mut ranges: Vec<_> = covering.map(|declared| declared.range).collect();
        // A name that is declared in a misplaced part of a broken declaration has a site, but no mention.
        if ranges.is_empty() {
            ranges.push(self.tables.sites[self.name(used.symbol).site.index()].1);
        }
        ranges.into_iter().map(|range| home.source.span(range)).collect()
    }

    /// The rule, production, `exists`, `type`, `let`, member, field or alias that declares the name at `span`;
    /// for any other variable, its binder or `for` clause.
    pub fn declaration(&self, span: &Span) -> Option<SyntaxNode> {
        declaring_node(&self.source(&span.file)?.parse().syntax(), span.range)
    }

    /// The doc comment of the first declaration of a symbol that has one.
    pub fn doc(&self, symbol: Symbol) -> Option<String> {
        let home = self.home(symbol);
        let tree = home.source.parse().syntax();
        home.declarations(symbol)
            .find_map(|declared| ast::doc_comment(&declaring_node(&tree, declared.range)?))
    }

    /// Every symbol that a name typed at `offset` could mean: local variables from the innermost out, then
    /// the root's own names, then imported ones. Shadowed and ambiguous names are left out.
    pub fn scope_at(&self, offset: TextSize) -> Vec<Symbol> {
        let root = self.tables.files.len() - 1;
        let variables = &self.tables.symbols.variables;
        let mut scope: Vec<_> = self.tables.root().names.variables.iter().map(|&(_, id)| id).collect();
        scope.retain(|id| {
            let variable = &variables[id.index()];
            variable.kind.is_local() && variable.scope.contains_inclusive(offset)
        });
        scope.sort_by_key(|id| std::cmp::Reverse(variables[id.index()].scope.start()));
        let mut locals = FxHashSet::default();
        scope.retain(|id| locals.insert(&self.program.variables[id.index()].text[..]));
        let mut scope: Vec<_> = scope.into_iter().map(Symbol::Variable).collect();
        for (position, names) in self.tables.visible(root).enumerate() {
            let first = scope.len();
            for kind in Space::ALL {
                let is_meant = |name: &str, symbol| {
                    !(kind == Space::Variable && locals.contains(name))
                        && (position == 0 || self.tables.lookup(root, kind, name)[..] == [symbol])
                };
                let declared = names.declared[kind as usize].iter();
                scope.extend(declared.filter(|&(name, &it)| is_meant(name, it)).map(|(_, &symbol)| symbol));
            }
            scope[first..].sort_unstable();
        }
        scope
    }

    /// The names that the root declares and its importers can use, by kind and then in source order.
    pub fn exports(&self) -> Vec<Symbol> {
        let declared = self.tables.root().names.declared.iter();
        let mut symbols: Vec<_> = declared.flat_map(|names| names.values()).copied().collect();
        symbols.retain(|&symbol| !self.is_private(symbol));
        symbols.sort_unstable();
        symbols
    }

    /// Whether `private` hides a symbol from importers.
    pub fn is_private(&self, symbol: Symbol) -> bool {
        self.tables.symbols.private.contains(&symbol)
    }

    /// Whether a symbol is the name of a copy.
    pub fn is_copy(&self, symbol: Symbol) -> bool {
        self.program.is_alias(self.name(symbol))
    }

    /// The members of a type, or what can follow `::` after a copy or a rule.
    pub fn members_of(&self, symbol: Symbol) -> Vec<Symbol> {
        let mut members: Vec<Symbol> = match (self.tables.copy_of(symbol), symbol) {
            (Some((_, file)), _) => {
                let spaces = Space::ALL.into_iter().filter(|&space| space != Space::Field);
                let of_space = |space: Space| {
                    let files = self.tables.files_in_copy(file).map(|it| &self.tables.files[it]);
                    let declared = files.flat_map(move |it| &it.names.declared[space as usize]);
                    declared
                        .filter(move |&(name, &it)| self.tables.lookup_in_copy(file, space, name)[..] == [it])
                };
                spaces.flat_map(of_space).map(|(_, &member)| member).collect()
            }
            (None, Symbol::Nonterminal(rule)) => {
                let owned = self.tables.symbols.owned.get(&rule).into_iter().flatten();
                let mut seen = FxHashSet::default();
                owned.map(|&it| Symbol::Variable(it)).filter(|&it| seen.insert(&self.name(it).text)).collect()
            }
            _ => {
                let members = self.home(symbol).names.declared[Space::Member as usize].values();
                members.copied().filter(|&member| self.type_of(member) == Some(symbol)).collect()
            }
        };
        members.sort_unstable();
        members
    }

    /// The type that lists a member.
    pub fn type_of(&self, member: Symbol) -> Option<Symbol> {
        let Meaning::Member(_, listed_by) = self.tables.variable(member)?.meaning else { return None };
        Some(Symbol::Variable(listed_by))
    }

    fn mention_at(&self, offset: TextSize) -> Option<&Mention> {
        let mentions = &self.tables.root().mentions;
        let first = mentions.partition_point(|mention| mention.range.end() < offset);
        mentions.get(first).filter(|mention| mention.range.contains_inclusive(offset))
    }

    /// The one file that declares a symbol.
    fn home(&self, symbol: Symbol) -> &File {
        &self.tables.files[self.tables.sites[self.name(symbol).site.index()].0]
    }
}

pub(super) fn declaring_node(tree: &SyntaxNode, name: TextRange) -> Option<SyntaxNode> {
    use SyntaxKind::*;
    if !tree.text_range().contains_range(name) {
        return None;
    }
    let mut ancestors = tree.covering_element(name).ancestors();
    let declares = |kind| {
        matches!(kind, Binder | Comprehension | Production | Rule | Type | Member | Let | Field | Alias)
    };
    let node = ancestors.find(|node| declares(node.kind()))?;
    Some(node.parent().filter(|parent| ast::Exists::can_cast(parent.kind())).unwrap_or(node))
}
