//! Assembly that GNU's assembler takes and clang's does not, put as both take it.
//!
//! The contest assembles with GNU's, so a compiler that relies on it is not at fault.

const BRANCHES: [&str; 16] = [
    "beq", "bne", "blt", "bge", "bgt", "ble", "bltu", "bgeu", "bgtu", "bleu", "beqz", "bnez",
    "bltz", "bgez", "bgtz", "blez",
];

/// Code with the same meaning and the same lines.
pub fn portable(code: &str, is_riscv: bool) -> String {
    code.lines()
        .map(|line| portable_line(line, is_riscv).unwrap_or_else(|| line.to_owned()) + "\n")
        .collect()
}

fn portable_line(line: &str, is_riscv: bool) -> Option<String> {
    let code = line.split('#').next()?.trim();
    let (mnemonic, operands) = code.split_once(char::is_whitespace)?;
    match (mnemonic, operands.trim()) {
        // These name versions of extensions that clang may not know, or ask the linker to relax.
        (".attribute", _) | (".option", "relax") => Some(String::new()),
        // clang's own flags allow at least as much.
        (".arch" | ".cpu" | ".fpu" | ".arch_extension", _) => Some(String::new()),
        // GNU's assembler lets a branch reach any label, by way of a jump.
        _ if is_riscv && BRANCHES.contains(&mnemonic) => {
            let (tested, label) = operands.rsplit_once(',')?;
            Some(format!("{mnemonic} {tested}, 99998f; j 99999f; 99998: j {label}; 99999:"))
        }
        _ => None,
    }
}
