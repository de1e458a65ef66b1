//! Reads a whole file, within a limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::{Decoded, over_limit};

/// Reads and decodes a regular file of at most `max_bytes`. A pipe or a device is refused unopened, since
/// reading one may never end.
pub fn read_text(path: &Path, max_bytes: u64) -> io::Result<Decoded> {
    let metadata = require_regular_file(path)?;
    if metadata.len() > max_bytes {
        return Err(too_large(max_bytes));
    }
    read_into(Vec::with_capacity(metadata.len() as usize), File::open(path)?, max_bytes)
}

/// The metadata of `path`, or why it is not a file that may be read.
pub fn require_regular_file(path: &Path) -> io::Result<fs::Metadata> {
    let metadata = fs::metadata(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(io::ErrorKind::NotFound, "there is no such file"),
        _ => error,
    })?;
    if metadata.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file"));
    }
    if !metadata.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
    }
    Ok(metadata)
}

/// Reads and decodes at most `max_bytes` from standard input or a pipe.
pub fn read_stream(reader: impl Read, max_bytes: u64) -> io::Result<Decoded> {
    read_into(Vec::new(), reader, max_bytes)
}

fn read_into(mut bytes: Vec<u8>, reader: impl Read, max_bytes: u64) -> io::Result<Decoded> {
    let mut reader = reader.take(max_bytes);
    reader.read_to_end(&mut bytes)?;
    // Looking for one more byte apart keeps the buffer from doubling past the limit.
    if reader.limit() == 0 && reader.into_inner().read(&mut [0])? > 0 {
        return Err(too_large(max_bytes));
    }
    Decoded::from_bytes(bytes)
}

fn too_large(max_bytes: u64) -> io::Error {
    over_limit(format!("it is larger than the limit of {} MiB on file size", max_bytes >> 20))
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind;

    use super::*;

    #[test]
    fn the_limit_is_exact() {
        assert_eq!(read_stream(&b"abc"[..], 3).unwrap().text, "abc");
        assert_eq!(read_stream(&b"abcd"[..], 3).unwrap_err().kind(), ErrorKind::FileTooLarge);
    }

    #[test]
    #[cfg(unix)]
    fn only_regular_files_are_read() {
        let message = |path| read_text(Path::new(path), 1).unwrap_err().to_string();
        assert_eq!(message("/dev/zero"), "it is not a regular file");
        assert_eq!(message("/"), "it is a folder, not a file");
        assert_eq!(message("/no/such/file"), "there is no such file");
    }
}
