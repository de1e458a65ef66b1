//! The one edit that would improve a block's result: a tolerance for a few outliers, or a higher bound.

use sag_syntax::SyntaxKind;
use sag_syntax::ast::{self, AstNode};

use super::edit::Edit;
use super::layout::insert_above;
use super::rivals::addition;
use super::tree::{enclosing, token_after};
use crate::workspace::{BlockReport, File};

pub(crate) struct Remedy {
    /// What is written, without its dot.
    pub(crate) statement: String,
    pub(crate) edit: Edit,
}

/// A statement that is there already gets the new number.
pub(crate) fn remedy(file: &File, block: &BlockReport) -> Option<Remedy> {
    let tree = file.parse().syntax();
    let written: ast::Examples =
        enclosing(&token_after(&tree, block.range.start())?).filter(|_| !block.is_stale())?;
    let (statement, old, new) = if let Some(near_miss) = &block.explanation.near_miss {
        let statement = format!("tolerate {}", near_miss.tolerance);
        let old = written.entries().filter(|entry| entry.has(SyntaxKind::TolerateKw)).last();
        let new = addition(file.text(), block.range, &format!("{statement}."))?;
        (statement, old.map(|entry| entry.syntax().clone()), new)
    } else {
        let statement = format!("bound {}", block.explanation.next_bound.as_ref()?.bound);
        let new = insert_above(file, written.syntax(), &format!("{statement}."));
        (statement, tree.children().find(|node| node.kind() == SyntaxKind::Bound), new)
    };
    let edit = old.map_or(new, |old| Edit::replace(old.text_range(), format!("{statement}.")));
    Some(Remedy { statement, edit })
}
