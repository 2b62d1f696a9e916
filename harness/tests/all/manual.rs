//! Runs the `console` blocks of the README and of `docs/`, each page in a folder of its own.
//!
//! A line after `$ ` is a command, and one after `> ` continues it. The lines below must appear in
//! its output, in order; `...` stands for any text. A command that shows no output must succeed.
//! A block that is marked `ag FILE` is added to that file.

use crate::{Sandbox, root};

fn examples(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut all: Vec<(String, Vec<&str>)> = Vec::new();
    for (kind, block) in page.split("```").skip(1).step_by(2).filter_map(|own| own.split_once('\n'))
    {
        if let Some(file) = kind.strip_prefix("ag ") {
            all.push((format!("cat >> {file} <<'END'\n{block}\nEND"), Vec::new()));
        }
        for line in block.lines().filter(|_| kind == "console") {
            match (line.strip_prefix("$ "), line.strip_prefix('>'), all.last_mut()) {
                (Some(command), ..) => all.push((command.to_owned(), Vec::new())),
                (_, Some(more), Some((command, _))) => {
                    *command += &format!("\n{}", more.strip_prefix(' ').unwrap_or(more))
                }
                (.., last) => last.unwrap().1.push(line),
            }
        }
    }
    all
}

/// The tools that some examples use. `.ci/run` installs them, and `cargo test` does without.
fn is_runnable(sandbox: &Sandbox, command: &str) -> bool {
    let needs = [
        ("faithful prove ", "cvc5"),
        ("g++ ", "g++"),
        ("parallel ", "parallel"),
        ("clang ", "clang ld.lld qemu-riscv64"),
    ];
    needs.iter().all(|(word, tools)| {
        !command.contains(word) || sandbox.sh(&format!("which {tools}")).status == 0
    })
}

#[test]
fn the_commands_in_the_manual_do_what_it_says() {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for path in docs
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|own| own == "md"))
    {
        let (page, sandbox) = (std::fs::read_to_string(&path).unwrap(), Sandbox::new());
        for (command, shown) in
            examples(&page).into_iter().take_while(|(command, _)| is_runnable(&sandbox, command))
        {
            let ran = sandbox.sh(&format!("exec 2>&1\n{command}"));
            let mut rest = &ran.out[..];
            for piece in shown.iter().flat_map(|line| line.split("...")).map(str::trim) {
                rest = rest
                    .split_once(piece)
                    .unwrap_or_else(|| {
                        panic!(
                            "{}: `{command}` does not show `{piece}`:\n{}",
                            path.display(),
                            ran.out
                        )
                    })
                    .1;
            }
            assert!(
                ran.status == 0 || !shown.is_empty(),
                "{}: `{command}`: {ran:?}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count >= 20);
}
