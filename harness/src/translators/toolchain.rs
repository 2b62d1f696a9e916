//! Assembles and links for one target.

use super::shell::{Shell, quote};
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
    link: Shell,
    /// For LLVM IR with opaque pointers, which an older clang reads only when told to.
    link_opaque: Shell,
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
        let has_gnu = gnu.split_whitespace().next().is_some_and(|tool| which::which(tool).is_ok());
        let otherwise =
            if has_gnu { format!("|| {gnu} {{out}} -o {{exe}}.o") } else { String::new() };
        let linking = format!(
            "exec ld.lld -static --threads=1 {{exe}}.o {} -o {{exe}}",
            quote(&folder.path().join("runtime.o"))
        );
        let link = |flags: &str| {
            limits.like(format!(
                "clang -w {processor} {flags} -c {{out}} -o {{exe}}.o {otherwise} && {linking}"
            ))
        };
        let (link, link_opaque) =
            (link(""), link(if needs_telling { "-mllvm -opaque-pointers" } else { "" }));
        Ok(Toolchain {
            name,
            extension,
            is_riscv: name.starts_with("riscv"),
            link,
            link_opaque,
            _folder: folder,
        })
    }

    pub(super) fn linker_for(&self, code: &str) -> &Shell {
        let mut words = code.split(|c: char| c.is_whitespace() || "(),[]".contains(c));
        if words.any(|word| word == "ptr") { &self.link_opaque } else { &self.link }
    }
}
