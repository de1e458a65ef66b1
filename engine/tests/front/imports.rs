use std::fs;

use expect_test::expect;
use sag_engine::{Budget, DiskSources, Metagrammar, Source, SourceId, Sources, analyze};

use crate::fixture::{check, check_clean, load, render};

#[test]
fn own_names_win_and_only_direct_imports_count() {
    check(
        r#"
        import Left, "lib/right.sag".
        Own -> "own".
        A -> Own Shared Deep.
        //- Left.sag
        Own -> "l". Shared -> "l".
        //- lib/right.sag
        import "../lib/deep.sag".
        Own -> Deep. Shared -> "r".
        //- lib/deep.sag
        Deep -> "d".
        "#,
        expect![[r#"
            A -> Own Shared Deep.
                     ^^^^^^ ambiguous-name: `Shared` is defined by both `Left.sag` and `right.sag`
            Own -> "l". Shared -> "l".  (in Left.sag)
                        ------ defined here
            Own -> Deep. Shared -> "r".  (in right.sag)
                         ------ defined here
            A -> Own Shared Deep.
                            ^^^^ undefined-name: the rule `Deep` is in `deep.sag`, which this file does not import itself
              = Undefined { kind: Nonterminal, indices: 0, suggestions: [] }
        "#]],
    );
}

#[test]
fn a_failed_import_is_the_only_error() {
    check(
        r#"
        import Nmuber, "nowhere.sag", "Date".
        A -> Number as L.
        constraint(Negative && L).
        "#,
        expect![[r#"
            import Nmuber, "nowhere.sag", "Date".
                   ^^^^^^ import: there is no `Nmuber.sag` beside this file or in the bundled library; did you mean `Number`?
              = Replace("Number")
            import Nmuber, "nowhere.sag", "Date".
                           ^^^^^^^^^^^^^ import: there is no file `nowhere.sag`
            import Nmuber, "nowhere.sag", "Date".
                                          ^^^^^^ import: there is no file `Date`; a bundled grammar is imported by its name, without quotes
        "#]],
    );
}

#[test]
fn errors_in_imported_files_show_on_the_import() {
    check(
        r#"
        import Middle, Round.
        A -> B.
        //- Middle.sag
        import Inner.
        B -> C.
        //- Inner.sag
        C -> Missing ["z"-"a"].
        //- Round.sag
        import "main.sag".
        "#,
        expect![[r#"
            import Middle, Round.
                   ^^^^^^ import: `Inner.sag` has an error: there is no rule `Missing`
            C -> Missing ["z"-"a"].  (in Inner.sag)
                 ------- there is no rule `Missing`
            import Middle, Round.
                           ^^^^^ import: `Round.sag` has an error: imports go round in a circle: `main.sag` imports `Round.sag` imports `main.sag`
            import "main.sag".  (in Round.sag)
                   ---------- imports go round in a circle: `main.sag` imports `Round.sag` imports `main.sag`
        "#]],
    );
}

#[test]
fn a_file_reached_twice_is_loaded_once_and_first() {
    let metagrammar = load(
        r#"
        import Left, Right.
        Main -> L R.
        //- Left.sag
        import Base.
        L -> B.
        //- Right.sag
        import "x/../Base.sag".
        R -> B.
        //- Base.sag
        B -> "b".
        "#,
    );
    let names =
        metagrammar.program().nonterminals.iter().map(|name| format!("{}.{}", name.file_stem, name.text));
    assert_eq!(names.collect::<Vec<_>>(), ["Base.B", "Left.L", "Right.R", "main.Main"]);
}

#[test]
fn the_start_symbol_is_declared_or_s_or_borrowed() {
    let start = |main: &str| {
        let libraries =
            "//- None.sag\nN -> \"n\".\n//- One.sag\nstart O. O -> \"o\".\n//- Two.sag\nS -> \"s\".";
        let metagrammar = load(&format!("{main}\n{libraries}"));
        let program = metagrammar.program();
        let name = &program.nonterminals[program.start.as_ref()?.target.index()];
        Some(format!("{}.{}", name.file_stem, name.text))
    };
    assert_eq!(start("import One. S -> A. A -> O. start A.").unwrap(), "main.A");
    assert_eq!(start("import One. S -> O.").unwrap(), "main.S");
    assert_eq!(start("import None, One, Two.").unwrap(), "One.O");
    assert_eq!(start("import Two, One.").unwrap(), "Two.S");
    assert_eq!(start("import None. S{i} -> N."), None);
    assert_eq!(start("import One. start Missing."), None);
}

#[test]
fn a_neighbour_hides_the_bundled_grammar() {
    check_clean("import Date. S -> Mine.\n//- Date.sag\nMine -> \"m\".");
    let metagrammar = load("import Date.");
    let bundled = SourceId::Bundled("Date".to_owned());
    assert_eq!(metagrammar.imports()[0].target, Some(bundled.clone()));
    // The neighbour is watched too, since creating it changes the meaning.
    assert_eq!(metagrammar.files()[1..3], [SourceId::disk("/in memory/Date.sag".as_ref()), bundled]);
}

#[test]
fn an_untitled_buffer_imports_bundled_grammars_only() {
    let source = Source::new(SourceId::Untitled("new".to_owned()), "import Date, \"x.sag\".");
    let metagrammar = Metagrammar::load(source, &DiskSources);
    expect![[r#"
        import Date, "x.sag".
                     ^^^^^^^ import: save this file first: `x.sag` is relative to its folder
    "#]]
    .assert_eq(&render(&metagrammar, metagrammar.diagnostics()));
}

#[cfg(unix)]
#[test]
fn files_on_disk_are_decoded_and_identified_through_links() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let wide: Vec<_> = "\u{feff}E -> \"é\".".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(path("à b.sag"), wide).unwrap();
    std::os::unix::fs::symlink(path("à b.sag"), path("Link.sag")).unwrap();
    fs::create_dir(path("Folder.sag")).unwrap();
    fs::write(path("main.sag"), "import \"à b.sag\", Link, Folder.\nS -> E.").unwrap();
    let root = DiskSources.read(&SourceId::disk(&path("main.sag"))).unwrap();
    let metagrammar = Metagrammar::load(root, &DiskSources);
    expect![[r#"
        import "à b.sag", Link, Folder.
                          ^^^^ unused-import: `à b.sag` is already imported
          = Remove(`Link, `)
        import "à b.sag", Link, Folder.
                                ^^^^^^ import: cannot read `Folder.sag`: it is a folder, not a file
    "#]]
    .assert_eq(&render(&metagrammar, metagrammar.diagnostics()));
}

#[test]
fn conflicts_in_imported_files_are_placed_in_the_root() {
    let metagrammar = load(
        r#"
        import Fine, Torn.
        constraint(!A).
        //- Fine.sag
        X -> ? "a" as A ? "b".
        constraint(A).
        //- Torn.sag
        Y -> ? "b" as B.
        constraint(B && !B).
        "#,
    );
    let findings = analyze(metagrammar.program(), &Budget::default()).unwrap();
    let report = metagrammar.report(&findings);
    let lines: Vec<_> = report.iter().map(|found| &metagrammar.root().text()[found.span.range]).collect();
    assert_eq!(lines, ["Torn", "constraint(!A)"], "{}", render(&metagrammar, &report));
    let files: Vec<_> = report.iter().map(|found| found.related[0].0.file.stem()).collect();
    assert_eq!(files, ["Torn", "Fine"]);
}
