//! The tools that assemble and link: those for one target, or the system's own.

use super::placeholders::quote;
use super::shell::Shell;
use crate::model::Error;
use std::process::Command;
use tempfile::TempDir;

/// What tells the tools the processor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Flags {
    pub clang: &'static str,
    /// With the name of GNU's assembler, which gets what clang's refuses if it is installed.
    pub gnu: &'static str,
}

/// clang and lld, with the run-time library built for one target.
#[derive(Debug)]
pub struct Toolchain {
    pub(super) name: &'static str,
    pub(super) extension: &'static str,
    pub(super) is_riscv: bool,
    assemble: Shell,
    /// For LLVM IR with opaque pointers, which an older clang reads only when told to.
    assemble_opaque: Shell,
    /// The assembler that the contest uses, if it is installed.
    pub(super) gnu: Option<Shell>,
    /// The first word of its name, such as `riscv64-linux-gnu`; empty if there is none for the target.
    pub(super) triple: &'static str,
    pub(super) link: Shell,
    _folder: TempDir,
}

impl Toolchain {
    pub(super) fn new(
        name: &'static str,
        extension: &'static str,
        Flags { clang: processor, gnu }: Flags,
        limits: &Shell,
    ) -> Result<Self, Error> {
        let folder =
            TempDir::with_prefix("faithful-runtime-").map_err(Error::on(std::env::temp_dir()))?;
        let clang = |file: &str, text: &str, flags: &str| {
            std::fs::write(folder.path().join(file), text).map_err(Error::on(folder.path()))?;
            let mut command = Command::new("clang");
            command
                .current_dir(folder.path())
                .args(processor.split_whitespace())
                .args(flags.split(' '));
            command.args(["-w", "-c", file]).output().map_err(Error::on("clang"))
        };
        std::fs::write(folder.path().join("abi.c"), include_str!("abi.c"))
            .map_err(Error::on(folder.path()))?;
        let built = clang(
            "runtime.c",
            include_str!("runtime.c"),
            "-O1 -ffreestanding -fno-stack-protector -fno-pic -ffp-contract=off",
        )?;
        if !built.status.success() {
            let said = String::from_utf8_lossy(&built.stderr);
            return Err(Error::Usage(format!(
                "clang cannot build the run-time library for {name}:\n{said}"
            )));
        }

        let is_ir = extension == "ll";
        let needs_telling =
            is_ir && !clang("opaque.ll", "declare void @f(ptr)", "-O0")?.status.success();
        let tool = gnu.split_whitespace().next().unwrap_or_default();
        let assemble = |flags: &str| {
            let building = format!("clang -w {processor} {flags} -c {{out}} -o {{exe}}.o");
            // A released clang skips LLVM's verifier, unless its front end is called directly.
            limits.like(match is_ir {
                true => format!(
                    "clang -cc1 -w {flags} -emit-llvm-bc {{out}} -o /dev/null && {building}"
                ),
                false => building,
            })
        };
        let runtime = quote(&folder.path().join("runtime.o"));
        Ok(Toolchain {
            name,
            extension,
            is_riscv: name.starts_with("riscv"),
            assemble: assemble(""),
            assemble_opaque: assemble(if needs_telling { "-mllvm -opaque-pointers" } else { "" }),
            gnu: which::which(tool)
                .ok()
                .map(|_| limits.like(format!("{gnu} {{out}} -o {{exe}}.o"))),
            triple: tool.trim_end_matches("-as"),
            link: limits
                .like(format!("exec ld.lld -static --threads=1 {{exe}}.o {runtime} -o {{exe}}")),
            _folder: folder,
        })
    }

    pub(super) fn assembler_for(&self, code: &str) -> &Shell {
        let mut words = code.split(|c: char| c.is_whitespace() || "(),[]".contains(c));
        if words.any(|word| word == "ptr") { &self.assemble_opaque } else { &self.assemble }
    }
}

/// The system's C compiler, as the assembler and linker of a C program.
#[derive(Debug)]
pub struct Native {
    pub(super) limits: Shell,
}

impl Native {
    /// `limits` has the time and the memory that each tool gets.
    pub(super) fn new(limits: &Shell) -> Result<Self, Error> {
        which::which("cc").map(|_| Native { limits: limits.like(String::new()) }).map_err(|_| {
            Error::Usage(
                "`cc` is not installed, and C programs are linked with it; install gcc, or give `--link` and `--exec`".into(),
            )
        })
    }
}
