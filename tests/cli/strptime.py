"""Reads each line of a file with the first strftime pattern that fits, of those in the answer on stdin."""

import json
import sys
from datetime import datetime
from pathlib import Path


def read(text: str, patterns: list[str]) -> datetime:
    for pattern in patterns:
        try:
            return datetime.strptime(text, pattern)
        except ValueError:
            continue
    sys.exit(f"none of {patterns} reads {text!r}")


patterns = [emit for emit in json.load(sys.stdin)["emits"] if emit.startswith("%")]
for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines():
    print(line, "is", read(line, patterns))
