"""The parts of the benchmark for `sag read`: how right it is, and how fast."""

import filecmp
import statistics
import sys
import time
from pathlib import Path

import duckdb
import workloads
from measure import Argument, Run, median, once
from setting import Bench, Rows

# So many rows of eight columns are 100 MB.
ROWS = 1_385_000
TURNS = 5


def reading(bench: Bench) -> Rows:
    for work, target, scorer in [
        ("columns of 15 regions", "410 of 420, none silently wrong or lost", "score_values.py"),
        ("messy files of the Pollock benchmark", "70 of 78", "score_loading.py"),
        ("small files like those of bug reports", "all 30", "score_reported.py"),
    ]:
        score = once(sys.executable, bench.data / "corpus" / scorer, bench.sag)
        yield f"`sag read`: {work}", target, score.output.splitlines()[-1].split("all: ")[-1]
    times = []
    for table in sorted((bench.data / "corpus" / "regional").glob("*.csv")):
        header, *rows = table.read_text("utf-8").splitlines()
        longer = bench.file("regional.csv", "\n".join([header, *(rows * 2)[:200], ""]))
        times.append(median(bench.sag, "read", longer).seconds)
    measured = f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"
    yield f"`sag read`: those {len(times)} tables of 14 columns, at 200 rows", "0.5 s", measured


def read(bench: Bench, table: Path, output: Path, *flags: Argument) -> Run:
    # Replacing a file would add the wait for the disk, which DuckDB does not make.
    output.unlink(missing_ok=True)
    run = once(bench.sag, "read", table, "--strict", "-o", output, *flags)
    if run.code:
        sys.exit(f"{table.name} is not read beyond doubt")
    return run


def copy(table: Path, output: Path) -> float:
    """DuckDB's seconds, without the start of its process."""
    output.unlink(missing_ok=True)
    form = "parquet" if output.suffix == ".parquet" else "json"
    with duckdb.connect() as connection:
        began = time.perf_counter()
        connection.execute(f"COPY (FROM read_csv('{table}')) TO '{output}' (FORMAT {form})")
        return time.perf_counter() - began


def middle(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def throughput(bench: Bench) -> Rows:
    table, saved = bench.file("orders.csv", workloads.orders(ROWS)), bench.scratch / "orders.sag"
    lines, parquet = bench.scratch / "out.jsonl", bench.scratch / "out.parquet"
    first = bench.scratch / "first.jsonl"
    read(bench, table, first, "--save", saved)
    cases: list[tuple[str, str, Path, list[Argument]]] = [
        ("JSON Lines", "no slower than DuckDB, 300 MB", lines, []),
        ("JSON Lines, saved reader", "ahead of DuckDB", lines, ["--grammar", saved]),
        ("Parquet", "twice DuckDB's time", parquet, []),
    ]
    for name, target, output, flags in cases:
        # The two take turns, so that a busy host slows both.
        turns = [(copy(table, output), read(bench, table, output, *flags)) for _ in range(TURNS)]
        if output == lines and not filecmp.cmp(first, lines, shallow=False):
            sys.exit(f"{name} gives other records")
        theirs, ours = statistics.median(seconds for seconds, _ in turns), middle([run for _, run in turns])
        yield (
            f"`sag read`: 100 MB of 8 columns to {name}",
            target,
            f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB; DuckDB {duckdb.__version__}: {theirs:.2f} s",
        )
    yield from growth(bench, table, lines)


def growth(bench: Bench, table: Path, output: Path) -> Rows:
    def compare(small: Path, large: Path) -> str:
        few, many = (middle([read(bench, path, output) for _ in range(3)]) for path in (small, large))
        return (
            f"{many.seconds / few.seconds:.1f} times: {few.seconds:.2f} s and {few.megabytes:.0f} MB, "
            f"then {many.seconds:.2f} s and {many.megabytes:.0f} MB"
        )

    header, rows = table.read_bytes().split(b"\n", 1)
    longer = bench.scratch / "longer.csv"
    with longer.open("wb") as file:
        file.writelines([header, b"\n", *[rows] * 10])
    yield "`sag read`: from 100 MB to 1 GB", "12 times the time, the same memory", compare(table, longer)
    narrow, wide = (bench.file(f"{width}.csv", workloads.orders(40_000, width)) for width in (30, 300))
    yield "`sag read`: from 30 to 300 columns of 40,000 rows", "12 times the time", compare(narrow, wide)
