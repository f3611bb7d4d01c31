//! Runs every `console` block of the README and the manual.
//!
//! A line that starts with `$ ` is given to Bash, and may go on after a backslash. The lines below
//! it are exactly what it prints, on either stream. A page's blocks share one copy of `examples/`.

use std::fs;

use crate::support::{Folder, repository};

struct Example {
    line: usize,
    command: String,
    output: String,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut indent) = (Vec::<Example>::new(), None);
    let mut first_of_block = 0;
    for (whole, line) in page.lines().zip(1..) {
        let Some(width) = indent else {
            indent = whole.find("```").filter(|_| whole.trim() == "```console");
            first_of_block = examples.len();
            continue;
        };
        let text = whole.get(width..).unwrap_or_default();
        if text == "```" {
            indent = None;
        } else if let Some(command) = text.strip_prefix("$ ") {
            examples.push(Example { line, command: command.into(), output: String::new() });
        } else {
            match examples[first_of_block..].last_mut() {
                Some(last) if last.command.ends_with('\\') => last.command += &format!("\n{text}"),
                Some(last) => last.output += &format!("{text}\n"),
                None => panic!("line {line}: a console block starts with a command"),
            }
        }
    }
    examples
}

#[test]
fn every_console_block_prints_what_it_shows() {
    let manual = fs::read_dir(repository().join("docs")).unwrap().map(|page| page.unwrap().path());
    let pages = manual.chain([repository().join("README.md")]);
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages.filter(|page| page.is_file() && page.extension() == Some("md".as_ref())) {
        let folder = Folder::of_examples();
        for Example { line, command, output } in examples(&fs::read_to_string(&page).unwrap()) {
            let printed = folder.shell(&format!("exec 2>&1; {command}"));
            // A command may fail only if the page shows why.
            if printed.out != output || (printed.status != Some(0) && output.is_empty()) {
                faults.push(format!("{}:{line}: $ {command}\n{}", page.display(), printed.out));
            }
            count += 1;
        }
    }
    assert!(faults.is_empty(), "these print otherwise:\n\n{}", faults.join("\n"));
    assert!(count > 0);
}
