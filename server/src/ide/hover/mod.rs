//! Hover: what the thing under the pointer is, and then what the active answer makes of it.

mod answer;
mod reasons;
#[cfg(test)]
mod tests;

use sag_engine::model::{NonterminalId, Production, Rule, VariableId};
use sag_engine::{Metagrammar, NameKind, SourceId, Span, Symbol, VariableKind};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

use self::answer::Solved;
use super::keywords;
use super::links::{Link, link};
use super::markup::{Markup, code};
use super::references::home;
use super::tree::{enclosing, one_line, token_after, token_at};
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
            None => page.markup.prose(keywords::meaning(token.kind())?),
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
        match symbol {
            Symbol::Nonterminal(id) => self.nonterminal(id, &spans, name),
            Symbol::Variable(id) => self.variable(id, nodes.first()),
            Symbol::Label(id) => {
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
            solved.describe_rules(&rules, &constant_indices(name), &mut self.markup);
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
        let values = match declaration.and_then(ends) {
            Some([first, last]) => format!("from {} to {}", code(&first), code(&last)),
            None => "from 0 up to the bound".to_owned(),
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
        let head = enclosing::<ast::Rule>(marker)?.syntax().text_range().start();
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
        for (kind, heading) in [
            (NameKind::Nonterminal, "Rules"),
            (NameKind::Label, "Labels"),
            (NameKind::Variable, "Existentials"),
        ] {
            let of_kind = exports.iter().filter(|symbol| symbol.kind() == kind);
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

/// A declaration as written; a production gets the head of its rule.
fn definition(node: &SyntaxNode) -> String {
    let rule = node.parent().filter(|_| node.kind() == SyntaxKind::Production).and_then(ast::Rule::cast);
    match rule.and_then(|rule| rule.head()) {
        Some(head) => format!("{} -> {}", one_line(head.syntax()), one_line(node)),
        None => node.to_string(),
    }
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

/// `Row{0}`, `Row{1 to 9}` or `Row{0, 1, …}`
fn instances(rule: &ast::Rule) -> Option<String> {
    let head = rule.head()?;
    let indices = head.parameters().map(|parameter| match (parameter.constant(), ends(parameter.syntax())) {
        (Some(constant), _) => format!("{{{constant}}}"),
        (None, Some([first, last])) => format!("{{{first} to {last}}}"),
        (None, None) => "{0, 1, …}".to_owned(),
    });
    Some(head.name()?.text().to_owned() + &indices.collect::<String>())
}

/// The first and last value of the variable that a node binds, unless it is a `nat`.
fn ends(binding: &SyntaxNode) -> Option<[String; 2]> {
    let range = binding
        .descendants()
        .find(|it| matches!(it.kind(), SyntaxKind::Interval | SyntaxKind::Comprehension))?;
    let mut ends = range.children().filter_map(ast::Expr::cast).map(|end| one_line(end.syntax()));
    Some([ends.next()?, ends.next()?])
}

/// For each index after a name, its value if it is written as a number.
fn constant_indices(name: &SyntaxToken) -> Vec<Option<i64>> {
    let indices = name.parent().and_then(ast::Reference::cast).into_iter().flat_map(|it| it.indices());
    indices.map(|index| ast::Literal::cast(index.value()?.syntax().clone())?.integer()).collect()
}
