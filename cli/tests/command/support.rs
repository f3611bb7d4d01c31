//! A folder to run the command in, and readers for what it writes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_minplus");
pub const BACKENDS: [&str; 2] = ["core", "cpu"];

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a copy of `examples/`.
    pub fn of_examples() -> Self {
        let folder = Self::new();
        folder.copy_in(&repository().join("examples"), "");
        folder
    }

    /// With the file `g.csv` of edges written as `a>b 4, b>c 1`.
    pub fn of_edges(edges: &str) -> Self {
        let lines = edges.split_terminator(", ").map(|edge| edge.replace(['>', ' '], ",") + "\n");
        Self::new().with("g.csv", format!("source,target,weight\n{}", String::from_iter(lines)))
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Every file under `name`, by its path from there, in order.
    pub fn files(&self, name: &str) -> Vec<String> {
        files_under(&self.path(name))
    }

    pub fn copy_in(&self, from: &Path, name: &str) {
        for file in files_under(from) {
            let to = self.path(name).join(&file);
            fs::create_dir_all(to.parent().unwrap()).unwrap();
            fs::copy(from.join(file), to).unwrap();
        }
    }

    /// `minplus` with the words of `line` as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs a line in Bash, which finds `minplus`.
    pub fn shell(&self, line: &str) -> Ran {
        let known = std::env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(BINARY).parent().map(Path::to_owned);
        let path = std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&known)));
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", line]).env("PATH", path.unwrap());
        Ran::of(bash.current_dir(self.0.path()).stdin(Stdio::null()).output().unwrap())
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(self.command(line).output().unwrap())
    }

    /// The standard output of a run that succeeds.
    #[track_caller]
    pub fn out(&self, line: &str) -> String {
        self.run(line).success()
    }

    /// The cells of one column of what a run prints, separated by spaces.
    #[track_caller]
    pub fn column(&self, line: &str, column: usize) -> String {
        let out = self.out(line);
        Vec::from_iter(out.lines().skip(1).map(|row| row.split(',').nth(column).unwrap())).join(" ")
    }

    /// Checks that a run is an error with these words, and prints no result.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        self.run(line).fails(2, words);
    }
}

fn files_under(folder: &Path) -> Vec<String> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path()).iter().map(|file| format!("{name}/{file}")));
        } else {
            files.push(name);
        }
    }
    files.sort();
    files
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) {
        let is_right = self.status == Some(status) && self.err.contains(words);
        assert!(is_right && self.out.is_empty(), "expected {words:?}, but got {self:?}");
    }
}

/// The numbers of a `.npy` file, as bytes.
pub fn npy_data(file: &[u8]) -> &[u8] {
    &file[10 + usize::from(u16::from_le_bytes([file[8], file[9]]))..]
}

pub fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

/// A DIMACS file of these edges on the vertices 1 to `count`.
pub fn dimacs(count: u32, edges: impl Iterator<Item = (u32, u32, u64)>) -> String {
    let lines = Vec::from_iter(edges.map(|(tail, head, w)| format!("a {tail} {head} {w}\n")));
    format!("p sp {count} {}\n{}", lines.len(), lines.concat())
}

pub fn chain(count: u32, weight: u64) -> String {
    dimacs(count, (1..count).map(|tail| (tail, tail + 1, weight)))
}
