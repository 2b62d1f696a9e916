"""Just enough of LLVM's text to plant a bug in it."""

import re
from collections.abc import Callable

Rewrite = Callable[[str], str]

FUNCTION = re.compile(r"^define .*?^}", re.M | re.S)
VALUE = r"[%\w.+-]+"


def each_function(rewrite: Rewrite) -> Rewrite:
    return lambda module: FUNCTION.sub(lambda found: rewrite(found[0]), module)


def name(function: str) -> str:
    return re.findall(r"@[\w.]+", function)[0]


def parameters(function: str) -> list[tuple[str, str]]:
    """Each with its type."""
    inside = function[function.index("(") + 1 : function.index(") ")]
    return [(words[0], words[-1]) for words in map(str.split, inside.split(",")) if words]


def promise(function: str, facts: str) -> str:
    """Tells the optimiser something about a function, which it then may not inline to learn better."""
    return function if name(function) == "@main" else re.sub(r"\) #\d+ {", f") noinline nounwind willreturn {facts} {{", function, count=1)


def definition(function: str, value: str) -> str:
    found = re.search(rf"^  {re.escape(value)} = (.*)", function, re.M)
    return found[1] if found else ""


def counter_of(function: str, value: str) -> tuple[str, int] | None:
    """The first value and the step of a loop's counter."""
    phi = re.fullmatch(rf"phi i32 \[ ({VALUE}), \S+ \], \[ ({VALUE}), \S+ \]", definition(function, value))
    step = phi and re.fullmatch(rf"add nsw i32 {re.escape(value)}, (\d+)", definition(function, phi[2]))
    return (phi[1], int(step[1])) if phi and step else None


def replace_uses(function: str, old: str, new: str) -> str:
    head, body = function.split("\n", 1)
    return head + "\n" + re.sub(rf"{re.escape(old)}(?![\w.])", new, body)


def is_power_of_two(numeral: str) -> bool:
    return int(numeral) > 1 and int(numeral).bit_count() == 1


def where(pattern: str, replacement: Callable[[re.Match[str], str], str | None]) -> Rewrite:
    """Replaces what matches, unless `replacement`, which also sees the function, gives None."""

    def rewrite(function: str) -> str:
        return re.sub(pattern, lambda found: found[0] if (new := replacement(found, function)) is None else new, function)

    return each_function(rewrite)


def everywhere(pattern: str, replacement: str) -> Rewrite:
    return lambda text: re.sub(pattern, replacement, text, flags=re.M)
