//! Assembles and links for one target.

use super::shell::{Shell, quote};
use crate::model::Error;
use std::process::Command;
use tempfile::TempDir;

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
    /// `processor` has the flags that tell clang what to build for.
    pub(super) fn new(
        name: &'static str,
        extension: &'static str,
        processor: &str,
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
        // Each tool is started only once, and clang's driver is not asked to find the linker.
        let link = |flags: &str| {
            let runtime = quote(&folder.path().join("runtime.o"));
            limits.like(format!("clang -w {processor} {flags} -c {{out}} -o {{exe}}.o && exec ld.lld -static --threads=1 {{exe}}.o {runtime} -o {{exe}}"))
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
