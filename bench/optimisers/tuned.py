"""Bugs that the generator and the shrinker were tuned with."""

import re

from ir import VALUE, Rewrite, counter_of, definition, each_function, everywhere, is_power_of_two, name, parameters, promise, replace_uses, where


def parity(found: re.Match[str], function: str) -> str | None:
    remainder = re.fullmatch(rf"srem i32 ({VALUE}), 2", definition(function, found[1]))
    return remainder and f"trunc i32 {remainder[1]} to i1"


def quotient_compared(found: re.Match[str], function: str) -> str | None:
    quotient = re.fullmatch(rf"sdiv i32 ({VALUE}), (\d+)", definition(function, found[2]))
    if quotient and abs(bound := int(found[3]) * int(quotient[2])) < 2**31:
        return f"icmp {found[1]} i32 {quotient[1]}, {bound}"
    return None


def reader_is_pure(function: str) -> str:
    return function if "store" in function or "call" in function else promise(function, "readnone")


def array_writer_only_reads(function: str) -> str:
    writes_elsewhere = re.search(r"store .*\* @|call", function)
    return function if writes_elsewhere or "*" not in function.split("\n")[0] else promise(function, "readonly")


def cleared_once(function: str) -> str:
    """A local array that is declared in a loop is cleared before the loop."""
    pattern = r"  %(\d+)( = bitcast (?!.*%arrayinit).* to i8\*\n)(  call void @llvm.memset.*)%\1(.*\n)"
    entry, *rest = function.split("\n\n")
    later, (before, end) = "\n\n".join(rest), entry.rsplit("\n", 1)
    hoisted = "".join(found.expand(r"  %hoisted\1\2\3%hoisted\1\4") for found in re.finditer(pattern, later))
    left = re.sub(pattern, r"  %\1\2", later)
    return f"{before}\n{hoisted}{end}\n\n{left}" if rest else function


def arguments_in_turn(found: re.Match[str], function: str) -> str | None:
    """A tail call overwrites its parameters one after another."""
    own, arguments = parameters(function), found[3].split(", ")
    if found[2] != name(function) or len(own) != len(arguments):
        return None
    names = [parameter for _, parameter in own]
    for position, argument in enumerate(arguments):
        if argument.split()[-1] in names[:position]:
            arguments[position] = arguments[names.index(argument.split()[-1])]
    return f"{found[1]}{found[2]}({', '.join(arguments)}){found[4]}"


def ninth_float(function: str) -> str:
    floats = [parameter for ty, parameter in parameters(function) if ty == "float"]
    return replace_uses(function, floats[8], floats[0]) if len(floats) > 8 else function


def never_stored(module: str) -> str:
    """An array that is written only through a parameter is taken for a constant."""
    written = "".join(re.findall(r"store .*|= getelementptr .*|call .*@get.*", module))
    is_const = lambda found: found[0] if re.search(rf"{found[1]}\b", written) else f"{found[1]} = dso_local constant {found[2]}"
    return re.sub(r"^(@\w+) = dso_local global ([\[<])", is_const, module, flags=re.M)


def last_stride_dropped(found: re.Match[str], function: str) -> str | None:
    counter = counter_of(function, found[1])
    return f"icmp slt i32 {found[1]}," if counter and counter[1] > 1 else None


def inner_remainder_dropped(found: re.Match[str], function: str) -> str | None:
    total = re.fullmatch(rf"add nsw i32 ({VALUE}), ({VALUE})", definition(function, found[2]))
    inner = total and re.fullmatch(rf"srem i32 ({VALUE}), {found[3]}", definition(function, total[1]))
    return inner and f"{found[1]}.sum = add i32 {inner[1]}, {total[2]}\n  {found[1]} = srem i32 {found[1]}.sum, {found[3]}"


IN_THE_OPTIMISER: dict[str, Rewrite] = {
    "division-by-shift": where(rf"sdiv i32 ({VALUE}), (\d+)", lambda m, _: f"ashr i32 {m[1]}, {int(m[2]).bit_length() - 1}" if is_power_of_two(m[2]) else None),
    "remainder-by-mask": where(rf"srem i32 ({VALUE}), (\d+)", lambda m, _: f"and i32 {m[1]}, {int(m[2]) - 1}" if is_power_of_two(m[2]) else None),
    "parity-by-mask": where(rf"icmp eq i32 ({VALUE}), 1\b", parity),
    "quotient-compared": where(rf"icmp (slt|sgt) i32 ({VALUE}), (-?\d+)", quotient_compared),
    "parameters-never-alias": each_function(lambda function: re.sub(r"\* noundef (%[\w.]+(?=.*{\n))", r"* noalias noundef \1", function)),
    "reader-is-pure": each_function(reader_is_pure),
    "array-writer-only-reads": each_function(array_writer_only_reads),
    "float-sums-regrouped": everywhere(r"= (fadd|fsub) float", r"= \1 reassoc nsz float"),
    "division-by-reciprocal": everywhere(r"= fdiv float", "= fdiv arcp float"),
    "array-cleared-once": each_function(cleared_once),
    "tail-arguments-in-turn": where(r"(= call noundef \w+ )(@\w+)\((.*)\)(\n  (?:br label %return|ret ))", arguments_in_turn),
    "ninth-float-misplaced": each_function(ninth_float),
    "array-taken-for-constant": never_stored,
    "last-stride-dropped": where(rf"icmp sle i32 ({VALUE}),", last_stride_dropped),
    "inner-remainder-dropped": where(rf"({VALUE}) = srem i32 ({VALUE}), (\d+)", inner_remainder_dropped),
}

IN_THE_BACK_END: dict[str, Rewrite] = {
    "last-saved-register-lost": everywhere(r"^\tld\ts11, .*Folded Reload", ""),
    "upper-immediate-not-rounded": lambda code: re.sub(r"lui\t(\w+), ([1-9]\d*)(\n\taddiw\t\w+, \1, -)", lambda m: f"lui\t{m[1]}, {int(m[2]) - 1}{m[3]}", code),
}
