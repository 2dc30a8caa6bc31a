//! Accepts connections and speaks HTTP/1.1 on each.

use crate::{Gateway, routes::HttpService, socket::Socket};
use hyper::{
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use std::{
    future::pending,
    io::ErrorKind,
    pin::pin,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::watch,
    time::sleep,
};

/// Longer than the 60 seconds of most proxies, so that it is they who close an idle connection, never mid-request.
const IDLE: Duration = Duration::from_secs(75);
/// With the request line, which holds the document of a GET.
const HEAD_BYTES: usize = 128 * 1024;

pub(crate) async fn accept(
    listener: TcpListener,
    gateway: Gateway,
    service: impl HttpService,
    open: watch::Receiver<()>,
) {
    while let Some(accepted) = gateway.stopping.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((stream, _)) => drop(tokio::spawn(serve(stream, gateway.clone(), service.clone(), open.clone()))),
            Err(error) if matches!(error.kind(), ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset) => {}
            Err(error) => {
                tracing::error!(%error, "cannot accept a connection; if too many files are open, raise `ulimit -n`");
                gateway.stopping.run_until_cancelled(sleep(Duration::from_millis(500))).await;
            }
        }
    }
    // The port must be free by the time that `open` says so.
    drop(listener);
}

async fn serve(stream: TcpStream, gateway: Gateway, service: impl HttpService, open: watch::Receiver<()>) {
    // A token of its own, because each poll of a token takes its lock.
    let stopping = gateway.stopping.child_token();
    let settings = gateway.settings();
    if stream.set_nodelay(true).is_err() {
        return;
    }
    let (service, has_asked) = (TowerToHyperService::new(service), AtomicBool::new(false));
    let service = service_fn(|request| {
        has_asked.store(true, Relaxed);
        service.call(request)
    });
    let silent = async {
        sleep(settings.header_timeout).await;
        if has_asked.load(Relaxed) {
            pending::<()>().await;
        }
    };
    let socket = Socket::new(stream, settings.request_timeout, (gateway.metrics.connections.hold(), open));
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(IDLE.max(settings.header_timeout))
            .max_buf_size(HEAD_BYTES)
            .serve_connection(TokioIo::new(socket), service)
            .with_upgrades()
    );
    let ended = tokio::select! {
        biased;
        ended = connection.as_mut() => Some(ended),
        () = silent => None,
        () = stopping.cancelled() => {
            connection.as_mut().graceful_shutdown();
            gateway.halted.run_until_cancelled(connection).await
        }
    };
    if let Some(Err(error)) = ended {
        tracing::debug!(%error, "a connection broke");
    }
}
