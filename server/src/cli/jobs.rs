//! Where a job's examples come from: the example flags, or an `examples` block.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use sag_engine::examples::{self, ExampleSet, Form, MAX_EXAMPLE_BYTES, Plan};
use sag_engine::{Budget, Example, ExamplesBlock, Tolerance};

use super::inputs;
use super::load::Loaded;
use super::report::Report;
use super::terminal::{self, Stream};
use crate::runner::{Failure, Input};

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

pub(super) enum CommandJob {
    Block(examples::Job),
    Flags { shared: Arc<ExampleSet>, reading: Duration, each: Option<(PathBuf, Form)> },
}

impl ExampleArgs {
    /// The jobs of the flags, or else of the blocks, and the files that they name. `None` once it has said why they
    /// cannot run.
    pub(super) fn jobs(
        &self,
        loaded: &Loaded,
        block: Option<&str>,
    ) -> Result<Option<(Vec<CommandJob>, Vec<PathBuf>)>> {
        if loaded.report_errors() {
            return Ok(None);
        }
        Ok(match self.own_jobs(loaded)? {
            None => of_blocks(loaded, chosen_blocks(loaded, block)?),
            from_flags => from_flags,
        })
    }

    /// A table taken by lines has an answer too, but a wrong one.
    fn note_a_mismatch(&self, loaded: &Loaded, set: &ExampleSet) {
        let advice = match loaded.metagrammar.takes() {
            Some(Form::Lines)
                if !self.pos_file.is_empty() && set.examples().iter().any(|it| it.text.contains('\n')) =>
            {
                "one example a line: did you mean --pos-lines?"
            }
            Some(Form::File | Form::RawFile) if !self.pos_lines.is_empty() => {
                "whole files: did you mean --pos-file?"
            }
            _ => return,
        };
        terminal::note(format_args!("{} takes {advice}", loaded.name));
    }

    /// `None` if no flag gives examples.
    fn own_jobs(&self, loaded: &Loaded) -> Result<Option<(Vec<CommandJob>, Vec<PathBuf>)>> {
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
        self.note_a_mismatch(loaded, &set);
        let (shared, reading) = (Arc::new(set), began.elapsed());
        let mut each: Vec<_> = each.into_iter().map(|path| Some((path, whole))).collect();
        each.resize(each.len().max(1), None);
        Ok(Some((
            each.into_iter()
                .map(|each| CommandJob::Flags { shared: shared.clone(), reading, each })
                .collect(),
            files,
        )))
    }
}

fn chosen_blocks<'a>(loaded: &'a Loaded, wanted: Option<&str>) -> Result<Vec<&'a ExamplesBlock>> {
    let blocks = loaded.metagrammar.blocks();
    let file = &loaded.name;
    ensure!(
        !blocks.is_empty(),
        "{file} has no `examples` block: give examples with --pos, --pos-lines or --pos-file"
    );
    let chosen: Vec<_> =
        blocks.iter().filter(|block| wanted.is_none() || block.name.as_deref() == wanted).collect();
    if let (Some(wanted), []) = (wanted, &chosen[..]) {
        let names: Vec<_> = blocks.iter().filter_map(|block| block.name.as_deref()).collect();
        let known = if names.is_empty() {
            "none has a name".to_owned()
        } else {
            format!("it has {}", names.join(", "))
        };
        bail!("{file} has no `examples` block called {wanted}; {known}");
    }
    Ok(chosen)
}

/// The jobs of some blocks, and the files that they name. `None` once it has said which files are missing.
pub(super) fn of_blocks<'a>(
    loaded: &Loaded,
    blocks: impl IntoIterator<Item = &'a ExamplesBlock>,
) -> Option<(Vec<CommandJob>, Vec<PathBuf>)> {
    let (mut jobs, mut files, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
    for block in blocks {
        let plan = Plan::new(block, loaded.metagrammar.root().id());
        jobs.extend(plan.jobs.into_iter().map(CommandJob::Block));
        files.extend(plan.files);
        diagnostics.extend(plan.diagnostics);
    }
    Report::new(loaded).show(&diagnostics, Stream::Err);
    diagnostics.is_empty().then_some((jobs, files))
}

impl CommandJob {
    pub(super) fn name(&self) -> Option<String> {
        match self {
            CommandJob::Block(job) => job.name().map(str::to_owned),
            CommandJob::Flags { each, .. } => each.as_ref().map(|(path, _)| path.display().to_string()),
        }
    }

    pub(super) fn input(&self) -> Result<Input, Failure> {
        let (shared, reading, each) = match self {
            CommandJob::Block(job) => return Input::of_block(job, &Budget::default()),
            CommandJob::Flags { shared, reading, each } => (shared, reading, each),
        };
        let (began, mut set) = (Instant::now(), shared.clone());
        if let Some((path, form)) = each {
            add_file(Arc::make_mut(&mut set), path, *form, true).map_err(Failure::Input)?;
        }
        if let Err((path, error)) = set.require_examples() {
            return Err(Failure::Input(anyhow!("{} gives no example: {error}", inputs::name(path))));
        }
        Ok(Input { set, tolerance: Tolerance::NONE, reading: *reading + began.elapsed() })
    }

    /// Shows on standard error why it came to no verdict.
    pub(super) fn report(&self, failure: Failure, loaded: &Loaded) {
        match (failure, self.name()) {
            (Failure::Block(diagnostic), _) => Report::new(loaded).show(&[*diagnostic], Stream::Err),
            (Failure::Input(error), _) => _ = terminal::fail(error),
            (Failure::Engine(error), Some(name)) if error.site().is_none() => {
                terminal::fail(anyhow::Error::new(error).context(name).context(loaded.name.clone()));
            }
            (Failure::Engine(error), _) => loaded.report_failure(error),
        }
    }
}

pub(super) fn add_file(set: &mut ExampleSet, path: &Path, form: Form, positive: bool) -> Result<()> {
    let decoded = inputs::read(path, MAX_EXAMPLE_BYTES)?;
    set.add_decoded(path, decoded, form, positive).with_context(|| inputs::cannot_read(path))
}
