//! What reaches the terminal.

use expect_test::expect;

use crate::shell::{Shell, check};

/// Clears the screen twice, rings the bell, and reverses what follows.
const ESCAPES: &str = "\u{1b}[2J\u{9b}2J\u{7}\u{202e}";

fn steers(output: &str) -> bool {
    output.contains("\u{1b}[2J") || output.contains(['\u{9b}', '\u{7}', '\u{202e}'])
}

#[test]
fn no_text_can_steer_the_terminal() {
    let grammar = format!(
        "S -> \"{ESCAPES}\". // {ESCAPES}\nemit \"{ESCAPES}\".\n\
         examples \"{ESCAPES}\" {{ positive each file \"*.txt\". expect \"x{ESCAPES}\". }}"
    );
    let broken = format!("import \"{ESCAPES}\".\nS -> {ESCAPES}.");
    let shell = Shell::with(&[]);
    shell.write(&format!("g{ESCAPES}.sag"), grammar);
    shell.write(&format!("broken{ESCAPES}.sag"), broken);
    shell.write(&format!("{ESCAPES}.txt"), ESCAPES);
    let with_json = [
        "induce g*.sag".to_owned(),
        format!("induce g*.sag --pos 'x{ESCAPES}' --each *.txt"),
        format!("induce g*.sag --pos '{ESCAPES}' --neg '{ESCAPES}'"),
        format!("induce g*.sag --job 'x{ESCAPES}'"),
        format!("induce g*.sag --pos-file 'missing{ESCAPES}'"),
        format!("induce g*.sag '--{ESCAPES}'"),
        format!("induce g*.sag --timeout '{ESCAPES}'"),
        "check .".to_owned(),
        "test .".to_owned(),
        "sample g*.sag".to_owned(),
        format!("match g*.sag --tree *.txt --text '{ESCAPES}{ESCAPES}'"),
    ];
    let exports =
        ["regex --flavour rust", "lark", "abnf", "svg"].map(|format| format!("export g*.sag --to {format}"));
    let both = with_json.iter().flat_map(|command| [command.clone(), format!("{command} --json")]);
    for command in both.chain(exports).chain(["fmt --check .".to_owned()]) {
        // Forcing colour keeps anything on the way from stripping escapes.
        let output = shell.run_merged(&format!("CLICOLOR_FORCE=1 sag {command}")).stdout;
        assert!(!output.is_empty() && !steers(&output), "{command:?}: {output:?}");
    }
    let for_people = shell.run_on_terminal(&format!(
        "sag induce g*.sag -v --tolerate 1 --pos x --each *.txt
         sag induce '{ESCAPES}.txt'; sag export g*.sag --to regex"
    ));
    assert!(for_people.contains("outliers") && !steers(&for_people), "{for_people:?}");
    assert_eq!(shell.run("sag induce g*.sag --json").json()[0]["emits"][0], ESCAPES);
}

#[test]
fn colour_is_only_for_a_terminal() {
    let shell = Shell::with(&[("g.sag", "S -> T.")]);
    let on_terminal = |prefix| shell.run_on_terminal(&format!("{prefix} sag check g.sag"));
    assert!(on_terminal("NO_COLOR=").contains('\u{1b}'));
    for output in [on_terminal("NO_COLOR=1"), shell.run("sag check g.sag").stdout] {
        assert!(output.contains("undefined-name") && !output.contains('\u{1b}'), "{output}");
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    check(
        &[("g.sag", r#"S -> "a"."#)],
        "(sag sample g.sag -n 1000000000000; echo status $? >&2) | head -n 1 > first; cat first",
        expect![[r#"
            status 0
            a
            [exit 0]
        "#]],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    check(
        &[],
        "sag list > /dev/full",
        expect![[r#"
        error: cannot write to standard output: No space left on device (os error 28)
        [exit 2]
    "#]],
    );
}
