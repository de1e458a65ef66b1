//! Lists the `.sag` files of this folder, so that adding a file is enough to bundle it.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=.");
    let mut names = Vec::new();
    for entry in fs::read_dir(".")? {
        let file = entry?.file_name();
        let name = file.to_str().and_then(|file| file.strip_suffix(".sag"));
        // Editors leave lock files such as `.#Date.sag` behind.
        names.extend(name.filter(|name| !name.starts_with('.')).map(str::to_owned));
    }
    names.sort();

    let mut table = String::from("&[\n");
    for name in names {
        let file = format!("/{name}.sag");
        writeln!(table, "    ({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {file:?}))),")?;
    }
    table.push(']');
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("table.rs"), table)?;
    Ok(())
}
