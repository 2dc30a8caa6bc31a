//! From a connection URL to the driver's settings, with libpq's meaning of `sslmode`.

use crate::{Error, Result};
use rustls::{
    ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
    client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
    crypto::{CryptoProvider, verify_tls12_signature, verify_tls13_signature},
    pki_types::{CertificateDer, ServerName, UnixTime, pem::PemObject},
};
use std::{sync::Arc, time::Duration};
use tokio_postgres::config::{Config, Host, TargetSessionAttrs};
use tokio_postgres_rustls::MakeRustlsConnect;

/// How long a silent network is given before a connection counts as lost.
const NETWORK_PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct Settings {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    /// For messages: it never holds the password.
    pub(super) location: String,
}

impl Settings {
    pub(super) fn parse(url: &str) -> Result<Settings> {
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(invalid("it must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE"));
        }
        // The rest of the password would be taken for the host, and so appear in messages.
        if url.matches('@').count() > 1 {
            return Err(invalid("write each @ but the one before the host as %40"));
        }
        // The driver knows neither `sslrootcert` nor the verifying modes, so they are taken out for it.
        let (base, query) = url.split_once('?').unwrap_or((url, ""));
        let (mut kept, mut verify, mut roots) = (Vec::new(), false, None);
        for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
            match parameter.split_once('=') {
                Some(("sslmode", "verify-ca" | "verify-full")) => verify = true,
                Some(("sslrootcert", path)) => {
                    roots = Some(percent_encoding::percent_decode_str(path).decode_utf8_lossy())
                }
                _ => kept.push(parameter),
            }
        }
        if verify || (roots.is_some() && !kept.contains(&"sslmode=disable")) {
            verify = true;
            kept.push("sslmode=require");
        }
        let mut config: Config =
            format!("{base}?{}", kept.join("&")).parse().map_err(|error| invalid(&describe(&error)))?;
        config.target_session_attrs(TargetSessionAttrs::ReadWrite);
        config.connect_timeout(*config.get_connect_timeout().unwrap_or(&NETWORK_PATIENCE));
        config.tcp_user_timeout(*config.get_tcp_user_timeout().unwrap_or(&(2 * NETWORK_PATIENCE)));
        config.keepalives_idle(config.get_keepalives_idle().min(NETWORK_PATIENCE));
        config.keepalives_interval(config.get_keepalives_interval().unwrap_or(NETWORK_PATIENCE));
        if config.get_application_name().is_none() {
            config.application_name("orgline");
        }

        let hosts = config.get_hosts().iter().map(|host| match host {
            Host::Tcp(name) => name.clone(),
            #[cfg(unix)]
            Host::Unix(path) => path.display().to_string(),
        });
        let database = config.get_dbname().or(config.get_user()).unwrap_or("postgres");
        let location = format!("the PostgreSQL database {database} on {}", hosts.collect::<Vec<_>>().join(", "));
        Ok(Settings { tls: MakeRustlsConnect::new(tls(verify, roots.as_deref())?), config, location })
    }
}

fn tls(verify: bool, roots: Option<&str>) -> Result<ClientConfig> {
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and the rest of Orgline is built on it")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder = ClientConfig::builder_with_provider(provider.clone())
        .with_safe_default_protocol_versions()
        .map_err(|error| invalid(&error.to_string()))?;
    if !verify {
        return Ok(builder
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(AnyServer(provider)))
            .with_no_client_auth());
    }
    let certificates = match roots {
        None | Some("system") => rustls_native_certs::load_native_certs().certs,
        Some(path) => CertificateDer::pem_file_iter(path)
            .and_then(Iterator::collect)
            .map_err(|error| invalid(&format!("cannot read sslrootcert {path}: {error}")))?,
    };
    let mut trusted = RootCertStore::empty();
    trusted.add_parsable_certificates(certificates);
    if trusted.is_empty() {
        return Err(invalid("no root certificate was found; name a PEM file in sslrootcert"));
    }
    Ok(builder.with_root_certificates(trusted).with_no_client_auth())
}

/// The driver's errors keep their cause apart from their text.
pub(super) fn describe(error: &tokio_postgres::Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        // The detail can quote a row.
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

fn invalid(why: &str) -> Error {
    Error::Invalid(format!("cannot use the PostgreSQL URL: {why}"))
}

/// `sslmode=prefer` and `require`: encrypts, and takes the server's word for who it is.
#[derive(Debug)]
struct AnyServer(Arc<CryptoProvider>);

type Verdict<T> = std::result::Result<T, rustls::Error>;

impl ServerCertVerifier for AnyServer {
    fn verify_server_cert(
        &self,
        _: &CertificateDer,
        _: &[CertificateDer],
        _: &ServerName,
        _: &[u8],
        _: UnixTime,
    ) -> Verdict<ServerCertVerified> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Verdict<HandshakeSignatureValid> {
        verify_tls12_signature(message, certificate, signed, &self.0.signature_verification_algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Verdict<HandshakeSignatureValid> {
        verify_tls13_signature(message, certificate, signed, &self.0.signature_verification_algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.signature_verification_algorithms.supported_schemes()
    }
}
