//! Loading metagrammars: diagnostics, the program, and name resolution.

mod fixture;
mod imports;
mod limits;
mod lints;
mod names;
mod navigation;
mod program;
mod properties;
mod syntax;
mod types;

use sag_engine::Code;

#[test]
fn every_code_is_documented() {
    let page = include_str!("../../../docs/diagnostics.md");
    let documented: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("### ")).collect();
    for code in Code::ALL {
        assert!(documented.contains(&&*format!("`{}`", code.as_str())), "docs/diagnostics.md lacks {code:?}");
    }
    assert_eq!(documented.len(), Code::ALL.len());
}
