"""Bugs that were written after the tuning. Nothing may be tuned with these."""

import re

from ir import FUNCTION, VALUE, Rewrite, counter_of, definition, each_function, everywhere, name, parameters, promise, replace_uses, where


def each_block(rewrite: Rewrite) -> Rewrite:
    return each_function(lambda function: "\n\n".join(map(rewrite, function.split("\n\n"))))


def exit_by_equality(block: str) -> str:
    return re.sub(rf"icmp slt (i32 {VALUE}, %)", r"icmp ne \1", block) if block.startswith("while.cond") else block


def unsigned_counter(block: str) -> str:
    return re.sub(rf"icmp slt (i32 {VALUE}, \d)", r"icmp ult \1", block) if block.startswith("while.cond") else block


def division_hoisted(function: str) -> str:
    """A division of parameters moves to the entry, past whatever guards it."""
    own = "|".join(re.escape(parameter) for _, parameter in parameters(function))
    pattern = rf"  %\S+ = s(?:div|rem) i32 (?:{own}), (?:{own})\n"
    return re.sub(pattern, "", function).replace("entry:\n", "entry:\n" + "".join(re.findall(pattern, function)), 1)


def factor_divided(found: re.Match[str], function: str) -> str | None:
    product = re.fullmatch(rf"mul nsw i32 ({VALUE}), (-?\d+)", definition(function, found[1]))
    return product and f"mul i32 {product[1]}, {int(int(product[2]) / int(found[2]))}"


def division_undone(found: re.Match[str], function: str) -> str | None:
    quotient = re.fullmatch(rf"sdiv i32 ({VALUE}), {found[2]}", definition(function, found[1]))
    return quotient and f"add i32 {quotient[1]}, 0"


def round_trip(found: re.Match[str], function: str) -> str | None:
    converted = re.fullmatch(rf"sitofp i32 ({VALUE}) to float", definition(function, found[1]))
    return converted and f"add i32 {converted[1]}, 0"


def difference_commutes(block: str) -> str:
    turned = lambda found: f"sub nsw i32 {found[2]}, {found[1]}"
    return re.sub(rf"sub nsw i32 ({VALUE}), ({VALUE})", lambda found: turned(found) if turned(found) + "\n" in block[: found.start()] else found[0], block)


def load_survives_call(block: str) -> str:
    known: dict[str, str] = {}
    lines = block.split("\n")
    for number, line in enumerate(lines):
        if load := re.match(r"  (\S+) = load i32, i32\* (@\w+)", line):
            lines[number] = f"  {load[1]} = add i32 {known[load[2]]}, 0" if load[2] in known else line
            known[load[2]] = load[1]
        elif store := re.match(r"  store i32 (\S+), i32\* (@\w+)", line):
            known[store[2]] = store[1]
    return "\n".join(lines)


def store_dead_across_call(block: str) -> str:
    return re.sub(r"  store i32 \S+, i32\* (@\w+), .*\n(?=(?:(?!.*\1\b).*\n)*  store i32 \S+, i32\* \1,)", "", block)


def copies_in_turn(block: str) -> str:
    """A loop's phi functions are copied one after another."""
    carried: dict[str, str] = {}

    def copy(found: re.Match[str]) -> str:
        carried[found[2]] = carried.get(found[3], found[3])
        return f"{found[1]}{carried[found[2]]}{found[4]}"

    return re.sub(rf"(  (\S+) = phi \w+ \[.*\], \[ )({VALUE})(, \S+ \])$", copy, block, flags=re.M) if block.startswith("while.cond") else block


def caller_only_reads(function: str) -> str:
    """What a function's callees write is overlooked."""
    return function if "store" in function or re.search(r"@(put|get)", function) else promise(function, "readonly")


def global_made_local(module: str) -> str:
    """A global that only one function uses starts afresh at each call."""
    for variable, value in re.findall(r"^(@\w+) = dso_local global i32 (-?\d+)", module, re.M):
        users = [function for function in FUNCTION.findall(module) if re.search(rf"{variable}\b", function)]
        if len(users) == 1 and name(users[0]) != "@main":
            module = module.replace(users[0], users[0].replace("entry:\n", f"entry:\n  store i32 {value}, i32* {variable}\n", 1))
    return module


def seventeenth_argument(function: str) -> str:
    """There is room for only eight arguments on the stack."""
    ints = [parameter for ty, parameter in parameters(function) if ty == "i32"]
    return replace_uses(function, ints[16], ints[8]) if len(ints) > 16 else function


def entered_unguarded(found: re.Match[str], function: str) -> str | None:
    """A loop is rotated without the test before its first turn."""
    test, counter = found[1], counter_of(function, found[3])
    return counter and f"{test}.in{found[2]}\n  {test}.first = icmp eq i32 {found[3]}, {counter[0]}\n  {test} = or i1 {test}.in, {test}.first"


def remainder_loop_dropped(found: re.Match[str], function: str) -> str | None:
    is_unrolled = counter_of(function, found[1]) == ("0", 1) and int(found[2]) > 8
    return f"icmp slt i32 {found[1]}, {int(found[2]) // 4 * 4}" if is_unrolled else None


def product_compared(found: re.Match[str], function: str) -> str | None:
    product = re.fullmatch(rf"mul nsw i32 ({VALUE}), (-?[1-9]\d*)", definition(function, found[2]))
    return product and f"icmp {found[1]} i32 {product[1]}, {int(int(found[3]) / int(product[2]))}"


def turns_independent(module: str) -> str:
    """Every loop is vectorised, whatever one turn leaves for the next."""
    module = re.sub(r"^(  (?:\S+ = load|store) .*, align 4)$", r"\1, !llvm.access.group !9000", module, flags=re.M)
    module = re.sub(r"^(!(\d+) = distinct !\{!\2, .*)\}", r"\1, !9001, !9002}", module, flags=re.M)
    return module + '!9000 = distinct !{}\n!9001 = !{!"llvm.loop.parallel_accesses", !9000}\n!9002 = !{!"llvm.loop.vectorize.width", i32 4}\n'


def recursion_shares_array(module: str) -> str:
    """A local array becomes a global, even in a function that calls itself."""
    for number, function in enumerate(FUNCTION.findall(module)):
        if function.count(name(function) + "(") > 1:
            arrays = re.findall(r"%(\w+) = alloca (\[.*\]),", function)
            shared = re.sub(r"%(\w+) = alloca (\[.*\]),.*", rf"%\1 = bitcast \2* @shared.{number}.\1 to \2*", function)
            module = module.replace(function, shared) + "".join(f"@shared.{number}.{array} = global {ty} zeroinitializer, align 16\n" for array, ty in arrays)
    return module


def guarded_store_hoisted(function: str) -> str:
    """An arm that only stores a constant to a global is run whatever its test says."""
    return re.sub(r"(  br i1 .*\n\nif\.then.*\n)(  store i32 -?\d+, i32\* @\w+, .*\n)(?=  br )", r"\2\1", function)


IN_THE_OPTIMISER: dict[str, Rewrite] = {
    "exit-by-equality": each_block(exit_by_equality),
    "unsigned-counter": each_block(unsigned_counter),
    "division-hoisted": each_function(division_hoisted),
    "factor-divided": where(rf"sdiv i32 ({VALUE}), (-?[1-9]\d*)", factor_divided),
    "division-undone": where(rf"mul nsw i32 ({VALUE}), (\d+)", division_undone),
    "float-round-trip": where(rf"fptosi float ({VALUE}) to i32", round_trip),
    "difference-commutes": each_block(difference_commutes),
    "load-survives-call": each_block(load_survives_call),
    "store-dead-across-call": each_block(store_dead_across_call),
    "copies-in-turn": each_block(copies_in_turn),
    "caller-only-reads": each_function(caller_only_reads),
    "global-made-local": global_made_local,
    "seventeenth-argument": each_function(seventeenth_argument),
    "entered-unguarded": where(rf"({VALUE})( = icmp slt i32 ({VALUE}), %[\w.]+)(?=\n  br i1 \S+ label %while.body)", entered_unguarded),
    "remainder-loop-dropped": where(rf"icmp slt i32 ({VALUE}), (\d+)", remainder_loop_dropped),
    "product-compared": where(rf"icmp (slt|sgt) i32 ({VALUE}), (-?\d+)", product_compared),
    "turns-independent": turns_independent,
    "recursion-shares-array": recursion_shares_array,
    "guarded-store-hoisted": each_function(guarded_store_hoisted),
}

IN_THE_BACK_END: dict[str, Rewrite] = {
    "float-register-not-restored": everywhere(r"^\tfld\tfs3, .*Folded Reload", ""),
    "conversion-rounds": everywhere(r"^(\tfcvt\.w\.s\t.*), rtz", r"\1"),
    "stack-store-truncated": everywhere(r"^\tsd(\t\w+, \d+\(sp\))$", r"\tsw\1"),
    "far-offset-truncated": everywhere(r"^\tlui\t(\w+), \d+\n(\taddiw\t\1, \1, -?\d+\n\tadd\t\1, (?:\1, sp|sp, \1)$)", r"\tli\t\1, 0\n\2"),
}
