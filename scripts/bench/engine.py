"""Times `sag` and its peers, and prints a Markdown table of work, target and measurement.

Usage: engine.py SAG REGEX_PEER DATA [PART…]
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import workloads
from measure import median, once
from reading import reading, throughput
from setting import Bench, Rows

BASELINE_TIMEOUT = 5


def tasks(bench: Bench) -> Rows:
    runs = {name: bench.induce(*arguments) for name, arguments in bench.tasks()}
    times = {name: run.seconds for name, run in runs.items() if run.is_proved()}
    quick, slowest = sum(seconds <= 0.1 for seconds in times.values()), max(times, key=times.__getitem__)
    yield (
        f"The paper's {len(runs)} tasks, bundled grammars",
        "100 within 0.1 s, all within 1 s",
        (
            f"{len(times)} proved, {quick} within 0.1 s; median {statistics.median(times.values()):.3f} s, "
            f"slowest {times[slowest]:.2f} s ({slowest})"
        ),
    )


def hard(bench: Bench) -> Rows:
    times, proofs = {}, {}
    for name, arguments, recorded in bench.hard_jobs():
        run = bench.induce(*arguments)
        [job] = run.jobs()
        if any(job.get(field) != value for field, value in recorded.items()):
            sys.exit(f"{name} differs from its recorded answer")
        if name == "elements task6":
            [early] = once(bench.sag, "induce", "--json", "--timeout", "0.9", *arguments).jobs()
            verdict = "proved" if run.is_proved() else "not proved"
            yield (
                f"`{name}`",
                "a grammar in 1 s, proved best in 10 s",
                (
                    f"{early['status']} by 0.9 s (rank {early.get('rank')}); "
                    f"rank {job['rank']} {verdict} in {run.seconds:.2f} s"
                ),
            )
        else:
            times[name] = run.seconds
        if name.startswith("typed-table") and job["status"] == "none":
            proofs[name] = run.seconds
    slowest = max(times, key=times.__getitem__)
    yield f"The other {len(times)} hard jobs", "1 s each", f"slowest {times[slowest]:.2f} s ({slowest})"
    words = bench.induce(
        bench.file("words.sag", workloads.WORD_COUNT), "--pos", "a " * 40 + "a", "--neg", "b " * 40 + "b"
    )
    yield (
        "`none` under `nat`, with a proof",
        "1 s",
        (
            f"{len(proofs)} tables: at most {max(proofs.values()):.2f} s; "
            f"41 words on both sides: {words.jobs()[0]['status']} in {words.seconds:.2f} s"
        ),
    )


def baselines(bench: Bench) -> Rows:
    jobs = [arguments for _, arguments in bench.tasks()] + [
        arguments for _, arguments, _ in bench.hard_jobs()
    ]
    tuned = [bench.induce(*arguments) for arguments in jobs]
    for strategy in ("paper", "prosynth++", "prosynth"):
        ratios, unfinished = [], 0
        for arguments, ours in zip(jobs, tuned, strict=True):
            flags = ["--strategy", strategy, "--timeout", str(BASELINE_TIMEOUT)]
            theirs = once(bench.sag, "induce", "--json", *flags, *arguments)
            if not theirs.is_proved():
                unfinished += 1
            elif any(
                theirs.jobs()[0].get(field) != ours.jobs()[0].get(field) for field in ("status", "grammar")
            ):
                sys.exit(f"{strategy} gives another answer for {arguments}")
            if theirs.seconds > 0.1:
                ratios.append(theirs.seconds / ours.seconds)
        yield (
            f"Against `{strategy}`, where that takes over 0.1 s",
            "",
            (
                f"{statistics.geometric_mean(ratios):.1f} times on {len(ratios)} of {len(jobs)} jobs "
                f"({unfinished} stopped at {BASELINE_TIMEOUT} s)"
            ),
        )


def tables(bench: Bench) -> Rows:
    grammar = bench.data / "bench" / "typed-table.sag"
    small, large, huge = (bench.file(f"{size}.csv", workloads.table(19, size)) for size in (1, 10, 100))
    wide = bench.file("wide.csv", workloads.table(300, 10))
    runs = [bench.answer(grammar, "--pos-file", path) for path in (small, large, huge, wide)]
    yield (
        "Typed table, 10 MB, 19 columns",
        "1 s, 200 MB",
        f"{runs[1].seconds:.2f} s, {runs[1].megabytes:.0f} MB",
    )
    growth = [f"{more.seconds / fewer.seconds:.1f}" for fewer, more in (runs[0:2], runs[1:3])]
    yield (
        "Ten times the rows",
        "at most 12 times the time",
        f"1 to 10 MB: {growth[0]}; 10 to 100 MB: {growth[1]}",
    )
    yield "Typed table, 10 MB, 300 columns", "works", f"{runs[3].seconds:.2f} s, {runs[3].megabytes:.0f} MB"
    for name, text in [
        ("Right-recursive rows", workloads.RIGHT_RECURSIVE),
        ("Every production optional", workloads.ALL_OPTIONAL),
    ]:
        times = [
            bench.answer(bench.file("kind.sag", text), "--pos-file", path).seconds for path in (large, wide)
        ]
        yield f"{name}, 10 MB", "1 s", f"19 columns: {times[0]:.2f} s; 300 columns: {times[1]:.2f} s"
    lines = bench.file("lines.txt", workloads.ideograph_lines())
    run = bench.answer(bench.file("kind.sag", workloads.CANDIDATES), "--pos-lines", lines)
    yield "5,000 one-character candidates, 2,000 lines", "1 s", f"{run.seconds:.2f} s"


def cliffs(bench: Bench) -> Rows:
    """Metagrammars that were written as it comes naturally. Their times include the explanations."""
    report = once(sys.executable, bench.data / "bench" / "cliffs" / "run", bench.sag).output
    for job, seconds, allowed, rest in re.findall(
        r"^(.+?) ?: ([\d.]+ s) of (\d+)(.*)$", report, re.MULTILINE
    ):
        yield f"Untuned: `{job}`", f"{allowed} s", seconds + (", not settled" if rest else "")


def recursion(bench: Bench) -> Rows:
    lists = [bench.file(f"{count}.txt", ",".join(["1234", "a5"] * count)) for count in (500_000, 5_000_000)]
    figures = []
    for name, text in workloads.LISTS.items():
        times = [bench.answer(bench.file("list.sag", text), "--pos-file", path).seconds for path in lists]
        figures.append(f"{name}: {times[0]:.2f} s, {times[1]:.2f} s")
    yield "A list of 4 MB, and of 40 MB", "linear", "; ".join(figures)


def outliers(bench: Bench) -> Rows:
    def seconds(count: int, strays: int) -> float:
        column = bench.file("dates.txt", workloads.dates(count, strays))
        run = bench.answer("Date", "--pos-lines", column, *(["--tolerate", "1%"] if strays else []))
        [job] = run.jobs()
        if job["emits"][0] != "%d/%m/%Y" or len(job.get("outliers", [])) != strays:
            sys.exit(f"{count} dates with {strays} outliers give {job['emits']}")
        return run.seconds

    clean, dirty, longer = seconds(100_000, 0), seconds(100_000, 300), seconds(1_000_000, 3_000)
    yield (
        "100,000 dates with 300 outliers, half of them distinct",
        "at most 3 times the clean column",
        f"{dirty:.2f} s; clean: {clean:.2f} s; {dirty / clean:.1f} times",
    )
    yield (
        "Ten times those examples",
        "at most 12 times the time",
        f"{longer:.2f} s; {longer / dirty:.1f} times",
    )


def csv(bench: Bench) -> Rows:
    folder = bench.data / "corpus" / "csv"
    files = [folder / json.loads(line)["file"] for line in (folder / "labels.jsonl").read_text().splitlines()]
    ours = bench.answer("Csv", "--each", *files)
    connection, times = duckdb.connect(), []
    for _ in range(3):
        began = time.perf_counter()
        for path in files:
            try:
                connection.execute(
                    "FROM sniff_csv(?, ignore_errors = true, null_padding = true)", [str(path)]
                ).fetchall()
            except duckdb.Error:
                continue
        times.append(time.perf_counter() - began)
    yield (
        f"`Csv` on {len(files)} files, one `--each` run",
        "no slower than DuckDB",
        f"{ours.seconds:.2f} s; DuckDB {duckdb.__version__}: {statistics.median(times):.2f} s",
    )
    score = once(sys.executable, bench.data / "corpus" / "score_csv.py", bench.sag)
    yield "`Csv`, dialects right", "99%", score.output.splitlines()[-1].removeprefix("all: ").split(" in ")[0]


def match(bench: Bench) -> Rows:
    small, huge = (bench.file(f"{size}.csv", workloads.table(19, size)) for size in (1, 100))
    [answer] = bench.answer(bench.data / "bench" / "typed-table.sag", "--pos-file", small).jobs()
    grammar = bench.file("induced.sag", answer["grammar"])
    pattern = once(bench.sag, "export", grammar, "--to", "regex").output.strip().replace("\\Z", "\\z")
    little, ours = (median(bench.sag, "match", grammar, path) for path in (small, huge))
    theirs = median(bench.regex_peer, pattern, huge)
    if ours.code or theirs.code:
        sys.exit("a matcher rejects the table")
    yield (
        "`sag match` on 100 MB",
        "half the speed of `regex`, constant memory",
        (
            f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB ({little.megabytes:.0f} MB on 1 MB); "
            f"`regex`: {theirs.seconds:.2f} s"
        ),
    )


def timeouts(bench: Bench) -> Rows:
    figures = []
    for phase, (grammar, example) in workloads.ENDLESS.items():
        run = bench.induce(bench.file("endless.sag", grammar), "--pos", example, "--timeout", "0.5")
        if run.code != 3:
            sys.exit(f"{phase} ended before its timeout")
        figures.append(f"{phase}: {(run.seconds - 0.5) * 1000:.0f} ms")
    yield "From a timeout to the exit", "100 ms", "; ".join(figures)


def editor(bench: Bench) -> Rows:
    script = Path(__file__).with_name("editor.py")
    for line in subprocess.check_output([sys.executable, script, bench.sag], text=True).splitlines():
        work, target, measured = line.strip("| ").split(" | ")
        yield work, target, measured


# Each with what it reads from the benchmark data.
PARTS: dict[Callable[[Bench], Rows], list[str]] = {
    tasks: ["corpus/tasks"],
    hard: ["corpus/tasks", "bench"],
    baselines: ["corpus/tasks", "bench"],
    tables: ["bench"],
    cliffs: ["corpus/tasks", "bench/cliffs"],
    recursion: [],
    outliers: [],
    csv: ["corpus/csv"],
    reading: ["corpus/regional", "corpus/loading"],
    throughput: [],
    match: ["bench"],
    timeouts: [],
    editor: [],
}


def main() -> None:
    names = [part.__name__ for part in PARTS]
    if len(sys.argv) < 4 or not set(sys.argv[4:]) <= set(names):
        sys.exit(f"{__doc__}\nThe parts are {', '.join(names)}.")
    sag, regex_peer, data, *wanted = sys.argv[1:]
    print("| Work | Target | Measured |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(str(Path(sag).resolve()), regex_peer, Path(data), Path(scratch))
        for part, needs in PARTS.items():
            if wanted and part.__name__ not in wanted:
                continue
            missing = [bench.data / path for path in needs if not (bench.data / path).exists()]
            if missing:
                print(f"{part.__name__} is skipped: no {missing[0]} (see SAG_BENCH_DATA)", file=sys.stderr)
                continue
            for row in part(bench):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
