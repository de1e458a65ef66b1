//! The messages that docs/protocol.md adds to LSP.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier, Url};

pub(super) const RUN: &str = "sag.job.run";
pub(super) const CANCEL: &str = "sag.job.cancel";
pub(super) const SELECT: &str = "sag.job.select";
pub(super) const PREVIEW: &str = "sag.job.preview";
pub(super) const SAVE: &str = "sag.job.save";
pub(super) const ANSWER: &str = "sag.job.answer";
pub(super) const ADD: &str = "sag.job.add";
pub(super) const MEND: &str = "sag.job.mend";
pub(super) const RECORDS: &str = "sag.job.records";
pub(super) const CHOOSE: &str = "sag.records.choose";
pub(super) const SAVE_RECORDS: &str = "sag.records.save";
pub(super) const APPLY_EDIT: &str = "sag.applyEdit";
pub(super) const COMMANDS: [&str; 12] =
    [RUN, CANCEL, SELECT, PREVIEW, SAVE, ANSWER, ADD, MEND, RECORDS, CHOOSE, SAVE_RECORDS, APPLY_EDIT];

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct JobParams {
    pub(super) uri: Url,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) block: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) job: Option<usize>,
}

#[derive(Debug, Deserialize)]
pub(super) struct CommandParams {
    #[serde(flatten)]
    pub(super) job: JobParams,
    /// Where to save.
    pub(super) target: Option<Url>,
    /// The text that a question was about or that is to be added, and whether it is valid.
    pub(super) text: Option<String>,
    pub(super) valid: Option<bool>,
    pub(super) choice: Option<Choice>,
}

#[derive(Debug, Deserialize)]
pub(super) struct TryTextParams {
    #[serde(flatten)]
    pub(super) job: JobParams,
    pub(super) text: String,
}

#[derive(Debug, Deserialize)]
pub(super) struct ExportParams {
    #[serde(flatten)]
    pub(super) job: JobParams,
    pub(super) format: Notation,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Notation {
    Regex,
    Lark,
    Abnf,
}

#[derive(Debug, Deserialize)]
pub(super) struct CheckFileParams {
    #[serde(flatten)]
    pub(super) job: JobParams,
    pub(super) file: Url,
}

#[derive(Debug, Deserialize)]
pub(super) struct ScaffoldParams {
    pub(super) grammar: Url,
    pub(super) files: Vec<Url>,
    pub(super) form: Option<Form>,
    pub(super) choices: Option<Vec<Choice>>,
}

#[derive(Debug, Deserialize)]
pub(super) struct ReadParams {
    pub(super) uri: Url,
    pub(super) block: Option<usize>,
    pub(super) source: Option<usize>,
    pub(super) grammar: Option<Url>,
    pub(super) choices: Option<Vec<Choice>>,
}

#[derive(Debug, Deserialize)]
pub(super) struct Choice {
    pub(super) subject: String,
    pub(super) reading: String,
}

#[derive(Debug, Deserialize)]
pub(super) struct PageParams {
    #[serde(flatten)]
    pub(super) read: ReadParams,
    pub(super) first: Option<usize>,
    pub(super) count: Option<usize>,
}

#[derive(Debug, Deserialize)]
pub(super) struct SaveRecordsParams {
    #[serde(flatten)]
    pub(super) read: ReadParams,
    pub(super) target: Url,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Form {
    Lines,
    Files,
    Each,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Status {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) checking: bool,
    pub(super) blocks: Vec<Block>,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &str = "sag/status";
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Block {
    pub(super) name: String,
    pub(super) range: Range,
    pub(super) state: String,
    pub(super) stale: bool,
    pub(super) active: bool,
    pub(super) fields: bool,
    pub(super) title: String,
    pub(super) verdict: String,
    pub(super) doubts: Vec<String>,
    pub(super) milliseconds: Option<u64>,
    pub(super) failures: Vec<Failure>,
    pub(super) jobs: Vec<JobStatus>,
    pub(super) selected: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Failure {
    pub(super) range: Range,
    pub(super) message: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct JobStatus {
    pub(super) name: String,
    pub(super) verdict: String,
    pub(super) emits: Vec<String>,
    pub(super) examples: usize,
    pub(super) outliers: usize,
}

pub(super) enum ShowPreview {}

impl Notification for ShowPreview {
    type Params = TextDocumentIdentifier;
    const METHOD: &str = "sag/showPreview";
}

pub(super) enum ShowRecords {}

impl Notification for ShowRecords {
    type Params = JobParams;
    const METHOD: &str = "sag/showRecords";
}
