//! Makes an executable of whatever a C compiler leaves, with the system's own compiler.

use super::shell::Shell;
use super::toolchain::Native;
use super::translator::Trouble;
use super::workspace::Workspace;
use crate::model::Kind;
use faithful_compiler::bundle;
use std::collections::BTreeSet;

/// The file of a two-file program that the system's compiler translates.
const SYSTEM_FILE: &str = "system.c";
const GUARD: &str = include_str!("native_guard.s");
const HAS_GUARD: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));
/// The extensions of what a compiler may leave beside its source, the most finished first.
const EXTENSIONS: [&str; 7] = ["", "out", "exe", "o", "s", "S", "asm"];

/// What a C compiler has made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    Executable,
    Object,
    Assembly,
}

impl Product {
    pub fn of(bytes: &[u8]) -> Product {
        // Each format has the kind of the file at a fixed place, and 1 is an object.
        match bytes {
            [0x7f, b'E', b'L', b'F', ..] if bytes.get(16) == Some(&1) => Product::Object,
            [0xcf, 0xfa, 0xed, 0xfe, ..] if bytes.get(12) == Some(&1) => Product::Object,
            [0x7f, b'E', b'L', b'F', ..] | [0xcf, 0xfa, 0xed, 0xfe, ..] | [b'#', b'!', ..] => {
                Product::Executable
            }
            _ => Product::Assembly,
        }
    }
}

/// The text for the compiler under test, and that for the system's compiler, if there is any.
pub(super) fn halves(source: &str) -> (&str, Option<&str>) {
    match &bundle::split(source)[..] {
        [(SYSTEM_FILE, system), (_, tested)] => {
            (&source[tested.clone()], Some(&source[system.clone()]))
        }
        _ => (source, None),
    }
}

impl Native {
    /// Whether a compiler stops before linking, and so can translate half of a program.
    pub fn can_link_after(compiler: &Shell, passes: &[String]) -> bool {
        let mut workspace = Workspace::new("c", "");
        workspace.passes = passes.to_vec();
        let made = workspace
            .begin("int main(void) { return 0; }\n")
            .and_then(|()| Native::compile(&mut workspace, compiler));
        made.is_ok_and(|bytes| Product::of(&bytes) != Product::Executable)
    }

    /// Runs a compiler, and gives what it has left at `{out}`, beside the source or on standard output.
    pub(super) fn compile(workspace: &mut Workspace, compiler: &Shell) -> Result<Vec<u8>, Trouble> {
        let said = workspace.submit(compiler)?;
        let source = workspace.path("{src}");
        let beside = EXTENSIONS.map(|extension| source.with_extension(extension));
        let file = beside.into_iter().find(|path| path.is_file()).or(workspace.only_new_file());
        if let Some(file) = file.filter(|_| workspace.path("{out}").symlink_metadata().is_err()) {
            _ = std::fs::rename(file, workspace.path("{out}"));
        }
        let bytes = workspace.translation(said, false)?;
        match bytes.trim_ascii() {
            [] => Err(Trouble::new(Kind::Rejected, "exit status 0, but it wrote no code")),
            _ => Ok(bytes),
        }
    }

    /// Makes `{exe}` from `{out}`, and from the system's half of the program.
    pub(super) fn build(
        &self,
        workspace: &mut Workspace,
        product: Product,
        source: &str,
    ) -> Result<(), Trouble> {
        let mut words = vec![match product {
            Product::Executable => {
                let moved = std::fs::rename(workspace.path("{out}"), workspace.path("{exe}"));
                return moved.map_err(|error| Trouble::new(Kind::MalformedCode, error.to_string()));
            }
            Product::Object => "{out}".to_owned(),
            Product::Assembly => "-x assembler {out} -x none".to_owned(),
        }];
        if let (_, Some(system)) = halves(source) {
            workspace.save_as(SYSTEM_FILE, system.as_bytes())?;
            words.push(format!("{{dir}}/{SYSTEM_FILE}"));
        }
        if HAS_GUARD {
            let names = function_names(source);
            let guards: String = names.iter().map(|name| format!("guard {name}\n")).collect();
            workspace.save_as("guard.s", format!("{GUARD}{guards}").as_bytes())?;
            words.push("{dir}/guard.s".into());
            words.extend(names.iter().map(|name| format!("-Wl,--wrap={name}")));
        }
        let command = format!("cc -w {} -o {{exe}}", words.join(" "));
        // Code with absolute addresses is no fault, and nor is the use of the library's mathematics.
        let linker = self.limits.like(format!("{command} 2>/dev/null || {command} -lm -no-pie"));
        workspace.link_apart(&linker, "the system's assembler and linker")
    }
}

/// The names that always stand before a parenthesis, so that none is a variable's. Keywords do no harm.
fn function_names(source: &str) -> BTreeSet<&str> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (mut called, mut others, mut rest) = (BTreeSet::new(), BTreeSet::new(), source);
    while let Some(start) = rest.find(is_part) {
        let word;
        (word, rest) = rest[start..]
            .split_at(rest[start..].find(|c| !is_part(c)).unwrap_or(rest.len() - start));
        if rest.trim_start().starts_with('(') { &mut called } else { &mut others }.insert(word);
    }
    called.retain(|name| name.starts_with(char::is_alphabetic) && !others.contains(name));
    called
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_variable_is_taken_for_a_function() {
        let source = "int b; int f(struct b(a)); int g (void);";
        assert_eq!(Vec::from_iter(super::function_names(source)), ["f", "g"]);
    }
}
