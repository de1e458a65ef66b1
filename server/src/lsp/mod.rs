//! The protocol layer: the only part of the server that knows LSP types.
//!
//! One loop owns all state and takes messages in order. Requests read an immutable snapshot on other
//! threads, and solver work has threads of its own, so neither delays an edit.

mod amendments;
mod buffers;
mod capabilities;
mod commands;
mod context;
mod edits;
mod ext;
mod faults;
mod handlers;
mod leniency;
mod library;
mod outbox;
mod previews;
mod progress;
mod publish;
mod readings;
mod records;
mod server;
mod spelling;
mod state;
mod transport;
mod uris;
mod watching;

use std::process::ExitCode;
use std::task::Poll;
use std::time::Duration;
use std::{env, io, thread};

use futures::{SinkExt, StreamExt};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::task::JoinSet;
use tokio::time::{self, MissedTickBehavior};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ExitedError, LspService};
use tower_service::Service;
use tracing::level_filters::LevelFilter;

use self::outbox::Outbox;
use self::server::Server;
use self::spelling::Spellings;
use self::state::{Phase, State};
use self::transport::{Incoming, Writer};
use crate::guard::{STACK_BYTES, engine_thread};

/// How often running work is looked at, for progress and overruns.
const TICK: Duration = Duration::from_millis(50);
/// How long requests and solver threads get to finish when the server ends.
const LAST_ORDERS: Duration = Duration::from_secs(1);
const REQUEST_THREADS: usize = 8;

enum Event {
    Message(Incoming),
    /// Something that happened on another thread.
    Change(Box<dyn FnOnce(&mut State) + Send>),
    ClientGone,
}

type Events = UnboundedSender<Event>;

/// Serves one client on stdio, until it says `exit` or goes away.
pub(crate) fn run() -> ExitCode {
    let level = env::var("SAG_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(LevelFilter::WARN);
    tracing_subscriber::fmt().with_writer(io::stderr).log_internal_errors(false).with_max_level(level).init();

    let main_loop = engine_thread().name("main loop".into()).spawn(|| {
        let runtime = (tokio::runtime::Builder::new_current_thread().enable_time())
            .max_blocking_threads(REQUEST_THREADS)
            .thread_stack_size(STACK_BYTES)
            .build()?;
        let code = runtime.block_on(serve());
        runtime.shutdown_background();
        Ok(code)
    });
    main_loop.and_then(|thread| thread.join().unwrap_or(Ok(ExitCode::FAILURE))).unwrap_or_else(|error| {
        tracing::error!("cannot start: {error}");
        ExitCode::FAILURE
    })
}

async fn serve() -> ExitCode {
    let (events, mut inbox) = mpsc::unbounded_channel();
    let writer = connect(&events);
    let (mut service, mut socket) =
        Server::service(|client| State::new(Outbox { client, writer: writer.clone(), events }));
    let server = service.inner().clone();
    let mut requests = JoinSet::new();
    let mut ticks = time::interval(TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        let has_work = server.state().jobs.has_work();
        tokio::select! {
            Some(request) = socket.next() => writer.send(&request),
            Some(_) = requests.join_next() => {}
            _ = ticks.tick(), if has_work => server.change(|_| {}),
            event = inbox.recv() => match event {
                Some(Event::Message(Incoming::Call(call))) if call.method() == "exit" => break,
                Some(Event::Message(Incoming::Call(call))) => dispatch(&mut service, call, &writer, &mut requests).await,
                Some(Event::Message(Incoming::Reply(reply))) => drop(socket.send(reply).await),
                Some(Event::Message(Incoming::Malformed(error))) => writer.send(&error),
                Some(Event::Change(change)) => server.change(change),
                Some(Event::ClientGone) | None => break,
            },
        }
        // A burst of edits is analysed once.
        if inbox.is_empty() {
            let _ = server.with_state(State::settle);
        }
    }
    let code = if server.state().phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    let _ = time::timeout(LAST_ORDERS, wind_down(&server, requests)).await;
    writer.flush();
    code
}

fn connect(events: &Events) -> Writer {
    let (input, output) = (events.clone(), events.clone());
    let spellings = Spellings::default();
    let writer = Writer::spawn(spellings.clone(), move || drop(output.send(Event::ClientGone)));
    thread::spawn(move || {
        let deliver = |message| drop(input.send(Event::Message(message)));
        transport::read_messages(io::stdin().lock(), &spellings, deliver);
        drop(input.send(Event::ClientGone));
    });
    writer
}

/// Runs a handler up to its first wait before the next message is read. That keeps edits in order, and gives
/// each request the snapshot of its own moment.
async fn dispatch(
    service: &mut LspService<Server>,
    call: Request,
    writer: &Writer,
    requests: &mut JoinSet<()>,
) {
    let (writer, id) = (writer.clone(), call.id().cloned());
    let respond = move |response: Result<Option<Response>, ExitedError>| {
        // tower-lsp stays silent on an unknown `$/` method even if it is a request.
        let unanswered = || id.map(|id| Response::from_error(id, Error::method_not_found()));
        if let Some(response) = response.ok().flatten().or_else(unanswered) {
            writer.send(&response);
        }
    };
    let mut handler = service.call(call);
    match futures::poll!(&mut handler) {
        Poll::Ready(response) => respond(response),
        Poll::Pending => drop(requests.spawn(async move { respond(handler.await) })),
    }
}

/// Answers what was asked, and lets Z3 stop: it does not survive the process ending under it.
async fn wind_down(server: &Server, requests: JoinSet<()>) {
    server.change(State::shut_down);
    requests.join_all().await;
    while server.state().jobs.has_threads_at_work() {
        time::sleep(Duration::from_millis(2)).await;
    }
}

/// Ends the server when the client's process does, even if something else holds its input open.
#[cfg(unix)]
fn follow_process(id: u32, events: Events) {
    use rustix::process::{Pid, test_kill_process};

    let Some(process) = i32::try_from(id).ok().and_then(Pid::from_raw) else { return };
    let is_gone = move || test_kill_process(process) == Err(rustix::io::Errno::SRCH);
    // From inside a container the client's process was never visible.
    if !is_gone() {
        thread::spawn(move || {
            while !is_gone() {
                thread::sleep(Duration::from_secs(1));
            }
            drop(events.send(Event::ClientGone));
        });
    }
}
