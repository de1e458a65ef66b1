"""What the parts of the benchmark share: the programs, the data and a folder for their files."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Argument, Run, median

# The work, its target and what was measured.
Rows = Iterator[tuple[str, str, str]]


@dataclass
class Bench:
    sag: str
    regex_peer: str
    data: Path
    scratch: Path

    def file(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text, "utf-8")
        return path

    def induce(self, *arguments: Argument) -> Run:
        return median(self.sag, "induce", "--json", *arguments)

    def answer(self, *arguments: Argument) -> Run:
        """An induction that must end with a grammar that is proved best."""
        run = self.induce(*arguments)
        if run.code != 0 or not run.is_proved():
            sys.exit(f"no proved answer for {arguments}: {run.output[:300]}")
        return run

    def tasks(self) -> Iterator[tuple[str, list[Argument]]]:
        for task in sorted((self.data / "corpus" / "tasks").glob("*/*")):
            domain = task.parent.name
            arguments: list[Argument] = ["IdealCsv" if domain == "csv" else domain.capitalize()]
            for side in ("pos", "neg"):
                if (task / side).is_dir():
                    arguments += [f"--{side}-file", *sorted((task / side).iterdir())]
                elif (task / f"{side}.lines").exists():
                    arguments += [f"--{side}-lines", task / f"{side}.lines"]
            yield f"{domain}/{task.name}", arguments

    def hard_jobs(self) -> Iterator[tuple[str, list[Argument], dict[str, object]]]:
        for path in sorted((self.data / "bench").glob("*.sag")):
            for line in path.read_text("utf-8").split("\n"):
                if line.startswith("//="):
                    recorded = json.loads(line[3:])
                    yield f"{path.stem} {recorded['job']}", [path, "--job", recorded["job"]], recorded
