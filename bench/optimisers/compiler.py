"""A SysY compiler that is clang -O2 with planted bugs: `compiler.py BUG[,BUG]... HEADER SOURCE OUT`."""

import subprocess
import sys

import fresh
import tuned

OPTIMISER = tuned.IN_THE_OPTIMISER | fresh.IN_THE_OPTIMISER
BACK_END = tuned.IN_THE_BACK_END | fresh.IN_THE_BACK_END
FRONT = "clang -x c++ -w -cl-single-precision-constant -ffp-contract=off -fno-exceptions -S -o -"


def run(command: str, *more: str, text: str = "") -> str:
    done = subprocess.run([*command.split(), *more], input=text, text=True, capture_output=True)
    # A forced vectoriser remarks on every loop that it leaves alone.
    sys.stderr.write(done.stderr if done.returncode else "")
    done.check_returncode()
    return done.stdout


def unoptimised(*arguments: str) -> str:
    plain = run(f"{FRONT} -emit-llvm -fno-discard-value-names -Xclang -disable-O0-optnone", *arguments)
    return run("opt -S -passes=mem2reg", text=plain.replace(" noinline ", " "))


def optimise(module: str) -> str:
    return run("opt -S -O2", text=module)


def translate(bug: str, header: str, source: str) -> str:
    """RISC-V assembly for a bug of the back end, and else LLVM IR. Only the optimiser's bugs can be mixed."""
    if bug in BACK_END:
        return BACK_END[bug](run(f"{FRONT} -O2 -fno-inline --target=riscv64-linux-gnu -include", header, source))
    module = unoptimised("-include", header, source)
    for each in bug.split(","):
        module = OPTIMISER.get(each, str)(module)
    return optimise(module)


if __name__ == "__main__":
    bug, header, source, out = sys.argv[1:]
    with open(out, "w") as file:
        file.write(translate(bug, header, source))
