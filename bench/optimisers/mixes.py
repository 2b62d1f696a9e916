"""Switches on several planted bugs at once, and says whether each gets a finding: `mixes.py [SIZE TIME NUMBER...]`."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from compiler import OPTIMISER
from hunt import FAITHFUL, command


def test(bugs: list[str], *arguments: str) -> dict[str, Any]:
    options = ["--target", "llvm", "--compiler", command(",".join(bugs)), "--json"]
    done = subprocess.run([FAITHFUL, "test", "sysy", *arguments, *options], stdout=subprocess.PIPE, check=False)
    report: dict[str, Any] = json.loads(done.stdout)
    return report


def shown_by(bugs: list[str], finding: dict[str, Any], folder: str) -> list[str]:
    """The bugs that make a finding's case fail when each is on alone."""
    case = Path(folder, "case.sy")
    case.write_text(finding["program"])
    case.with_suffix(".in").write_text(finding["input"])
    return [bug for bug in bugs if test([bug], str(case), "--no-shrink", "--out", folder)["failed"]]


def row(number: int, size: int, time: str) -> str:
    bugs = random.Random(number).sample(sorted(OPTIMISER), size)
    with tempfile.TemporaryDirectory() as out:
        report = test(bugs, "--seed", str(number), "--time", time, "--keep-going", "--avoid-known", "--out", out)
        shown = sorted((shown_by(bugs, finding, out) for finding in report["findings"]), key=len)
    counts = dict.fromkeys(bugs, 0)
    for some in filter(None, shown):
        counts[min(some, key=counts.__getitem__)] += 1
    cells = [", ".join(bugs), list(counts.values()), len(shown), report["cases"], report["failed"], report["unexplained"]]
    return "| " + " | ".join(map(str, cells)) + " |"


def main(size: str = "4", time: str = "10m", *numbers: str) -> None:
    print("## Several optimiser bugs at once\n")
    print("| bugs | findings that each heads | findings | programs | failures | unexplained |\n" + "| --- " * 6 + "|")
    for number in numbers or ["1", "2"]:
        print(row(int(number), int(size), time), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
