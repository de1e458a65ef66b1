//! Work that is cut short, by Ctrl-C or by its timeout, never reads as a pass.

use expect_test::expect;

use crate::shell::Shell;

/// More pigeons than holes: the constraints contradict each other, and no solver finds that out in a test's time.
/// The holes that each pigeon avoids leave no symmetry to exploit.
const PIGEONS: &str = r#"S -> "a".
Pigeon{p : [0, 30]} -> [? "x" as In{p}{h} for h = 0 to 29].
forall (p : [0, 30]) : constraint(any (h : [0, 29]) : In{p}{h} && h <> p && h <> 2 * p).
forall (h : [0, 29]) forall (p : [0, 30]) forall (q : [p + 1, 30]) : constraint(!In{p}{h} || !In{q}{h}).
examples one { positive "a". }
examples two { positive "a". negative "". }
"#;

/// Runs a command, sends it SIGINT after some seconds, and prints how it ended. A shell's background jobs ignore the
/// signal, and so would whatever they start.
const INTERRUPT: &str = r#"
import signal, subprocess, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
child = subprocess.Popen(sys.argv[2:])
time.sleep(float(sys.argv[1]))
child.send_signal(signal.SIGINT)
print("killed by SIGINT" if child.wait() == -signal.SIGINT else f"status {child.returncode}")
"#;

#[test]
fn ctrl_c_ends_the_command_with_no_verdict() {
    let shell = Shell::with(&[("g.sag", PIGEONS), ("interrupt.py", INTERRUPT)]);
    for command in ["check g.sag", "test g.sag", "induce g.sag --job one -o out.sag"] {
        // Before the solver starts, and while it runs.
        for seconds in [0.02, 0.7, 2.0] {
            let output = shell.run_merged(&format!("python3 interrupt.py {seconds} sag {command}")).stdout;
            assert_eq!(output, "killed by SIGINT\n", "sag {command}, after {seconds} s");
        }
    }
    assert!(!shell.path("out.sag").exists());
}

#[test]
fn a_timeout_is_undecided() {
    Shell::with(&[("g.sag", PIGEONS)]).check(
        "for seconds in 0 0.7; do
           sag check g.sag --timeout $seconds; echo $?
           sag induce g.sag --job one --timeout $seconds; echo $?
         done
         sed /two/d g.sag | sag test - --timeout 0.7",
        expect![[r#"
            note: g.sag: time ran out before its constraints were analysed
            undecided: 1 of 1 file not checked to the end
            3
            // one: unknown: time ran out before any grammar was found
            3
            note: g.sag: time ran out before its constraints were analysed
            undecided: 1 of 1 file not checked to the end
            3
            // one: unknown: time ran out before any grammar was found
            3
            undecided <stdin>: one: time ran out before any grammar was found
            0 passed, 0 failed, 1 undecided
            [exit 3]
        "#]],
    );
}
