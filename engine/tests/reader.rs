//! Pages and places of a file's records, as an editor asks for them.

use std::ops::ControlFlow;

use sag_engine::Budget;
use sag_engine::read::{Input, Memory, ReadError, Reader, Request};

/// The line and the values of a record, and the line and column of its last cell.
fn record(reader: &Reader, index: usize) -> Result<String, ReadError> {
    let (budget, mut found) = (&Budget::default(), None);
    reader.read_from(index, budget, |record| {
        let values: Vec<String> = record.values.iter().map(ToString::to_string).collect();
        found = Some((record.line, values.join("|"), record.span(values.len() - 1).unwrap().start));
        ControlFlow::Break(())
    })?;
    let Some((line, values, offset)) = found else { return Ok("none".to_owned()) };
    let place = reader.locate(&[offset], budget)?[0];
    Ok(format!("{line}: {values} at {}:{} ({} bytes)", place.line, place.column, place.byte_column))
}

#[test]
fn any_record_of_a_large_file_in_any_order() {
    let rows: String = (0..150_000).map(|it| format!("\"two\r\nlines 😀\";{it},5\r\n")).collect();
    let input = Input::text(&format!("note;amount\r\n{rows}"));
    let reader = Reader::new(&input, &Request::default(), &Budget::default()).unwrap();
    for index in [149_999, 0, 80_000, 149_998, 40_001, 120_000] {
        let (line, found) = (2 + 2 * index, record(&reader, index).unwrap().replace("\r\n", "\n"));
        assert_eq!(found, format!("{line}: two\nlines 😀|{index}.5 at {}:10 (12 bytes)", line + 1));
    }
    assert_eq!(record(&reader, 150_000).unwrap(), "none");
}

#[test]
fn a_memory_of_other_files_changes_no_value() {
    let (memory, mut request) = (Memory::default(), Request::default());
    request.memory = Some(&memory);
    for (last, expected) in
        [("25/01/2021", "2021-02-01"), ("01/25/2021", "2021-01-02"), ("25/01/2021", "2021-02-01")]
    {
        let input = Input::text(&format!("id,day\n1,01/02/2021\n2,{last}\n"));
        let reader = Reader::new(&input, &request, &Budget::default()).unwrap();
        assert_eq!(record(&reader, 0).unwrap(), format!("2: 1|{expected} at 2:2 (2 bytes)"));
    }
}

#[test]
fn a_file_that_has_lost_records_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "id,name\n1,a\n2,b\n3,c\n").unwrap();
    let reader = Reader::new(&Input::file(&file), &Request::default(), &Budget::default()).unwrap();
    std::fs::write(&file, "id,name\n1,a\n").unwrap();
    assert!(matches!(record(&reader, 2), Err(ReadError::Changed)));
}
