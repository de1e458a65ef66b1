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
    EXISTS,
    TYPE,
    LET,
    keyword(PrivateKw, "private", "private "),
    keyword(BoundKw, "bound", "bound ${1:64}."),
    keyword(TakesKw, "takes", "takes ${1|lines,files,raw files|}."),
    keyword(FieldKw, "field", "field $1 : ${2:Value}."),
    keyword(ChooseKw, "choose", "choose \"${1:field}\" = \"${2:reading}\"."),
    keyword(StartKw, "start", "start $1."),
    keyword(ExamplesKw, "examples", "examples ${1:name} {\n  positive \"$2\".\n}"),
    template("rule", "${1:Name} -> $2."),
    template("rule with choices", "${1:Name} ->\n  ? $2\n  ? $3."),
    template("rule with an index", "${1:Name}{${2:i} : ${3:nat}} -> $4."),
];

/// After `private`.
pub(super) const HIDEABLE: &[Word] = &[EXISTS, TYPE, LET];
const EXISTS: Word = keyword(ExistsKw, "exists", "exists ${1:n} : ${2:nat}.");
const TYPE: Word = keyword(TypeKw, "type", "type ${1:Kind} = ${2:First} | ${3:Second}.");
const LET: Word = keyword(LetKw, "let", "let ${1:Name} = $2.");

/// After `takes`.
pub(super) const TAKEN: &[Word] = &[
    keyword(LinesKw, "lines", "lines."),
    keyword(FilesKw, "files", "files."),
    keyword(RawKw, "raw files", "raw files."),
];

pub(super) const TERMS: &[Word] = &[
    keyword(MaybeKw, "maybe", "maybe($1)"),
    CHAR,
    keyword(RecordKw, "record", "record ($1)"),
    keyword(HeadingKw, "heading", "heading ($1)"),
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
    keyword(TolerateKw, "tolerate", "tolerate ${1:1%}."),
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
pub(super) const IN: Word = keyword(InKw, "in", "in ");
pub(super) const JOINED: Word = keyword(JoinedKw, "joined by", "joined by ");
pub(super) const BY: Word = keyword(ByKw, "by", "by ");
pub(super) const GIVES: Word = keyword(GivesKw, "gives", "gives ");
pub(super) const COPY: Word = keyword(AsKw, "as", "as ${1:Copy}");
pub(super) const PRIORITY: Word = keyword(PriorityKw, "priority", "priority ${1:1}");
pub(super) const OVER_OUTLIERS: Word = keyword(OverKw, "over outliers", "over outliers");
const STR: Word = keyword(StrKw, "str", "str($1)");
const CHAR: Word = keyword(CharKw, "char", "char($1)");
pub(super) const PIECES: &[Word] =
    &[STR, keyword(TextKw, "text", "text($1)"), keyword(NameKw, "name", "name($1)"), CHAR];
pub(super) const VALUE_PIECES: &[Word] = &[STR, CHAR];
/// After the opening bar.
pub(super) const PRODUCTIONS: Word = keyword(ProductionsKw, "productions", "productions($1)|");
