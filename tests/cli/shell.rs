//! A scratch folder, and a shell in it that has `sag` on its path.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use expect_test::Expect;
use serde_json::Value;
use tempfile::{NamedTempFile, TempDir};

/// Far more than any test needs, even on a loaded machine: reaching it means a hang.
const PATIENCE: Duration = Duration::from_secs(900);

pub(crate) fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

/// The Python that has the packages of `tests/requirements.txt`, for a script.
pub(crate) fn python() -> &'static str {
    if project().join("target/venv").exists() { r#""$PROJECT"/target/venv/bin/python"# } else { "python3" }
}

/// Runs `script` among the `files`, and compares all that it prints and its exit status.
pub(crate) fn check(files: &[(&str, &str)], script: &str, expect: Expect) {
    Shell::with(files).check(script, expect);
}

pub(crate) struct Shell(TempDir);

pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Shell {
    pub(crate) fn with(files: &[(&str, &str)]) -> Shell {
        let shell = Shell(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| shell.write(name, text));
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `$PROJECT` is the root of the checkout.
    pub(crate) fn run(&self, script: &str) -> Ran {
        let binaries = Path::new(env!("CARGO_BIN_EXE_sag")).parent().unwrap();
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let mut child = Command::new("sh")
            .args(["-c", script])
            .current_dir(&self.0)
            .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()))
            .env("PROJECT", project())
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::null())
            .stdout(File::create(&stdout).unwrap())
            .stderr(File::create(&stderr).unwrap())
            .process_group(0)
            .spawn()
            .unwrap();
        let began = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait().unwrap() {
                break status;
            }
            if began.elapsed() > PATIENCE {
                Command::new("sh").args(["-c", &format!("kill -9 -{}", child.id())]).status().unwrap();
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        let [stdout, stderr] = [stdout, stderr].map(|file| fs::read_to_string(file).unwrap());
        let status =
            status.code().unwrap_or_else(|| panic!("`{script}` hung or was killed: {status}\n{stderr}"));
        Ran { status, stdout, stderr }
    }

    /// Runs `script` with its two outputs merged, as a terminal shows them.
    pub(crate) fn run_merged(&self, script: &str) -> Ran {
        self.run(&format!("exec 2>&1\n{script}"))
    }

    /// Runs `script` with both outputs on a pseudo-terminal, and gives what that received.
    pub(crate) fn run_on_terminal(&self, script: &str) -> String {
        self.write(".script", script);
        let spawn = "import pty; pty.spawn([\"sh\", \".script\"])";
        self.run(&format!("TERM=xterm python3 -c '{spawn}'")).stdout.replace("\r\n", "\n")
    }

    pub(crate) fn check(&self, script: &str, expect: Expect) {
        let Ran { status, stdout, .. } = self.run_merged(script);
        expect.assert_eq(&format!("{stdout}[exit {status}]\n"));
    }
}

impl Ran {
    /// Standard output, which must be JSON Lines and nothing else.
    pub(crate) fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

/// The files in `folder` of the project that have this extension, sorted.
pub(crate) fn project_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect();
    assert!(!paths.is_empty(), "{folder} holds no .{extension} file");
    paths.sort();
    paths
}
