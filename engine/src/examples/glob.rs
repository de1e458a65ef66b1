//! Finds the files that a path or glob names.

use std::ffi::OsStr;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Component, Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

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
/// `*`, `?`, `[a-z]` and `{a,b}` match within one name, and `**` any depth of folders. As in a shell,
/// wildcards pass over hidden names and `**` does not follow links, so it cannot loop. A name that exists as
/// written is no pattern: `prices [2024].csv` needs no escapes.
pub fn expand_glob(base: &Path, pattern: &str) -> Expansion {
    let mut search = Search::default();
    let files = search.expand(base, pattern);
    search.folders.sort();
    search.folders.dedup();
    Expansion { files, folders: search.folders }
}

#[derive(Default)]
struct Search {
    folders: Vec<PathBuf>,
    entries_searched: usize,
}

impl Search {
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
                paths = self.descendants(paths)?;
            } else if literal {
                self.count(paths.len())?;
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

    fn matching(&mut self, folders: &[PathBuf], name: &str) -> io::Result<Vec<PathBuf>> {
        let matcher = compile(name)?;
        let mut matches = Vec::new();
        for folder in folders {
            for entry in self.list(folder)? {
                if (name.starts_with('.') || !is_hidden(&entry)) && matcher.is_match(entry.file_name()) {
                    matches.push(folder.join(entry.file_name()));
                }
            }
        }
        Ok(matches)
    }

    fn descendants(&mut self, mut pending: Vec<PathBuf>) -> io::Result<Vec<PathBuf>> {
        let mut found = Vec::new();
        while let Some(folder) = pending.pop() {
            for entry in self.list(&folder)? {
                if !is_hidden(&entry) && entry.file_type()?.is_dir() {
                    pending.push(folder.join(entry.file_name()));
                }
            }
            found.push(folder);
        }
        found.sort();
        found.dedup();
        Ok(found)
    }

    fn list(&mut self, folder: &Path) -> io::Result<Vec<DirEntry>> {
        // Joining makes the empty path the current folder.
        let listing = match fs::read_dir(Path::new(".").join(folder)) {
            Ok(listing) => Some(listing),
            Err(error) if error.kind() == io::ErrorKind::NotADirectory => return Ok(Vec::new()),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                return Err(io::Error::new(
                    error.kind(),
                    format!("cannot list {}: {error}", folder.display()),
                ));
            }
            // A missing folder or a broken link holds no files yet.
            Err(_) => None,
        };
        self.folders.push(folder.to_owned());
        listing.into_iter().flatten().map(|entry| self.count(1).and(entry)).collect()
    }

    fn count(&mut self, entries: usize) -> io::Result<()> {
        self.entries_searched += entries;
        if self.entries_searched > MAX_ENTRIES_SEARCHED {
            let message = format!(
                "it searches more than the limit of {} folder entries",
                grouped(MAX_ENTRIES_SEARCHED)
            );
            return Err(over_limit(message));
        }
        Ok(())
    }
}

fn compile(name: &str) -> io::Result<GlobMatcher> {
    // No file system has longer names, and the matcher panics on a pattern that is huge or deeply nested.
    if name.len() > 1000 || name.matches('{').count() > 32 {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is too long to be a glob"));
    }
    match GlobBuilder::new(name).allow_unclosed_class(true).empty_alternates(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(error) => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("it is not a valid glob: {}", error.kind()),
        )),
    }
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

#[cfg(all(test, unix))]
mod tests {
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
