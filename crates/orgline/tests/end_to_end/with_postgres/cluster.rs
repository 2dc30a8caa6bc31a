//! A throw-away PostgreSQL server on loopback.

use std::{
    fs,
    net::TcpListener,
    os::unix::{
        fs::{MetadataExt, chown},
        process::CommandExt,
    },
    path::{Path, PathBuf},
    process::Command,
    sync::atomic::{AtomicU32, Ordering},
};
use tempfile::TempDir;

pub(super) const PASSWORD: &str = "the-database-password";
/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// Stopped when dropped.
pub(super) struct Cluster {
    folder: TempDir,
    pub port: u16,
    is_root: bool,
}

impl Cluster {
    pub(super) fn running() -> Cluster {
        let cluster = Cluster::empty();
        fs::write(cluster.path("password"), PASSWORD).unwrap();
        cluster.run(
            "initdb",
            "-D data -U orgline --pwfile password --auth-host scram-sha-256 --no-sync --no-locale -E UTF8",
        );
        cluster.settle();
        cluster.start();
        cluster
    }

    fn empty() -> Cluster {
        // Under /tmp, because a socket's path must be short and the server's user must reach it.
        let folder = tempfile::tempdir_in("/tmp").unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        if is_root {
            chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        Cluster { folder, port: free_port(), is_root }
    }

    fn settle(&self) {
        let (port, folder) = (self.port, self.folder.path().display());
        self.configure(&format!("listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = '{folder}'"));
        self.configure("shared_buffers = 16MB");
    }

    /// A copy that streams from this server once it is started.
    pub(super) fn standby(&self) -> Cluster {
        let standby = Cluster::empty();
        standby.run("pg_basebackup", &format!("-D data -R --no-sync --checkpoint fast {}", self.local()));
        standby.settle();
        standby
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Takes effect at the next start or reload.
    pub(super) fn configure(&self, lines: &str) {
        let file = self.path("data/postgresql.conf");
        fs::write(&file, format!("{}\n{lines}\n", fs::read_to_string(&file).unwrap())).unwrap();
    }

    pub(super) fn start(&self) {
        self.control("start -l server.log");
    }

    /// As in a crash: no checkpoint, and no goodbye to clients.
    pub(super) fn crash(&self) {
        self.control("stop -m immediate");
    }

    pub(super) fn control(&self, action: &str) {
        self.run("pg_ctl", &format!("-D data -w -t 120 {action}"));
    }

    pub(super) fn url(&self) -> String {
        url_of(&[self])
    }

    pub(super) fn sql(&self, statement: &str) -> String {
        self.output(self.command("psql", &format!("-XAt -d postgres {}", self.local())).args(["-c", statement]))
    }

    fn local(&self) -> String {
        format!("-h {} -p {} -U orgline", self.folder.path().display(), self.port)
    }

    /// Runs a program in the server's folder, as the server's user.
    pub(super) fn run(&self, program: &str, arguments: &str) {
        self.output(&mut self.command(program, arguments));
    }

    fn output(&self, command: &mut Command) -> String {
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}; is it installed?"));
        let log = fs::read_to_string(self.path("server.log")).unwrap_or_default();
        assert!(output.status.success(), "{command:?}\n{}{log}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).trim().into()
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(find(program));
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default());
        if self.is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // This fails when the test has stopped it already.
        self.command("pg_ctl", "-D data -w stop -m immediate").output().ok();
    }
}

/// A URL that leads to whichever of these is the primary.
pub(super) fn url_of(clusters: &[&Cluster]) -> String {
    let hosts: Vec<_> = clusters.iter().map(|cluster| format!("127.0.0.1:{}", cluster.port)).collect();
    format!("postgres://orgline:{PASSWORD}@{}/postgres", hosts.join(","))
}

/// Debian keeps the server's programs off the PATH.
fn find(program: &str) -> PathBuf {
    let versions = Path::new("/usr/lib/postgresql").read_dir().into_iter().flatten().flatten();
    let installed = versions.map(|version| version.path().join("bin").join(program)).filter(|path| path.exists());
    installed.max().unwrap_or(program.into())
}

/// From below the ports that the system hands out, so that nothing takes it while the server is down.
fn free_port() -> u16 {
    static TRIED: AtomicU32 = AtomicU32::new(0);
    let next = || 15_000 + ((std::process::id() % 300 * 50 + TRIED.fetch_add(1, Ordering::Relaxed)) % 15_000) as u16;
    std::iter::repeat_with(next).find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok()).unwrap()
}
