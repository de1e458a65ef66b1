//! Hover: what the thing under the pointer is, and then what the active answer makes of it.

mod answer;
mod block;
mod reasons;
#[cfg(test)]
mod tests;
mod written;

use sag_engine::model::{NonterminalId, Production, Rule, VariableId};
use sag_engine::{Metagrammar, SourceId, Span, Symbol, VariableKind};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

use self::answer::Solved;
use self::written::{constant_indices, definition, ends, instances, member_value, named_range};
use super::keywords;
use super::links::{Link, link};
use super::markup::{Markup, code};
use super::references::home;
use super::roles::Role;
use super::tree::{enclosing, token_after, token_at};
use crate::line_breaks::with_line_end;
use crate::text::{counted, shortened};
use crate::workspace::Snapshot;

const MAX_LINES: usize = 16;
const MAX_LINE_CHARACTERS: usize = 120;
const MAX_LISTED: usize = 8;

pub(crate) struct Hover {
    pub(crate) range: TextRange,
    pub(crate) markup: Markup,
}

pub(crate) fn hover(snapshot: &Snapshot, id: &SourceId, offset: TextSize) -> Option<Hover> {
    let metagrammar = snapshot.metagrammar(id)?;
    let tree = metagrammar.root().parse().syntax();
    let mut page = Page {
        metagrammar: &metagrammar,
        solved: Solved::new(snapshot, &metagrammar),
        markup: Markup::default(),
    };
    let range = if let Some(marker) = token_after(&tree, offset).filter(is_marker) {
        page.marker(&marker)?;
        marker.text_range()
    } else if let Some(occurrence) = metagrammar.occurrence_at(offset) {
        page.name(occurrence.symbol, &token_after(&tree, occurrence.range.start())?);
        occurrence.range
    } else {
        let token = token_at(&tree, offset)?;
        match link(&metagrammar, &token) {
            Some(link) if enclosing::<ast::Import>(&token).is_some() => {
                page.import(&*snapshot.metagrammar(&link.targets[0])?)
            }
            Some(link) => page.example_files(&link),
            None => page.word(snapshot, &token)?,
        }
        token.text_range()
    };
    Some(Hover { range, markup: page.markup })
}

fn is_marker(token: &SyntaxToken) -> bool {
    token.parent().and_then(ast::Production::cast).is_some_and(|it| it.marker().as_ref() == Some(token))
}

struct Page<'a> {
    metagrammar: &'a Metagrammar,
    solved: Option<Solved<'a>>,
    markup: Markup,
}

impl<'a> Page<'a> {
    /// A keyword, a constructor, or the header of a block.
    fn word(&mut self, snapshot: &Snapshot, token: &SyntaxToken) -> Option<()> {
        let blocks = snapshot.report(self.metagrammar.root().id()).map_or(&[][..], |report| &report.blocks);
        if let Some(block) = blocks.iter().find(|block| block.header.contains_range(token.text_range())) {
            block::describe(snapshot, block, &mut self.markup);
        } else if token.parent()?.kind() == SyntaxKind::Call {
            let constructor = sag_engine::CONSTRUCTORS.iter().find(|it| it.name == token.text())?;
            self.markup.source(&keywords::call(constructor));
            self.markup.prose(constructor.meaning);
        } else {
            self.markup.prose(keywords::meaning(token.kind())?);
        }
        Some(())
    }

    fn name(&mut self, symbol: Symbol, name: &SyntaxToken) {
        let metagrammar = self.metagrammar;
        let spans = metagrammar.definitions(name.text_range().start());
        let nodes: Vec<_> =
            spans.iter().take(MAX_LINES + 1).filter_map(|it| metagrammar.declaration(it)).collect();
        let file = home(metagrammar, symbol).file;
        self.markup.source(&excerpt(nodes.iter().map(definition)));
        if file != *metagrammar.root().id() {
            self.markup.prose(&format!("From {}.", file_name(&file)));
        }
        let doc = nodes.iter().find_map(ast::doc_comment).or_else(|| metagrammar.doc(symbol));
        self.markup.prose(&doc.unwrap_or_default());
        match (symbol, Role::of(metagrammar, symbol)) {
            (_, Role::Copy) => self.copy(symbol),
            (_, Role::Type) => {}
            (_, Role::Member) => self.member(symbol),
            (_, Role::Let) => self.markup.prose("A name for what follows the `=`. It is no choice."),
            (_, Role::Field) => {
                self.markup.prose("A field: what the term matches goes into the record under this name.")
            }
            (Symbol::Nonterminal(id), _) => self.nonterminal(id, &spans, name),
            (Symbol::Variable(id), _) => self.variable(id, nodes.first()),
            (Symbol::Label(id), _) => {
                let bears = |it: &Production| it.label.as_ref().is_some_and(|label| label.target == id);
                let bearers = self.productions().filter(|(_, it)| bears(it));
                let covering = bearers.filter(|(_, it)| holds_any(&metagrammar.span(it.site), &spans));
                self.verdicts(&covering.take(MAX_LISTED).collect::<Vec<_>>());
            }
        }
    }

    fn nonterminal(&mut self, id: NonterminalId, covering: &[Span], name: &SyntaxToken) {
        let metagrammar = self.metagrammar;
        let rules = metagrammar.program().rules.iter().filter(|rule| rule.nonterminal == id);
        if metagrammar.arity(Symbol::Nonterminal(id)) > 0 {
            let heads =
                metagrammar.references(Symbol::Nonterminal(id)).into_iter().filter(|&(_, declares)| declares);
            let instances =
                heads.filter_map(|(span, _)| instances(&ast::Rule::cast(metagrammar.declaration(&span)?)?));
            self.markup.prose(&format!("Instances: {}.", listed(instances)));
        }
        let rules: Vec<_> = rules.filter(|rule| holds_any(&metagrammar.span(rule.site), covering)).collect();
        if let Some(solved) = self.solved.as_ref().filter(|_| !rules.is_empty()) {
            solved.describe_rules(&rules, &constant_indices(metagrammar, name), &mut self.markup);
        }
    }

    fn copy(&mut self, symbol: Symbol) {
        self.markup.prose("A copy of that grammar, with choices of its own.");
        if let Some(solved) = &self.solved {
            solved.describe_copy(symbol, &mut self.markup);
        }
    }

    fn member(&mut self, symbol: Symbol) {
        if let Some((owner, value)) =
            self.metagrammar.type_of(symbol).zip(member_value(self.metagrammar, symbol))
        {
            let owner = code(&self.metagrammar.name(owner).text);
            self.markup.prose(&format!("A member of {owner}. It stands for {value}."));
        }
    }

    fn variable(&mut self, id: VariableId, declaration: Option<&SyntaxNode>) {
        let role = match self.metagrammar.variable_kind(id) {
            VariableKind::GlobalExistential => "Induction chooses one value",
            VariableKind::LocalExistential => "Induction chooses a value for each instance of the rule",
            VariableKind::Parameter => "The rule has an instance for each value",
            VariableKind::Forall => "The statement applies for each value",
            VariableKind::Comprehension => "What comes before `for` is repeated for each value",
            _ => "The condition is tested for each value",
        };
        let values = match (declaration.and_then(named_range), declaration.and_then(ends)) {
            (Some(range), _) => format!("of {}", code(&range)),
            (_, Some([first, last])) => format!("from {} to {}", code(&first), code(&last)),
            _ => "from 0 up to the bound".to_owned(),
        };
        self.markup.prose(&format!("{role} {values}."));
        if let Some(solved) = &self.solved {
            solved.describe_variable(id, &mut self.markup);
        }
    }

    fn marker(&mut self, marker: &SyntaxToken) -> Option<()> {
        let (metagrammar, written) = (self.metagrammar, ast::Production::cast(marker.parent()?)?);
        self.markup.source(&excerpt([definition(written.syntax())]));
        self.markup.prose(&ast::doc_comment(written.syntax()).unwrap_or_default());
        self.markup.prose(match written.is_optional() {
            true => "Optional: induction decides whether to include it.",
            false => "Mandatory: it is included wherever it is available.",
        });
        let head = enclosing::<ast::Rule>(marker)?.head()?.syntax().text_range().start();
        let owner = metagrammar.occurrence_at(head)?.symbol;
        let span = Span { file: metagrammar.root().id().clone(), range: written.syntax().text_range() };
        let siblings = self.productions().filter(|(rule, _)| Symbol::Nonterminal(rule.nonterminal) == owner);
        self.verdicts(&siblings.filter(|(_, it)| metagrammar.span(it.site) == span).collect::<Vec<_>>());
        Some(())
    }

    fn productions(&self) -> impl Iterator<Item = (&'a Rule, &'a Production)> + use<'a> {
        let rules = self.metagrammar.program().rules.iter();
        rules.flat_map(|rule| rule.productions.iter().map(move |production| (rule, production)))
    }

    fn verdicts(&mut self, productions: &[(&Rule, &Production)]) {
        let Some(solved) = &self.solved else { return };
        for &(rule, production) in productions {
            solved.describe_production(rule, production, productions.len() > 1, &mut self.markup);
        }
    }

    fn import(&mut self, imported: &Metagrammar) {
        self.markup.prose(&file_name(imported.root().id()));
        self.markup.prose(sag_grammars::description(imported.root().text()));
        if let Some(start) = &imported.program().start {
            let name = &imported.name(Symbol::Nonterminal(start.target)).text;
            self.markup.prose(&format!("Starts at {}.", code(name)));
        }
        let exports = imported.exports();
        for (role, heading) in [
            (Role::Rule, "Rules"),
            (Role::Copy, "Copies"),
            (Role::Label, "Labels"),
            (Role::Existential, "Existentials"),
            (Role::Type, "Types"),
            (Role::Let, "Named with `let`"),
        ] {
            let of_kind = exports.iter().filter(|&&symbol| Role::of(imported, symbol) == role);
            let names = listed(of_kind.map(|&symbol| imported.name(symbol).text.clone()));
            if !names.is_empty() {
                self.markup.prose(&format!("{heading}: {names}."));
            }
        }
    }

    fn example_files(&mut self, link: &Link) {
        let names: Vec<_> =
            link.targets.iter().take(MAX_LISTED).map(|file| code(&file.to_string())).collect();
        let more = if link.count > names.len() { ", …" } else { "." };
        self.markup.prose(&format!("Matches {}: {}{more}", counted(link.count, "file"), names.join(", ")));
    }
}

fn holds_any(outer: &Span, names: &[Span]) -> bool {
    names.iter().any(|name| outer.range.contains_range(name.range))
}

fn file_name(file: &SourceId) -> String {
    let place = if matches!(file, SourceId::Bundled(_)) { " in the bundled library" } else { "" };
    format!("{}{place}", code(&file.to_string()))
}

/// As much of some pieces of source as fits a popup.
fn excerpt(pieces: impl IntoIterator<Item = String>) -> String {
    let text = with_line_end(&pieces.into_iter().collect::<Vec<_>>().join("\n"), "\n");
    let mut lines = text.split('\n');
    let mut shown: Vec<_> =
        lines.by_ref().take(MAX_LINES).map(|it| shortened(it, MAX_LINE_CHARACTERS)).collect();
    shown.extend(lines.next().map(|_| "// …".to_owned()));
    shown.join("\n")
}

/// The first few names, as code.
fn listed(mut names: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(MAX_LISTED).map(|name| code(&name)).collect();
    shown.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
    shown.join(", ")
}
