//! The lints that need only the text: unused names and imports here, and those of `duplicates`.
//!
//! An error must not bring a warning with it, so whatever a left-out declaration may have meant counts as used.

use rustc_hash::FxHashSet;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, TextRange};

use super::declare::{child_nodes, words};
use super::facts::{Meaning, Mention};
use super::lower::Checked;
use super::navigation::declaring_node;
use super::symbols::Space;
use super::{Diagnostic, File, Symbol, Tables, VariableKind, duplicates};
use crate::model::{Program, VariableId};
use crate::{Code, Hint};

/// The lints of the root, which `checked` is about.
pub(super) fn check(
    program: &Program,
    tables: &Tables,
    checked: &Checked,
    has_examples: bool,
) -> Vec<Diagnostic> {
    let root = tables.root();
    let text = root.source.text();
    let mut doubtful: FxHashSet<_> = checked.left_out.iter().flat_map(|&range| words(&text[range])).collect();
    for diagnostic in &checked.diagnostics {
        if let Some(Hint::Undefined { suggestions, .. }) = &diagnostic.hint {
            doubtful.extend(suggestions.iter().map(String::as_str));
        }
    }
    let mut lints = Lints {
        program,
        tables,
        root,
        tree: root.source.parse().syntax(),
        // A library that imports another often inherits a start symbol that it has no use for.
        is_library: root.start.is_none() || (checked.start_lender.is_some() && !has_examples),
        used: root
            .mentions
            .iter()
            .filter(|mention| !mention.declares)
            .map(|mention| mention.symbol)
            .collect(),
        doubtful,
        found: Vec::new(),
    };
    lints.unused_rules();
    lints.unused_variables();
    lints.unused_imports(checked.start_lender);
    lints.mistaken_postfixes(checked);
    lints.found.extend(duplicates::find(program, tables));
    lints.found
}

struct Lints<'a> {
    program: &'a Program,
    tables: &'a Tables,
    root: &'a File,
    tree: SyntaxNode,
    /// Whether the root's names are there for its importers.
    is_library: bool,
    used: FxHashSet<Symbol>,
    /// The words of declarations that were left out, and what they may be misspellings of.
    doubtful: FxHashSet<&'a str>,
    found: Vec<Diagnostic>,
}

impl Lints<'_> {
    fn warn(&mut self, code: Code, range: TextRange, message: String, removal: Option<TextRange>) {
        let warning = Diagnostic::new(code, self.root.source.span(range), message);
        self.found.push(Diagnostic { hint: removal.map(Hint::Remove), ..warning });
    }

    fn mistaken_postfixes(&mut self, checked: &Checked) {
        for (range, fix) in &checked.postfixes {
            let message = format!(
                "this `?` starts another production, and does not make the term before it optional: write `{}` \
                 for that, or else put a space before the `?`",
                if fix.len() <= 40 && !fix.contains(['\n', '\r']) { fix.trim() } else { "maybe(…)" }
            );
            let warning = Diagnostic::new(Code::PostfixQuestion, self.root.source.span(*range), message);
            self.found.push(warning.with_hint(Hint::Replace(fix.clone())));
        }
    }

    fn is_doubtful(&self, symbol: Symbol) -> bool {
        self.doubtful.contains(&*symbol.name(self.program).text)
    }

    /// A rule is used if the start symbol, a statement or a documented rule leads to it or to a label of its.
    fn unused_rules(&mut self) {
        let private = &self.tables.symbols.private;
        if self.is_library && private.is_empty() {
            return;
        }
        let mut leads_to = Vec::new();
        let mut pending =
            Vec::from_iter(self.root.start.iter().map(|start| Symbol::Nonterminal(start.target)));
        let mut rules = Vec::new();
        let mut rest = &self.root.mentions[..];
        for (declaration, range) in child_nodes(self.tree.green(), 0.into()) {
            let mentions: &[Mention];
            (mentions, rest) =
                rest.split_at(rest.partition_point(|mention| mention.range.start() < range.end()));
            let [head, body @ ..] = mentions else { continue };
            if declaration.kind() != SyntaxKind::Rule.into() {
                pending.extend(mentions.iter().map(|mention| mention.symbol));
                continue;
            }
            leads_to.extend(body.iter().map(|mention| match mention.declares {
                true => (mention.symbol, head.symbol),
                false => (head.symbol, mention.symbol),
            }));
            rules.push((head, range));
        }
        leads_to.sort_unstable_by_key(|&(from, _)| from);
        pending.extend(leads_to.iter().map(|&(from, _)| from).filter(|&symbol| self.is_doubtful(symbol)));
        let mut reached = FxHashSet::default();
        let spread = |mut pending: Vec<Symbol>, reached: &mut FxHashSet<Symbol>| {
            while let Some(symbol) = pending.pop() {
                if reached.insert(symbol) {
                    let edges = &leads_to[leads_to.partition_point(|&(from, _)| from < symbol)..];
                    pending.extend(edges.iter().take_while(|&&(from, _)| from == symbol).map(|&(_, to)| to));
                }
            }
        };
        spread(pending, &mut reached);
        rules.retain(|(head, _)| !reached.contains(&head.symbol));
        let doc =
            |head: &Mention| declaring_node(&self.tree, head.range).and_then(|it| ast::doc_comment(&it));
        let is_offered =
            |head: &Mention| !private.contains(&head.symbol) && (self.is_library || doc(head).is_some());
        let exported = rules.iter().filter(|(head, _)| self.is_doubtful(head.symbol) || is_offered(head));
        spread(exported.map(|(head, _)| head.symbol).collect(), &mut reached);
        for (head, rule) in rules.iter().filter(|(head, _)| !reached.contains(&head.symbol)) {
            let name = &head.symbol.name(self.program).text;
            let (fault, removal) = if self.used.contains(&head.symbol) {
                ("is used only by rules that are never used", None)
            } else {
                ("is never used", Some(*rule))
            };
            let advice = match private.contains(&head.symbol) {
                true => "",
                false => "; if it is meant for importers, give it a `///` comment",
            };
            let message = format!("the rule `{name}` {fault}{advice}");
            self.warn(Code::UnusedRule, head.range, message, removal);
        }
    }

    fn unused_variables(&mut self) {
        for &(range, id) in &self.root.names.variables {
            let (symbol, name) = (Symbol::Variable(id), &self.program.variables[id.index()]);
            let kind = self.tables.symbols.variables[id.index()].kind;
            // A parameter that the body ignores still makes separate instances, and a member is a value.
            if matches!(kind, VariableKind::Parameter | VariableKind::Member | VariableKind::Field)
                || name.damaged
                || name.text.starts_with('_')
                || self.used.contains(&symbol)
                || (kind == VariableKind::Type && self.has_used_member(id))
            {
                continue;
            }
            let stands_alone = kind.is_existential() || !kind.is_local();
            let declaration = declaring_node(&self.tree, range).filter(|_| stands_alone);
            let documented = declaration.as_ref().and_then(ast::doc_comment).is_some();
            let is_offered =
                (self.is_library || documented) && !self.tables.symbols.private.contains(&symbol);
            if kind.is_local() || !(is_offered || self.is_doubtful(symbol)) {
                let what = match kind {
                    VariableKind::Type => "the type ",
                    VariableKind::Let => "",
                    _ => "the variable ",
                };
                let message = format!("{what}`{}` is never used", name.text);
                self.warn(Code::UnusedVariable, range, message, declaration.map(|it| it.text_range()));
            }
        }
    }

    fn has_used_member(&self, kind: VariableId) -> bool {
        let mut members = self.root.names.declared[Space::Member as usize].values();
        members.any(|&member| {
            let meaning = self.tables.variable(member).map(|it| &it.meaning);
            matches!(meaning, Some(&Meaning::Member(_, own)) if own == kind) && self.used.contains(&member)
        })
    }

    fn unused_imports(&mut self, start_lender: Option<usize>) {
        let homes =
            self.used.iter().map(|symbol| self.tables.sites[symbol.name(self.program).site.index()].0);
        let needed: FxHashSet<_> = homes.chain(start_lender).collect();
        let mut seen = FxHashSet::default();
        for import in &self.root.imports {
            let Some(index) = import.file else { continue };
            let file = &self.tables.files[index];
            let may_be_meant = || {
                file.names
                    .declared
                    .iter()
                    .flat_map(|names| names.values())
                    .any(|&symbol| self.is_doubtful(symbol))
            };
            let alias = import.alias.map(|copy| Symbol::Nonterminal(self.program.copies[copy.0].alias));
            let fault = if !seen.insert(index) {
                "is already imported"
            } else if let Some(alias) = alias {
                if self.used.contains(&alias) || self.is_doubtful(alias) || self.is_library {
                    continue;
                }
                "is copied, but the copy is never used"
            } else if needed.contains(&index) || file.has_effect || !file.faults.is_empty() || may_be_meant()
            {
                continue;
            } else {
                "is imported, but nothing of it is used"
            };
            let removal = import_removal(&self.tree, import.range);
            self.warn(Code::UnusedImport, import.range, format!("`{}` {fault}", file.source.id()), removal);
        }
    }
}

/// What to delete to drop one source from an import: it and a comma, or the declaration if it has no other.
fn import_removal(tree: &SyntaxNode, range: TextRange) -> Option<TextRange> {
    let source =
        tree.covering_element(range).ancestors().find(|node| ast::ImportSource::can_cast(node.kind()))?;
    Some(match (source.prev_sibling(), source.next_sibling()) {
        (_, Some(next)) => TextRange::new(range.start(), next.text_range().start()),
        (Some(previous), None) => TextRange::new(previous.text_range().end(), source.text_range().end()),
        (None, None) => source.parent()?.text_range(),
    })
}
