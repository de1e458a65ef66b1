"""Loads exported grammars with the tools they are meant for, and prints each verdict that differs from sag's.

The file named by the argument holds one JSON object a line: `source`, the exports `lark` and `abnf`,
`regexes` (by flavour, with `any` for the shared one; empty if the grammar nests), and `texts`, a list of
[text, accepted].
"""

import json
import sys
from collections.abc import Callable

import abnf
import lark
from consumers_regex import ENGINES, Trial

Acceptor = Callable[[str], bool]

# Both parser libraries are slow on longer texts.
LONGEST_PARSED = 100


def unless_it_raises(parse: Callable[[str], object], rejection: type[Exception]) -> Acceptor:
    def accepts(text: str) -> bool:
        try:
            parse(text)
        except rejection:
            return False
        return True

    return accepts


def load_lark(export: str) -> Acceptor:
    return unless_it_raises(lark.Lark(export).parse, lark.UnexpectedInput)


def load_abnf(export: str) -> Acceptor:
    class Rules(abnf.Rule):
        """The library keeps one set of rules per class."""

    Rules.load_grammar(export, strict=False)
    return unless_it_raises(Rules(export.split()[0]).parse_all, abnf.ParseError)


def main(path: str) -> None:
    with open(path, encoding="utf-8", newline="\n") as lines:
        cases = [json.loads(line) for line in lines]
    for case in cases:
        for name, load in [("lark", load_lark), ("abnf", load_abnf)]:
            accepts = load(case[name])
            short = [(text, accepted) for text, accepted in case["texts"] if len(text) <= LONGEST_PARSED]
            wrong = [text for text, accepted in short if accepts(text) != accepted]
            if wrong:
                print(f"{name} disagrees on {wrong!r}\n{case['source']}\n{case[name]}")
    for engine, search in ENGINES.items():
        expected = {
            Trial(pattern.removesuffix("\n"), text, flavour == "any"): accepted
            for case in cases
            for flavour, pattern in case["regexes"].items()
            if flavour in (engine, "any")
            for text, accepted in case["texts"]
        }
        for trial, verdict in zip(expected, search(list(expected)), strict=True):
            if verdict != expected[trial]:
                print(f"{engine} says {verdict} to {trial}")


if __name__ == "__main__":
    main(sys.argv[1])
