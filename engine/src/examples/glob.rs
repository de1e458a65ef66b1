//! Finds the files that a path or glob names.

use std::ffi::OsStr;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::pattern::Pattern;
use super::walk::{FolderEntry, Walker, is_hidden};
use crate::files::over_limit;
use crate::limits::grouped;

const MAX_MATCHES: usize = 100_000;
const MAX_ENTRIES_SEARCHED: usize = 1_000_000;

/// What a glob stands for now.
#[derive(Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The files, sorted. Matching nothing is an error of the kind `NotFound`.
    pub files: io::Result<Vec<PathBuf>>,
    /// The folders whose entries decided `files`. Some may not exist.
    pub folders: Vec<PathBuf>,
}

/// Expands `pattern` relative to the folder `base`.
///
/// `*`, `?`, `[a-z]` and `{a,b}` match characters within one name, and `**` any depth of folders. As in a shell,
/// wildcards pass over hidden names and `**` does not follow links, so it cannot loop. A name that exists as
/// written is no pattern: `prices [2024].csv` needs no escapes.
pub fn expand_glob(base: &Path, pattern: &str) -> Expansion {
    let mut expander = Expander { walker: Walker::new(MAX_ENTRIES_SEARCHED), folders: Vec::new() };
    let files = expander.expand(base, pattern);
    expander.folders.sort();
    expander.folders.dedup();
    Expansion { files, folders: expander.folders }
}

struct Expander {
    walker: Walker,
    folders: Vec<PathBuf>,
}

impl Expander {
    fn expand(&mut self, base: &Path, pattern: &str) -> io::Result<Vec<PathBuf>> {
        let mut components: Vec<_> = Path::new(pattern).components().collect();
        if components.last().is_some_and(|last| last.as_os_str() == "**") {
            components.push(Component::Normal(OsStr::new("*")));
        }
        let mut paths = vec![base.to_owned()];
        let mut wild = false;
        for (position, component) in components.iter().enumerate() {
            let name = component.as_os_str().to_string_lossy();
            let literal = !name.contains(['*', '?', '[', '{'])
                || paths.iter().any(|folder| folder.join(component).symlink_metadata().is_ok());
            if name == "**" {
                paths = self.descendants(&paths)?;
            } else if literal {
                self.walker.count(paths.len())?;
                if position + 1 == components.len() || wild {
                    self.folders.extend_from_slice(&paths);
                }
                paths.iter_mut().for_each(|path| path.push(component));
            } else {
                paths = self.matching(&paths, &name)?;
            }
            wild |= !literal;
        }
        // A plain path is kept whatever it is, so that reading it can say what is wrong.
        paths.retain(|path| !wild || path.is_file());
        paths.sort();
        paths.dedup();
        match paths.len() {
            0 => Err(io::Error::new(io::ErrorKind::NotFound, "no file matches it")),
            1..=MAX_MATCHES => Ok(paths),
            _ => Err(over_limit(format!("it matches more than the limit of {} files", grouped(MAX_MATCHES)))),
        }
    }

    fn matching(&mut self, folders: &[PathBuf], glob: &str) -> io::Result<Vec<PathBuf>> {
        let pattern =
            Pattern::new(glob).map_err(|fault| io::Error::new(io::ErrorKind::InvalidInput, fault))?;
        let fits = |path: &PathBuf| {
            (glob.starts_with('.') || !is_hidden(path))
                && path.file_name().is_some_and(|name| pattern.matches(&name.to_string_lossy()))
        };
        let mut matches = Vec::new();
        for folder in folders {
            let entries = searched(folder, self.walker.list(folder), &mut self.folders)?;
            matches.extend(entries.into_iter().map(|entry| entry.path).filter(fits));
        }
        Ok(matches)
    }

    fn descendants(&mut self, roots: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
        let mut found = Vec::new();
        let visit = |folder: PathBuf, listing| {
            searched(&folder, listing, &mut self.folders).map(|_| found.push(folder))
        };
        self.walker.walk(roots, |folder| !is_hidden(folder), visit)?;
        found.sort();
        found.dedup();
        Ok(found)
    }
}

/// The entries of a listing. Its folder joins the `folders` that decide the expansion.
fn searched(
    folder: &Path,
    listing: io::Result<Vec<FolderEntry>>,
    folders: &mut Vec<PathBuf>,
) -> io::Result<Vec<FolderEntry>> {
    match listing.as_ref().map_err(io::Error::kind) {
        Err(io::ErrorKind::NotADirectory) => Ok(Vec::new()),
        Err(io::ErrorKind::PermissionDenied | io::ErrorKind::FileTooLarge) => listing,
        // A missing folder or a broken link holds no files yet.
        _ => {
            folders.push(folder.to_owned());
            Ok(listing.unwrap_or_default())
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use expect_test::{Expect, expect};

    use super::*;

    fn check(pattern: &str, expect: Expect) {
        let temporary = tempfile::tempdir().unwrap();
        let base = temporary.path().join("a [base]");
        for file in ["b.csv", "a.csv", ".hidden.csv", "été [1]/x y.csv", "deep/er/c.csv", "folder.csv/d.txt"]
        {
            fs::create_dir_all(base.join(file).parent().unwrap()).unwrap();
            fs::write(base.join(file), "").unwrap();
        }
        symlink("..", base.join("deep/up")).unwrap();
        symlink("self.csv", base.join("self.csv")).unwrap();
        symlink("/dev/zero", base.join("device.csv")).unwrap();

        let show = |paths: &[PathBuf]| {
            format!("{:?}", paths.iter().map(|path| path.strip_prefix(&base).unwrap()).collect::<Vec<_>>())
        };
        let Expansion { files, folders } = expand_glob(&base, pattern);
        let files = files.map_or_else(|error| error.to_string(), |files| show(&files));
        expect.assert_eq(&format!("{files} in {}", show(&folders)));
    }

    #[test]
    fn wildcards_match_visible_regular_files_in_order() {
        check("*.csv", expect![[r#"["a.csv", "b.csv"] in [""]"#]]);
        check("?t? *[1]?/x*", expect![[r#"["été [1]/x y.csv"] in ["", "été [1]"]"#]]);
        check(".*.{csv,tsv}", expect![[r#"[".hidden.csv"] in [""]"#]]);
        check(
            "deep/*/[b-c].csv",
            expect![[r#"["deep/er/c.csv", "deep/up/b.csv"] in ["deep", "deep/er", "deep/up"]"#]],
        );
    }

    #[test]
    fn a_link_loop_is_not_entered() {
        check("deep/**", expect![[r#"["deep/er/c.csv"] in ["deep", "deep/er"]"#]]);
    }

    #[test]
    fn a_name_that_exists_is_no_pattern() {
        check("été [1]/x y.csv", expect![[r#"["été [1]/x y.csv"] in ["été [1]"]"#]]);
        check("été [1]/*", expect![[r#"["été [1]/x y.csv"] in ["été [1]"]"#]]);
    }

    #[test]
    fn failures_say_why() {
        check("later/*.csv", expect![[r#"no file matches it in ["later"]"#]]);
        check("[z-a]", expect!["it is not a valid glob: invalid range; 'z' > 'a' in []"]);
        check(&"{".repeat(500), expect!["it is too long to be a glob in []"]);
    }
}
