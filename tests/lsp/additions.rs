//! Types, `let`, repetition, copies and fields, wherever a name or a term works.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::client::Client;
use crate::editing::{applied, perform};
use crate::editor::{list, span};

const PAIR: &str = r#"exists joint : ["-", "/"].
/// Two digits.
Pair -> ? Digit char(joint) Digit as Split ? Digit^2 as Whole.
private Digit -> ["0"-"9"].
constraint(|productions(Pair)| = 1).
emit "split at " + char(joint) if Split.
start Pair.
"#;

const MAIN: &str = r#"import Pair as Placed, Pair as Shipped.

/// What a cell holds.
type Kind =
  | Code
  | Words.
exists gap : [",", ";"].

S -> record (from: Placed " " maybe(Shipped) (cell{i}: Cell{i} for i = 0 to 1 joined by char(gap))).
Cell{i : [0, 1]} -> exists width : [1, 3]. [? Text{k}^width as Is{i}{k} for k in Kind].
private Text{Code} -> "0" gives number("0").
private Text{Words} -> "x".

/// They differ.
let Clash = Placed::Split && Shipped::Whole.
forall (i : [0, 1]) forall (k : Kind) : emit name(k) + " of " + str(Cell{i}::width) if Is{i}{k}.
emit "mixed" if Clash.
prefer 1 Cell{0}::width + Cell{1}::width priority 2.

examples { positive "1/2 3400;xxx". }
"#;

fn editor() -> Client {
    let mut client = Client::start(&[("Pair.sag", PAIR), ("a.sag", MAIN)]);
    client.open("Pair.sag");
    client.open("a.sag");
    client.settle("a.sag");
    assert_eq!(client.problems("a.sag"), [""; 0]);
    client
}

/// One text for each kind of name, which starts with a use of it.
const USES: [&str; 9] =
    ["Kind]", "Words} ->", "gap))", "i} for", "Clash.", "Shipped)", "Split &&", "width priority", "from:"];

fn place(uri: &Value, range: &Value) -> String {
    format!("{} {}", uri.as_str().unwrap().rsplit('/').next().unwrap(), span(range))
}

fn check_each(describe: impl Fn(&mut Client, Value) -> String, expect: Expect) {
    let mut client = editor();
    let shown = USES.map(|text| {
        let cursor = client.at("a.sag", text);
        format!("== {text}\n{}\n", describe(&mut client, cursor))
    });
    expect.assert_eq(&shown.concat());
}

#[test]
fn definitions_and_references() {
    let describe = |client: &mut Client, mut cursor: Value| {
        let targets = client.request("textDocument/definition", cursor.clone());
        let targets = list(&targets).iter().map(|it| place(&it["targetUri"], &it["targetSelectionRange"]));
        cursor["context"] = json!({ "includeDeclaration": false });
        let uses = client.request("textDocument/references", cursor);
        let uses: Vec<_> = list(&uses).iter().map(|it| place(&it["uri"], &it["range"])).collect();
        format!("{} <- {}", targets.collect::<Vec<_>>().join(", "), uses.join(", "))
    };
    check_each(
        describe,
        expect![[r#"
        == Kind]
        a.sag 3:5-3:9 <- a.sag 9:81-9:85, a.sag 15:32-15:36
        == Words} ->
        a.sag 5:4-5:9 <- a.sag 11:13-11:18
        == gap))
        a.sag 6:7-6:10 <- a.sag 8:93-8:96
        == i} for
        a.sag 8:67-8:68 <- a.sag 8:51-8:52, a.sag 8:60-8:61
        == Clash.
        a.sag 14:4-14:9 <- a.sag 16:16-16:21
        == Shipped)
        a.sag 0:31-0:38 <- a.sag 8:36-8:43, a.sag 14:29-14:36
        == Split &&
        Pair.sag 2:37-2:42 <- Pair.sag 5:34-5:39, a.sag 14:20-14:25
        == width priority
        a.sag 9:27-9:32 <- a.sag 9:54-9:59, a.sag 15:77-15:82, a.sag 17:18-17:23, a.sag 17:35-17:40
        == from:
        a.sag 8:13-8:17 <- 
    "#]],
    );
}

#[test]
fn hovers() {
    let describe = |client: &mut Client, cursor| {
        client.request("textDocument/hover", cursor)["contents"]["value"].as_str().unwrap().to_owned()
    };
    check_each(
        describe,
        expect![[r#"
        == Kind]
        ```sag
        type Kind =
          | Code
          | Words.
        ```

        What a cell holds.
        == Words} ->
        ```sag
        type Kind =
          | Code
          | Words.
        ```

        A member of `Kind`. It stands for 1.
        == gap))
        ```sag
        exists gap : [",", ";"].
        ```

        Induction chooses one value of `[",", ";"]`.

        The answer for `examples` has `gap = ";"`.
        == i} for
        ```sag
        for i = 0 to 1
        ```

        What comes before `for` is repeated for each value from `0` to `1`.
        == Clash.
        ```sag
        let Clash = Placed::Split && Shipped::Whole.
        ```

        They differ.

        A name for what follows the `=`. It is no choice.
        == Shipped)
        ```sag
        import Pair as Shipped.
        ```

        A copy of that grammar, with choices of its own.

        Samples: `"71"`, `"66"`, `"16"`, `"31"`
        == Split &&
        ```sag
        Pair -> ? Digit char(joint) Digit as Split
        ```

        From `Pair.sag`.

        The answer for `examples` **keeps** this production.

        Without it, the positive example `"1/2 3400;xxx"` is rejected.
        == width priority
        ```sag
        exists width : [1, 3].
        ```

        Induction chooses a value for each instance of the rule from `1` to `3`.

        The answer for `examples` has `width = 2 at 0; 3 at 1`.
        == from:
        ```sag
        from: Placed
        ```

        A field: what the term matches goes into the record under this name.
    "#]],
    );
}

#[test]
fn a_rename_changes_every_use_and_not_the_answer() {
    for text in USES {
        let mut client = editor();
        let before = client.settle("a.sag")["blocks"][0]["jobs"][0]["emits"].to_string();
        let old: String = text.chars().take_while(char::is_ascii_alphabetic).collect();
        let new = format!("{old}New");
        let mut params = client.at("a.sag", text);
        params["newName"] = new.clone().into();
        for change in list(&client.request("textDocument/rename", params)["documentChanges"]) {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            let was = client.texts[uri].clone();
            client.splice(uri, 0..was.len(), &applied(&was, &change["edits"]));
        }
        let renamed = client.texts[&client.uri("a.sag")].clone();
        assert!(renamed.contains(&text.replacen(&old, &new, 1)), "{renamed}");
        let after = client.settle("a.sag")["blocks"][0]["jobs"][0]["emits"].to_string();
        assert_eq!(after.replace(&new, &old), before, "{renamed}");
        assert_eq!(client.problems("a.sag"), [""; 0], "{renamed}");
    }
}

#[test]
fn a_rename_in_an_imported_file_reaches_its_copies_and_a_bad_name_is_refused() {
    let mut client = editor();
    let mut params = client.at("Pair.sag", "Whole");
    params["newName"] = "Joined".into();
    let changes = client.request("textDocument/rename", params)["documentChanges"].clone();
    assert_eq!(applied(MAIN, &changes[1]["edits"]), MAIN.replace("Whole", "Joined"));

    let refusals = [
        ("Code\n", "Words"),
        ("Code\n", "code"),
        ("Placed,", "Shipped"),
        ("from:", "From"),
        ("Clash.", "Is"),
    ];
    let refusals = refusals.map(|(text, name)| {
        let mut params = client.at("a.sag", text);
        params["newName"] = name.into();
        format!("{}\n", client.refusal("textDocument/rename", params)["message"].as_str().unwrap())
    });
    expect![[r#"
        There is already a member `Words` at a.sag:6.
        The name of a member starts with an upper-case letter.
        There is already a copy `Shipped` at a.sag:1.
        The name of a field starts with a lower-case letter.
        The `let` `Clash` at a.sag:15 would come to mean the label declared at a.sag:10.
    "#]]
    .assert_eq(&refusals.concat());
}

/// Each semantic token whose type and modifiers are wanted, as `text type`.
fn tokens(client: &mut Client, name: &str, wanted: impl Fn(u64, u64) -> bool) -> Vec<(String, u64)> {
    let text = client.texts[&client.uri(name)].clone();
    let data = client.request("textDocument/semanticTokens/full", client.document(name))["data"].clone();
    let numbers: Vec<u64> = list(&data).iter().map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in numbers.chunks(5) {
        line += token[0] as usize;
        column = token[1] as usize + if token[0] == 0 { column } else { 0 };
        if wanted(token[3], token[4]) {
            found.push((text.lines().nth(line).unwrap()[column..][..token[2] as usize].to_owned(), token[3]));
        }
    }
    found
}

#[test]
fn hints_name_members_and_copies_and_only_what_no_copy_keeps_fades() {
    let mut client = editor();
    expect![[r#"
        [
            "6:23 = \";\"",
            "9:41 = 2 at 0; 3 at 1",
            "9:86 ✓ {0} k = Code; {1} k = Words",
            "0:25 = \"/\" in Placed = \"-\" in Shipped",
            "2:42 ✓ in Placed",
            "2:61 ✓ in Shipped",
        ]
    "#]]
    .assert_debug_eq(&[client.hints("a.sag"), client.hints("Pair.sag")].concat());
    let faded = |client: &mut Client| {
        tokens(client, "Pair.sag", |_, modifiers| modifiers & 8 != 0)
            .into_iter()
            .map(|it| it.0)
            .collect::<String>()
    };
    assert_eq!(faded(&mut client), "");
    client.edit("a.sag", "1/2 ", "12 ");
    client.settle("a.sag");
    assert_eq!(faded(&mut client), "?Digitchar(joint)DigitasSplit");
}

#[test]
fn each_kind_of_name_has_its_colour() {
    let mut client = Client::spawn(&[("Pair.sag", PAIR), ("a.sag", MAIN)]);
    let legend = client.initialize(json!({}))["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    client.open("a.sag");
    let mut shown = String::new();
    for (kind, name) in (0..)
        .zip(list(&legend))
        .filter(|(_, it)| !["string", "number", "comment"].contains(&it.as_str().unwrap()))
    {
        let words: std::collections::BTreeSet<_> =
            tokens(&mut client, "a.sag", |it, _| it == kind).into_iter().map(|it| it.0).collect();
        shown += &format!("{}: {}\n", name.as_str().unwrap(), Vec::from_iter(words).join(" "));
    }
    expect![[r#"
        type: Cell S Text
        enumMember: Code Is Split Whole Words
        variable: gap width
        parameter: i k
        namespace: Pair Placed Shipped
        keyword: as by char emit examples exists for forall gives if import in joined let maybe name positive prefer priority private record str to type
        operator: && + -> = ? ^ |
        enum: Kind
        macro: Clash
        property: cell from
        function: number
    "#]].assert_eq(&shown);
}

#[test]
fn the_outline_folds_and_calls() {
    let mut client = editor();
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let mut shown = String::new();
    for symbol in list(&client.request("textDocument/documentSymbol", client.document("a.sag"))) {
        let children: Vec<_> = symbol["children"].as_array().into_iter().flatten().map(name).collect();
        shown += &format!("{} {} {children:?}\n", symbol["kind"], name(symbol));
    }
    for text in ["S ->", "Shipped)", "Text{k}"] {
        let item = client.request("textDocument/prepareCallHierarchy", client.at("a.sag", text))[0].clone();
        let [callers, callees] = [("incoming", "from"), ("outgoing", "to")].map(|(direction, end)| {
            let calls = client.request(&format!("callHierarchy/{direction}Calls"), json!({ "item": item }));
            list(&calls).iter().map(|call| name(&call[end])).collect::<Vec<_>>()
        });
        shown += &format!("{callers:?} -> {} -> {callees:?}\n", name(&item));
    }
    expect![[r#"
        2 Placed []
        2 Shipped []
        10 Kind ["Code", "Words"]
        13 gap []
        12 S ["from", "cell{i}"]
        12 Cell{i : [0, 1]} ["width", "Is{i}{k}"]
        12 Text{Code} []
        12 Text{Words} []
        7 Clash []
        17 emit name(k) + " of " + str(Cell{i}::width) if Is{i}{k} []
        17 emit "mixed" if Clash []
        17 prefer 1 Cell{0}::width + Cell{1}::width priority 2 []
        18 examples []
        [] -> S -> ["Placed", "Shipped", "Cell{i : [0, 1]}"]
        ["S"] -> Shipped -> ["Pair"]
        ["Cell{i : [0, 1]}"] -> Text{Code} -> []
    "#]]
    .assert_eq(&shown);
    let folds = client.request("textDocument/foldingRange", client.document("a.sag"));
    assert_eq!(folds, json!([{ "startLine": 3, "endLine": 5 }]));
}

#[test]
fn each_mistake_of_a_newcomer_has_a_fix_that_leaves_no_error() {
    let mistakes = [
        r#""-"? D+"#,
        r#"D "-"?"#,
        "D{4}",
        "D{2,4}",
        "D [a-z]",
        r#"D ["a-z"]"#,
        r#"D "a".."z""#,
        r#"D "\d+""#,
        "D .*",
        r#"D "select"i"#,
        r#"D ("a" | )"#,
        r#"D (? "a" ? "b")"#,
        r#"D / "b""#,
        "D /[a-z]+/",
        "exists n : [0..3]. D^n",
    ];
    let mut shown = String::new();
    for mistake in mistakes {
        let mut client = Client::start(&[]);
        client.open_with("a.sag", &format!("S -> {mistake}.\nD -> [\"0\"-\"9\"].\n"));
        client.settle("a.sag");
        let mut params = client.document("a.sag");
        params["range"] = client.diagnostics("a.sag")[0]["range"].clone();
        params["context"] = json!({ "diagnostics": [], "only": ["quickfix"] });
        let fix = client.request("textDocument/codeAction", params)[0].clone();
        assert_eq!(fix["isPreferred"], true, "{mistake}: {:?}", client.diagnostics("a.sag"));
        let was = client.texts[&client.uri("a.sag")].clone();
        let fixed = applied(&was, &fix["edit"]["documentChanges"][0]["edits"]);
        client.splice("a.sag", 0..was.len(), &fixed);
        client.settle("a.sag");
        assert_eq!(client.problems("a.sag"), [""; 0], "{fixed}");
        shown += &format!("{mistake:20} {}\n", fixed.lines().next().unwrap());
    }
    expect![[r#"
        "-"? D+              S -> maybe("-") D+.
        D "-"?               S -> D maybe("-").
        D{4}                 S -> D^4.
        D{2,4}               S -> D^[2, 4].
        D [a-z]              S -> D ["a"-"z"].
        D ["a-z"]            S -> D ["a"-"z"].
        D "a".."z"           S -> D ["a"-"z"].
        D "\d+"              S -> D ["0"-"9"]+.
        D .*                 S -> D [^]*.
        D "select"i          S -> D i"select".
        D ("a" | )           S -> D maybe("a").
        D (? "a" ? "b")      S -> D SChoice.
        D / "b"              S -> D | "b".
        D /[a-z]+/           S -> D ["a"-"z"]+.
        exists n : [0..3]. D^n S -> exists n : [0, 3]. D^n.
    "#]]
    .assert_eq(&shown);
}

#[test]
fn a_missing_type_can_be_created() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", "exists n : Slot.\n");
    assert_eq!(
        perform(&mut client, "Slot", "Create the type `Slot`"),
        "type Slot = [0, 9].\n\nexists n : Slot.\n"
    );
}

#[test]
fn the_preview_is_simplified_and_its_names_lead_to_the_source() {
    let mut client = editor();
    client.edit("a.sag", "S ->", "\nS ->");
    client.settle("a.sag");
    let preview = client.request("sag/preview", json!({ "uri": client.uri("a.sag") }));
    let text = preview["text"].as_str().unwrap();
    let mut shown = crate::editor::without_times(text);
    for name in list(&preview["names"]) {
        let [start, end] =
            ["start", "end"].map(|end| name["range"][end]["character"].as_u64().unwrap() as usize);
        let line = text.lines().nth(name["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap();
        if start == 0 {
            shown += &format!(
                "{} from {}\n",
                &line[..end],
                place(&name["source"]["uri"], &name["source"]["range"])
            );
        }
    }
    expect![[r#"
        // examples: ✓ grammar found · …
        //
        // Emits:
        //   Placed: split at /
        //   Code of 2
        //   Words of 3
        //   mixed
        //
        // Values:
        //   Placed::joint = "/"
        //   Shipped::joint = "-"
        //   gap = ";"
        //
        // Samples:
        //   "1/2 3500;xxx"
        //   "1/7 3400;xxx"
        //   "7/2 3400;xxx"
        //   "1/2 3100;xxx"

        S -> Placed " " maybe(Shipped) "00;xxx".
        Placed -> ["0"-"9"] "/" ["0"-"9"].
        Shipped -> ["0"-"9"]^2.

        start S.
        S from a.sag 9:0-9:1
        Placed from a.sag 0:15-0:21
        Shipped from a.sag 0:31-0:38
    "#]]
    .assert_eq(&shown);
}
