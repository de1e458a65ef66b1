//! `sag check`, `fmt`, `list`, `completions` and `man`.

use expect_test::expect;

use crate::shell::{Shell, check};

const UNTIDY: &str = "S->?\"é\" named A\n// kept\nconstraint(A)";

#[test]
fn check_shows_excerpts_and_counts_columns_in_characters() {
    check(
        &[
            ("g.sag", "import \"lib/x.sag\".\rS -> \"été\" Wrod X.\rconstraint(A).\r"),
            ("lib/x.sag", "X -> ? \"x\" as A.\nconstraint(!A).\n"),
        ],
        "sag check g.sag; sag check --json g.sag",
        expect![[r#"
            error[undefined-name]: there is no rule `Wrod`
             --> g.sag:2:12
              |
            2 | S -> "été" Wrod X.
              |            ^^^^

            error[unsatisfiable]: this constraint contradicts another: no choice of `A` satisfies both
             --> g.sag:3:1
              |
            3 | constraint(A).
              | ^^^^^^^^^^^^^
              |
             ::: lib/x.sag:2:1
              |
            2 | constraint(!A).
              | -------------- part of the same conflict

            1 file checked: 2 errors, 0 warnings
            {"file":"g.sag","line":2,"column":12,"severity":"error","code":"undefined-name","message":"there is no rule `Wrod`","related":[]}
            {"file":"g.sag","line":3,"column":1,"severity":"error","code":"unsatisfiable","message":"this constraint contradicts another: no choice of `A` satisfies both","related":[{"file":"lib/x.sag","line":2,"column":1,"message":"part of the same conflict"}]}
            [exit 1]
        "#]],
    );
}

#[test]
fn a_folder_stands_for_its_own_metagrammars() {
    let (fine, broken) = ("S -> \"a\".", "S -> (");
    check(
        &[
            ("a.sag", fine),
            ("deep/b.sag", fine),
            (".hidden/c.sag", broken),
            ("node_modules/d.sag", broken),
            ("target/CACHEDIR.TAG", ""),
            ("target/e.sag", broken),
        ],
        "ln -s .. deep/loop; sag check . && sag check a.sag missing.sag",
        expect![[r#"
            2 files checked: 0 errors, 0 warnings
            error: cannot read missing.sag: there is no such file; `sag list` names the bundled ones
            1 file checked: 0 errors, 0 warnings
            [exit 2]
        "#]],
    );
}

#[test]
fn fmt_checks_rewrites_and_filters() {
    check(
        &[("g.sag", UNTIDY)],
        "sag fmt --check .; echo $?; sag fmt - < g.sag > filtered; sag fmt g.sag && cmp g.sag filtered && cat g.sag
        sag fmt --check g.sag",
        expect![[r#"
            ./g.sag is not formatted
            1
            S -> ? "é" as A.
            // kept
            constraint(A).
            [exit 0]
        "#]],
    );
}

#[test]
fn fmt_leaves_alone_what_it_could_damage() {
    let shell = Shell::with(&[("broken.sag", "A->\"a\"\nS -> ("), ("locked.sag", UNTIDY)]);
    shell.write("damaged.sag", b"\xef\xbb\xbfS->\"caf\xe9\"");
    let contents = || ["broken.sag", "damaged.sag", "locked.sag"].map(|name| shell.read(name));
    let before = contents();
    shell.check("chmod a-w locked.sag; sag fmt .", expect![[r#"
        error[syntax]: expected a string, the name of a rule, a class or `(` after `(`
         --> ./broken.sag:2:6
          |
        2 | S -> (
          |      ^

        note: ./damaged.sag: read as UTF-8, with U+FFFD in place of bytes that are not valid in it
        error: ./damaged.sag is left alone, since its encoding would not keep every character: save it as UTF-8
        error: cannot write ./locked.sag: it is read-only
        [exit 2]
    "#]]);
    assert_eq!(contents(), before);
}

#[test]
fn writing_keeps_links_and_permissions_and_leaves_nothing_behind() {
    check(
        &[("real/g.sag", UNTIDY)],
        "umask 022; chmod 640 real/g.sag; ln -s real/g.sag g.sag; ln -s real/new.sag new.sag
        sag fmt g.sag && sag fmt --check real && sag induce g.sag --pos é -o new.sag > /dev/null
        for file in *.sag real/*; do echo $(ls -l $file | cut -c 1-10 | sed 's/^l.*/link/') $file; done; ls -A real",
        expect![[r#"
            link g.sag
            link new.sag
            -rw-r----- real/g.sag
            -rw-r--r-- real/new.sag
            g.sag
            new.sag
            [exit 0]
        "#]],
    );
}

#[test]
fn list_names_every_bundled_grammar_and_prints_one() {
    let shell = Shell::with(&[]);
    let listed = shell.run("sag list --json").json();
    assert!(
        listed.iter().map(|it| it["name"].as_str().unwrap()).eq(sag_grammars::all().map(|(name, _)| name))
    );
    assert!(shell.run("sag list").stdout.contains(listed[0]["description"].as_str().unwrap()));
    assert_eq!(Some(shell.run("sag list Date").stdout.as_str()), sag_grammars::get("Date"));
}

#[test]
fn completions_complete_in_bash() {
    check(
        &[],
        "sag completions bash > sag.bash
        bash -c '. ./sag.bash; COMP_WORDS=(sag induce --pos-); COMP_CWORD=2; _sag sag --pos- induce; echo ${COMPREPLY[*]}'",
        expect![[r#"
            --pos-lines --pos-file
            [exit 0]
        "#]],
    );
}

#[test]
fn the_man_page_and_the_docs_cover_every_flag() {
    let shell = Shell::with(&[]);
    let docs = shell.run(r#"cat "$PROJECT"/docs/cli.md "$PROJECT"/docs/reading.md"#).stdout;
    let manuals = [shell.run("sag man").stdout.replace("\\-", "-"), docs];
    let help = shell.run("sag --help").stdout;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = commands.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"induce"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = shell.run(&format!("sag {command} --help")).stdout;
        let flags =
            help.split(|it: char| !it.is_alphanumeric() && it != '-').filter(|word| word.starts_with("--"));
        for word in flags.chain([command]) {
            assert!(
                manuals.iter().all(|manual| manual.contains(word)),
                "sag {command}: {word} is undocumented"
            );
        }
    }
}
