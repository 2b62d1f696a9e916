//! Assembles and links a translation with our own tools, and keeps their failures apart from the compiler's.

use super::assembly;
use super::link_errors::lacking_helper;
use super::shell::Shell;
use super::toolchain::Toolchain;
use super::translator::Trouble;
use super::workspace::Workspace;
use crate::model::{Error, Kind};

impl Toolchain {
    pub(super) fn build(&self, workspace: &mut Workspace, code: &str) -> Result<(), Trouble> {
        self.assemble(workspace, code)?;
        let (linked, said) = use_quietly(workspace, &self.link);
        if let Some(name) = lacking_helper(&said, &workspace.source).filter(|_| linked.is_err()) {
            let gcc = if self.triple.is_empty() {
                "clang".into()
            } else {
                format!("{}-gcc", self.triple)
            };
            return Err(Trouble::Abort(Error::Usage(format!(
                "the translation calls `{name}`, which faithful's own run-time library lacks; that is no fault of the compiler\n\
                 link with a C library: add `--link '{gcc} -static {{out}} sylib.c -lm -o {{exe}}'`, where sylib.c is SysY's library"
            ))));
        }
        linked.inspect_err(|_| workspace.messages += &labelled("the linker", &said))
    }

    /// The contest assembles with GNU's assembler, so that has the last word.
    fn assemble(&self, workspace: &mut Workspace, code: &str) -> Result<(), Trouble> {
        let (mut result, mut said) = use_quietly(workspace, self.assembler_for(code));
        let is_refused = matches!(result, Err(Trouble::Failed(Kind::MalformedCode, _)));
        let mut speaker = if self.extension == "ll" { "LLVM" } else { "clang's assembler" };
        if let (true, Some(gnu)) = (is_refused, &self.gnu) {
            (result, said) = use_quietly(workspace, gnu);
            speaker = "GNU's assembler";
        } else if is_refused && self.extension == "s" {
            workspace.save_translation(assembly::portable(code, self.is_riscv).as_bytes())?;
            (result, said) = use_quietly(workspace, self.assembler_for(code));
            if !self.triple.is_empty() {
                said += &format!(
                    "GNU's may take this; to be sure, install binutils-{}\n",
                    self.triple.replace('_', "-")
                );
            }
        }
        result.inspect_err(|_| workspace.messages += &labelled(speaker, &said))
    }
}

impl Workspace {
    /// Runs a tool whose messages are shown only if it fails, and then under its name.
    pub(super) fn link_apart(&mut self, tool: &Shell, speaker: &str) -> Result<(), Trouble> {
        let (linked, said) = use_quietly(self, tool);
        linked.inspect_err(|_| self.messages += &labelled(speaker, &said))
    }
}

/// Also gives what the tool has said, which the compiler's messages do not get.
fn use_quietly(workspace: &mut Workspace, tool: &Shell) -> (Result<(), Trouble>, String) {
    let before = workspace.messages.len();
    (workspace.link(tool), workspace.messages.split_off(before))
}

fn labelled(speaker: &str, said: &str) -> String {
    format!("[what follows is from {speaker}, not from the compiler]\n{said}")
}
