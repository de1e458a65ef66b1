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
        AsKw => "Labels a production: the label is true when it is included. In an import, makes a copy.",
        ForKw | ToKw | InKw => {
            "Repeats a production, a sequence or a text for each value, both ends included."
        }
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
        TypeKw => "Names a range, or lists members, which stand for 0, 1 and so on.",
        LetKw => "Names a condition, an integer or the pieces of an emit. It is no choice.",
        PrivateKw => "Hides this name, and a rule's labels, from the files that import this one.",
        BoundKw => "The first size of `nat` to try. The largest among a file and its imports counts.",
        TakesKw => "Says how a file becomes examples for this grammar: line by line, or whole.",
        PriorityKw => {
            "A higher priority outweighs all lower ones. An outlier costs 1 at priority 1. \
             Below 0 a preference is a habit, and what it decides against remains a rival."
        }
        OverKw | OutliersKw => "Puts this preference above the count of outliers.",
        TolerateKw => {
            "Lets the grammar get so many examples wrong, or this share of them. They are its outliers."
        }
        MaybeKw => "Matches this or the empty text. It is no choice: use `?` before a production for that.",
        CharKw => "The character with this code.",
        NameKw => "Writes the member that a value stands for.",
        JoinedKw | ByKw => "Puts this term between the repetitions.",
        FieldKw => "Reads the texts of a field with another grammar, which is induced from them alone.",
        ChooseKw => "Settles a doubt about a field, or about the `layout`, as `sag read --choose` does.",
        RecordKw => "Gathers the fields that are matched inside it into one record.",
        HeadingKw => "Gathers the fields that are matched inside it as the names of the records' fields.",
        GivesKw => "The value of a match, in place of the values of its terms.",
        NextKw => "The index after that of the last such field in the record.",
        _ => return None,
    })
}

/// `date(year, month, [day])`
pub(super) fn call(constructor: &sag_engine::Signature) -> std::string::String {
    let parameters = constructor.parameters.iter().enumerate().map(|(position, name)| {
        if position < constructor.required { name.to_string() } else { format!("[{name}]") }
    });
    format!("{}({})", constructor.name, parameters.collect::<Vec<_>>().join(", "))
}
