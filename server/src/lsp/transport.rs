//! JSON-RPC framing on stdio.
//!
//! tower-lsp's own transport stops at the first malformed message and outlives `exit`, so this replaces it.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::leniency;
use super::spelling::Spellings;

const LENGTH_HEADER: &str = "content-length:";
const MAX_HEADER_BYTES: u64 = 64 << 10;
/// Well above a message that holds the largest file we accept. A longer one is taken for a broken header.
const MAX_MESSAGE_BYTES: u64 = 256 << 20;

/// What arrived from the client.
pub(super) enum Incoming {
    /// A request or a notification.
    Call(Request),
    /// The reply to a request of ours.
    Reply(Response),
    /// Something that is not JSON-RPC, as the error to send back.
    Malformed(Response),
}

/// Delivers each message until the input ends.
pub(super) fn read_messages(
    mut input: impl BufRead,
    spellings: &Spellings,
    mut deliver: impl FnMut(Incoming),
) {
    while let Ok(body) = read_frame(&mut input) {
        deliver(decode(&body, spellings));
    }
}

/// Skips whatever precedes a length header, which is how the stream recovers from a broken frame.
fn read_frame(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok().filter(|&length| length <= MAX_MESSAGE_BYTES);
        } else if let Some(length) = length
            && line.trim().is_empty()
        {
            let mut body = Vec::new();
            input.by_ref().take(length).read_to_end(&mut body)?;
            return Ok(body);
        }
    }
}

fn decode(body: &[u8], spellings: &Spellings) -> Incoming {
    // Dropping an edit for one bad character would leave the document out of step for good.
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text).or_else(|_| serde_json::from_str(&mend_surrogates(&text)));
    let Ok::<Value, _>(mut message) = parsed else {
        return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
    let invalid = |id| Incoming::Malformed(Response::from_error(id, Error::invalid_request()));
    let Some(fields) = message.as_object_mut() else { return invalid(Id::Null) };
    let Some(method) = fields.get("method").map(|method| method.as_str().unwrap_or_default().to_owned())
    else {
        if !["id", "result", "error"].iter().any(|&name| fields.contains_key(name)) {
            return invalid(Id::Null);
        }
        // A response is never answered: under its id the client may await something else. Our request fails.
        let reply = serde_json::from_value(message);
        return Incoming::Reply(reply.unwrap_or_else(|_| Response::from_error(id, Error::parse_error())));
    };
    let mut params = fields.remove("params").unwrap_or_default();
    // Workspace folders come with it, and one that is no URI is no folder.
    if method != "initialize" {
        spellings.normalise(&method, &mut params);
    }
    let params = leniency::params(&method, params);
    if !params.is_null() {
        fields.insert("params".to_owned(), params);
    }
    serde_json::from_value(message).map_or_else(|_| invalid(id), Incoming::Call)
}

/// Replaces each escape that is half of a surrogate pair, as editors send when an emoji is cut in two.
fn mend_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (kept, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&rest[..12], 12),
            (Some(0xD800..=0xDFFF), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.push_str(kept);
        rest = &rest[length..];
    }
    mended + rest
}

enum Outgoing {
    Frame(String),
    Flushed(mpsc::Sender<()>),
}

/// Writes to stdout in order, on a thread of its own, so that a client that is slow to read blocks nothing.
#[derive(Clone)]
pub(super) struct Writer {
    queue: mpsc::Sender<Outgoing>,
    spellings: Spellings,
}

impl Writer {
    /// `on_closed` runs if the client stops listening.
    pub(super) fn spawn(spellings: Spellings, on_closed: impl FnOnce() + Send + 'static) -> Writer {
        let (sender, queue) = mpsc::channel();
        thread::spawn(move || {
            let mut stdout = io::stdout();
            for outgoing in queue {
                match outgoing {
                    Outgoing::Frame(frame) => {
                        if stdout.write_all(frame.as_bytes()).and_then(|()| stdout.flush()).is_err() {
                            return on_closed();
                        }
                    }
                    Outgoing::Flushed(done) => drop(done),
                }
            }
        });
        Writer { queue: sender, spellings }
    }

    pub(super) fn send(&self, message: &impl Serialize) {
        let body = match self.spellings.is_empty() {
            true => serde_json::to_string(message),
            false => serde_json::to_value(message).map(|mut message| {
                self.spellings.restore(&mut message);
                message.to_string()
            }),
        };
        match body {
            Ok(body) => {
                let _ =
                    self.queue.send(Outgoing::Frame(format!("Content-Length: {}\r\n\r\n{body}", body.len())));
            }
            Err(error) => tracing::error!("cannot encode a message: {error}"),
        }
    }

    /// Waits briefly for what was sent to be written.
    pub(super) fn flush(&self) {
        let (done, wait) = mpsc::channel();
        let _ = self.queue.send(Outgoing::Flushed(done));
        let _ = wait.recv_timeout(Duration::from_secs(1));
    }
}
