//! A throw-away PostgreSQL on loopback.

use orgline_engine::Storage;
use std::{
    fs,
    net::TcpListener,
    path::{Path, PathBuf},
    process::Command,
    sync::atomic::{AtomicUsize, Ordering},
};
use tempfile::TempDir;

pub(crate) struct Postgres {
    folder: TempDir,
    port: u16,
    databases: AtomicUsize,
}

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim().into()
}

/// Debian keeps the server's programs off the path.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    versions
        .map(|version| version.path().join("bin").join(name))
        .filter(|path| path.exists())
        .max()
        .unwrap_or(name.into())
}

fn is_root() -> bool {
    output(Command::new("id").arg("-u")) == "0"
}

impl Postgres {
    pub(crate) fn start() -> Postgres {
        let mut server = Postgres { folder: tempfile::tempdir().unwrap(), port: 0, databases: AtomicUsize::new(0) };
        if is_root() {
            output(Command::new("chown").arg("postgres").arg(server.folder.path()));
        }
        server.run(program("initdb"), "-D data -U orgline -A trust -E UTF8 --no-locale --no-sync");
        // Another test may take the port between the look and the start.
        for _ in 0..5 {
            server.port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
            if server.try_to_resume() {
                return server;
            }
        }
        panic!("PostgreSQL does not start: {}", fs::read_to_string(server.path("log")).unwrap_or_default());
    }

    /// In the server's folder, as the user that it runs as: it refuses to be root.
    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(if is_root() { "runuser" } else { "env" });
        command.args(is_root().then_some(["-u", "postgres", "--"]).into_iter().flatten());
        command.arg(program.as_ref()).current_dir(self.folder.path());
        command
    }

    pub(crate) fn run(&self, program: impl AsRef<Path>, arguments: &str) {
        output(self.command(program).args(arguments.split(' ')));
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn try_to_resume(&self) -> bool {
        let settings = format!("-p {} -h 127.0.0.1 -k '' -c fsync=off -c shared_buffers=16MB", self.port);
        let mut start = self.command(program("pg_ctl"));
        start
            .args(["-D", "data", "-l", "log", "-w", "-t", "120", "-o", &settings, "start"])
            .output()
            .unwrap()
            .status
            .success()
    }

    pub(crate) fn resume(&self) {
        assert!(self.try_to_resume(), "{}", fs::read_to_string(self.path("log")).unwrap_or_default());
    }

    pub(crate) fn stop(&self) {
        self.run(program("pg_ctl"), "-D data -w -t 120 -m fast stop");
    }

    /// Ends every process at once, so that the next start must recover.
    pub(crate) fn crash(&self) {
        self.run(program("pg_ctl"), "-D data -w -t 120 -m immediate stop");
    }

    pub(crate) fn port(&self) -> u16 {
        self.port
    }

    pub(crate) fn url(&self, database: &str) -> String {
        format!("postgres://orgline@127.0.0.1:{}/{database}", self.port)
    }

    /// An empty database.
    pub(crate) fn new_store(&self) -> Storage {
        let name = format!("store{}", self.databases.fetch_add(1, Ordering::Relaxed));
        sql(&Storage::Postgres(self.url("postgres")), &format!("CREATE DATABASE {name}"));
        Storage::Postgres(self.url(&name))
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        drop(self.command(program("pg_ctl")).args(["-D", "data", "-w", "-m", "immediate", "stop"]).output());
    }
}

pub(crate) fn psql(storage: &Storage) -> Command {
    let Storage::Postgres(url) = storage else { panic!("not a database") };
    let mut psql = Command::new(program("psql"));
    psql.args(["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", url]);
    psql
}

#[track_caller]
pub(crate) fn sql(storage: &Storage, statement: &str) -> String {
    output(psql(storage).args(["-c", statement]))
}
