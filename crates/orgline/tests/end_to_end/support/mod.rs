//! Runs the binary in a folder of its own.

mod feed;
mod server;

pub(crate) use feed::Feed;
pub(crate) use server::{OPERATOR, Server};

use serde_json::Value;
use std::{
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
    time::Duration,
};
use tempfile::TempDir;

/// How long anything may take before a test calls it a hang.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// A small company, as a personnel system exports it.
pub(crate) const STAFF: &str = "\
ID,Name,Department,Manager,Title,Email
007,Ann Weller,Acme/Sales,,Director,ann@acme.example
008,Bo Lindgren,Acme/Sales/North,007,Account Executive,bo@acme.example
009,陈静,Acme/研发,007,工程师,jing@acme.example
";

/// A working folder. The default store, `orgline-data`, lies inside it.
pub(crate) struct Desk(TempDir);

/// What a finished command printed.
#[derive(Debug)]
pub(crate) struct Printed {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub stderr: String,
}

impl Desk {
    pub(crate) fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    /// A desk whose store holds [`STAFF`], as revision 1.
    pub(crate) fn staffed() -> Desk {
        let desk = Desk::new();
        desk.write("staff.csv", STAFF);
        desk.run("import staff.csv").ok();
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The binary with these arguments, which spaces separate, and nothing from the caller's environment.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orgline"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_clear().env("TZ", "UTC0");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Printed {
        Printed::by(&mut self.command(arguments))
    }

    pub(crate) fn run_with_input(&self, arguments: &str, input: &[u8]) -> Printed {
        let mut child = self.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// `orgline serve` with these further arguments, on a free port, with [`OPERATOR`] as its token.
    pub(crate) fn serve(&self, arguments: &str) -> Server {
        Server::start(self.command(&format!("serve {arguments}")).env("ORGLINE_ADMIN_TOKEN", OPERATOR))
    }
}

impl From<std::process::Output> for Printed {
    fn from(output: std::process::Output) -> Printed {
        Printed { code: output.status.code(), bytes: output.stdout, stderr: String::from_utf8(output.stderr).unwrap() }
    }
}

impl Printed {
    pub(crate) fn by(command: &mut Command) -> Printed {
        command.output().unwrap().into()
    }

    pub(crate) fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }

    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub(crate) fn ok(&self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout(), self.stderr);
        self.stdout()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    pub(crate) fn json_lines(&self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts a failure that is no crash, and whose message holds each of these phrases.
    #[track_caller]
    pub(crate) fn fails_with(&self, phrases: &[&str]) {
        assert!(matches!(self.code, Some(1 | 2)), "{:?}: {}{}", self.code, self.stdout(), self.stderr);
        assert_holds(&self.stderr, phrases);
    }
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

/// Where `needle` first stands in `bytes`.
pub(crate) fn position(bytes: &[u8], needle: &str) -> Option<usize> {
    bytes.windows(needle.len()).position(|window| window == needle.as_bytes())
}

/// One field of each item of a list.
#[track_caller]
pub(crate) fn column(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}
