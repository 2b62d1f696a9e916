//! What a SysY compiler can emit, and the tools that make that run.

use super::pipeline::{Back, Link};
use super::shell::Shell;
use super::toolchain::{Flags, Toolchain};
use crate::model::Error;
use std::sync::Arc;

/// The contest gives a program a large stack, and its tests have large local arrays.
const STACK_BYTES: usize = 256 << 20;

/// What a SysY compiler emits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Target {
    /// Its name on the command line.
    pub name: &'static str,
    /// Of the file that `{out}` stands for.
    pub extension: &'static str,
    /// The processor, as qemu names it.
    processor: &'static str,
    flags: Flags,
}

const fn assembly(
    name: &'static str,
    processor: &'static str,
    clang: &'static str,
    gnu: &'static str,
) -> Target {
    Target { name, extension: "s", processor, flags: Flags { clang, gnu } }
}

impl Target {
    /// Koopa IR, which needs no tools.
    pub const KOOPA: Target = Target { extension: "koopa", ..assembly("koopa", "", "", "") };

    /// Every target. Each assembler takes a little more than the contest or the course demands.
    pub const ALL: &[Target] = &[
        Target::KOOPA,
        Target { extension: "ll", ..assembly("llvm", std::env::consts::ARCH, "", "") },
        assembly(
            "riscv32",
            "riscv32",
            "--target=riscv32-linux-gnu -march=rv32imafdc -mabi=ilp32d -mno-relax",
            "",
        ),
        assembly(
            "riscv64",
            "riscv64",
            "--target=riscv64-linux-gnu -march=rv64gc_zba_zbb -mabi=lp64d -mno-relax",
            "riscv64-linux-gnu-as -march=rv64gc_zba_zbb -mabi=lp64d -mno-relax",
        ),
        assembly(
            "arm",
            "arm",
            "--target=armv7a-linux-gnueabihf -march=armv7ve -mfpu=neon-vfpv4 -marm",
            "arm-linux-gnueabihf-as -march=armv7ve -mfpu=neon-vfpv4 -mfloat-abi=hard",
        ),
        assembly("aarch64", "aarch64", "--target=aarch64-linux-gnu", "aarch64-linux-gnu-as"),
        assembly("x86-64", "x86_64", "--target=x86_64-linux-gnu", "x86_64-linux-gnu-as"),
    ];

    /// The target with this name.
    pub fn named(name: &str) -> Result<Target, Error> {
        let names: Vec<&str> = Target::ALL.iter().map(|target| target.name).collect();
        Target::ALL
            .iter()
            .copied()
            .find(|target| target.name == name)
            .ok_or_else(|| Error::unknown("target", name, &names))
    }

    /// The targets that some code may be for, the likeliest first.
    pub fn like(code: &str) -> Vec<Target> {
        let words: Vec<&str> =
            code.split(|c: char| !c.is_ascii_alphanumeric() && c != '%').collect();
        let has = |any: &[&str]| any.iter().any(|word| words.contains(word));
        let names: &[&str] = match () {
            _ if faithful_compiler::machine::koopa::Program::is_like(code) => &["koopa"],
            _ if has(&["define"]) && has(&["i32"]) => &["llvm"],
            _ if has(&["%eax", "%rax", "eax", "rax"]) => &["x86-64"],
            _ if has(&["a0", "x10"]) && !has(&["w0"]) => &["riscv32", "riscv64"],
            _ if has(&["w0", "x0"]) => &["aarch64"],
            _ if has(&["r0", "R0"]) => &["arm"],
            _ => &[],
        };
        Target::ALL.iter().copied().filter(|target| names.contains(&target.name)).collect()
    }

    /// What links and runs its code, within the limits of `limits`. This builds the run-time library.
    pub fn prepare(self, limits: &Shell) -> Result<(Option<Link>, Back), Error> {
        if self == Target::KOOPA {
            return Ok((None, Back::Koopa));
        }
        let emulator =
            (self.processor != std::env::consts::ARCH).then(|| format!("qemu-{}", self.processor));
        for (tool, package) in [("clang", "clang"), ("ld.lld", "lld")]
            .into_iter()
            .chain(emulator.as_deref().map(|qemu| (qemu, "qemu-user")))
        {
            which::which(tool).map_err(|_| {
                Error::Usage(format!(
                    "the target {} needs `{tool}`; on Debian or Ubuntu, `apt install {package}`",
                    self.name
                ))
            })?;
        }
        // With `exec` no shell stands between, so a signal cannot be taken for a status.
        let mut run = limits.like(match emulator {
            Some(qemu) => format!("exec {qemu} -s {STACK_BYTES} {{exe}}"),
            None => format!("ulimit -S -s {} 2>/dev/null; exec {{exe}}", STACK_BYTES >> 10),
        });
        run.is_bare = true;
        let tools = Toolchain::new(self.name, self.extension, self.flags, limits)?;
        Ok((Some(Link::Toolchain(Arc::new(tools))), Back::Command(run)))
    }
}
