//! `sag match`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use sag_engine::examples::{ExampleSet, Form};
use sag_engine::grammar::{Recognizer, Rejection};
use sag_engine::{Budget, Error, Origin};
use serde_json::{Value, json};

use super::position::Position;
use super::terminal::{self, BAD, GOOD, Stream};
use super::tree::Trees;
use super::{Status, args, inputs, jobs, load};
use crate::text::{counted, visible};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sag match date.sag --lines dates.txt
  sag match table.sag exports/*.csv
  sag match Number --tree --text 3.25")]
pub(super) struct Args {
    /// A grammar without choices, such as one that `sag induce -o` saved
    grammar: PathBuf,
    /// Each file is one input; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "text")]
    files: Vec<PathBuf>,
    /// This text is an input; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    text: Vec<String>,
    /// Each non-empty line of the files is an input; the rejected ones are listed, the others counted
    #[arg(long, conflicts_with = "raw")]
    lines: bool,
    /// Keep the files' line breaks as they are
    #[arg(long)]
    raw: bool,
    /// Print the parse tree of each accepted input
    #[arg(long)]
    tree: bool,
    /// Show every rule in the tree, instead of those of the simplified grammar
    #[arg(long, requires = "tree")]
    all_rules: bool,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    timeout: Option<Duration>,
    /// Write one JSON object per input
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let Some(grammar) = load::plain_grammar(&args.grammar)? else { return Ok(Status::Unusable) };
    let files = inputs::expand(&args.files)?;
    let mut matcher = Matcher {
        args,
        recognizer: Recognizer::new(&grammar),
        trees: args.tree.then(|| Trees::new(grammar, args.all_rules || args.json)),
        budget: args.timeout.map_or_else(Budget::default, |timeout| Budget::default().with_timeout(timeout)),
        name: Name::default(),
        accepted: 0,
        rejected: 0,
    };
    let sizes = files.iter().map(|file| file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()));
    terminal::start_progress(sizes.sum::<Option<u64>>().unwrap_or(0), "{bytes}/{total_bytes}");

    let mut status = Status::Success;
    for text in &args.text {
        matcher.name = Name { shown: format!("{text:?}"), field: "text", value: text.clone() };
        status = status.max(matcher.judge(|matcher| Ok(matcher.text(text, None)?)));
    }
    for file in &files {
        let name = inputs::name(file);
        matcher.name = Name { shown: visible(&name), field: "file", value: name };
        status = status.max(matcher.judge(|matcher| matcher.file(file)));
    }
    Ok(status)
}

struct Matcher<'a> {
    args: &'a Args,
    recognizer: Recognizer,
    trees: Option<Trees>,
    budget: Budget,
    /// The current file or text, and the counts of its inputs.
    name: Name,
    accepted: usize,
    rejected: usize,
}

/// What an input is called for people, and in JSON.
#[derive(Default)]
struct Name {
    shown: String,
    field: &'static str,
    value: String,
}

/// An input that arrives in pieces.
struct Partial {
    line: Option<usize>,
    /// The bytes and the position before the latest piece.
    offset: usize,
    position: Position,
    hopeless: bool,
}

impl Matcher<'_> {
    fn judge(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Status {
        (self.accepted, self.rejected) = (0, 0);
        let result = work(self);
        terminal::flush();
        match result {
            Ok(()) if self.rejected > 0 => Status::Negative,
            Ok(()) => Status::Success,
            Err(error) if matches!(error.downcast_ref(), Some(Error::Stopped(_))) => {
                terminal::note(format_args!("{}: {error}", self.name.shown));
                Status::Undecided
            }
            Err(error) => terminal::fail(error.context(format!("cannot match {}", self.name.shown))),
        }
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        let form = if self.args.lines { Form::Lines } else { Form::whole(self.args.raw) };
        let note = if self.args.tree { self.file_in_memory(path, form)? } else { self.stream(path, form)? };
        if let Some(note) = note {
            terminal::note(format_args!("{}: {note}", self.name.shown));
        }
        if self.args.lines && !self.args.json {
            let (style, lines) = (if self.rejected > 0 { BAD } else { GOOD }, self.accepted + self.rejected);
            let verdict = format!("{} of {} accepted", self.accepted, counted(lines, "line"));
            Stream::Out.line(format_args!("{}: {}", self.name.shown, Stream::Out.paint(style, verdict)));
        }
        Ok(())
    }

    fn file_in_memory(&mut self, path: &Path, form: Form) -> Result<Option<String>> {
        let mut set = ExampleSet::default();
        jobs::add_file(&mut set, path, form, true)?;
        for example in set.examples() {
            self.text(
                &example.text,
                if let Origin::Line(_, line) = example.origin { Some(line) } else { None },
            )?;
            terminal::advance_progress(example.text.len() as u64 + 1);
        }
        Ok(set.notes().iter().map(|(_, note)| note.clone()).reduce(|all, note| all + "; " + &note))
    }

    fn stream(&mut self, path: &Path, form: Form) -> Result<Option<String>> {
        let mut partial = Partial::new((form == Form::Lines).then_some(1));
        let mut result = Ok(());
        let note = inputs::stream(path, form)?.read(|piece| {
            result = if form == Form::Lines {
                self.lines(piece, &mut partial)
            } else {
                self.feed(piece, &mut partial)
            };
            terminal::advance_progress(piece.len() as u64);
            terminal::flush();
            result.is_ok() && (form == Form::Lines || !partial.hopeless)
        })?;
        result?;
        if form != Form::Lines || partial.has_begun() {
            self.finish(&mut partial)?;
        }
        Ok(note)
    }

    fn lines(&mut self, piece: &str, partial: &mut Partial) -> Result<(), Error> {
        let mut from = 0;
        for end in memchr::memchr_iter(b'\n', piece.as_bytes()) {
            let line = &piece[from..end];
            if partial.has_begun() {
                self.feed(line, partial)?;
                self.finish(partial)?;
            } else if !line.is_empty() {
                self.text(line, partial.line)?;
            }
            *partial = Partial::new(partial.line.map(|line| line + 1));
            from = end + 1;
        }
        self.feed(&piece[from..], partial)
    }

    fn feed(&mut self, piece: &str, partial: &mut Partial) -> Result<(), Error> {
        if partial.hopeless || piece.is_empty() {
            return Ok(());
        }
        if !partial.has_begun() {
            self.recognizer.begin();
        }
        if self.recognizer.feed(piece, &self.budget)? {
            partial.offset += piece.len();
            partial.position = partial.position.after(piece);
        } else if let Some(rejection) = self.recognizer.finish() {
            partial.hopeless = true;
            let before = &piece[..piece.floor_char_boundary(rejection.offset.saturating_sub(partial.offset))];
            self.reject(partial.line, partial.position.after(before), &rejection);
        }
        Ok(())
    }

    fn finish(&mut self, partial: &mut Partial) -> Result<(), Error> {
        if !partial.has_begun() {
            return self.text("", partial.line);
        }
        if !partial.hopeless {
            match self.recognizer.finish() {
                Some(rejection) => self.reject(partial.line, partial.position, &rejection),
                None => self.accept("", partial.line)?,
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str, line: Option<usize>) -> Result<(), Error> {
        match self.recognizer.recognize(text, &self.budget)? {
            Some(rejection) => {
                self.reject(line, Position::START.after(&text[..rejection.offset]), &rejection)
            }
            None => self.accept(text, line)?,
        }
        Ok(())
    }

    /// Only a tree needs the `text`.
    fn accept(&mut self, text: &str, line: Option<usize>) -> Result<(), Error> {
        self.accepted += 1;
        let tree = self.trees.as_ref().map(|trees| trees.parse(text, &self.budget)).transpose()?;
        if self.args.json {
            let mut value = self.json(true, line);
            if let Some(tree) = tree {
                value["tree"] = tree.json();
            }
            terminal::json(&value);
        } else if line.is_none() || self.args.tree {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            Stream::Out.line(format_args!(
                "{}{line}: {}",
                self.name.shown,
                Stream::Out.paint(GOOD, "accepted")
            ));
            tree.inspect(|tree| tree.show());
        }
        Ok(())
    }

    fn reject(&mut self, line: Option<usize>, position: Position, rejection: &Rejection) {
        self.rejected += 1;
        let (line, column, message) = (line.unwrap_or(position.line), position.column, rejection.to_string());
        if self.args.json {
            let mut value = self.json(false, Some(line));
            value["column"] = column.into();
            value["message"] = message.into();
            terminal::json(&value);
        } else {
            let (name, verdict) = (&self.name.shown, Stream::Out.paint(BAD, "rejected"));
            Stream::Out.line(format_args!("{name}:{line}:{column}: {verdict}: {}", visible(&message)));
        }
    }

    fn json(&self, accepted: bool, line: Option<usize>) -> Value {
        let mut value = json!({ self.name.field: self.name.value, "accepted": accepted });
        if let Some(line) = line {
            value["line"] = line.into();
        }
        value
    }
}

impl Partial {
    fn new(line: Option<usize>) -> Partial {
        Partial { line, offset: 0, position: Position::START, hopeless: false }
    }

    fn has_begun(&self) -> bool {
        self.offset > 0 || self.hopeless
    }
}
