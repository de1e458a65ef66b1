"""Loads exported grammars with the tools they are meant for, and prints each verdict that differs from sag's.

The file named by the argument holds one JSON object a line: `source`, the exports `regex` (or null), `lark`
and `abnf`, and `texts`, a list of [text, accepted].
"""

import json
import re
import sys
from collections.abc import Callable

import abnf
import lark

Acceptor = Callable[[str], bool]


def unless_it_raises(parse: Callable[[str], object], rejection: type[Exception]) -> Acceptor:
    def accepts(text: str) -> bool:
        try:
            parse(text)
        except rejection:
            return False
        return True

    return accepts


def load_regex(export: str) -> Acceptor:
    pattern = re.compile(export.removesuffix("\n"))
    return lambda text: pattern.fullmatch(text) is not None


def load_lark(export: str) -> Acceptor:
    return unless_it_raises(lark.Lark(export).parse, lark.UnexpectedInput)


def load_abnf(export: str) -> Acceptor:
    class Rules(abnf.Rule):
        """The library keeps one set of rules per class."""

    Rules.load_grammar(export, strict=False)
    return unless_it_raises(Rules(export.split()[0]).parse_all, abnf.ParseError)


def main(path: str) -> None:
    with open(path, encoding="utf-8") as lines:
        for case in map(json.loads, lines):
            for name, load in [("regex", load_regex), ("lark", load_lark), ("abnf", load_abnf)]:
                if case[name] is None:
                    continue
                accepts = load(case[name])
                wrong = [text for text, accepted in case["texts"] if accepts(text) != accepted]
                if wrong:
                    print(f"{name} disagrees on {wrong!r}\n{case['source']}\n{case[name]}")


if __name__ == "__main__":
    main(sys.argv[1])
