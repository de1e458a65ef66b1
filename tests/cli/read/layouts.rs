//! The bundled layouts: which lines of a file become which records.

use serde_json::{Value, json};

use crate::shell::Shell;

/// `table` holds the names and then the rows. The remarks must have each of `says`, and a doubt only if it is
/// among them.
#[track_caller]
fn check(text: &str, table: Value, says: &[&str]) {
    let ran = Shell::with(&[("data", text)]).run("sag read data --as-text --to jsonl");
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let table: Vec<Vec<Value>> = serde_json::from_value(table).unwrap();
    let names = || table[0].iter().map(|name| name.as_str().unwrap().to_owned());
    let record = |row: &Vec<Value>| Value::Object(names().zip(row.iter().cloned()).collect());
    assert_eq!(ran.json(), table[1..].iter().map(record).collect::<Vec<_>>(), "{}", ran.stderr);
    assert!(says.iter().all(|word| ran.stderr.contains(word)), "{}", ran.stderr);
    assert_eq!(ran.stderr.contains("ambiguous"), says.contains(&"ambiguous"), "{}", ran.stderr);
}

#[test]
fn a_header_is_told_from_data_by_cells_that_have_a_type() {
    check("part,qty\nbolt,4\n", json!([["part", "qty"], ["bolt", "4"]]), &[]);
    check("bolt,4\nnut,9\n", json!([["column1", "column2"], ["bolt", "4"], ["nut", "9"]]), &[]);
    check("Ada,1990\nBob,1985\n", json!([["column1", "column2"], ["Ada", "1990"], ["Bob", "1985"]]), &[]);
    check("name,city\nAda,Oslo\n", json!([["name", "city"], ["Ada", "Oslo"]]), &[]);
    check("x,y\nNA,NA\n1,2\n", json!([["x", "y"], ["NA", "NA"], ["1", "2"]]), &[]);
    check("part,qty\nbolt,few\nnut,3\n", json!([["part", "qty"], ["bolt", "few"], ["nut", "3"]]), &[]);
}

#[test]
fn where_a_person_would_hesitate_there_is_a_doubt() {
    check("crop,2019\nwheat,14\n", json!([["crop", "2019"], ["wheat", "14"]]), &["ambiguous"]);
    check("Ada,Oslo\nBob,Rome\n", json!([["Ada", "Oslo"], ["Bob", "Rome"]]), &["ambiguous"]);
    check("time,speed\ns,m/s\n1,2\n", json!([["time", "speed"], ["1", "2"]]), &["ambiguous", "units"]);
    check("x,y\nfirst,1,2\n", json!([["column1", "x", "y"], ["first", "1", "2"]]), &["ambiguous"]);
    check("price\n1,5\n2,5\n", json!([["price"], ["1,5"], ["2,5"]]), &["ambiguous"]);
}

#[test]
fn titles_units_and_notes_are_set_aside_by_name() {
    check("Stock,,\n,,\na,b,c\n1,2,3\n", json!([["a", "b", "c"], ["1", "2", "3"]]), &["title"]);
    check(
        "Account;Savings\nPeriod;May\n\nDay;Text;Sum\n2.5.2024;Rent;640\n",
        json!([["Day", "Text", "Sum"], ["2.5.2024", "Rent", "640"]]),
        &["title"],
    );
    check("# by hand, 2020\nid,part\n1,bolt\n", json!([["id", "part"], ["1", "bolt"]]), &["comment"]);
    check("part,weight\n,(kg)\nbolt,2\n", json!([["part", "weight"], ["bolt", "2"]]), &["units"]);
    check("part,price\n,$\nbolt,2\n", json!([["part", "price"], ["bolt", "2"]]), &["units"]);
    check("a,b\n1,2\n\nSource: a count, 2020\n", json!([["a", "b"], ["1", "2"]]), &["note"]);
    check("a,b\n1,2\n,\n3,4\n,\n", json!([["a", "b"], ["1", "2"], ["3", "4"]]), &["empty"]);
}

#[test]
fn a_table_without_figures_may_still_show_its_header() {
    check("Land,Hauptstadt\nPeru,Lima\n", json!([["Land", "Hauptstadt"], ["Peru", "Lima"]]), &[]);
    check("who,in\nada,true\n", json!([["who", "in"], ["ada", "true"]]), &[]);
    check("ada,true\nbob,false\n", json!([["column1", "column2"], ["ada", "true"], ["bob", "false"]]), &[]);
    check("Ada,NA\nBob,4\n", json!([["Ada", "NA"], ["Bob", "4"]]), &["ambiguous"]);
}

#[test]
fn what_is_drawn_or_written_around_a_table_is_no_record() {
    check(
        "Account,Savings,\nPeriod,May,\nDay,Text,Sum\n2024-05-02,Rent,640\n",
        json!([["Day", "Text", "Sum"], ["2024-05-02", "Rent", "640"]]),
        &["title"],
    );
    check("a | b\n--- | --:\n1 | 2\n", json!([["a", "b"], ["1", "2"]]), &["empty"]);
    check("a | b\n---+---\n1 | 2\n", json!([["a", "b"], ["1", "2"]]), &["empty"]);
    check("a,b\n1,2\n\u{1A}", json!([["a", "b"], ["1", "2"]]), &[]);
}

#[test]
fn a_stray_quote_leaves_quoted_cells_after_a_space_alone() {
    check("a, b\n1, \"b, c\"\n2,3\" pipe\n", json!([["a", "b"], ["1", "b, c"], ["2", "3\" pipe"]]), &[]);
}

#[test]
fn delimiters_are_found() {
    check("x y\n0 1.5\n1 2.25\n", json!([["x", "y"], ["0", "1.5"], ["1", "2.25"]]), &[]);
    check("名前，数\nあ，1\n", json!([["名前", "数"], ["あ", "1"]]), &[]);
    check("bin}place\n210}Dock\n", json!([["bin", "place"], ["210", "Dock"]]), &[]);
    check("id\u{1}part\n1\u{1}a,b\n", json!([["id", "part"], ["1", "a,b"]]), &[]);
    check("id||part\n1||bolt\n", json!([["id", "part"], ["1", "bolt"]]), &[]);
    check("id | part\n1 | bolt\n", json!([["id", "part"], ["1", "bolt"]]), &[]);
    check("x   y   z\n1   22  3\n", json!([["x", "y", "z"], ["1", "22", "3"]]), &[]);
    check("sep=;\na;b\n1,5;2\n", json!([["a", "b"], ["1,5", "2"]]), &[]);
}

#[test]
fn one_column_is_not_divided() {
    check("user_id\nab_12\ncd_13\n17\n", json!([["user_id"], ["ab_12"], ["cd_13"], ["17"]]), &[]);
    check(
        "2024-01-05 08:12:40\n2024-01-06 09:13:41\n",
        json!([["column1"], ["2024-01-05 08:12:40"], ["2024-01-06 09:13:41"]]),
        &[],
    );
    check("id\nx\na;b\n", json!([["id"], ["x"], ["a;b"]]), &[]);
}

#[test]
fn quotes_are_undone() {
    check(
        "id,part\r\n1,\"3\"\" pipe,\r\nbent\"\r\n",
        json!([["id", "part"], ["1", "3\" pipe,\r\nbent"]]),
        &[],
    );
    check("id,path\n1,\"C:\\temp \\\"new\\\"\"\n", json!([["id", "path"], ["1", "C:\\temp \"new\""]]), &[]);
    check("id, part\n1, \"bolt, zinc\"\n", json!([["id", "part"], ["1", "bolt, zinc"]]), &[]);
    check(
        "id,part\n1,nut\n2,\"10\" boots\"\n",
        json!([["id", "part"], ["1", "nut"], ["2", "10\" boots"]]),
        &["quotes"],
    );
}

#[test]
fn a_broken_row_does_not_spoil_the_others() {
    check(
        "id,part\n1,\"bolt\n2,nut\n3,\"pipe, bent\"\n",
        json!([["id", "part"], ["1", "\"bolt"], ["2", "nut"], ["3", "pipe, bent"]]),
        &["quotes"],
    );
    check("id,part\n1,\"bolt\n2,nut\n", json!([["id", "part"], ["1", "\"bolt"], ["2", "nut"]]), &["quotes"]);
    check(
        "a,b,c\n1,2,3\n4\n5,6,7\n",
        json!([["a", "b", "c"], ["1", "2", "3"], ["4", null, null], ["5", "6", "7"]]),
        &["3"],
    );
}

#[test]
fn logs_give_a_time_a_level_and_all_the_rest() {
    check(
        "2024-03-05 17:45:02,118 [main] ERROR no route\n\tat find\n2024-03-05 17:45:03,000 [main] INFO up\n",
        json!([
            ["time", "level", "message"],
            ["2024-03-05 17:45:02,118", "ERROR", "[main] no route\n\tat find"],
            ["2024-03-05 17:45:03,000", "INFO", "[main] up"]
        ]),
        &[],
    );
    check(
        "[warn] [05.03.2024 17:45:02] disk is full\n",
        json!([["time", "level", "message"], ["05.03.2024 17:45:02", "warn", "disk is full"]]),
        &[],
    );
    check(
        "Mar  5 17:45:02 mill cron[41]: started\n",
        json!([["time", "level", "message"], ["Mar  5 17:45:02", null, "mill cron[41]: started"]]),
        &[],
    );
    check(
        "192.0.2.7 - ada [05/Mar/2024:17:45:02 -0700] \"GET /\" 200\n",
        json!([
            ["time", "level", "message"],
            ["05/Mar/2024:17:45:02 -0700", null, "192.0.2.7 - ada \"GET /\" 200"]
        ]),
        &[],
    );
    check(
        "Mill 2.1\n2024-03-05T17:45:02Z INFO ready\n",
        json!([["time", "level", "message"], ["2024-03-05T17:45:02Z", "INFO", "ready"]]),
        &["preamble"],
    );
}

#[test]
fn a_table_that_starts_with_times_is_no_log() {
    check(
        "2024-03-05 17:45:02,118,ok\n2024-03-05 17:45:03,119,ok\n",
        json!([
            ["column1", "column2", "column3"],
            ["2024-03-05 17:45:02", "118", "ok"],
            ["2024-03-05 17:45:03", "119", "ok"]
        ]),
        &[],
    );
    check(
        "time\tlevel\n2024-03-05 17:45:02\tINFO\n",
        json!([["time", "level"], ["2024-03-05 17:45:02", "INFO"]]),
        &[],
    );
}

#[test]
fn a_choice_settles_a_doubt() {
    let shell = Shell::with(&[("data", "crop,2019\nwheat,14\n")]);
    let ran = shell.run("sag read data --to jsonl --choose layout=NoHeader");
    let rows = [json!({"column1": "crop", "column2": 2019}), json!({"column1": "wheat", "column2": 14})];
    assert_eq!(ran.json(), rows);
    assert!(!ran.stderr.contains("ambiguous"), "{}", ran.stderr);
}

#[test]
fn lines_lose_the_spaces_around_them() {
    let ran = Shell::with(&[("data", " 4 \r\n\r\n  \r\n\t9")]).run("sag read data --lines --to jsonl");
    assert_eq!(ran.json(), [json!({"value": 4}), json!({"value": 9})]);
}
