"""Generated inputs for the benchmark. Each is the same on every run."""

import datetime
import random
import string
from collections.abc import Callable

WORD_COUNT = """exists count : nat.
Word -> ["a"-"z"]+.
Words{n : nat} -> | if (n = 0) then Word | Words{n-1} " " Word.
start Words{count}.
"""

CELLS = r"""exists last : nat.
Whole -> ("-" | "") Digit+.
Quoted -> "\"" ([^ "\""] | "\"\"")* "\"".
Any -> Quoted | [^ ",", "\"", "\n"]*.
Cell{i : nat} -> ? Whole as Int{i} ? Whole ("." Digit+ | "") as Real{i} ? Quoted ? Any as Other{i}.
forall (i : nat) : constraint(|productions(Cell{i})| = 1).
forall (i : nat) : prefer -1 Other{i}.
"""

RIGHT_RECURSIVE = (
    CELLS
    + r"""Digit -> ["0"-"9"].
Titles{i : nat} -> | if (i = last) then Any | if (i < last) then Any "," Titles{i+1}.
Row{i : nat} -> | if (i = last) then Cell{i} | if (i < last) then Cell{i} "," Row{i+1}.
Rows -> Row{0} | Row{0} "\n" Rows.
S -> Titles{0} "\n" Rows.
"""
)

ALL_OPTIONAL = (
    CELLS
    + r"""Digit -> ? "0" ? "1" ? "2" ? "3" ? "4" ? "5" ? "6" ? "7" ? "8" ? "9".
Titles{i : nat} -> ? if (i = 0) then Any ? Titles{i-1} "," Any.
Row{i : nat} -> ? if (i = 0) then Cell{0} ? Row{i-1} "," Cell{i}.
S -> ? Titles{last} ("\n" Row{last})+.
"""
)

IDEOGRAPHS = [chr(0x4E00 + number) for number in range(5000)]
CANDIDATES = "S -> Sign+. Sign -> " + " ".join(f'? "{sign}"' for sign in IDEOGRAPHS) + "."

ITEM = ' Item -> ? ["0"-"9"]+ ? ["0"-"9", "a"-"z"]+.'
LISTS = {
    "left recursion": 'S -> Item | S "," Item.' + ITEM,
    "right recursion": 'S -> Item | Item "," S.' + ITEM,
    "`*`": 'S -> Item ("," Item)*.' + ITEM,
}

# Each keeps one phase busy for much longer than a second.
ENDLESS = {
    "grounding": (
        'S -> ? "a" as A. forall (i : [0,2999]) forall (j : [0,2999]) : prefer 1 A && i = j + 1.',
        "a",
    ),
    "parsing": ('S -> ? S S ? "a" S "a" ? "a".', "a" * 20_000),
    "solving": (
        """S -> "a". Seat{p : [0,20]}{h : [0,19]} -> ? "x" as In{p}{h}.
        forall (p : [0,20]) : constraint(any (h : [0,19]) : In{p}{h} && p <> h).
        forall (h : [0,19]) forall (p : [0,20]) forall (q : [0,p-1]) : constraint(!In{p}{h} || !In{q}{h}).""",
        "a",
    ),
}


def table(columns: int, megabytes: float) -> str:
    """A header, then rows of integers, decimals and words, quoted and bare."""
    rng = random.Random(columns)

    def word() -> str:
        return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(1, 12)))

    kinds: list[Callable[[], str]] = [
        lambda: str(rng.randint(-999, 99999)),
        lambda: f"{rng.uniform(0, 999):.2f}",
        lambda: f'"{rng.randint(0, 999)}"',
        lambda: f'"{rng.random():.3f}"',
        lambda: f'"{word()}, ""{word()}"""',
        word,
    ]
    lines, size = [",".join(f"column {number}" for number in range(columns))], 0
    while size < megabytes * 1e6:
        lines.append(",".join(kinds[number % len(kinds)]() for number in range(columns)))
        size += len(lines[-1]) + 1
    return "\n".join(lines) + "\n"


def ideograph_lines() -> str:
    rng = random.Random(0)
    return "\n".join("".join(rng.choices(IDEOGRAPHS[:3000], k=30)) for _ in range(2000))


def dates(count: int, outliers: int) -> str:
    """A column of day-first dates. Half of its outliers are one text, and the others all differ."""
    rng = random.Random(count)

    def day() -> datetime.date:
        return datetime.date(1950, 1, 1) + datetime.timedelta(rng.randrange(36_500))

    def stray() -> str:
        date = day()
        kinds = [
            f"{date:%Y-%m-%d}",
            f"{date:%m}/{rng.randint(13, 28)}/{date:%Y}",
            f"{rng.randint(32, 99)}/{date:%m/%Y}",
            f"{date:%d/%m/%Y}?",
            "see " + "".join(rng.choices(string.ascii_lowercase, k=6)),
        ]
        return rng.choice(kinds)

    strays: set[str] = set()
    while len(strays) < outliers // 2:
        strays.add(stray())
    lines = [f"{day():%d/%m/%Y}" for _ in range(count - outliers)]
    lines += sorted(strays) + ["n/a"] * (outliers - len(strays))
    rng.shuffle(lines)
    return "\n".join(lines) + "\n"


def orders(rows: int, columns: int = 8) -> str:
    """A header, then rows of integers, timestamps, decimals, dates, booleans and text, some of it quoted."""
    rng = random.Random(columns)

    def moment() -> datetime.datetime:
        return datetime.datetime.fromtimestamp(rng.randrange(2**31), datetime.UTC)

    def word() -> str:
        return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(3, 9)))

    kinds: list[Callable[[], str]] = [
        lambda: str(rng.randrange(10**7)),
        lambda: f"{moment():%Y-%m-%d %H:%M:%S}",
        lambda: f"{rng.uniform(-500, 9999):.2f}",
        lambda: f"{moment():%d/%m/%Y}",
        lambda: rng.choice(["true", "false"]),
        lambda: f'"{word()}, {word()}"' if rng.random() < 0.3 else word(),
        lambda: str(rng.randrange(500)) if rng.random() < 0.97 else "",
        lambda: f"{rng.random():.4f}",
    ]
    cells = [[kind() for _ in range(min(rows, 200_000))] for kind in kinds]
    table = zip(*(rng.choices(cells[number % len(kinds)], k=rows) for number in range(columns)), strict=True)
    return "\n".join([",".join(f"field {number}" for number in range(columns)), *map(",".join, table), ""])
