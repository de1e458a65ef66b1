#!/usr/bin/env python3
"""Times `sag lsp` over stdio, and prints Markdown table rows of work, target and measurement.

Usage: scripts/bench/editor.py PATH_OF_SAG
"""

import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

Json = dict[str, Any]
Row = tuple[str, str, str]

DEMO = Path(__file__).resolve().parents[2] / "tests" / "demo"
SAMPLES = 200

# Seating 21 pigeons in 20 holes keeps the solver busy for as long as it is allowed.
HARD = """S -> ? "easy" ? "hard" as Hard.
Seat{p : [0, 20]}{h : [0, 19]} -> ? "x" as In{p}{h}.
forall (p : [0, 20]) : constraint(Hard => any (h : [0, 19]) : In{p}{h} && p <> h).
forall (h : [0, 19]) forall (p : [0, 19]) forall (q : [p + 1, 20]) : constraint(!(In{p}{h} && In{q}{h})).
examples { positive "hard". }
"""

LEDGER = """takes lines.
S -> id: Count Gap day: Cell Gap item: Cell Gap amount: Cell Gap paid: Cell.
Gap -> ? "," ? ";" ? "\\t".
constraint(|productions(Gap)| = 1).
Count -> digits: ["0"-"9"]+ gives number(digits).
Cell -> [^ ",", ";", "\\t"]*.
field day : Timestamp.
field amount : Amount.
field paid : Value.
examples { positive lines "ledger.csv". }
"""


class Client:
    """Just enough of an editor."""

    def __init__(self, process: subprocess.Popen[bytes], log: IO[bytes]) -> None:
        self.process = process
        self.log = log
        self.last_id = 0
        self.texts: dict[str, str] = {}
        self.versions: dict[str, int] = {}
        self.statuses: dict[str, Json] = {}

    def send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Json:
        assert self.process.stdout
        length = int(self.process.stdout.readline().removeprefix(b"Content-Length: "))
        message: Json = json.loads(self.process.stdout.read(len("\r\n") + length))
        if message.get("method") == "sag/status":
            self.statuses[message["params"]["uri"]] = message["params"]
        return message

    def request(self, method: str, params: Json) -> Any:
        self.last_id += 1
        self.send({"id": self.last_id, "method": method, "params": params})
        while (reply := self.receive()).get("id") != self.last_id:
            pass
        assert "error" not in reply, f"{method}: {reply}"
        return reply["result"]

    def open(self, path: Path, text: str) -> str:
        uri = path.as_uri()
        self.texts[uri], self.versions[uri] = text, 1
        document = {"uri": uri, "languageId": "sag", "version": 1, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        return uri

    def position(self, uri: str, offset: int) -> Json:
        text = self.texts[uri]
        return {"line": text.count("\n", 0, offset), "character": offset - text.rfind("\n", 0, offset) - 1}

    def edit(self, uri: str, old: str, new: str) -> float:
        """Replaces the first `old`, and gives the time at which the change was sent."""
        start = self.texts[uri].index(old)
        span = {"start": self.position(uri, start), "end": self.position(uri, start + len(old))}
        self.texts[uri] = self.texts[uri].replace(old, new, 1)
        self.versions[uri] += 1
        document = {"uri": uri, "version": self.versions[uri]}
        params = {"textDocument": document, "contentChanges": [{"range": span, "text": new}]}
        sent = time.perf_counter()
        self.send({"method": "textDocument/didChange", "params": params})
        return sent

    def wait(self, uri: str, wanted: Callable[[Json], bool]) -> None:
        while not ((status := self.statuses.get(uri)) and self.is_current(status) and wanted(status)):
            self.receive()

    def is_current(self, params: Json) -> bool:
        return bool(params.get("version") == self.versions[params["uri"]])

    def diagnostics(self, uri: str) -> list[Json]:
        """Waits for the first diagnostics of the document's current version."""
        while True:
            message = self.receive()
            if message.get("method") == "textDocument/publishDiagnostics":
                params = message["params"]
                if params["uri"] == uri and self.is_current(params):
                    return list(params["diagnostics"])

    def inductions(self) -> list[int]:
        """How many examples each induction so far has parsed."""
        return [
            int(count) for count in re.findall(rb"examples_parsed: (\d+)", Path(self.log.name).read_bytes())
        ]

    def megabytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])) / 1024


@contextmanager
def serve(sag: str, root: Path) -> Iterator[Client]:
    environment = {**os.environ, "SAG_LOG": "debug"}
    pipe = subprocess.PIPE
    with (
        tempfile.NamedTemporaryFile() as log,
        subprocess.Popen([sag, "lsp"], stdin=pipe, stdout=pipe, stderr=log, env=environment) as process,
    ):
        client = Client(process, log)
        capabilities = {"experimental": {"sag": True}}
        settings = {"timeout": 3600}
        client.request(
            "initialize",
            {"rootUri": root.as_uri(), "capabilities": capabilities, "initializationOptions": settings},
        )
        client.send({"method": "initialized", "params": {}})
        yield client


def is_induced(status: Json) -> bool:
    return all(block["state"] == "done" for block in status["blocks"])


def is_settled(status: Json) -> bool:
    return is_induced(status) and not status["checking"]


def since(start: float) -> float:
    return (time.perf_counter() - start) * 1000


def p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def metagrammar(parts: int) -> str:
    """Three lines, then eight for each part."""
    text = "import Number, String.\n\nS -> Part0.\n"
    for part in range(parts):
        following = f"Part{part + 1}" if part + 1 < parts else "String"
        text += f"""/// Part {part} of a record.
Part{part} -> ? "k{part}=" Field{part}{{0}} as Keyed{part}
  ? Field{part}{{1}} "," {following} as Listed{part}.
Field{part}{{i : [0, 1]}} -> ? Number ? ["a"-"z"]+.
constraint(|productions(Part{part})| = 1).
prefer 1 Keyed{part}.
emit "part {part} is a list" if Listed{part}.

"""
    return text


def large_file(sag: str, folder: Path, busy: bool) -> Iterator[Row]:
    work = "2,000-line file, during a hard induction" if busy else "2,000-line file"
    parts = 250
    chance = random.Random(1)
    with serve(sag, folder) as client:
        hard = client.open(folder / "hard.sag", HARD) if busy else None
        uri = client.open(folder / "large.sag", metagrammar(parts))
        client.wait(uri, lambda _: True)

        times = []
        for _ in range(SAMPLES // 2):
            name = f'"," Part{chance.randrange(1, parts)} '
            for old, new, broken in [(name, f"{name[:-1]}x ", True), (f"{name[:-1]}x ", name, False)]:
                time.sleep(0.03)
                sent = client.edit(uri, old, new)
                codes = [diagnostic["code"] for diagnostic in client.diagnostics(uri)]
                times.append(since(sent))
                assert ("undefined-name" in codes) == broken, codes
        yield f"{work}: edit to diagnostics", "20 ms", f"{p95(times):.1f} ms at the 95th percentile"

        for feature in ["hover", "definition", "completion"]:
            times = []
            for _ in range(SAMPLES):
                offset = client.texts[uri].index(f'"," Part{chance.randrange(1, parts)} ') + len('"," P')
                params = {"textDocument": {"uri": uri}, "position": client.position(uri, offset)}
                time.sleep(0.005)
                sent = time.perf_counter()
                result = client.request(f"textDocument/{feature}", params)
                times.append(since(sent))
                assert result, feature
            yield f"{work}: {feature}", "5 ms", f"{p95(times):.1f} ms at the 95th percentile"
        assert hard is None or client.statuses[hard]["blocks"][0]["state"] == "running"


def large_workspace(sag: str, folder: Path) -> Iterator[Row]:
    for number in range(1000):
        path = folder / f"group{number % 50}" / f"file{number}.sag"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f'{metagrammar(12)}Own{number}Rule -> "x".\n')
    started = time.perf_counter()
    with serve(sag, folder) as client:
        symbols = client.request("workspace/symbol", {"query": "Own999Rule"})
        elapsed = since(started)
        assert any(symbol["name"] == "Own999Rule" for symbol in symbols)
    yield "1,000 files of 100 lines: start to first workspace symbol", "1 s", f"{elapsed / 1000:.2f} s"


def keystrokes(sag: str, name: str, what: str, old: str, template: str) -> Iterator[Row]:
    """Each edit gives a text that the server has not seen, so no earlier outcome answers it."""
    with serve(sag, DEMO) as client:
        uri = client.open(DEMO / name, (DEMO / name).read_text())
        client.wait(uri, is_settled)
        times = []
        for number in range(100):
            time.sleep(0.1)
            inductions, new = len(client.inductions()), template.format(number)
            sent = client.edit(uri, old, new)
            client.wait(uri, is_induced)
            lenses = client.request("textDocument/codeLens", {"textDocument": {"uri": uri}})
            times.append(since(sent))
            assert lenses[0]["command"]["title"].startswith("✓") and len(client.inductions()) > inductions
            old = new
    measured = f"median {statistics.median(times):.1f} ms"
    yield f"keystroke in {what} of the demo's `{name}` to fresh lenses", "median 50 ms", measured


def write_ledger(path: Path) -> int:
    """Writes 1 MB, and gives the number of its records."""
    chance, text, count = random.Random(1), "", 0
    while len(text) < 1_000_000:
        day = f"{chance.randint(1, 28):02}.{chance.randint(1, 12):02}.{chance.randint(1990, 2024)}"
        item = " ".join(chance.choices(["rye", "flour", "sack", "coarse", "oats", "fine"], k=3))
        count += 1
        text += f"{count};{day};{item};{chance.uniform(0, 900):.2f};{chance.choice(['yes', 'no'])}\n"
    path.write_text(text)
    return count


def records(sag: str, folder: Path) -> Iterator[Row]:
    """Each edit gives a grammar that the server has not seen, and other values."""
    total = write_ledger(folder / "ledger.csv")
    with serve(sag, folder) as client:
        uri = client.open(folder / "ledger.sag", LEDGER)
        client.request("sag/records", {"uri": uri})
        times, old = [], "number(digits)"
        for number in range(50):
            client.wait(uri, is_settled)
            new = f'number(digits + "{number}")'
            sent = client.edit(uri, old, new)
            client.wait(uri, lambda _: True)
            page = client.request("sag/records", {"uri": uri})
            times.append(since(sent))
            assert page["total"] == total and page["rows"][0]["cells"][0]["value"] == f"1{number}"
            assert [it["type"] for it in page["columns"]] == ["integer", "date", "text", "decimal", "boolean"]
            old = new
    measured = f"median {statistics.median(times):.0f} ms"
    yield "keystroke in a grammar with fields to fresh records, 1 MB of data", "median 100 ms", measured


def reuse(sag: str) -> Iterator[Row]:
    with serve(sag, DEMO) as client:
        uri = client.open(DEMO / "dates.sag", (DEMO / "dates.sag").read_text())
        client.wait(uri, is_settled)
        before = len(client.inductions())
        for old, new in [("// ", "// More. "), ("import", "\n  import "), ("expect", "\n\texpect")] * 10:
            client.edit(uri, old, new)
            client.wait(uri, is_settled)
        yield (
            "30 edits to comments and layout",
            "no induction",
            f"{len(client.inductions()) - before} inductions",
        )

        before = len(client.inductions())
        client.edit(uri, '"03/13/25"', '"03/13/25", "12/24/25"')
        client.wait(uri, is_settled)
        parsed = sum(client.inductions()[before:])
        yield "one more example added in the editor", "only that example is parsed", f"{parsed} parsed"


def memory(sag: str) -> Iterator[Row]:
    """Every edit changes a rule, and every tenth waits for its induction."""
    with serve(sag, DEMO) as client:
        uri = client.open(DEMO / "table.sag", (DEMO / "table.sag").read_text())
        old, sizes = '"\\t" as', []
        for number in range(1, 10_001):
            new = f'"\\t{number}" as'
            client.edit(uri, old, new)
            old = new
            client.request("textDocument/semanticTokens/full", {"textDocument": {"uri": uri}})
            if number % 10 == 0:
                client.wait(uri, is_settled if number % 100 == 0 else is_induced)
            if number in (1000, 10_000):
                sizes.append(client.megabytes())
    measured = f"{sizes[1] / sizes[0] - 1:+.0%} ({sizes[0]:.0f} MB, then {sizes[1]:.0f} MB)"
    yield "memory after 10,000 edits against after 1,000", "within 20%", measured


def rows(sag: str, folder: Path) -> Iterator[Row]:
    yield from keystrokes(sag, "dates.sag", "an example", '"03/04/25"', '"03/05/{:02}"')
    yield from keystrokes(sag, "table.sag", "a rule", '"\\t" as', '"\\t{}" as')
    yield from records(sag, folder)
    yield from reuse(sag)
    yield from memory(sag)
    yield from large_file(sag, folder, busy=False)
    yield from large_file(sag, folder, busy=True)
    yield from large_workspace(sag, folder)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(sys.argv[1], Path(folder).resolve()):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
