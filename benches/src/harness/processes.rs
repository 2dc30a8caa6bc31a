//! The servers under test, each in a process of its own.
//!
//! A part of Orgline's resident size is the allocator's huge pages and reused blocks.

use super::{Connection, Endpoint, Outcome};
use std::{
    ffi::OsStr,
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

const TOKEN: &str = "benchmark-operator-token-0123456789";
pub(crate) const BARE_SERVER: &str = "bare-server";

/// The release binary, with the operator's token.
pub(crate) fn orgline() -> Outcome<Command> {
    let mut command = Command::new(std::env::var_os("ORGLINE_BIN").ok_or("start the benchmarks with benches/run")?);
    command.env("ORGLINE_ADMIN_TOKEN", TOKEN);
    Ok(command)
}

/// The floor for any server on axum: it reads the request, and sends a fixed answer.
pub(crate) fn serve_bare(answer: &str) -> Outcome {
    use axum::{body::Bytes, http::header::CONTENT_TYPE, serve::ListenerExt};
    let answer = Bytes::from(answer.to_owned());
    let handler = move |_request: Bytes| async move { ([(CONTENT_TYPE, "application/json")], answer) };
    tokio::runtime::Runtime::new()?.block_on(async {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
        println!("http://{}", listener.local_addr()?);
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        Ok(axum::serve(listener, axum::Router::new().route("/graphql", axum::routing::post(handler))).await?)
    })
}

pub(crate) struct Process {
    child: Child,
    pub endpoint: Endpoint,
    /// From the start of the process until it said where it listens.
    pub start_up: Duration,
}

impl Process {
    fn start(command: &mut Command, token: &str) -> Outcome<Process> {
        let started = Instant::now();
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let mut lines = BufReader::new(child.stdout.take().ok_or("no output")?).lines().map_while(Result::ok);
        let address = lines.by_ref().find_map(|line| {
            let port: String =
                line.split_once("http://")?.1.split_once(':')?.1.chars().take_while(char::is_ascii_digit).collect();
            Some(format!("127.0.0.1:{port}"))
        });
        let start_up = started.elapsed();
        std::thread::spawn(move || lines.count());
        let address = address.ok_or_else(|| format!("{command:?} did not start"))?;
        Ok(Process { child, endpoint: Endpoint { address, token: token.into() }, start_up })
    }

    /// `flag` is `--data` or `--postgres`. The endpoint carries an ordinary API token.
    pub(crate) async fn orgline(flag: &str, store: impl AsRef<OsStr>) -> Outcome<Process> {
        let mut process =
            Process::start(orgline()?.args(["serve", "--listen", "127.0.0.1:0", flag]).arg(store), TOKEN)?;
        let create = r#"mutation { createToken(input: {name: "bench", scopes: [ADMIN]}) { secret } }"#;
        let data = Connection::open(&process.endpoint).await?.ask(create, serde_json::json!({})).await?;
        process.endpoint.token = data["createToken"]["secret"].as_str().ok_or("no token")?.into();
        Ok(process)
    }

    pub(crate) fn operator(&self) -> Endpoint {
        Endpoint { token: TOKEN.into(), ..self.endpoint.clone() }
    }

    pub(crate) fn bare(answer: &str) -> Outcome<Process> {
        Process::start(Command::new(std::env::current_exe()?).args([BARE_SERVER, answer]), TOKEN)
    }

    pub(crate) fn postgraphile(database: &str) -> Outcome<Process> {
        let (claims, key) = (serde_json::json!({"aud": "postgraphile", "sub": "bench"}), TOKEN.as_bytes());
        let token = jsonwebtoken::encode(&Default::default(), &claims, &jsonwebtoken::EncodingKey::from_secret(key)?)?;
        let mut command = Command::new("node");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/postgraphile/node_modules/postgraphile/cli.js"));
        command.args(["--connection", database, "--host", "127.0.0.1", "--port", "0", "--jwt-secret", TOKEN]);
        command.args(["--simple-collections", "only", "--disable-query-log", "--disable-graphiql"]);
        Process::start(command.env("NODE_ENV", "production"), &token)
    }

    /// Resident bytes, once the process has gone quiet.
    pub(crate) async fn memory(&self) -> Outcome<f64> {
        let busy = || -> Outcome<Vec<String>> {
            let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.child.id()))?;
            Ok(stat.split(' ').skip(13).take(2).map(str::to_owned).collect())
        };
        loop {
            let before = busy()?;
            tokio::time::sleep(Duration::from_millis(1500)).await;
            if busy()? == before {
                break;
            }
        }
        Ok(resident_bytes(self.child.id(), "VmRSS:").ok_or("the server has gone")?)
    }
}

/// One of the kernel's figures for a process's memory.
pub(crate) fn resident_bytes(process: u32, figure: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(figure))?;
    Some(kibibytes.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}

impl Drop for Process {
    /// A clean stop, so that the next start measures no repair.
    fn drop(&mut self) {
        if Command::new("sh").args(["-c", &format!("kill {}", self.child.id())]).status().is_err() {
            let _ = self.child.kill();
        }
        let _ = self.child.wait();
    }
}
