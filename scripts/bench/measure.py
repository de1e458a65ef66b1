"""Runs a command as a whole process, and says what it took."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Argument = str | Path


@dataclass
class Run:
    seconds: float
    megabytes: float
    code: int
    output: str

    def jobs(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.split("\n") if line]

    def is_proved(self) -> bool:
        """Whether every job ended with `none`, or with an answer that is proved best."""
        jobs = self.jobs()
        return bool(jobs) and all(job["status"] == "none" or job.get("optimal") for job in jobs)


def once(*command: Argument) -> Run:
    # A forked child's peak memory starts at its parent's, so a small program has to do the asking.
    with tempfile.NamedTemporaryFile("r") as report:
        began = time.perf_counter()
        done = subprocess.run(
            ["time", "--format=%M", f"--output={report.name}", *command],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            check=False,
        )
        seconds = time.perf_counter() - began
        return Run(seconds, int(report.read().split()[-1]) / 1000, done.returncode, done.stdout.decode())


def median(*command: Argument) -> Run:
    """The middle of three runs, or the only one if it takes over two seconds."""
    first = once(*command)
    if first.seconds > 2:
        return first
    return sorted([first, once(*command), once(*command)], key=lambda run: run.seconds)[1]
