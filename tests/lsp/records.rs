//! A data file, or the data of a block, as records.

use std::fmt::Write;
use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, full_capabilities};
use crate::editing::applied;
use crate::editor::{list, span};

const ORDERS: &str = include_str!("../../editors/fixture/orders.csv");
const LOG: &str = include_str!("../../editors/fixture/mill.log");

const STOCK: &str = r#"takes lines.
S -> item: [^ ":", "="]+ Gap count: Count.
Gap -> ? ":" ? "=".
Count -> digits: ["0"-"9"]+ gives number(digits).
examples {
  positive "figs=3", "😀=12".
}
"#;

fn editor(files: &[(&str, &str)]) -> Client {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["applyEdit"] = true.into();
    capabilities["experimental"]["sagRecords"] = true.into();
    Client::start_with(files, json!({ "capabilities": capabilities }))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("·")
}

fn column(records: &Value, position: usize) -> Vec<&str> {
    list(&records["rows"]).iter().map(|row| text(&row["cells"][position]["value"])).collect()
}

/// All that a view would show, with the first rows only.
fn shown(records: &Value, rows: usize) -> String {
    let mut shown = format!("{}\n", text(&records["title"]));
    for remark in list(&records["remarks"]) {
        _ = writeln!(shown, "{} {}", span(&remark["range"]), text(&remark["message"]));
    }
    for it in list(&records["columns"]) {
        let [name, kind] = ["name", "type"].map(|field| text(&it[field]));
        _ = writeln!(shown, "{name}: {kind}, {} missing, {} outliers", it["missing"], it["outliers"]);
        for answer in it["doubt"]["answers"].as_array().into_iter().flatten() {
            let question = text(&it["doubt"]["question"]);
            _ = writeln!(shown, "  {question} {} by {}", answer["result"], answer["choice"]["reading"]);
        }
    }
    for row in list(&records["rows"]).iter().take(rows) {
        let cells: Vec<_> = list(&row["cells"]).iter().map(|it| text(&it["value"])).collect();
        _ = writeln!(shown, "{} | {}", row["line"], cells.join(" | "));
    }
    shown
}

impl Client {
    /// The parameters of a reading, with `extra` ones.
    fn reading(&self, name: &str, mut extra: Value) -> Value {
        extra["uri"] = self.uri(name).into();
        extra
    }

    fn records(&mut self, name: &str, extra: Value) -> Value {
        self.request("sag/records", self.reading(name, extra))
    }

    fn no_records(&mut self, name: &str, extra: Value) -> String {
        text(&self.refusal("sag/records", self.reading(name, extra))["message"]).to_owned()
    }

    fn saving(&self, name: &str, mut extra: Value, target: &str) -> Value {
        extra["target"] = self.uri(target).into();
        json!({ "command": "sag.records.save", "arguments": [self.reading(name, extra)] })
    }

    /// The server's message, and the file.
    fn save(&mut self, name: &str, extra: Value, target: &str) -> (String, Vec<u8>) {
        let saved = self.request("workspace/executeCommand", self.saving(name, extra, target));
        (text(&saved["message"]).to_owned(), fs::read(self.path(target)).unwrap())
    }
}

fn day_first() -> Value {
    json!({ "choices": [{ "subject": "Due", "reading": "DayFirst" }] })
}

#[test]
fn a_messy_table_is_read_settled_and_saved() {
    let mut client = editor(&[("orders.csv", ORDERS)]);
    let records = client.records("orders.csv", json!({}));
    expect![[r#"
        Table: 12 records, 6 fields
        0:0-0:0 lines 1-2 set aside (title): "Mill shop orders;;;;;"
        Order: integer, 0 missing, 0 outliers
        Placed: date, 0 missing, 0 outliers
        Item: text, 0 missing, 0 outliers
        Amount: decimal, 0 missing, 1 outliers
        Shipped: date, 1 missing, 0 outliers
        Due: date, 0 missing, 0 outliers
          What is "02/04/2024" on line 5? "2024-02-04" by "MonthFirst"
          What is "02/04/2024" on line 5? "2024-04-02" by "DayFirst"
        5 | 1001 | 2024-03-14 | Flour; rye | 4.20 | 2024-03-15 | 2024-02-04
        6 | 1002 | 2024-03-15 | Millstone | 1830.00 | 2024-03-18 | 2024-03-04
        7 | 1003 | 2024-03-18 | Crème fraîche | 2.95 | 2024-03-19 | 2024-05-04
        8 | 1004 | 2024-03-19 | Sacks <b>large</b> | 36.50 | · | 2024-08-04
    "#]]
    .assert_eq(&shown(&records, 4));
    assert_eq!(records["columns"][1]["format"], "%d.%m.%Y");
    let cell = json!({ "value": "on request", "text": "on request", "outlier": true });
    let mut found = records["rows"][6]["cells"][3].clone();
    assert_eq!(span(&found.as_object_mut().unwrap().remove("range").unwrap()), "10:27-10:37");
    assert_eq!(found, cell);
    let outliers = client.request("sag/outliers", client.reading("orders.csv", json!({})));
    let outlier = &outliers[0];
    assert_eq!((list(&outliers).len(), &outlier["record"], &outlier["column"]), (1, &json!(6), &json!(3)));
    assert_eq!(span(&outlier["range"]), "10:27-10:37");
    assert_eq!(fs::read_dir(client.path("")).unwrap().count(), 1);

    let (message, _) = client.save("orders.csv", json!({}), "out.jsonl");
    assert_eq!(message, "Saved 12 records as out.jsonl. Still in doubt, and read as shown: `Due`.");

    let settled = client.records("orders.csv", day_first());
    assert_eq!(
        (&settled["columns"][5]["doubt"], &settled["choices"]),
        (&Value::Null, &day_first()["choices"])
    );
    let (message, csv) = client.save("orders.csv", day_first(), "out.csv");
    assert_eq!(message, "Saved 12 records as out.csv.");
    expect![[r#"
        Order,Placed,Item,Amount,Shipped,Due
        1001,2024-03-14,"Flour; rye",4.20,2024-03-15,2024-04-02
        1002,2024-03-15,Millstone,1830.00,2024-03-18,2024-04-03
        1003,2024-03-18,Crème fraîche,2.95,2024-03-19,2024-04-05
        1004,2024-03-19,Sacks <b>large</b>,36.50,,2024-04-08
        1005,2024-03-21,Yeast,0.89,2024-03-22,2024-04-09
        1006,2024-03-22,Sieve,12.00,2024-03-25,2024-04-10
        1007,2024-03-25,Café blend,on request,2024-03-26,2024-04-11
        1008,2024-03-26,Oats,3.10,2024-03-27,2024-04-12
        1009,2024-03-27,Scales,149.00,2024-03-28,2024-05-02
        1010,2024-03-28,Bran,1.75,2024-04-02,2024-05-03
        1011,2024-03-29,Apron,18.40,2024-04-03,2024-05-06
        1012,2024-03-30,Refund,-36.50,2024-04-04,2024-05-07
    "#]]
    .assert_eq(&String::from_utf8(csv).unwrap().replace('\r', ""));
    let (_, lines) = client.save("orders.csv", day_first(), "out.jsonl");
    let last: Value = serde_json::from_str(str::from_utf8(&lines).unwrap().lines().last().unwrap()).unwrap();
    assert_eq!((&last["Amount"], &last["Due"]), (&json!(-36.5), &json!("2024-05-07")));
    assert!(client.save("orders.csv", day_first(), "out.parquet").1.ends_with(b"PAR1"));

    client.save("orders.csv", day_first(), "reader.sag");
    client.write("next.csv", &ORDERS.replace("02/04/2024", "01/06/2024"));
    let next = client.records("next.csv", json!({ "grammar": client.uri("reader.sag") }));
    assert_eq!((column(&next, 5)[0], &next["columns"][5]["doubt"]), ("2024-06-01", &Value::Null));
}

#[test]
fn a_log_gives_its_entries_and_other_grammars_rank_below() {
    let mut client =
        editor(&[("mill.log", LOG), ("orders.csv", ORDERS), ("days.txt", "25/12/2003\n01/02/2004\n")]);
    let records = client.records("mill.log", json!({}));
    expect![[r#"
        Log: 4 records, 3 fields
        time: timestamp, 0 missing, 0 outliers
        level: text, 0 missing, 0 outliers
        message: text, 0 missing, 0 outliers
        1 | 2024-03-05T17:45:02.118 | INFO | [main] the wheel is turning
        2 | 2024-03-05T17:45:09.004 | WARN | [pool-1] hopper 2 is low
        3 | 2024-03-05T17:46:30.771 | ERROR | [pool-1] no route to the silo\n\tat Router.find(Router.java:41)\n\tat Mill.grind(Mill.java:7)
        6 | 2024-03-05T17:47:00.000 | INFO | [main] retrying in 30 s
    "#]].assert_eq(&shown(&records, 4));
    let places: Vec<_> = list(&records["rows"][2]["cells"]).iter().map(|it| span(&it["range"])).collect();
    assert_eq!(places, ["2:0-2:23", "2:24-2:29", "2:30-4:27"]);

    for (name, best, also, not) in [
        ("mill.log", "Log", "Lines", "Value"),
        ("orders.csv", "Table", "Csv", "Log"),
        ("days.txt", "Table", "Date", "Email"),
    ] {
        let readings = client.request("sag/readings", client.reading(name, json!({})));
        let names: Vec<_> = list(&readings).iter().map(|it| text(&it["name"])).collect();
        assert!(names[0] == best && names.contains(&also) && !names.contains(&not), "{name}: {names:?}");
        for reading in list(&readings).iter().filter(|it| it["records"] == true) {
            let records = client.records(name, json!({ "grammar": reading["grammar"] }));
            assert_eq!(records["grammar"], reading["grammar"]);
            assert_ne!(records["total"], 0);
        }
    }
}

#[test]
fn a_reading_opens_as_a_document_whose_doubt_an_edit_settles() {
    let mut client = editor(&[("orders.csv", ORDERS)]);
    let grammar = client.records("orders.csv", json!({}))["grammar"].clone();
    let mut params = json!({ "grammar": grammar, "files": [client.uri("orders.csv")] });
    let file = client.request("sag/scaffold", params.clone());
    assert_eq!((text(&file["uri"]), &file["exists"]), (&*client.uri("orders.sag"), &json!(false)));
    let (name, before) = (&format!("untitled:{}", client.path("orders.sag").display()), text(&file["text"]));
    client.open_with(name, before);
    assert_eq!(client.wait_for_state(name, "done")["fields"], true);
    client.click(name, "records");
    assert_eq!(client.expect("sag/showRecords")["block"], 0);

    let records = client.records(name, json!({}));
    assert_eq!(records["uri"], client.uri("orders.csv"));
    let answers = list(&records["columns"][5]["doubt"]["answers"]);
    let choice = &answers.iter().find(|it| it["result"] == "2024-04-02").unwrap()["choice"];
    let arguments = [client.reading(name, json!({ "choice": choice }))];
    client.request(
        "workspace/executeCommand",
        json!({ "command": "sag.records.choose", "arguments": arguments }),
    );
    let after = applied(before, &client.expect("workspace/applyEdit")["edit"]["documentChanges"][0]["edits"]);
    client.splice(name, 0..before.len(), &after);
    let settled = client.records(name, json!({}));
    assert_eq!((column(&settled, 5)[0], &settled["columns"][5]["doubt"]), ("2024-04-02", &Value::Null));
    client.splice(name, 0..after.len(), before);
    assert_eq!(client.records(name, json!({})), records);

    params["choices"] = json!([choice]);
    assert_eq!(client.request("sag/scaffold", params.clone())["uri"], client.uri("orders-2.sag"));
    client.write("orders.sag", &after);
    client.close(name);
    let again = client.request("sag/scaffold", params);
    assert_eq!(again, json!({ "uri": client.uri("orders.sag"), "text": after, "exists": true }));
}

#[test]
fn the_records_of_a_block_follow_its_grammar_and_the_formats_that_it_names() {
    let mut client = editor(&[("a.sag", STOCK), ("more.txt", "nuts:4\n")]);
    client.open("a.sag");
    let records = client.records("a.sag", json!({}));
    assert_eq!((column(&records, 0), column(&records, 1)), (vec!["figs", "😀"], vec!["3", "12"]));
    assert_eq!(records["uri"], client.uri("a.sag"));
    assert_eq!(span(&records["rows"][1]["cells"][1]["range"]), "5:25-5:27");

    client.edit("a.sag", "number(digits)", "percent(digits)");
    assert_eq!(column(&client.records("a.sag", json!({})), 1), ["0.03", "0.12"]);
    client.edit("a.sag", "Gap count", "Gone count");
    assert!(client.no_records("a.sag", json!({})).starts_with("The grammar has an error"));
    client.edit("a.sag", "Gone count: Count.", "Gap count: [^]+. field count : \"Own.sag\".");
    client.open_with("Own.sag", r#"S -> digits: [^]+ gives number(digits + "0")."#);
    assert_eq!(column(&client.records("a.sag", json!({})), 1), ["30", "120"]);
    client.edit("Own.sag", "\"0\"", "\"5\"");
    assert_eq!(column(&client.records("a.sag", json!({})), 1), ["35", "125"]);

    client.edit("a.sag", "  positive", "  positive lines \"more.txt\".\n  positive");
    let records = client.records("a.sag", json!({}));
    assert_eq!(records["sources"], json!(["more.txt", "the block's 2 texts"]));
    assert_eq!(column(&records, 0), ["nuts"]);
    assert_eq!(column(&client.records("a.sag", json!({ "source": 1 })), 0), ["figs", "😀"]);
}

#[test]
fn pages_and_outliers_reach_the_end_of_a_file_and_follow_it() {
    let mut table = "id,name,amount\r\n".to_owned();
    for id in 0..20_050 {
        let amount = if id % 10_000 == 77 { "ask".to_owned() } else { format!("{}.5", id % 90) };
        _ = write!(table, "{id},\"é😀\r\nx\",{amount}\r\n");
    }
    let mut client = editor(&[("big.csv", &table)]);
    for (first, expected, rows) in
        [(19_990, 19_990, 60), (3, 3, 100), (10_000, 10_000, 100), (99_999, 20_000, 50)]
    {
        let page = client.records("big.csv", json!({ "first": first }));
        assert_eq!((&page["total"], &page["first"]), (&json!(20_050), &json!(expected)));
        assert_eq!((column(&page, 0)[0], column(&page, 0).len()), (&*expected.to_string(), rows));
        assert_eq!(page["rows"][0]["line"], 2 + 2 * expected);
    }
    assert_eq!(column(&client.records("big.csv", json!({ "count": 5000 })), 0).len(), 1000);
    let outliers = client.request("sag/outliers", client.reading("big.csv", json!({ "first": 78 })));
    let places: Vec<_> =
        list(&outliers).iter().map(|it| (it["record"].clone(), span(&it["range"]))).collect();
    assert_eq!(places, [(json!(10_077), "20156:3-20156:6".to_owned())]);

    client.write("big.csv", "id,name\n7,figs\n8,nuts\n");
    assert_eq!(column(&client.records("big.csv", json!({ "first": 100 })), 1), ["figs", "nuts"]);
}

#[test]
fn many_outliers_come_a_thousand_at_a_time() {
    let weights: String = (0..66_000).map(|row| if row % 60 == 59 { "torn\n" } else { "2.5\n" }).collect();
    let mut client = editor(&[("a.csv", &format!("weight\n{weights}"))]);
    for (first, count, last) in [(0, 1000, 59_999), (60, 1000, 60_059), (60_000, 100, 65_999)] {
        let outliers = client.request("sag/outliers", client.reading("a.csv", json!({ "first": first })));
        assert_eq!((list(&outliers).len(), &outliers[count - 1]["record"]), (count, &json!(last)));
    }
}

#[test]
fn a_cell_is_placed_in_the_encoding_of_the_client() {
    for (encoding, place) in [("utf-8", "1:7-1:9"), ("utf-16", "1:4-1:6"), ("utf-32", "1:3-1:5")] {
        let capabilities = json!({ "general": { "positionEncodings": [encoding] } });
        let files = [("a.csv", "\u{feff}name,count\né😀,12\nnuts,4\n")];
        let mut client = Client::start_with(&files, json!({ "capabilities": capabilities }));
        assert_eq!(span(&client.records("a.csv", json!({}))["rows"][0]["cells"][1]["range"]), place);
    }
}

#[test]
fn a_row_of_totals_is_pointed_out_on_its_page() {
    let mut client = editor(&[("a.csv", "item,count\nfigs,5\nnuts,12\noats,4\nall,21\n")]);
    let remarks = client.records("a.csv", json!({}))["remarks"].clone();
    assert!(text(&remarks[0]["message"]).starts_with("line 5 sums up"), "{remarks}");
}

#[test]
fn what_cannot_be_read_or_saved_is_refused_with_a_reason() {
    let mut client = editor(&[("orders.csv", ORDERS), ("a.bin", "\0\0\0\0\u{1}"), ("a.sag", STOCK)]);
    let mut reasons = vec![
        client.no_records("a.bin", json!({})),
        client.no_records("gone.csv", json!({})),
        client.no_records("untitled:1", json!({})),
        client.no_records("a.sag", json!({})),
        client.no_records("orders.csv", json!({ "grammar": client.uri("a.sag") })),
        client.no_records("orders.csv", json!({ "choices": [{ "subject": "Due", "reading": "Never" }] })),
    ];
    for target in ["orders.csv", "out.xlsx", "no/out.csv", "untitled:2"] {
        let refusal =
            client.refusal("workspace/executeCommand", client.saving("orders.csv", json!({}), target));
        reasons.push(text(&refusal["message"]).to_owned());
    }
    expect![[r#"
        Cannot read a.bin: it is a binary file, not text; export it as CSV or unpack it first
        Cannot read gone.csv: there is no such file
        Only a file on this machine can be read. Save it first.
        This is a grammar, not data. Open it to see its records.
        orders.csv does not fit the grammar: every grammar that meets the constraints gets more than 1 of the examples wrong
        Cannot read orders.csv: the field `Due` has no reading `Never`: choose MonthFirst or DayFirst
        Nothing was saved: these records come from orders.csv, which would be lost
        Nothing was saved: cannot tell what to write to out.xlsx: end its name with .jsonl, .csv or .parquet
        Nothing was saved: cannot write no/out.csv: its folder does not exist
        Records can only be saved to a file."#]].assert_eq(&reasons.join("\n").replace(&*client.path("").to_string_lossy(), ""));
    assert_eq!(fs::read_to_string(client.path("orders.csv")).unwrap(), ORDERS);
    assert_eq!(fs::read_dir(client.path("")).unwrap().count(), 3);
}

#[test]
fn a_reading_that_never_ends_gives_way_to_the_next() {
    let pigeons = crate::PIGEONS.replacen("S ->", "S -> word: Word. Word ->", 1);
    let mut client = editor(&[]);
    client.open_with("a.sag", &format!("{pigeons}examples {{ positive \"hard\". }}"));
    let endless = client.ask("sag/records", client.reading("a.sag", json!({})));
    client.edit("a.sag", "positive \"hard\"", "positive \"easy\"");
    assert_eq!(column(&client.records("a.sag", json!({})), 0), ["easy"]);
    assert_eq!(client.reply(&endless)["error"]["code"], -32801);
}

#[test]
fn a_text_that_is_tried_has_its_fields_marked() {
    let mut client = Client::start(&[]);
    client.open_with("a.sag", STOCK);
    client.settle("a.sag");
    assert!(!client.lenses("a.sag").contains(&"records".to_owned()));
    let trial = client.request("sag/tryText", client.reading("a.sag", json!({ "text": "a😀=40" })));
    let fields = json!([{ "name": "item", "start": 0, "end": 3 }, { "name": "count", "start": 4, "end": 6 }]);
    assert_eq!(trial["fields"], fields);

    client.edit("a.sag", "count: Count.", "count: Count maybe(item: \"!\").");
    client.settle("a.sag");
    let trial = client.request("sag/tryText", client.reading("a.sag", json!({ "text": "a=4!" })));
    assert_eq!(
        (&trial["fields"][2], &trial["fields"][1]["name"]),
        (&json!({ "name": "item", "start": 3, "end": 4 }), &json!("count"))
    );
}
