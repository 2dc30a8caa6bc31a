//! Whom a source's connections trust.

use orgline_core::Refusal;
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use std::sync::{Arc, LazyLock};

static SYSTEM_ROOTS: LazyLock<Arc<RootCertStore>> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    Arc::new(roots)
});

/// Trusts the certificates in `pem`, or without it the system's.
pub(super) fn client_config(pem: Option<&str>) -> Result<ClientConfig, Refusal> {
    let roots = pem.map_or_else(|| Ok(SYSTEM_ROOTS.clone()), roots_in)?;
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the whole program uses it for TLS")]
    let provider = rustls::crypto::ring::default_provider();
    let builder = ClientConfig::builder_with_provider(Arc::new(provider))
        .with_safe_default_protocol_versions()
        .map_err(|error| Refusal::invalid(format!("TLS cannot be set up: {error}")))?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

fn roots_in(pem: &str) -> Result<Arc<RootCertStore>, Refusal> {
    let invalid = || Refusal::invalid("caCertificate must be PEM text that starts with -----BEGIN CERTIFICATE-----");
    if pem.contains("PRIVATE KEY") {
        return Err(Refusal::invalid("caCertificate holds a private key; give the certificate alone"));
    }
    let mut roots = RootCertStore::empty();
    for certificate in CertificateDer::pem_slice_iter(pem.as_bytes()) {
        roots.add(certificate.map_err(|_| invalid())?).map_err(|_| invalid())?;
    }
    if roots.is_empty() { Err(invalid()) } else { Ok(Arc::new(roots)) }
}
