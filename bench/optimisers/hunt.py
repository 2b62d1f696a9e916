"""Looks for each planted bug, and prints a table: `hunt.py [--on FOLDER] [BUG or tuned or fresh]...`.

With `--on`, the programs in that folder are tried in place of generated ones, and are not shrunk.
"""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import fresh
import tuned
from compiler import BACK_END

HERE = Path(__file__).resolve().parent
FAITHFUL = os.environ.get("FAITHFUL", str(HERE.parent.parent / "target/release/faithful"))
HEADER = HERE.parent.parent / "harness/src/languages/sysy/sysy-declarations.h"
PROGRAMS = 300


def command(bug: str) -> str:
    return shlex.join([sys.executable, "-SB", str(HERE / "compiler.py"), bug, str(HEADER)]) + " {src} {out}"


def hunt(bug: str, folder: str | None) -> dict:
    cases = [folder, "--no-shrink"] if folder else ["-n", str(PROGRAMS), "--seed", os.environ.get("SEED", "1")]
    with tempfile.TemporaryDirectory() as out:
        options = ["--target", "riscv64" if bug in BACK_END else "llvm", "--compiler", command(bug), "--json", "--out", out]
        return json.loads(subprocess.run([FAITHFUL, "test", "sysy", *cases, *options], stdout=subprocess.PIPE).stdout)


def table(bugs: list[str], folder: str | None) -> None:
    print("| bug | kind | programs | tokens | runs | seconds | case |\n| --- | --- | --- | --- | --- | --- | --- |")
    found = []
    for bug in bugs:
        report = hunt(bug, folder)
        finding = (report["findings"] or [{}])[0]
        program = " ".join(finding.get("program", "").split())[:400].replace("|", r"\|")
        cells = [bug, finding.get("kind", "missed"), report["cases"], finding.get("tokens", ""), finding.get("shrink_runs", "")]
        print("|", " | ".join(map(str, [*cells, round(report["seconds"]), f"`{program}`"])), "|", flush=True)
        found += [(report["cases"], finding["tokens"])] if finding else []
    if found:
        programs, tokens = zip(*found)
        print(f"\n{len(found)} of {len(bugs)} found, after a median of {statistics.median(programs)} programs and at most", end=" ")
        print(f"{max(programs)}; the median case has {statistics.median(tokens)} tokens.\n")


if __name__ == "__main__":
    folder, wanted = (sys.argv[2], sys.argv[3:]) if sys.argv[1:2] == ["--on"] else (None, sys.argv[1:])
    halves = {half.__name__: [*half.IN_THE_OPTIMISER, *half.IN_THE_BACK_END] for half in (tuned, fresh)}
    for each in wanted or halves:
        table(halves.get(each, [each]), folder)
