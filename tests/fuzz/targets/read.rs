//! Reading any text ends. The records match their description, and a saved reader gives them again.

#![no_main]

use std::ops::ControlFlow;
use std::sync::LazyLock;

use sag_engine::Budget;
use sag_engine::read::{Input, Memory, Reader, Request, Type, Value};

static MEMORY: LazyLock<Memory> = LazyLock::new(Memory::default);

fn records(reader: &Reader) -> Vec<Vec<Value<'static>>> {
    let mut records = Vec::new();
    let read = reader.read(&Budget::default(), |record| {
        records.push(record.values.iter().cloned().map(Value::into_owned).collect());
        ControlFlow::Continue(())
    });
    read.map(|_| records).unwrap()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (input, mut request) = (Input::text(text), Request::default());
    request.memory = Some(&MEMORY);
    let Ok(reader) = Reader::new(&input, &request, &Budget::default()) else { return };
    let (description, first) = (reader.description(), records(&reader));
    assert_eq!(first.len(), description.records);
    for (place, field) in description.fields.iter().enumerate() {
        let count =
            |kind: Option<Type>| first.iter().filter(|values| values[place].type_of() == kind).count();
        assert_eq!(count(None), field.missing, "{field:?}");
        assert!(field.kind == Type::Text || count(Some(Type::Text)) == field.outlier_count, "{field:?}");
    }
    let text = reader.to_sag();
    let saved = sag_fuzz::load(&text);
    assert!(!saved.has_errors(), "{text}\n{:?}", saved.diagnostics());
    request.grammar = Some(&saved);
    assert_eq!(records(&Reader::new(&input, &request, &Budget::default()).unwrap()), first);
});
