//! What a reader found out about a file.

use super::Type;

/// The layout of a file, its fields, and all that is doubtful in it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The name of the metagrammar that gave the layout.
    pub layout: String,
    /// Its emits, but for warnings.
    pub emits: Vec<String>,
    /// What it warns of, and what is to be said of the file's encoding.
    pub warnings: Vec<String>,
    /// Another layout that fits as well.
    pub doubt: Option<Doubt>,
    /// How many records there are.
    pub records: usize,
    /// The fields, in the file's order.
    pub fields: Vec<Field>,
    /// The lines that belong to no record, by reason.
    pub set_aside: Vec<Aside>,
    /// The records that have another number of cells than the rest.
    pub uneven: Vec<Uneven>,
}

/// One column of the records.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name, which no other field has.
    pub name: String,
    /// The type of its values, outliers apart.
    pub kind: Type,
    /// The emits of its format, such as `%d/%m/%Y`.
    pub format: Option<String>,
    /// The unit of its numbers, which their values lack.
    pub unit: Option<String>,
    /// What its format warns of, or why it is left as text.
    pub warnings: Vec<String>,
    /// How many cells have a value of its type.
    pub values: usize,
    /// How many are empty, absent or marked as missing.
    pub missing: usize,
    /// The marks among those, such as `NA`.
    pub missing_marks: Vec<String>,
    /// How many cells do not fit its type, and keep their text.
    pub outlier_count: usize,
    /// The first of those that differ, by line.
    pub outliers: Vec<Outlier>,
    /// How precise its values are.
    pub precision: Precision,
    /// Other readings that fit as well.
    pub doubt: Option<Doubt>,
}

/// What a store of fixed types must know to hold all the values of a field.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Precision {
    /// The most digits before the point of a number.
    pub whole_digits: usize,
    /// The most digits after the point of a number or of the seconds.
    pub fraction_digits: usize,
    /// Whether a number has an exponent.
    pub has_exponent: bool,
    /// Whether a time has an offset from UTC.
    pub has_offset: bool,
    /// Whether a date or a time has none.
    pub lacks_offset: bool,
}

/// Cells with one text that does not fit their field.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlier {
    /// The text.
    pub text: String,
    /// The line on which the first one's record starts.
    pub line: usize,
    /// How many there are.
    pub count: usize,
}

/// Several readings that fit equally well and disagree.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// A line on which they disagree.
    pub line: usize,
    /// The cell or line.
    pub text: String,
    /// The reading that is used, and then the others.
    pub readings: Vec<Reading>,
}

/// One side of a [`Doubt`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// What chooses it in [`Request::choices`](super::Request::choices).
    pub choice: String,
    /// What it makes of the doubt's text.
    pub result: String,
}

/// Lines that are in no record for one reason.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aside {
    /// The name of the field that matched them, in words.
    pub reason: String,
    /// How many lines.
    pub count: usize,
    /// The first few runs of them, each as its first and last line.
    pub lines: Vec<(usize, usize)>,
    /// The start of the first.
    pub text: String,
}

/// Records with one unusual number of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uneven {
    /// How many cells they have.
    pub cells: usize,
    /// How many the others have.
    pub usual: usize,
    /// How many records.
    pub count: usize,
    /// The lines of the first few.
    pub lines: Vec<usize>,
}

impl Description {
    /// Whether there is no doubt, no outlier, no uneven record and no line that the layout failed on.
    pub fn is_certain(&self) -> bool {
        self.doubt.is_none()
            && self.uneven.is_empty()
            && self.set_aside.iter().all(|aside| aside.reason != super::layout::UNMATCHED)
            && self.fields.iter().all(|field| field.doubt.is_none() && field.outlier_count == 0)
    }
}
