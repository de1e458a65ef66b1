//! The files that imports and example paths name.

use sag_engine::examples::expand_glob;
use sag_engine::{Metagrammar, SourceId};
use sag_syntax::ast::{self, AstNode};
use sag_syntax::{SyntaxKind, SyntaxToken, TextRange};

use super::tree::{takes_paths, tokens, unquoted};
use crate::workspace::Snapshot;

/// More files than anyone would choose from.
const MAX_TARGETS: usize = 100;

pub(crate) struct Link {
    /// The name, or the path without its quotes.
    pub(crate) range: TextRange,
    /// The first few files; at least one.
    pub(crate) targets: Vec<SourceId>,
    /// How many files there are in all.
    pub(crate) count: usize,
}

pub(crate) fn links(snapshot: &Snapshot, id: &SourceId) -> Vec<Link> {
    let Some(metagrammar) = snapshot.metagrammar(id) else { return Vec::new() };
    let declarations = metagrammar.root().parse().syntax().children();
    let linking =
        declarations.filter(|node| matches!(node.kind(), SyntaxKind::Import | SyntaxKind::Examples));
    linking.flat_map(|node| tokens(&node)).filter_map(|token| link(&metagrammar, &token)).collect()
}

/// The link on a token of the root.
pub(super) fn link(metagrammar: &Metagrammar, token: &SyntaxToken) -> Option<Link> {
    let range = unquoted(token);
    if let Some(import) = metagrammar.imports().iter().find(|import| import.range == token.text_range()) {
        return Some(Link { range, targets: vec![import.target.clone()?], count: 1 });
    }
    if token.kind() != SyntaxKind::String || !takes_paths(&ast::Entry::cast(token.parent()?)?) {
        return None;
    }
    let folder = metagrammar.root().id().path()?.parent()?;
    let files = expand_glob(folder, &ast::string_value(token)).files.ok()?;
    let regular = files.iter().take(MAX_TARGETS).filter(|path| path.is_file());
    let targets: Vec<_> = regular.map(|path| SourceId::disk(path)).collect();
    (!targets.is_empty()).then_some(Link { range, targets, count: files.len() })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::fixture::{Fixture, draw};

    #[test]
    fn imports_and_paths_that_exist_are_links() {
        let fixture = Fixture::new(
            r#"
import Date, "lib/x.sag", Missing.
examples {
  positive lines "data/a.txt", "data/*.txt", "gone.txt", "data".
  positive each file "data/b.*".
  negative "data/a.txt".
}
//- lib/x.sag
//- data/a.txt
//- data/b.txt
"#,
        );
        let links = links(fixture.snapshot(), &fixture.file).into_iter();
        let labelled = links.map(|link| (link.range, format!("{} of {}", link.targets[0], link.count)));
        expect![[r#"
            import Date, "lib/x.sag", Missing.
                   ^^^^ Date.sag of 1
                          ^^^^^^^^^ x.sag of 1
              positive lines "data/a.txt", "data/*.txt", "gone.txt", "data".
                              ^^^^^^^^^^ a.txt of 1
                                            ^^^^^^^^^^ a.txt of 2
              positive each file "data/b.*".
                                  ^^^^^^^^ b.txt of 1
        "#]]
        .assert_eq(&draw(&fixture.text(), labelled));
    }
}
