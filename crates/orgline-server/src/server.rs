//! The server's life: listening, becoming ready and stopping.

use crate::{Gateway, Settings, SettingsError, connection, routes};
use orgline_engine::Engine;
use tokio::{net::TcpListener, sync::watch};

/// A running server. Dropping it cuts every connection; [`Server::stop`] lets requests finish.
pub struct Server {
    gateway: Gateway,
    /// The listener and each socket hold a receiver, so this is closed when the last of them is gone.
    open: watch::Sender<()>,
}

impl Server {
    /// Serves on `listener`, inside a Tokio runtime. Until [`Server::ready`], whatever needs data answers 503.
    pub fn start(listener: TcpListener, settings: Settings) -> Result<Server, SettingsError> {
        let gateway = Gateway::new(settings)?;
        let service = routes::service(&gateway)?;
        let (open, held) = watch::channel(());
        tokio::spawn(connection::accept(listener, gateway.clone(), service, held));
        if let Some(oidc) = gateway.oidc.clone() {
            tokio::spawn(gateway.stopping.clone().run_until_cancelled_owned(oidc.follow_keys()));
        }
        Ok(Server { gateway, open })
    }

    /// Starts to answer from `engine`. Only the first call counts.
    pub fn ready(&self, engine: Engine) {
        self.gateway.set_engine(engine);
    }

    /// Stops listening, tells subscribers to reconnect, and waits for running requests up to
    /// [`Settings::shutdown_grace`]. The engine stays open.
    pub async fn stop(self) {
        self.gateway.stopping.cancel();
        if tokio::time::timeout(self.gateway.settings().shutdown_grace, self.open.closed()).await.is_err() {
            tracing::warn!(connections = self.open.receiver_count(), "cutting the connections that are still busy");
            self.gateway.halted.cancel();
            self.open.closed().await;
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.gateway.stopping.cancel();
        self.gateway.halted.cancel();
    }
}
