"""Prints the figures that are measured on whole processes, and on the peers."""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FAITHFUL = ROOT / "target/release/faithful"
PLANTED = ROOT / "target/release/examples/planted"


def run(command: str) -> str:
    done = subprocess.run(command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.stdout.decode(errors="replace")


def timed(command: str) -> tuple[float, str]:
    """The processor seconds that a command takes, and what it prints."""
    before = os.times()
    output = run(command)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, output


def report(arguments: str) -> dict:
    return json.loads(run(f"{FAITHFUL} {arguments} --json 2>/dev/null"))


def tokens(text: str) -> int:
    return len(re.findall(r"\w+|[-+<>=!:&|]{2}|\S", re.sub(r"/\*.*?\*/", "", text, flags=re.S)))


def spawn(*command: object) -> float:
    """The seconds that one process takes."""
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    started = time.perf_counter()
    child = os.posix_spawnp(str(command[0]), list(map(str, command)), {}, file_actions=quiet)
    assert os.waitpid(child, 0)[1] == 0, command
    return time.perf_counter() - started


def heading() -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print("# Benchmark\n")
    print(f"The machine has {os.cpu_count()} cores ({model[1] if model else 'unknown'}), and {run('rustc -V').strip()}.")
    print("Compare the ratios: the times are this machine's.")


def start_up() -> None:
    Path("one.sy").write_text("int main() { return 0; }")
    run("echo 'fn main() {}' | rustc -O -o empty -")
    commands = [["./empty"], *([FAITHFUL, "compile", file] for file in [ROOT / "corpus/wren/gcd.wren", "one.sy"])]
    rounds = [[spawn(*command) for command in commands] for _ in range(300)]
    empty, wren, sysy = map(statistics.median, zip(*rounds))
    print(f"## Start-up\n\nFrom start to exit, as the median of 300, an empty Rust program takes {empty * 1e3:.2f} ms.")
    print(f"`compile` takes {wren / empty:.1f} times that for gcd, and {sysy / empty:.1f} times for a one-function SysY file.")


def overhead() -> None:
    """A shell loop over the tools that `--target riscv64` uses, on the same programs."""
    count, flags = 60, "--target=riscv64-linux-gnu -march=rv64gc -mno-relax"
    run(f"{FAITHFUL} list sysy-declarations.h > sysy.h; {FAITHFUL} generate sysy -n {count} --seed 1 --scale 4 --out loop")
    run(f"clang {flags} -O1 -ffreestanding -fno-pic -c {ROOT}/harness/src/translators/runtime.c")
    compiler = f"clang {flags} -x c++ -w -include sysy.h -cl-single-precision-constant -S"
    link = f"clang {flags} -c a.s && ld.lld -static --threads=1 a.o runtime.o -o a"
    loop = f"for f in loop/*.sy; do {compiler} $f -o a.s && {link} && echo linked; qemu-riscv64 a < ${{f%.sy}}.in > a.out; done"
    ours = f"{FAITHFUL} test sysy -n {count} --seed 1 -j 1 --target riscv64 --compiler '{compiler} {{src}} -o {{out}}'"
    least = [float("inf")] * 2
    for _ in range(3):
        for which, (command, proof, times) in enumerate([(loop, "linked", count), (ours, f"{count} agreed", 1)]):
            started = time.perf_counter()
            assert run(command).count(proof) == times
            least[which] = min(least[which], time.perf_counter() - started)
    print(f"## Beside a shell loop\n\n{count} SysY programs through clang, lld and qemu on one thread, as the least of three alternating tries:")
    print(f"a shell loop takes {least[0]:.1f} s, and `test`, which also generates and judges them, {least[1] / least[0]:.2f} times that.")


def lox_overhead() -> None:
    print("## A fast Lox interpreter\n\nProcessor time for 1,000 programs, on the interpreter that LOX names.\n")
    if "LOX" not in os.environ:
        print("LOX is not set.")
        return
    run(f"{FAITHFUL} generate lox -n 1000 --seed 1 --out lox")
    loop, _ = timed('for f in lox/*.lox; do "$LOX" $f; done')
    whole, _ = timed(f"""{FAITHFUL} test lox -n 1000 --seed 1 -j 1 --exec '"$LOX" {{src}}'""")
    given, _ = timed(f"""{FAITHFUL} test lox lox -j 1 --exec '"$LOX" {{src}}'""")
    print(f"Against a shell loop: {whole / loop:.1f} times, or {given / loop:.1f} on programs that were generated before.")


def c_overhead() -> None:
    print("## A C compiler\n\nfaithful's own processor time for 500 programs, against that of `gcc -O0` and the linker on them.\n")
    run(f"{FAITHFUL} generate c -n 500 --seed 1 --out c")
    loop, _ = timed("for f in c/*.c; do gcc -w -O0 $f -o c.exe; done")
    test = [FAITHFUL, "test", "c", "-n", "500", "--seed", "1", "-j", "1", "--compiler", "gcc -w -O0 {src} -o {out}"]
    with subprocess.Popen(test, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        # Until it is reaped, its own time can be told from its children's.
        os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
        ticks = Path(f"/proc/{child.pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    assert child.returncode == 0
    print(f"It is {sum(map(int, ticks)) / os.sysconf('SC_CLK_TCK') / loop:.2f} times theirs.")


def memory() -> None:
    def peak(count: int) -> float:
        summary = run(f"env time -f %M -o peak {FAITHFUL} test wren --seed 1 -n {count}")
        assert f"{count} cases" in summary and " 0 failed" in summary, summary
        return int(Path("peak").read_text()) / 1024

    print(f"## Memory of a campaign\n\n`test wren`, on every core, peaks at {peak(100_000):.0f} MB resident for 100,000 programs,")
    print(f"and at {peak(10_000_000):.0f} MB for ten million, of which none fails.")


def fuzzing() -> None:
    corpus = tempfile.mkdtemp(dir=os.getcwd())
    log = run(f"cd {ROOT} && cargo fuzz run -O -s none --no-trace-compares wren {corpus} -- -entropic=0 -max_total_time=20 -print_final_stats=1")
    rate = re.findall(r"average_exec_per_sec: *(\d+)", log)[0]
    print(f"## Under libFuzzer\n\nWith the flags of docs/fuzzing.md, the `wren` target makes {rate} executions a second in its first 20 seconds.")


def csmith() -> None:
    theirs = [timed(f"csmith --seed {seed}") for seed in range(1, 41)]
    seconds, size = sum(each for each, _ in theirs), sum(tokens(text) for _, text in theirs)
    count = 10_000
    writing, _ = timed(f"{FAITHFUL} generate sysy -n {count} --seed 1 --out ours")
    own_size = sum(tokens(path.read_text()) for path in Path("ours").glob("*.sy"))
    testing, _ = timed(f"{FAITHFUL} test sysy -n {count} --seed 1 -j 1")
    print("## Beside Csmith\n\nOne thread each, in processor time. Csmith has its default options, on seeds 1 to 40.\n")
    print("| | programs a second | times Csmith's | tokens a second |\n| --- | --- | --- | --- |")
    rows = [("Csmith, generating", len(theirs), seconds, size), ("`generate sysy`, with its files", count, writing, own_size)]
    for name, programs, took, total in [*rows, ("`test sysy`, the whole loop", count, testing, own_size)]:
        print(f"| {name} | {programs / took:.1f} | {programs / took / (len(theirs) / seconds):.0f} | {total / took:.0f} |")


def wren_bugs() -> list[str]:
    rows = (ROOT / "bench/src/planted/bugs.txt").read_text().splitlines()
    return [row.split()[0] for row in rows if " | " in row and not row.startswith("pam-")]


def grammarinator() -> None:
    run(f"grammarinator-process {ROOT}/bench/Wren.g4 -o . --no-actions")
    generate = "grammarinator-generate WrenGenerator.WrenGenerator --sys-path . -r program -d 12 -j 1 --random-seed 1"
    seconds, _ = timed(f"{generate} -n 2000 -o theirs/%d.wren")
    programs = sorted(Path("theirs").glob("*.wren"))
    size = sum(tokens(path.read_text()) for path in programs)
    for number, path in enumerate(programs):
        path.with_suffix(".in").write_text(" ".join(str((number * 7 + at * 5) % 13 - 4) for at in range(40)))
        if report(f"run {path} --steps 20000")["ending"] == "limit":
            path.unlink()
    kept = len(list(Path("theirs").glob("*.wren")))
    finds = lambda source, bug: report(f"test wren {source} --compiler '{PLANTED} {{src}} {bug}'")["failed"]
    theirs, ours = (sum(finds(source, bug) for bug in wren_bugs()) for source in ["theirs", "-n 2000 --seed 1"])
    own, _ = timed(f"{FAITHFUL} generate wren -n 2000 --seed 1 --out wren")
    own_size = sum(tokens(path.read_text()) for path in Path("wren").glob("*.wren"))
    print("## Beside Grammarinator\n\nIt makes 2,000 programs from the tuned grammar `bench/Wren.g4`, at depth 12; speeds are in processor time.")
    print(f"Each gets 40 inputs, and our oracle judges the {kept} that end. The planted translator is an outside command for both.\n")
    print(f"| | programs a second | tokens a second | of {len(wren_bugs())} Wren bugs, found |\n| --- | --- | --- | --- |")
    print(f"| Grammarinator | {2000 / seconds:.0f} | {size / seconds:.0f} | {theirs} |")
    print(f"| faithful | {2000 / own:.0f} | {own_size / own:.0f} | {ours} |")


def fandango() -> None:
    count, own_count = 100, 5_000
    seconds, _ = timed(f"fandango fuzz -f {ROOT}/bench/wren.fan -n {count} --random-seed 1 --max-nodes 900 -d theirs -x .wren")
    legal = [path for path in Path("theirs").glob("*.wren") if run(f"{FAITHFUL} check {path} >/dev/null && echo legal") == "legal\n"]
    own, _ = timed(f"{FAITHFUL} generate {ROOT}/compiler/grammars/wren-checked.ag -n {own_count} --seed 1 --out derived")
    print("## Beside Fandango\n\nLegal Wren programs, in processor time, start-up included. Ours are also run and mended.\n")
    print("| | tokens a program | programs a second | tokens a second |\n| --- | --- | --- | --- |")
    for name, programs, took in [("Fandango, from `bench/wren.fan`", legal, seconds), ("derived from `wren-checked`", list(Path("derived").glob("*.wren")), own)]:
        size = sum(tokens(path.read_text()) for path in programs)
        print(f"| {name} | {size / len(programs):.0f} | {len(programs) / took:.1f} | {size / took:.0f} |")


def cvise() -> None:
    print("## Beside C-Vise\n\nBoth start from the first failing program of case 100 on. C-Vise has `--not-c` and one job; its test")
    print("is that the reference halts and the translation prints something else. It runs to its end, or for five minutes.\n")
    print("| bug | tokens at first | faithful: tokens, runs | C-Vise: tokens, tests | its seconds |\n| --- | --- | --- | --- | --- |")
    for bug in ["negation-dropped", "temporary-overwritten", "constant-survives-branch"]:
        compiler = f"--compiler '{PLANTED} {{src}} {bug}'"
        run(f"{FAITHFUL} generate wren -n 600 --seed 1 --out {bug}; rm {bug}/case-0000*")
        found = report(f"test wren {bug} {compiler}")["findings"][0]
        Path("case.wren").write_text(found["original_program"])
        Path("tests").write_text("")
        given = f"--input '{found['original_input']}' --steps 100000"
        Path("test.sh").write_text(
            f"#!/bin/sh\necho >> {os.getcwd()}/tests\n{FAITHFUL} run case.wren {given} > expected || exit 1\n"
            f"{PLANTED} case.wren {bug} > code && ! {FAITHFUL} emulate code {given} | cmp -s expected -\n"
        )
        started = time.perf_counter()
        run("chmod +x test.sh; timeout 300 cvise --not-c -n 1 --tidy test.sh case.wren")
        seconds = time.perf_counter() - started
        left, tests = tokens(Path("case.wren").read_text()), len(Path("tests").read_text())
        print(f"| {bug} | {tokens(found['original_program'])} | {found['tokens']}, {found['shrink_runs']} | {left}, {tests} | {seconds:.0f} |")


if __name__ == "__main__":
    sections = {each.__name__: each for each in [heading, start_up, overhead, lox_overhead, c_overhead, memory, fuzzing, csmith, grammarinator, fandango, cvise]}
    scratch = tempfile.mkdtemp()
    os.chdir(scratch)
    for wanted in sys.argv[1:]:
        sections[wanted]()
        print(flush=True)
    shutil.rmtree(scratch)
