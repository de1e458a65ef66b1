//! The induction jobs of an `examples` block.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sag_syntax::TextRange;

use super::{ExampleSet, Form, expand_glob, require_regular_file};
use crate::{Budget, Code, Diagnostic, Example, ExamplesBlock, Origin, SourceId, Span, Stop};

/// What a block asks for, given the files that exist now. Making one reads no file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plan {
    /// One job, or one per file under `each`. There are none if there are diagnostics.
    pub jobs: Vec<Job>,
    /// The paths and globs that name no usable file.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that the jobs read, sorted.
    pub files: Vec<PathBuf>,
    /// The folders where a new or removed file can change the plan, sorted. Some may not exist.
    pub folders: Vec<PathBuf>,
}

/// One induction. Cheap to clone.
#[derive(Debug, Clone)]
pub struct Job {
    shared: Arc<Shared>,
    each: Option<ExampleFile>,
}

#[derive(Debug)]
struct Shared {
    block: ExamplesBlock,
    declaring: SourceId,
    inputs: Vec<Input>,
}

#[derive(Debug)]
enum Input {
    Text(Example),
    File(ExampleFile),
}

#[derive(Debug, Clone)]
struct ExampleFile {
    path: PathBuf,
    /// The path from the declaring file.
    name: String,
    form: Form,
    positive: bool,
    /// The string that names it.
    range: TextRange,
}

impl Plan {
    /// Expands the globs of a block of the file `declaring`.
    pub fn new(block: &ExamplesBlock, declaring: &SourceId) -> Plan {
        let mut plan = Plan::default();
        let (mut inputs, mut each) = (Vec::new(), Vec::new());
        for (entry_position, entry) in block.entries.iter().enumerate() {
            let positive = entry.positive;
            for (position, (string, range)) in entry.strings.iter().enumerate() {
                let Some(form) = entry.form else {
                    let origin = Origin::Block(entry_position, position);
                    inputs.push(Input::Text(Example { text: string.as_str().into(), positive, origin }));
                    continue;
                };
                let found = plan.find(declaring, string).unwrap_or_else(|error| {
                    plan.diagnostics.push(unreadable(declaring, *range, string, &error));
                    Vec::new()
                });
                let files = found.into_iter().map(|(name, path)| ExampleFile {
                    path,
                    name,
                    form,
                    positive,
                    range: *range,
                });
                if entry.each {
                    each.extend(files.map(Some));
                } else {
                    inputs.extend(files.map(Input::File));
                }
            }
        }
        for paths in [&mut plan.files, &mut plan.folders] {
            paths.sort();
            paths.dedup();
        }
        if plan.diagnostics.is_empty() {
            let shared = Arc::new(Shared { block: block.clone(), declaring: declaring.clone(), inputs });
            each.resize(each.len().max(1), None);
            plan.jobs = each.into_iter().map(|each| Job { shared: shared.clone(), each }).collect();
        }
        plan
    }

    /// The files that `pattern` names, each after its path from the declaring file.
    fn find(&mut self, declaring: &SourceId, pattern: &str) -> io::Result<Vec<(String, PathBuf)>> {
        let base = match declaring {
            SourceId::Disk(path) => path.parent().unwrap_or(path),
            _ if Path::new(pattern).is_absolute() => Path::new(""),
            _ => {
                return Err(io::Error::other(
                    "this metagrammar is not saved in a folder that it could be in",
                ));
            }
        };
        let expansion = expand_glob(base, pattern);
        self.folders.extend(expansion.folders);
        let files = expansion.files?;
        self.files.extend_from_slice(&files);
        // Wildcards match only regular files, but a plain path may name anything.
        if let [only] = &files[..] {
            require_regular_file(only)?;
        }
        let name = |path: &Path| path.strip_prefix(base).unwrap_or(path).to_string_lossy().into_owned();
        Ok(files.into_iter().map(|path| (name(&path), path)).collect())
    }
}

impl Job {
    /// Under `each`, the path of its file from the declaring one; otherwise the block's name.
    pub fn name(&self) -> Option<&str> {
        self.each.as_ref().map(|file| file.name.as_str()).or(self.shared.block.name.as_deref())
    }

    /// The block that it comes from, which [`Origin::Block`] refers to.
    pub fn block(&self) -> &ExamplesBlock {
        &self.shared.block
    }

    pub(super) fn declaring(&self) -> &SourceId {
        &self.shared.declaring
    }

    /// Its own file, under `each`.
    pub fn file(&self) -> Option<&Path> {
        self.each.as_ref().map(|file| file.path.as_path())
    }

    /// Reads its examples, in the block's order with its own file last. The diagnostic is about the first
    /// file that cannot be read, or about files that [give no example](ExampleSet::require_examples).
    pub fn load(&self, budget: &Budget) -> Result<Result<ExampleSet, Diagnostic>, Stop> {
        let mut set = ExampleSet::default();
        for input in self.shared.inputs.iter().chain(&self.each.clone().map(Input::File)) {
            match input {
                Input::Text(example) => set.add(example.clone()),
                Input::File(file) => {
                    budget.check()?;
                    if let Err(error) = set.add_file(&file.path, file.form, file.positive) {
                        return Ok(Err(unreadable(&self.shared.declaring, file.range, &file.name, &error)));
                    }
                }
            }
        }
        let barren = set.require_examples().err().and_then(|(path, error)| {
            let file = self.shared.inputs.iter().find_map(|input| match input {
                Input::File(file) if file.path == path => Some(file),
                _ => None,
            })?;
            let span = Span { file: self.shared.declaring.clone(), range: file.range };
            Some(Diagnostic::new(Code::Examples, span, format!("{:?} gives no example: {error}", file.name)))
        });
        Ok(barren.map_or(Ok(set), Err))
    }
}

fn unreadable(declaring: &SourceId, range: TextRange, name: &str, error: &io::Error) -> Diagnostic {
    let code = if error.kind() == io::ErrorKind::FileTooLarge { Code::Limit } else { Code::Examples };
    Diagnostic::new(code, Span { file: declaring.clone(), range }, format!("cannot read {name:?}: {error}"))
}
