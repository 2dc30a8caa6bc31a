//! `orgline serve`.

mod logs;
mod settings;

use crate::{
    demo,
    failure::{Failure, Result},
    flags,
    store::{ServiceFlags, StoreFlags},
    terminal::{Out, Tone},
};
use clap::Args;
use orgline_engine::{Clock, Config, Engine, Storage};
use orgline_server::Server;
use std::{
    io::{self, ErrorKind},
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    pin::pin,
    time::Duration,
};
use tokio::net::TcpListener;

/// Serve the GraphQL API and the console
#[derive(Args)]
#[command(after_help = "Examples:
  orgline serve --demo
  orgline serve --data /var/lib/orgline --listen 0.0.0.0:4000 --cors-origin https://app.example.com")]
pub(crate) struct Serve {
    /// The address and port to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:4000")]
    listen: String,
    /// Serve a made-up company with a year of history, from memory
    #[arg(long)]
    demo: bool,
    /// The operator's token [default: made on the first start, and shown once]
    #[arg(long, value_name = "TOKEN")]
    admin_token: Option<String>,
    /// The writes that may wait in one tenant before more are turned away [default: 4096]
    #[arg(long, value_name = "N", value_parser = flags::count, help_heading = "Limits")]
    write_queue: Option<usize>,
    /// How long a read waits for the revision in Orgline-Min-Revision [default: 5s]
    #[arg(long, value_name = "DURATION", value_parser = flags::duration, help_heading = "HTTP")]
    min_revision_wait: Option<Duration>,
    #[command(flatten)]
    store: StoreFlags,
    #[command(flatten)]
    settings: settings::ServerFlags,
    #[command(flatten)]
    services: ServiceFlags,
    #[command(flatten)]
    logs: logs::LogFlags,
}

impl Serve {
    pub(crate) async fn run(self, out: &mut Out) -> Result {
        self.logs.install();
        let storage = self.store.unless("demo")?;
        let is_demo = storage.is_none();
        let mut config = self.services.config(storage.unwrap_or(Storage::Memory))?;
        config.operator_token = self.admin_token.clone();
        config.write_queue = self.write_queue.unwrap_or(config.write_queue);
        config.revision_wait = self.min_revision_wait.unwrap_or(config.revision_wait);

        tokio::spawn(crate::allocator::keep_returning_freed_memory());
        let mut stop = pin!(stop_signal()?);
        // The port comes first: probes get an answer during the replay, and a taken port creates no store.
        let listener = TcpListener::bind(&self.listen).await.map_err(|error| cannot_listen(&self.listen, &error))?;
        let url = url_of(listener.local_addr()?);
        let server = Server::start(listener, self.settings.settings()).map_err(Failure::new)?;
        let engine = tokio::select! {
            engine = open(config, is_demo) => engine?,
            () = &mut stop => return Ok(()),
        };

        let outcome = async {
            let token = engine.ensure_operator_token().await?.or(self.admin_token.filter(|_| is_demo));
            server.ready(engine.clone());
            // A server outlives whoever was reading its output.
            if let Err(failure) = greet(out, &url, token.as_deref(), is_demo) {
                tracing::warn!(%failure, url, "cannot write to standard output");
            }
            stop.await;
            Ok(())
        };
        let outcome = outcome.await;
        tracing::info!("stopping");
        server.stop().await;
        engine.close().await;
        tracing::info!("stopped");
        outcome
    }
}

async fn open(mut config: Config, is_demo: bool) -> Result<Engine> {
    if !is_demo {
        return Ok(Engine::open(config).await?);
    }
    let clock = Clock::frozen(0);
    config.clock = clock.clone();
    let engine = Engine::open(config).await?;
    demo::fill(&engine, &clock).await?;
    Ok(engine)
}

/// Scripts wait for the first line and read the URL from it.
fn greet(out: &mut Out, url: &str, token: Option<&str>, is_demo: bool) -> Result {
    out.part(Tone::Strong, format_args!("Orgline is listening on {url}"))?.end()?;
    let Some(token) = token else { return out.flush() };
    let fragment = serde_urlencoded::to_string([("token", token)]).map_err(Failure::new)?;
    out.line(format_args!("Token:   {token}"))?;
    out.line(format_args!("Console: {url}/#{}", fragment.replace('+', "%20")))?;
    out.end()?;
    if is_demo {
        let body = serde_json::json!({ "query": demo::QUERY });
        let sign_in = format!("Authorization: Bearer {token}").replace('\'', r"'\''");
        out.line("This is a made-up company, and what you change is gone when the server stops. Try:")?;
        out.end()?;
        out.line(format_args!("  curl {url}/graphql -H '{sign_in}' \\"))?;
        out.line(format_args!("    -H 'Content-Type: application/json' -d '{body}'"))?;
        out.end()?;
    } else {
        out.line("This is the operator's token. Keep it now: it is stored only as a hash, and is not shown again.")?;
    }
    out.flush()
}

/// A URL that works on this machine.
fn url_of(mut address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    format!("http://{address}")
}

fn cannot_listen(address: &str, error: &io::Error) -> Failure {
    Failure::new(match error.kind() {
        ErrorKind::AddrInUse => format!(
            "the port of {address} is already in use; stop the program that has it, or choose another with --listen \
             (127.0.0.1:0 takes a free one)"
        ),
        _ => {
            format!("cannot listen on {address}: {error}; --listen takes an address and a port, such as 127.0.0.1:4000")
        }
    })
}

/// The handlers are in place when this returns, before the future is first polled.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
