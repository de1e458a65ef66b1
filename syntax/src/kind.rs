//! The kinds of tokens and nodes.

/// Takes the kinds in batches. New ones go into the last, so that each released kind keeps its number.
macro_rules! kinds {
    ($({
        tokens { $($(#[$doc:meta])* $token:ident,)* }
        punctuation { $($mark:ident $mark_text:literal,)* }
        reserved { $($reserved:ident $reserved_text:literal,)* }
        contextual { $($contextual:ident $contextual_text:literal,)* }
        nodes { $($node:ident,)* }
    })*) => {
        /// The kind of a token or node.
        ///
        /// Other spellings share a kind: `named` is [`AsKw`](Self::AsKw), `!=` is
        /// [`NotEqual`](Self::NotEqual), and so on. A word that is not reserved has a keyword's kind only
        /// where it acts as one.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum SyntaxKind {$(
            $($(#[$doc])* $token,)*
            $(#[doc = concat!("`", $mark_text, "`")] $mark,)*
            $(#[doc = concat!("`", $reserved_text, "`")] $reserved,)*
            $(#[doc = concat!("`", $contextual_text, "`")] $contextual,)*
            $(#[doc = concat!("An [`ast::", stringify!($node), "`](crate::ast::", stringify!($node), ").")] $node,)*
        )*}

        impl SyntaxKind {
            const ALL: &[SyntaxKind] =
                &[$($(Self::$token,)* $(Self::$mark,)* $(Self::$reserved,)* $(Self::$contextual,)* $(Self::$node,)*)*];

            /// How the formatter spells this keyword or punctuation.
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(
                        $(Self::$mark => Some($mark_text),)*
                        $(Self::$reserved => Some($reserved_text),)*
                        $(Self::$contextual => Some($contextual_text),)*
                    )*
                    _ => None,
                }
            }

            /// The kind of a reserved word, which cannot be a name.
            pub fn from_reserved(word: &str) -> Option<SyntaxKind> {
                match word {
                    $($($reserved_text => Some(Self::$reserved),)*)*
                    "named" => Some(Self::AsKw),
                    "XOR" => Some(Self::XorKw),
                    _ => None,
                }
            }

            /// Whether this is a keyword, reserved or not.
            pub fn is_keyword(self) -> bool {
                matches!(self, $($(| Self::$reserved)* $(| Self::$contextual)*)*)
            }
        }
    };
}

kinds! {
    {
        tokens {
            /// Spaces, line breaks and a byte-order mark.
            Whitespace,
            /// `//` to the end of the line.
            Comment,
            /// `///` to the end of the line.
            DocComment,
            /// An identifier.
            Name,
            /// Decimal digits.
            Integer,
            /// A quoted string, possibly unclosed. As a term it may have the prefix `i`.
            String,
            /// Characters that start no token.
            Unknown,
            /// The end of the text; never in a tree.
            Eof,
        }
        punctuation {
            Arrow "->", Dot ".", Comma ",", Colon ":", Question "?", Pipe "|", Caret "^", LParen "(",
            RParen ")", LBracket "[", RBracket "]", LBrace "{", RBrace "}", Star "*", Plus "+", Minus "-",
            Bang "!", AndAnd "&&", OrOr "||", Implies "=>", Iff "<=>", Equal "=", NotEqual "<>", Less "<",
            LessEqual "<=", Greater ">", GreaterEqual ">=",
        }
        reserved {
            ImportKw "import", ExistsKw "exists", ForallKw "forall", StartKw "start", ConstraintKw "constraint",
            PreferKw "prefer", EmitKw "emit", ExamplesKw "examples", IfKw "if", ThenKw "then", AsKw "as",
            ForKw "for", ToKw "to", NatKw "nat", TrueKw "true", FalseKw "false", NotKw "not", XorKw "xor",
        }
        contextual {
            ProductionsKw "productions", AllKw "all", AnyKw "any", CountKw "count", StrKw "str", TextKw "text",
            PositiveKw "positive", NegativeKw "negative", LinesKw "lines", RawKw "raw", FilesKw "files",
            EachKw "each", FileKw "file", ExpectKw "expect", NoneKw "none",
        }
        nodes {
            File, Import, ImportSource, Exists, Binder, NatRange, Interval, Rule, Head, Parameter, Production,
            Guard, Label, Comprehension, Reference, Index, Text, Class, Span, Group, Sequence, Repeat, Start,
            Statement, Forall, Constraint, Prefer, Emit, Str, Spelling, Phrase, Examples, Entry, Literal, Paren,
            Prefix, Chain, Quantifier, Productions, Error,
        }
    }
    {
        tokens {
            /// Digits with a point among them, in a share such as `0.5%`.
            Decimal,
        }
        punctuation { Percent "%", ColonColon "::", }
        reserved {}
        contextual {
            TypeKw "type", LetKw "let", PrivateKw "private", BoundKw "bound", TakesKw "takes",
            PriorityKw "priority", TolerateKw "tolerate", MaybeKw "maybe", CharKw "char", NameKw "name",
            InKw "in", JoinedKw "joined", ByKw "by", FieldKw "field", RecordKw "record", HeadingKw "heading",
            GivesKw "gives", NextKw "next", OverKw "over", OutliersKw "outliers", ChooseKw "choose",
        }
        nodes {
            Type, Member, TypeName, Let, Bound, Takes, Alias, Qualifier, Priority, Maybe, Counted, Each, Char,
            MemberName, Field, Record, Gives, Call, Argument, FieldFormat, Named, Choose,
        }
    }
}

impl SyntaxKind {
    /// Whether this is whitespace or a comment.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Comment | Self::DocComment)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

/// The language of `.sag` trees, as rowan knows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sag {}

impl rowan::Language for Sag {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    #[inline]
    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

/// A node of the tree.
pub type SyntaxNode = rowan::SyntaxNode<Sag>;
/// A leaf of the tree.
pub type SyntaxToken = rowan::SyntaxToken<Sag>;
/// A node or a leaf.
pub type SyntaxElement = rowan::SyntaxElement<Sag>;
