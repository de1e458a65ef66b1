//! What the keywords mean, for hover and completion.

use sag_syntax::SyntaxKind::{self, *};

pub(super) fn meaning(keyword: SyntaxKind) -> Option<&'static str> {
    Some(match keyword {
        ImportKw => "Brings in another file's names, with its constraints, preferences and emits.",
        ExistsKw => "Declares an integer for induction to choose. In a rule, each instance has its own.",
        ForallKw => "Repeats a constraint, preference or emit for each value of a variable.",
        StartKw => "Names the rule that has to derive the examples. Without it, that is `S`.",
        ConstraintKw => "States a condition that every solution must meet.",
        PreferKw => "Adds weight times value to the rank, where true counts 1. The highest rank wins.",
        EmitKw => "Reports a text when its condition holds in the induced grammar.",
        ExamplesKw => "Lists the texts to induce a grammar from. Each block is a job of its own.",
        IfKw | ThenKw => "Makes a production or an emit depend on a condition.",
        AsKw => "Labels a production. The label is true when the production is included.",
        ForKw | ToKw => "Makes one production for each value, the first and the last included.",
        NatKw => "The integers from 0 up to the bound, which is raised until a grammar fits.",
        XorKw => "True when exactly one side is.",
        ProductionsKw => "Counts the included productions of one instance of a rule.",
        AllKw => "True when the condition holds for every value.",
        AnyKw => "True when the condition holds for at least one value.",
        CountKw => "The number of values for which the condition holds.",
        StrKw => "Writes the value of an expression into the text.",
        TextKw => "Writes the shortest text that a rule derives in the induced grammar.",
        PositiveKw => "Texts that the grammar must accept.",
        NegativeKw => "Texts that the grammar must reject.",
        LinesKw => "Takes every line of the files, other than empty ones, as an example.",
        FilesKw => "Takes each file as one example, with LF for its line breaks and none at its end.",
        RawKw => "Leaves the line breaks of each file untouched.",
        EachKw | FileKw => "Runs the block once for every matching file.",
        ExpectKw => "Checks that the answer has this emit.",
        NoneKw => "Checks that no grammar fits the examples.",
        _ => return None,
    })
}
