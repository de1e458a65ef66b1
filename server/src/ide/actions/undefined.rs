//! Fixes for a name that nothing defines.

use sag_engine::{Code, Metagrammar, NameKind, SourceId};
use sag_syntax::TextRange;
use sag_syntax::ast::{self, AstNode};

use super::{Action, Kind, Request};
use crate::ide::edit::{Draft, Edit, new_error};
use crate::ide::imports::{addition, bundled, is_importable, spelling};
use crate::ide::layout::{insert_above, insert_below};
use crate::ide::tree::{declaration_of, enclosing, token_after};

/// Each candidate is tried by loading the file with it.
const MAX_IMPORTS: usize = 5;

impl Request<'_> {
    pub(super) fn define(
        &self,
        range: TextRange,
        kind: NameKind,
        indices: usize,
        suggestions: &[String],
    ) -> Vec<Action> {
        let mut fixes = self.imports(self.text(range), kind);
        fixes.extend(suggestions.iter().map(|name| {
            self.action(Kind::Fix, &format!("Change to `{name}`"), [Edit::replace(range, name)])
        }));
        if let [only] = &mut fixes[..] {
            only.kind = Kind::PreferredFix;
        }
        fixes.extend(self.create(range, kind, indices));
        fixes
    }

    fn create(&self, range: TextRange, kind: NameKind, indices: usize) -> Option<Action> {
        let (name, token) = (self.text(range), token_after(&self.tree, range.start())?);
        let (declaration, is_capital) = (declaration_of(&token)?, name.starts_with(char::is_uppercase));
        let allows_existential =
            enclosing::<ast::Interval>(&token).is_none() && enclosing::<ast::Label>(&token).is_none();
        let (what, edit) = match kind {
            NameKind::Nonterminal if is_capital => (
                "rule",
                insert_below(self.file, &declaration, &format!("{name}{} -> \"\".", parameters(indices))),
            ),
            NameKind::Variable if !is_capital && indices == 0 && allows_existential => {
                ("existential", insert_above(self.file, &declaration, &format!("exists {name} : nat.")))
            }
            _ => return None,
        };
        Some(self.action(Kind::Fix, &format!("Create the {what} `{name}`"), [edit]))
    }

    pub(super) fn create_type(&self, range: TextRange) -> Option<Action> {
        let (name, token) = (self.text(range), token_after(&self.tree, range.start())?);
        let is_bare = enclosing::<ast::TypeName>(&token)?.syntax().text_range() == range;
        let edit = insert_above(self.file, &declaration_of(&token)?, &format!("type {name} = [0, 9]."));
        is_bare.then(|| self.action(Kind::Fix, &format!("Create the type `{name}`"), [edit]))
    }

    /// The imports, from the workspace and the library, that define a name and break nothing.
    fn imports(&self, name: &str, kind: NameKind) -> Vec<Action> {
        let defines = |id: &SourceId| {
            self.snapshot.file(id).filter(|file| file.text().contains(name))?;
            let other =
                self.snapshot.metagrammar(id).filter(|other| !other.files().contains(self.file.id()))?;
            Some(
                other
                    .exports()
                    .into_iter()
                    .any(|symbol| symbol.kind() == kind && other.name(symbol).text == name),
            )
        };
        let others = self.snapshot.files().into_iter().chain(bundled());
        let mut candidates: Vec<_> =
            others.filter(|id| is_importable(self.metagrammar, id) && defines(id) == Some(true)).collect();
        candidates.sort_by_key(|id| id.stem() != name);
        let import = |id: &SourceId| {
            let written = spelling(self.file.id(), id)?;
            let action = self.action(
                Kind::Fix,
                &format!("Import `{written}`"),
                [addition(self.metagrammar, self.file, &written)?],
            );
            let after = Draft::new(self.snapshot, &action.changes).metagrammar(self.file.id())?;
            is_harmless(self.metagrammar, &after).then_some(action)
        };
        candidates.iter().take(MAX_IMPORTS).filter_map(import).collect()
    }
}

/// An import may bring to light that its names are misused, which is no fault of its own.
fn is_harmless(before: &Metagrammar, after: &Metagrammar) -> bool {
    new_error(before, after).is_none_or(|error| matches!(error.code, Code::Arity | Code::Type))
}

/// The parameters of a new rule that takes this many indices.
pub(in crate::ide) fn parameters(count: usize) -> String {
    let name =
        |position| "ijk".get(position..=position).map_or_else(|| format!("i{}", position + 1), str::to_owned);
    (0..count).map(|position| format!("{{{} : nat}}", name(position))).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::super::actions;
    use super::super::testing::check_fixes as check;
    use crate::ide::fixture::Fixture;

    #[test]
    fn suggests_a_similar_name_or_creates_the_rule() {
        check(
            "S -> $0Wodr{1}{2}.\nWord{i}{j} -> \"w\".\n",
            expect![[r#"
            == Change to `Word` (preferred)
            S -> Word{1}{2}.
            Word{i}{j} -> "w".
            == Create the rule `Wodr`
            S -> Wodr{1}{2}.
            Wodr{i : nat}{j : nat} -> "".
            Word{i}{j} -> "w".
        "#]],
        );
    }

    #[test]
    fn creates_an_existential_where_one_may_stand() {
        check(
            "/// Doc.\nA{i} -> A{$0span}.\n",
            expect![[r#"
            == Create the existential `span`
            exists span : nat.

            /// Doc.
            A{i} -> A{span}.
        "#]],
        );
        check("A{i : [0, $0span]} -> \"a\".\n", expect![[""]]);
    }

    #[test]
    fn imports_a_file_that_has_the_name() {
        check(
            "prefer 1 $0Zesty.\n//- Fruit.sag\nA -> ? \"z\" as Zesty.\n//- lib/x.sag\nB -> ? \"z\" as Zesty.\n//- Rule.sag\nZesty -> \"z\".",
            expect![[r#"
                == Import `Fruit`
                import Fruit.

                prefer 1 Zesty.
                == Import `"lib/x.sag"`
                import "lib/x.sag".

                prefer 1 Zesty.
            "#]],
        );
        let fixture = Fixture::new("import String.\nS -> String $0Number.");
        let first = &actions(fixture.snapshot(), &fixture.file, fixture.range)[0];
        assert_eq!(fixture.after(&first.changes), "import String, Number.\nS -> String Number.\n");
    }

    #[test]
    fn imports_nothing_that_makes_a_cycle_or_an_ambiguity() {
        check(
            r#"
import A.
prefer 1 $0Zesty.
start Word.
//- A.sag
Word -> "a".
//- B.sag
Word -> ? "b" as Zesty.
//- C.sag
import "main.sag".
C -> ? "c" as Zesty.
"#,
            expect![[""]],
        );
    }
}
