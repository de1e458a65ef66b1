//! Where a job's examples come from: the example flags, or an `examples` block.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use sag_engine::examples::{self, ExampleSet, Form, MAX_EXAMPLE_BYTES, Plan};
use sag_engine::{Budget, Example, ExamplesBlock};

use super::inputs;
use super::load::Loaded;
use super::report::Report;
use super::search::Failure;
use super::terminal::Stream;

#[derive(clap::Args)]
#[command(next_help_heading = "Example flags (each may be repeated; - as a file is standard input)")]
#[group(id = "example_flags")]
pub(super) struct ExampleArgs {
    /// A text that the grammar must accept
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pos: Vec<String>,
    /// A text that it must reject
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    neg: Vec<String>,
    /// Each non-empty line is a positive example
    #[arg(long, value_name = "FILE")]
    pos_lines: Vec<PathBuf>,
    /// Each non-empty line is a negative example
    #[arg(long, value_name = "FILE")]
    neg_lines: Vec<PathBuf>,
    /// Each file is one positive example
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pos_file: Vec<PathBuf>,
    /// Each file is one negative example
    #[arg(long, value_name = "FILE", num_args = 1..)]
    neg_file: Vec<PathBuf>,
    /// Run one job per file, with that file as one more positive example
    #[arg(long, value_name = "FILE", num_args = 1..)]
    each: Vec<PathBuf>,
    /// Keep the line breaks of whole files as they are
    #[arg(long)]
    raw: bool,
}

pub(super) enum Job {
    Block(examples::Job),
    Flags { shared: Arc<ExampleSet>, reading: Duration, each: Option<(PathBuf, Form)> },
}

impl ExampleArgs {
    /// The jobs that the flags ask for, and the files that they name. `None` if no flag gives examples.
    pub(super) fn jobs(&self) -> Result<Option<(Vec<Job>, Vec<PathBuf>)>> {
        let began = Instant::now();
        let whole = Form::whole(self.raw);
        let mut set = ExampleSet::default();
        self.pos.iter().for_each(|text| set.add(Example::positive(text)));
        self.neg.iter().for_each(|text| set.add(Example::negative(text)));
        let each = inputs::expand(&self.each)?;
        let mut files = each.clone();
        for (arguments, form, positive) in [
            (&self.pos_lines, Form::Lines, true),
            (&self.neg_lines, Form::Lines, false),
            (&self.pos_file, whole, true),
            (&self.neg_file, whole, false),
        ] {
            for path in inputs::expand(arguments)? {
                add_file(&mut set, &path, form, positive)?;
                files.push(path);
            }
        }
        if set.examples().is_empty() && files.is_empty() {
            return Ok(None);
        }
        let (shared, reading) = (Arc::new(set), began.elapsed());
        let mut each: Vec<_> = each.into_iter().map(|path| Some((path, whole))).collect();
        each.resize(each.len().max(1), None);
        Ok(Some((
            each.into_iter().map(|each| Job::Flags { shared: shared.clone(), reading, each }).collect(),
            files,
        )))
    }
}

/// The jobs of some blocks, and the files that they name. `None` once it has said which files are missing.
pub(super) fn of_blocks<'a>(
    loaded: &Loaded,
    blocks: impl IntoIterator<Item = &'a ExamplesBlock>,
) -> Option<(Vec<Job>, Vec<PathBuf>)> {
    let (mut jobs, mut files, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
    for block in blocks {
        let plan = Plan::new(block, loaded.metagrammar.root().id());
        jobs.extend(plan.jobs.into_iter().map(Job::Block));
        files.extend(plan.files);
        diagnostics.extend(plan.diagnostics);
    }
    Report::new(loaded).show(&diagnostics, Stream::Err);
    diagnostics.is_empty().then_some((jobs, files))
}

impl Job {
    pub(super) fn name(&self) -> Option<String> {
        match self {
            Job::Block(job) => job.name().map(str::to_owned),
            Job::Flags { each, .. } => each.as_ref().map(|(path, _)| path.display().to_string()),
        }
    }

    /// The time that went into reading its examples before any job began.
    pub(super) fn read_ahead(&self) -> Duration {
        match self {
            Job::Block(_) => Duration::ZERO,
            Job::Flags { reading, .. } => *reading,
        }
    }

    pub(super) fn load(&self) -> Result<Arc<ExampleSet>, Failure> {
        match self {
            Job::Block(job) => match job.load(&Budget::default()) {
                Ok(loaded) => loaded.map(Arc::new).map_err(|diagnostic| Failure::Block(diagnostic.into())),
                Err(stop) => Err(Failure::Engine(stop.into())),
            },
            Job::Flags { shared, each, .. } => {
                let mut set = shared.clone();
                if let Some((path, form)) = each {
                    add_file(Arc::make_mut(&mut set), path, *form, true).map_err(Failure::Input)?;
                }
                if let Err((path, error)) = set.require_examples() {
                    return Err(Failure::Input(anyhow!("{} gives no example: {error}", inputs::name(path))));
                }
                Ok(set)
            }
        }
    }
}

pub(super) fn add_file(set: &mut ExampleSet, path: &Path, form: Form, positive: bool) -> Result<()> {
    let decoded = inputs::read(path, MAX_EXAMPLE_BYTES)?;
    set.add_decoded(path, decoded, form, positive).with_context(|| inputs::cannot_read(path))
}
