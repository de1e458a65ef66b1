"""Usage: smoke.py PROGRAM. Checks that an installed `sag` induces a date and serves LSP."""

import json
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 600
EMIT = "month, day, year"


def induces(program: str, folder: Path) -> None:
    command = [program, "induce", "Date", "--pos", "12/31/72", "--json"]
    answer = json.loads(subprocess.check_output(command, cwd=folder))
    assert any(EMIT in emit for emit in answer["emits"]), answer


def serves(program: str, folder: Path) -> None:
    with subprocess.Popen(
        [program, "lsp"], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:

        def send(method: str, **fields: Any) -> None:
            assert server.stdin
            body = json.dumps({"jsonrpc": "2.0", "method": method, **fields}).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            server.stdin.flush()

        def receive() -> Any:
            assert server.stdout
            length = int(server.stdout.readline().split(b":")[1])
            while server.stdout.readline().strip():
                pass
            return json.loads(server.stdout.read(length))

        send("initialize", id=1, params={"capabilities": {"experimental": {"sag": True}}})
        while receive().get("id") != 1:
            pass
        send("initialized", params={})
        text = 'import Date.\nexamples { positive "12/31/72". }\n'
        document = {"uri": (folder / "a.sag").as_uri(), "languageId": "sag", "version": 1, "text": text}
        send("textDocument/didOpen", params={"textDocument": document})
        jobs: list[Any] = []
        while not jobs:
            message = receive()
            if message.get("method") == "sag/status":
                jobs = message["params"]["blocks"][0]["jobs"]
        assert any(EMIT in emit for emit in jobs[0]["emits"]), jobs

        send("shutdown", id=2)
        while receive().get("id") != 2:
            pass
        send("exit")
        assert server.wait() == 0


signal.alarm(PATIENCE_SECONDS)
with tempfile.TemporaryDirectory() as scratch:
    induces(sys.argv[1], Path(scratch))
    serves(sys.argv[1], Path(scratch))
