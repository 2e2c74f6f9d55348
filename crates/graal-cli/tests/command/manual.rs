//! Every `graal` command in the README, the manual and the help, run as written.
//!
//! In a `console` block, what follows a command must be what it prints, but for the lines that
//! depend on the machine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Folder, GRAAL};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A stand-in for the repository's root, so that the commands leave no files in the real one.
fn stand_in() -> Folder {
    let folder = Folder::with(&[]);
    fs::create_dir(folder.0.join("docs")).unwrap();
    std::os::unix::fs::symlink(root().join("docs/samples"), folder.0.join("docs/samples")).unwrap();
    folder
}

/// The commands of a page, each with the lines shown after it.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut found = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap_or_default() {
            ("console", body) => {
                let runs = body.trim_start_matches("$ ").split("\n$ ").map(str::lines);
                found.extend(runs.filter_map(|mut lines| Some((lines.next()?, lines.collect()))));
            }
            ("sh" | "bash" | "shell" | "", body) => {
                found.extend(body.lines().map(|line| (line, vec![])))
            }
            _ => {}
        }
    }
    found.retain(|(command, _)| command.starts_with("graal ") || command.contains("| graal "));
    found
}

fn words<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    lines.flat_map(str::split_whitespace).collect()
}

/// The last digit of a number may differ between processors.
fn agree(found: &str, shown: &str) -> bool {
    match (found.parse::<f64>(), shown.parse::<f64>()) {
        (Ok(found), Ok(shown)) => (found - shown).abs() <= 1e-5 * shown.abs(),
        _ => found == shown,
    }
}

fn check(folder: &Folder, command: &str, shown: &[&str]) {
    let binaries = Path::new(GRAAL).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(&folder.0);
    let output = shell
        .env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()))
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let shows = |start| shown.iter().any(|line| line.starts_with(start));
    let status = if shows("error: ") { 2 } else { i32::from(shows("NOT CONVERGED")) };
    assert_eq!(output.status.code(), Some(status), "{command}\n{printed}");

    let varying = ["Converged in", "Stopped after", "Error:", "The exact value"];
    let is_fixed =
        |line: &&str| !line.is_empty() && !varying.iter().any(|start| line.starts_with(start));
    let found = words(printed.lines().filter(is_fixed));
    let expected = words(shown.iter().copied().filter(is_fixed));
    let is_same =
        found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| agree(a, b));
    assert!(shown.is_empty() || is_same, "{command} prints\n{printed}");
}

#[test]
fn the_pages_run_as_written() {
    let pages = ["docs", "docs/applications"].map(|folder| fs::read_dir(root().join(folder)));
    let pages = pages.into_iter().flat_map(Result::unwrap).map(|entry| entry.unwrap().path());
    let pages = pages.chain([root().join("README.md")]);
    let mut count = 0;
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (page, folder) = (fs::read_to_string(path).unwrap(), stand_in());
        for (command, shown) in commands(&page) {
            check(&folder, command, &shown);
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} commands were found");
}

#[test]
fn the_examples_in_the_help_run_as_written() {
    let folder = stand_in();
    for command in ["", "game", "locate", "cournot", "channel", "lcp", "traffic"] {
        let help = folder.run(&format!("{command} --help"), 0).0;
        let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  graal ")).collect();
        assert!(!examples.is_empty(), "{help}");
        examples.iter().for_each(|example| check(&folder, example, &[]));
    }
}
