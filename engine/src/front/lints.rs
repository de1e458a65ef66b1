//! The lints that need only the text: unused names and imports, and duplicate productions.
//!
//! An error must not bring a warning with it, so whatever a left-out declaration may have meant counts as used.

use rustc_hash::{FxHashMap, FxHashSet};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, TextRange};

use super::declare::words;
use super::lower::Checked;
use super::navigation::declaring_node;
use super::symbols::Mention;
use super::{Diagnostic, File, Symbol, Tables, VariableKind};
use crate::model::{Production, Program, Reference, Rule};
use crate::{Code, Hint, Term};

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
    lints.duplicate_productions();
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

    fn is_doubtful(&self, symbol: Symbol) -> bool {
        self.doubtful.contains(&*symbol.name(self.program).text)
    }

    /// A rule is used if the start symbol, a statement or a documented rule leads to it or to a label of its.
    fn unused_rules(&mut self) {
        if self.is_library {
            return;
        }
        let mut leads_to: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        let mut pending =
            Vec::from_iter(self.root.start.iter().map(|start| Symbol::Nonterminal(start.target)));
        let mut rules = Vec::new();
        let mut rest = &self.root.mentions[..];
        for declaration in self.tree.children() {
            let range = declaration.text_range();
            let mentions: &[Mention];
            (mentions, rest) =
                rest.split_at(rest.partition_point(|mention| mention.range.start() < range.end()));
            let [head, body @ ..] = mentions else { continue };
            if !ast::Rule::can_cast(declaration.kind()) {
                pending.extend(mentions.iter().map(|mention| mention.symbol));
                continue;
            }
            for mention in body {
                let (from, to) = if mention.declares {
                    (mention.symbol, head.symbol)
                } else {
                    (head.symbol, mention.symbol)
                };
                leads_to.entry(from).or_default().push(to);
            }
            rules.push((head, declaration));
        }
        pending.extend(leads_to.keys().filter(|&&symbol| self.is_doubtful(symbol)));
        let mut reached = FxHashSet::default();
        let mut spread = |mut pending: Vec<Symbol>, reached: &mut FxHashSet<Symbol>| {
            while let Some(symbol) = pending.pop() {
                if reached.insert(symbol) {
                    pending.extend(leads_to.remove(&symbol).unwrap_or_default());
                }
            }
        };
        spread(pending, &mut reached);
        rules.retain(|(head, _)| !reached.contains(&head.symbol));
        let exported = rules
            .iter()
            .filter(|(head, rule)| self.is_doubtful(head.symbol) || ast::doc_comment(rule).is_some());
        spread(exported.map(|(head, _)| head.symbol).collect(), &mut reached);
        for (head, rule) in rules.iter().filter(|(head, _)| !reached.contains(&head.symbol)) {
            let name = &head.symbol.name(self.program).text;
            let (fault, removal) = if self.used.contains(&head.symbol) {
                ("is used only by rules that are never used", None)
            } else {
                ("is never used", Some(rule.text_range()))
            };
            let message =
                format!("the rule `{name}` {fault}; if it is meant for importers, give it a `///` comment");
            self.warn(Code::UnusedRule, head.range, message, removal);
        }
    }

    fn unused_variables(&mut self) {
        for &(range, id) in &self.root.names.variables {
            let (symbol, name) = (Symbol::Variable(id), &self.program.variables[id.index()]);
            let kind = self.tables.symbols.variables[id.index()].kind;
            // A parameter that the body ignores still makes separate instances.
            if kind == VariableKind::Parameter
                || name.damaged
                || name.text.starts_with('_')
                || self.used.contains(&symbol)
            {
                continue;
            }
            let exists = declaring_node(&self.tree, range).filter(|_| kind.is_existential());
            let documented = exists.as_ref().and_then(ast::doc_comment).is_some();
            if kind != VariableKind::GlobalExistential
                || !(self.is_library || documented || self.is_doubtful(symbol))
            {
                let message = format!("the variable `{}` is never used", name.text);
                self.warn(Code::UnusedVariable, range, message, exists.map(|exists| exists.text_range()));
            }
        }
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
            let fault = if !seen.insert(index) {
                "is already imported"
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

    fn duplicate_productions(&mut self) {
        let mut seen = FxHashMap::default();
        let own = |rule: &&Rule| self.tables.root_range(rule.site).is_some();
        for rule in self.program.rules.iter().filter(own) {
            // Rules without variables add up to one list of productions; others are compared one by one.
            let list = (
                rule.nonterminal,
                (!rule.parameters.is_empty() || !rule.existentials.is_empty()).then_some(rule.site),
            );
            for production in rule.productions.iter().filter(|production| production.comprehension.is_none())
            {
                let first: &Production = seen.entry((list, self.likeness(production))).or_insert(production);
                if first.site != production.site {
                    let span = self.tables.span(production.site);
                    // Removing the mandatory one of the two would make the text optional.
                    let hint = (production.optional || !first.optional).then_some(Hint::Remove(span.range));
                    let name = &self.program.nonterminals[rule.nonterminal.index()].text;
                    let warning = Diagnostic::new(
                        Code::DuplicateProduction,
                        span,
                        format!("`{name}` already has this production"),
                    );
                    self.found.push(Diagnostic {
                        hint,
                        ..warning.with_related(self.tables.span(first.site), "the first one")
                    });
                }
            }
        }
    }

    /// All that can tell two productions apart, without their sites.
    fn likeness(&self, production: &Production) -> impl std::hash::Hash + Eq + use<> {
        let plain = |term: &Term<_>| {
            term.map(&mut |used: &Reference<_>| Term::Rule((used.target, used.indices.clone())))
        };
        let guard = production.guard.as_ref().map(|guard| {
            let written = &self.root.source.text()[self.tables.sites[guard.site.index()].1];
            written.split_whitespace().collect::<Vec<_>>().join(" ")
        });
        let label = production.label.as_ref().map(|label| (label.target, label.indices.clone()));
        (production.terms.iter().map(plain).collect::<Vec<_>>(), guard, label)
    }
}

/// What to delete to drop one source from an import: it and a comma, or the declaration if it has no other.
fn import_removal(tree: &SyntaxNode, range: TextRange) -> Option<TextRange> {
    let source =
        tree.covering_element(range).ancestors().find(|node| ast::ImportSource::can_cast(node.kind()))?;
    Some(match (source.prev_sibling(), source.next_sibling()) {
        (_, Some(next)) => TextRange::new(range.start(), next.text_range().start()),
        (Some(previous), None) => TextRange::new(previous.text_range().end(), range.end()),
        (None, None) => source.parent()?.text_range(),
    })
}
