use expect_test::expect;

use crate::fixture::load;

#[test]
fn examples_blocks_are_read_but_leave_the_program_equal() {
    let blocks = r#"examples "a b" { positive "x", "y" negative raw files "*" expect "e" positive each file "f" expect none }
                    examples broken { positive }
                    examples { negative lines "l". }"#;
    let metagrammar = load(&format!("{blocks} S -> \"s\"."));
    assert_eq!(metagrammar.program(), load("S -> \"s\".").program());
    let mut page = String::new();
    for block in metagrammar.blocks() {
        page += &format!("{}: {:?}\n", &metagrammar.root().text()[block.header], block.name);
        for entry in &block.entries {
            let strings: Vec<_> = entry.strings.iter().map(|(text, _)| text).collect();
            page +=
                &format!("  positive={} each={} {:?} {strings:?}\n", entry.positive, entry.each, entry.form);
        }
        page.extend(
            block.expectations.iter().map(|expectation| format!("  expect {:?}\n", expectation.emit)),
        );
    }
    expect![[r#"
        examples "a b": Some("a b")
          positive=true each=false None ["x", "y"]
          positive=false each=false Some(RawFile) ["*"]
          positive=true each=true Some(File) ["f"]
          expect Some("e")
          expect None
        examples: None
          positive=false each=false Some(Lines) ["l"]
    "#]]
    .assert_eq(&page);
}
