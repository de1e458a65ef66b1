"""Runs patterns on the real engines. Each searches, so that the anchors are tested too."""

import getpass
import glob
import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from typing import NamedTuple

import duckdb
from pydantic_core import SchemaValidator, core_schema


class Trial(NamedTuple):
    pattern: str
    text: str
    shared: bool


def python(trials: list[Trial]) -> list[bool]:
    return [bool((re.fullmatch if shared else re.search)(pattern, text)) for pattern, text, shared in trials]


def javascript(trials: list[Trial]) -> list[bool]:
    script = """
        const trials = JSON.parse(require("fs").readFileSync(0, "utf8"));
        console.log(JSON.stringify(trials.map(([pattern, text]) => new RegExp(pattern, "u").test(text))));
    """
    verdicts: list[bool] = json.loads(
        subprocess.check_output(["node", "-e", script], input=json.dumps(trials), text=True)
    )
    return verdicts


def re2(trials: list[Trial]) -> list[bool]:
    query = "select regexp_matches(unnest(?), unnest(?))"
    columns = [[trial.text for trial in trials], [trial.pattern for trial in trials]]
    return [verdict for (verdict,) in duckdb.execute(query, columns).fetchall()]


def pcre(trials: list[Trial]) -> list[bool]:
    grep = shutil.which("ggrep") or "grep"
    verdicts: list[bool] = []
    for pattern, group in itertools.groupby(trials, key=lambda trial: trial.pattern):
        texts = [trial.text.encode() for trial in group]
        ran = subprocess.run(
            [grep, "-Pza", "-e", pattern],
            input=b"".join(text + b"\0" for text in texts),
            capture_output=True,
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            check=False,
        )
        if ran.returncode > 1:
            raise ValueError(f"{pattern}: {ran.stderr.decode()}")
        verdicts += [text in ran.stdout.split(b"\0")[:-1] for text in texts]
    return verdicts


def postgresql(trials: list[Trial]) -> list[bool]:
    """Makes a database of its own and runs it in single-user mode, which opens no socket."""
    places = [
        "/usr/lib/postgresql/*/bin",
        "/opt/homebrew/opt/postgresql*/bin",
        "/usr/local/opt/postgresql*/bin",
    ]
    path = os.pathsep.join([*(found for place in places for found in glob.glob(place)), os.environ["PATH"]])
    # PostgreSQL is made to run without root's rights.
    user = "nobody" if os.geteuid() == 0 else getpass.getuser()

    def literal(text: str) -> str:
        return f"convert_from('\\x{text.encode().hex()}', 'UTF8')"

    queries = "".join(
        f"select {literal(text)} ~ {literal(pattern)} as verdict\n" for pattern, text, _ in trials
    )
    with tempfile.TemporaryDirectory() as folder:
        shutil.chown(folder, user)

        def run(*command: str, script: str = "") -> str:
            environment = {"PATH": path, "LC_ALL": "C"}
            ran = subprocess.run(
                command,
                input=script,
                capture_output=True,
                text=True,
                user=user,
                cwd=folder,
                env=environment,
                check=False,
            )
            if ran.returncode or "ERROR" in ran.stderr:
                raise ValueError(ran.stderr)
            return ran.stdout

        run("initdb", "--no-sync", "--encoding=UTF8", "--no-locale", "data")
        output = run("postgres", "--single", "-F", "-D", "data", "postgres", script=queries)
    return [verdict == "t" for verdict in re.findall(r'verdict = "([tf])"', output)]


def rust(trials: list[Trial]) -> list[bool]:
    verdicts: list[bool] = []
    for pattern, group in itertools.groupby(trials, key=lambda trial: trial.pattern):
        validator = SchemaValidator(core_schema.str_schema(pattern=pattern, regex_engine="rust-regex"))
        verdicts += [validator.isinstance_python(trial.text) for trial in group]
    return verdicts


ENGINES: dict[str, Callable[[list[Trial]], list[bool]]] = {
    engine.__name__: engine for engine in [python, javascript, re2, pcre, postgresql, rust]
}
