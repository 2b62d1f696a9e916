"""Looks for each planted bug of the optimiser with Csmith, and prints a table: `csmith.py [BUG]...`."""

import functools
import subprocess
import sys
import tempfile
import time

from compiler import OPTIMISER, optimise, unoptimised

PROGRAMS, SECONDS = 300, 60


def output(module: str) -> bytes | None:
    """What a module prints and how it ends, unless it runs for long."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(f"clang -w -fuse-ld=lld -x ir - -o {folder}/a".split(), input=module.encode(), check=True)
        try:
            done = subprocess.run([f"{folder}/a"], capture_output=True, timeout=1)
        except subprocess.TimeoutExpired:
            return None
    return done.stdout + bytes([done.returncode % 256])


@functools.cache
def case(seed: int) -> tuple[str, bytes | None, float]:
    """A program's module, its right output, and the seconds that both took."""
    started = time.perf_counter()
    with tempfile.NamedTemporaryFile(suffix=".c") as source:
        subprocess.run(f"csmith --seed {seed} -o {source.name}".split(), cwd=tempfile.gettempdir(), check=True)
        module = unoptimised("-I/usr/include/csmith", "-xc", source.name)
    return module, output(module), time.perf_counter() - started


def hunt(bug: str) -> tuple[bool, int, float]:
    """Whether it was found, and after how many programs and seconds."""
    seconds = 0.0
    for seed in range(1, PROGRAMS + 1):
        module, expected, cost = case(seed)
        started, rewritten = time.perf_counter(), OPTIMISER[bug](module)
        try:
            is_found = expected is not None and rewritten != module and output(optimise(rewritten)) != expected
        except subprocess.CalledProcessError:
            # The rewrite knows only SysY's types, and that it breaks on others is not the bug.
            is_found = False
        seconds += cost + time.perf_counter() - started
        if is_found or seconds > SECONDS:
            break
    return is_found, seed, seconds


if __name__ == "__main__":
    print("| bug | found | programs | seconds |\n| --- | --- | --- | --- |")
    for each in sys.argv[1:] or OPTIMISER:
        print("| {} | {} | {} | {:.0f} |".format(each, *hunt(each)), flush=True)
