#!/usr/bin/env python3
"""Counts the examples that a simulated user needs to reach a target grammar, and prints Markdown table rows.

Usage: scripts/bench/questions.py PATH_OF_SAG [--user helpful|random] [--seeds N] [DOMAIN…]

The targets are the answers of each bundled metagrammar's `examples` blocks.
docs/performance.md has the method.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The examples that a person, and then a random choice, needed in the paper's sample-efficiency table.
PAPER = {
    "State": (2, 6.5),
    "Phone": (3, 10.3),
    "Time": (4.5, 12.4),
    "Float": (1.8, 6.2),
    "Email": (2, 5.9),
    "Name": (6.5, 12.5),
    "Date": (4, 10.6),
    "Address": (8, 13.9),
    "IdealCsv": (1, 3),
}

# Two grammars count as one language when each accepts this many samples of the other.
SAMPLES = 300
# The helpful user tries this many texts before giving one.
CANDIDATES = 8
# A run that has not reached its target with this many examples is given up, and counts as this many.
MAX_EXAMPLES = 30

COLUMNS = [
    "Domain",
    "Paper",
    "Until right",
    "Until settled",
    "Asked",
    "Volunteered",
    "Right unaided",
    "Right at last",
]

Example = tuple[str, bool]


@dataclass
class Run:
    """One user with one target."""

    asked: int = 0
    volunteered: int = 0
    # The examples given when the answer first had the target's language.
    first_right: int | None = None
    # Whether the answer was right when the questions first ran out, and when the run ended.
    right_unaided: bool | None = None
    right_at_last: bool = False


def quoted(text: str) -> str:
    escapes = (it if it.isprintable() and it not in '"\\' else f"\\u{{{ord(it):x}}}" for it in text)
    return f'"{"".join(escapes)}"'


class Sag:
    """The binary, for one domain. Grammars are passed around as their text."""

    def __init__(self, binary: str, domain: str, folder: Path) -> None:
        self.binary, self.domain, self.folder = binary, domain, folder
        self.sampled: dict[str, list[str]] = {}
        self.verdicts: dict[tuple[str, str], bool] = {}

    def run(self, command: str, source: str, *flags: str) -> list[Any]:
        path = self.folder / "subject.sag"
        path.write_text(source, encoding="utf-8")
        done = subprocess.run(
            [self.binary, command, path, "--json", *flags], check=False, capture_output=True
        )
        if done.returncode not in (0, 1, 3):
            sys.exit(f"sag {command} failed on\n{source}\n{done.stderr.decode()}")
        return [json.loads(line) for line in done.stdout.splitlines()]

    def jobs(self, example_sets: list[list[Example]]) -> str:
        def block(examples: list[Example]) -> str:
            entries = (f"{'positive' if valid else 'negative'} {quoted(text)}." for text, valid in examples)
            return f"examples {{ {' '.join(entries)} }}\n"

        return f"import {self.domain}.\n" + "".join(map(block, example_sets))

    def targets(self) -> list[str]:
        source = subprocess.run([self.binary, "list", self.domain], capture_output=True, check=True).stdout
        answers = [line for line in self.run("induce", source.decode()) if line["status"] == "found"]
        return list(dict.fromkeys(answer["grammar"] for answer in answers))

    def induce(self, example_sets: list[list[Example]]) -> list[str | None]:
        return [line.get("grammar") for line in self.run("induce", self.jobs(example_sets))]

    def question(self, examples: list[Example]) -> str | None:
        text: str | None = self.run("ask", self.jobs([examples]))[0]["question"]
        return text

    def samples(self, grammar: str) -> list[str]:
        if grammar not in self.sampled:
            texts = self.run("sample", grammar, "-n", str(SAMPLES), "--seed", "1")
            self.sampled[grammar] = list(dict.fromkeys(texts))
        return self.sampled[grammar]

    def rejected(self, grammar: str, texts: list[str]) -> list[str]:
        new = [text for text in texts if (grammar, text) not in self.verdicts]
        if new:
            lines = self.run("match", grammar, *(f"--text={text}" for text in new))
            self.verdicts.update(((grammar, line["text"]), line["accepted"]) for line in lines)
        return [text for text in texts if not self.verdicts[grammar, text]]

    def mistakes(self, answer: str, target: str) -> list[Example]:
        """The samples that the answer gets wrong, with the target's verdicts."""
        if answer == target:
            return []
        missed = [(text, True) for text in self.rejected(answer, self.samples(target))]
        return missed + [(text, False) for text in self.rejected(target, self.samples(answer))]


def volunteer(sag: Sag, target: str, given: list[Example], candidates: list[Example]) -> Example:
    """The candidate after which the answer makes the fewest mistakes."""
    if len(candidates) == 1:
        return candidates[0]
    answers = sag.induce([[*given, candidate] for candidate in candidates])
    counts = [len(sag.mistakes(answer, target)) if answer else 2 * SAMPLES + 1 for answer in answers]
    return candidates[counts.index(min(counts))]


def simulate(sag: Sag, target: str, tries: int, rng: random.Random) -> Run:
    run = Run()
    given: list[Example] = []
    mistakes = [(text, True) for text in sag.samples(target)]
    question = None
    while len(given) < MAX_EXAMPLES and (mistakes or question is not None):
        if question is None:
            given.append(volunteer(sag, target, given, rng.sample(mistakes, min(tries, len(mistakes)))))
            run.volunteered += 1
        else:
            given.append((question, not sag.rejected(target, [question])))
            run.asked += 1
        [answer] = sag.induce([given])
        if answer is None:
            run.right_at_last = False
            break
        mistakes = sag.mistakes(answer, target)
        run.right_at_last = not mistakes
        if run.first_right is None and not mistakes:
            run.first_right = len(given)
        question = sag.question(given)
        if run.right_unaided is None and question is None:
            run.right_unaided = not mistakes
    return run


def row(domain: str, runs: list[Run], paper: float) -> str:
    means = [
        statistics.mean(run.first_right or MAX_EXAMPLES for run in runs),
        statistics.mean(run.asked + run.volunteered if run.right_at_last else MAX_EXAMPLES for run in runs),
        statistics.mean(run.asked for run in runs),
        statistics.mean(run.volunteered for run in runs),
    ]
    counts = [sum(bool(run.right_unaided) for run in runs), sum(run.right_at_last for run in runs)]
    cells = [
        f"`{domain}`",
        str(paper),
        *(f"{it:.1f}" for it in means),
        *(f"{it}/{len(runs)}" for it in counts),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument("sag", help="the binary")
    parser.add_argument("domains", nargs="*", metavar="DOMAIN", help=f"of {', '.join(PAPER)}; default: all")
    parser.add_argument("--user", choices=["helpful", "random"], default="helpful")
    parser.add_argument("--seeds", type=int, default=1, help="the runs per target")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.domains) - set(PAPER):
        parser.error(f"unknown domain: {', '.join(sorted(unknown))}")
    helpful = arguments.user == "helpful"

    print(f"| {' | '.join(COLUMNS)} |")
    print("| --- " * len(COLUMNS) + "|")
    for domain in arguments.domains or PAPER:
        with tempfile.TemporaryDirectory() as folder:
            sag = Sag(arguments.sag, domain, Path(folder))
            runs = [
                simulate(sag, target, CANDIDATES if helpful else 1, random.Random(seed))
                for target in sag.targets()
                for seed in range(arguments.seeds)
            ]
        print(row(domain, runs, PAPER[domain][0 if helpful else 1]), flush=True)


if __name__ == "__main__":
    main()
