//! Keywords and templates.

use sag_syntax::SyntaxKind::{self, *};

use super::{Item, Kind};
use crate::ide::keywords::meaning;

pub(super) struct Word {
    label: &'static str,
    /// The keyword that explains it; a template has none.
    keyword: Option<SyntaxKind>,
    snippet: &'static str,
}

const fn keyword(keyword: SyntaxKind, label: &'static str, snippet: &'static str) -> Word {
    Word { label, keyword: Some(keyword), snippet }
}

const fn template(label: &'static str, snippet: &'static str) -> Word {
    Word { label, keyword: None, snippet }
}

impl Word {
    pub(super) fn item(&self) -> Item {
        let mut item =
            Item::new(if self.keyword.is_some() { Kind::Keyword } else { Kind::Template }, self.label);
        item.doc.prose(self.keyword.and_then(meaning).unwrap_or_default());
        item.snippet = Some(self.snippet.to_owned());
        item
    }
}

pub(super) const DECLARATIONS: &[Word] = &[
    keyword(ImportKw, "import", "import $1."),
    keyword(ExistsKw, "exists", "exists ${1:n} : ${2:nat}."),
    keyword(StartKw, "start", "start $1."),
    keyword(ExamplesKw, "examples", "examples ${1:name} {\n  positive \"$2\".\n}"),
    template("rule", "${1:Name} -> $2."),
    template("rule with choices", "${1:Name} ->\n  ? $2\n  ? $3."),
    template("rule with an index", "${1:Name}{${2:i} : ${3:nat}} -> $4."),
];

pub(super) const STATEMENTS: &[Word] = &[
    keyword(ConstraintKw, "constraint", "constraint($1)."),
    keyword(PreferKw, "prefer", "prefer ${1:1} $2."),
    keyword(EmitKw, "emit", "emit \"$1\" if $2."),
    keyword(ForallKw, "forall", "forall (${1:i} : ${2:nat}) : $0"),
    template("constraint: exactly one", "constraint(|productions($1)| = 1)."),
];

pub(super) const OPERANDS: &[Word] = &[
    keyword(ProductionsKw, "productions", "|productions($1)|"),
    keyword(AllKw, "all", "all (${1:i} : ${2:nat}) : $0"),
    keyword(AnyKw, "any", "any (${1:i} : ${2:nat}) : $0"),
    keyword(CountKw, "count", "count (${1:i} : ${2:nat}) : $0"),
    keyword(NotKw, "not", "not "),
    keyword(TrueKw, "true", "true"),
    keyword(FalseKw, "false", "false"),
];

pub(super) const RANGES: &[Word] =
    &[keyword(NatKw, "nat", "nat"), template("[first, last]", "[${1:0}, ${2:9}]")];

pub(super) const ENTRIES: &[Word] = &[
    keyword(PositiveKw, "positive", "positive "),
    keyword(NegativeKw, "negative", "negative "),
    keyword(ExpectKw, "expect", "expect "),
];

pub(super) const FORMS: &[Word] =
    &[keyword(LinesKw, "lines", "lines \"$1\""), FILES, keyword(RawKw, "raw files", "raw files \"$1\"")];

pub(super) const EACH_FORMS: &[Word] = &[
    keyword(EachKw, "each file", "each file \"$1\""),
    keyword(EachKw, "each raw file", "each raw file \"$1\""),
];

pub(super) const FILES: Word = keyword(FilesKw, "files", "files \"$1\"");
pub(super) const FILE: Word = keyword(FileKw, "file", "file \"$1\"");
pub(super) const RAW_FILE: Word = keyword(RawKw, "raw file", "raw file \"$1\"");
pub(super) const NONE: Word = keyword(NoneKw, "none", "none");
pub(super) const OWN_EXISTS: Word = keyword(ExistsKw, "exists", "exists ${1:n} : ${2:nat}. $0");
pub(super) const GUARD: Word = keyword(IfKw, "if", "if ($1) then $0");
pub(super) const IF: Word = keyword(IfKw, "if", "if ");
pub(super) const THEN: Word = keyword(ThenKw, "then", "then ");
pub(super) const AS: Word = keyword(AsKw, "as", "as ");
pub(super) const FOR: Word = keyword(ForKw, "for", "for ${1:i} = ${2:0} to $3");
pub(super) const TO: Word = keyword(ToKw, "to", "to ");
pub(super) const XOR: Word = keyword(XorKw, "xor", "xor ");
pub(super) const PIECES: &[Word] = &[keyword(StrKw, "str", "str($1)"), keyword(TextKw, "text", "text($1)")];
/// After the opening bar.
pub(super) const PRODUCTIONS: Word = keyword(ProductionsKw, "productions", "productions($1)|");
