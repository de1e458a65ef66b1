//! The outline of a file, and the search for a name in the workspace. Both need only syntax.

use sag_engine::SourceId;
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxNode, SyntaxToken, TextRange};

use super::fuzzy::{best, fit};
use super::imports::bundled;
use super::tree::one_line;
use crate::text::{inert, shortened};
use crate::workspace::{File, Snapshot};

const MAX_NAME_CHARACTERS: usize = 80;
const MAX_RESULTS: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Rule,
    Label,
    Existential,
    Statement,
    Examples,
    Copy,
    Type,
    Member,
    Let,
    Field,
}

pub(crate) struct Item {
    /// Never blank.
    pub(crate) name: String,
    pub(crate) detail: String,
    pub(crate) kind: Kind,
    pub(crate) range: TextRange,
    /// The part of `range` to put the cursor on.
    pub(crate) focus: TextRange,
    pub(crate) children: Vec<Item>,
}

/// An item with the name of the rule or type that holds it.
pub(crate) struct Located {
    pub(crate) file: SourceId,
    pub(crate) container: Option<String>,
    pub(crate) item: Item,
}

impl Item {
    fn new(kind: Kind, node: &SyntaxNode, focus: &SyntaxToken, name: &str, detail: &str) -> Item {
        let [name, detail] = [name, detail].map(|text| inert(&shortened(text, MAX_NAME_CHARACTERS)));
        Item { name, detail, kind, range: node.text_range(), focus: focus.text_range(), children: Vec::new() }
    }
}

pub(crate) fn outline(file: &File) -> Vec<Item> {
    let item = |declaration| match declaration {
        ast::Declaration::Rule(it) => rule(&it),
        ast::Declaration::Exists(it) => existential(&it),
        ast::Declaration::Statement(it) => statement(&it),
        ast::Declaration::Examples(it) => examples(&it),
        ast::Declaration::Type(it) => type_definition(&it),
        ast::Declaration::Let(it) => let_definition(&it),
        ast::Declaration::FieldFormat(it) => {
            let name = one_line(it.syntax());
            Some(Item::new(
                Kind::Statement,
                it.syntax(),
                &it.syntax().first_token()?,
                name.trim_end_matches('.'),
                "",
            ))
        }
        _ => None,
    };
    let items = file.parse().file().declarations().flat_map(|declaration| match declaration {
        ast::Declaration::Import(import) => import.sources().filter_map(|it| copy(&it)).collect(),
        other => Vec::from_iter(item(other)),
    });
    items.collect()
}

/// The outline as one list.
pub(crate) fn flat_outline(file: &File) -> Vec<Located> {
    let mut list = Vec::new();
    for mut item in outline(file) {
        let (children, name) = (std::mem::take(&mut item.children), item.name.clone());
        let locate = |container, item| Located { file: file.id().clone(), container, item };
        list.push(locate(None, item));
        list.extend(children.into_iter().map(|child| locate(Some(name.clone()), child)));
    }
    list
}

/// The named items that match `query`, best first. The bundled library joins in once something is typed.
pub(crate) fn search(snapshot: &Snapshot, query: &str) -> Vec<Located> {
    let query = query.trim();
    let ids = snapshot.files().into_iter().chain(bundled().filter(|_| !query.is_empty()));
    let items = ids.filter_map(|id| snapshot.file(&id)).flat_map(|file| flat_outline(&file));
    let named = items.filter(|it| it.item.kind != Kind::Statement);
    let bare_fit = |name: &str| fit(query, if query.contains('{') { name } else { name.split('{').next()? });
    best(named.filter_map(|it| Some((bare_fit(&it.item.name)?, it))), MAX_RESULTS)
}

/// Its name has the parameters, which tell it from other rules of the nonterminal.
pub(super) fn rule(rule: &ast::Rule) -> Option<Item> {
    let head = rule.head()?;
    let mut item = Item::new(Kind::Rule, rule.syntax(), &head.name()?, &one_line(head.syntax()), "");
    item.children.extend(rule.existentials().filter_map(|exists| existential(&exists)));
    item.children.extend(rule.productions().filter_map(|production| {
        let label = production.label()?.reference()?;
        let terms: Vec<_> = production.terms().map(|term| one_line(term.syntax())).collect();
        Some(Item::new(
            Kind::Label,
            production.syntax(),
            &label.name()?,
            &one_line(label.syntax()),
            &terms.join(" "),
        ))
    }));
    item.children
        .extend(rule.syntax().descendants().filter_map(ast::Field::cast).filter_map(|it| field(&it)));
    item.children.sort_by_key(|child| child.focus.start());
    Some(item)
}

fn field(field: &ast::Field) -> Option<Item> {
    let name = field.name()?;
    let indices: String = field.indices().map(|index| one_line(index.syntax())).collect();
    let term = field.term().map(|term| one_line(term.syntax())).unwrap_or_default();
    Some(Item::new(Kind::Field, field.syntax(), &name, &format!("{name}{indices}"), &term))
}

pub(super) fn copy(source: &ast::ImportSource) -> Option<Item> {
    let (head, original) = (source.alias()?.head()?, source.syntax().first_token()?);
    Some(Item::new(Kind::Copy, source.syntax(), &head.name()?, &one_line(head.syntax()), original.text()))
}

fn type_definition(definition: &ast::Type) -> Option<Item> {
    let name = definition.name()?;
    let range = definition.range().map(|range| one_line(range.syntax())).unwrap_or_default();
    let mut item = Item::new(Kind::Type, definition.syntax(), &name, name.text(), &range);
    item.children.extend(definition.members().filter_map(|member| {
        let name = member.name()?;
        Some(Item::new(Kind::Member, member.syntax(), &name, name.text(), ""))
    }));
    Some(item)
}

fn let_definition(definition: &ast::Let) -> Option<Item> {
    let head = definition.head()?;
    let held: Vec<_> = definition.syntax().children().skip(1).map(|it| one_line(&it)).collect();
    Some(Item::new(
        Kind::Let,
        definition.syntax(),
        &head.name()?,
        &one_line(head.syntax()),
        &held.join(" + "),
    ))
}

fn existential(exists: &ast::Exists) -> Option<Item> {
    let binder = exists.binder()?;
    let range = binder.range().map_or_else(|| "nat".to_owned(), |range| one_line(range.syntax()));
    let name = binder.name()?;
    Some(Item::new(Kind::Existential, exists.syntax(), &name, name.text(), &range))
}

fn statement(statement: &ast::Statement) -> Option<Item> {
    let body = statement.body()?;
    let foralls: Vec<_> = statement.foralls().map(|forall| one_line(forall.syntax())).collect();
    let detail = foralls.join(" ");
    let (keyword, name) = (body.syntax().first_token()?, one_line(body.syntax()));
    Some(Item::new(Kind::Statement, statement.syntax(), &keyword, &name, detail.trim_end_matches([' ', ':'])))
}

fn examples(block: &ast::Examples) -> Option<Item> {
    let focus = block.name().or_else(|| block.syntax().first_token())?;
    Some(match block.name_text().filter(|name| !name.trim().is_empty()) {
        Some(name) => Item::new(Kind::Examples, block.syntax(), &focus, &name, "examples"),
        None => Item::new(Kind::Examples, block.syntax(), &focus, "examples", ""),
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use sag_engine::Span;

    use super::*;
    use crate::ide::fixture::Fixture;

    fn drawn(fixture: &Fixture, items: Vec<Located>) -> String {
        fixture.draw(items.into_iter().map(|Located { file, container, item }| {
            let container = container.map(|name| format!("{name} > ")).unwrap_or_default();
            let label = format!("{:?} {container}{}  {}", item.kind, item.name, item.detail);
            (Span { file, range: item.focus }, label)
        }))
    }

    #[test]
    fn the_outline_has_every_declaration_that_says_something() {
        let fixture = Fixture::new(
            r#"
import Number.
exists width : [1, 9].
Cell{i : nat} -> exists k. ? Number "%" as Percent{i} ? "x".
forall (i : nat) : constraint(|productions(Cell{i})| // Of one column.
  = 1).
Broken -> (
examples "$(bug)\n" {}
examples " " {}
"#,
        );
        let outline = flat_outline(&fixture.snapshot().file(&fixture.file).unwrap());
        expect![[r#"
            exists width : [1, 9].
                   ^^^^^ Existential width  [1, 9]
            Cell{i : nat} -> exists k. ? Number "%" as Percent{i} ? "x".
            ^^^^ Rule Cell{i : nat}
                                    ^ Existential Cell{i : nat} > k  nat
                                                       ^^^^^^^ Label Cell{i : nat} > Percent{i}  Number "%"
            forall (i : nat) : constraint(|productions(Cell{i})| // Of one column.
                               ^^^^^^^^^^ Statement constraint(|productions(Cell{i})| = 1)  forall (i : nat)
            Broken -> (
            ^^^^^^ Rule Broken
            examples "$(bug)\n" {}
                     ^^^^^^^^^^ Examples $ (bug)\n  examples
            examples " " {}
                     ^^^ Examples examples
        "#]]
        .assert_eq(&drawn(&fixture, outline));
    }

    #[test]
    fn the_search_is_fuzzy_and_puts_close_matches_first() {
        let fixture = Fixture::new(
            "ZigZagZoo -> \"a\".\nAzzz -> ? \"b\" as Zzzs.\n//- sub/other.sag\nZzz{i} -> \"c\".\nZ -> \"d\".",
        );
        let names =
            |query| search(fixture.snapshot(), query).into_iter().map(|it| it.item.name).collect::<Vec<_>>();
        assert_eq!(names("Zzz"), ["Zzz{i}", "Zzzs", "Azzz", "ZigZagZoo"]);
        assert_eq!(names("").len(), 5);
        assert_eq!(names("Number")[0], "Number");
    }
}
