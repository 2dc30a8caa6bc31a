//! Following a certificate that rustls will not follow to a root. What is not understood here is refused.
//!
//! That includes a certificate under an authority that has name constraints.

use crate::signature::{Algorithm, has_signed, parse};
use rustls::{
    CertificateError,
    pki_types::{CertificateDer, UnixTime},
};
use std::time::Duration;
use x509_parser::{asn1_rs::ToDer, certificate::X509Certificate, extensions::ParsedExtension, time::ASN1Time};

/// Bounds the signatures that a server can make us check.
const MOST_INTERMEDIATES: usize = 8;

pub(crate) fn check(
    server: &X509Certificate,
    intermediates: &[CertificateDer],
    roots: &[CertificateDer],
    now: UnixTime,
    algorithms: &[Algorithm],
) -> Result<(), CertificateError> {
    check_alone(server, now)?;
    // As in OpenSSL, a root's signature on itself proves nothing, so its algorithm does not matter.
    if server.issuer().as_raw() == server.subject().as_raw() && roots.iter().any(|root| **root == *server.as_raw()) {
        return Ok(());
    }
    let roots: Vec<_> = roots.iter().filter_map(|root| parse(root).ok()).collect();
    let sent: Vec<_> = intermediates.iter().take(MOST_INTERMEDIATES).filter_map(|sent| parse(sent).ok()).collect();
    let mut current = server;
    for authorities_below in 0..=sent.len() {
        if let Some(root) = issuer_among(&roots, current, algorithms)? {
            return check_no_name_limits(root);
        }
        let Some(issuer) = issuer_among(&sent, current, algorithms)? else { break };
        if !may_issue(issuer, authorities_below) {
            break;
        }
        check_alone(issuer, now)?;
        check_no_name_limits(issuer)?;
        current = issuer;
    }
    Err(CertificateError::UnknownIssuer)
}

fn issuer_among<'c, 'a>(
    candidates: &'c [X509Certificate<'a>],
    issued: &X509Certificate,
    supported: &[Algorithm],
) -> Result<Option<&'c X509Certificate<'a>>, CertificateError> {
    for candidate in candidates.iter().filter(|candidate| candidate.subject().as_raw() == issued.issuer().as_raw()) {
        let algorithms = algorithms_of(issued, supported)?;
        if has_signed(candidate, &algorithms, issued.tbs_certificate.as_ref(), &issued.signature_value.data) {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// Those that the certificate may have been signed by: one name covers several curves or digests.
fn algorithms_of(issued: &X509Certificate, supported: &[Algorithm]) -> Result<Vec<Algorithm>, CertificateError> {
    if issued.signature_algorithm != issued.tbs_certificate.signature {
        return Err(CertificateError::BadEncoding);
    }
    let name = issued.tbs_certificate.signature.algorithm.to_der_vec().map_err(|_| CertificateError::BadEncoding)?;
    let named: Vec<_> = supported.iter().copied().filter(|known| known.signature_alg_id().starts_with(&name)).collect();
    if named.is_empty() {
        return Err(CertificateError::UnsupportedSignatureAlgorithmContext {
            signature_algorithm_id: name,
            supported_algorithms: supported.iter().map(|known| known.signature_alg_id()).collect(),
        });
    }
    Ok(named)
}

/// The checks that need no issuer: the dates, the purpose, and that no extension demands more.
fn check_alone(certificate: &X509Certificate, now: UnixTime) -> Result<(), CertificateError> {
    let unix = |time: ASN1Time| UnixTime::since_unix_epoch(Duration::from_secs(time.timestamp().max(0) as u64));
    let (not_before, not_after) = (unix(certificate.validity().not_before), unix(certificate.validity().not_after));
    if now > not_after {
        return Err(CertificateError::ExpiredContext { time: now, not_after });
    }
    if now < not_before {
        return Err(CertificateError::NotValidYetContext { time: now, not_before });
    }
    for extension in certificate.extensions() {
        match extension.parsed_extension() {
            ParsedExtension::ParseError { .. } => return Err(CertificateError::BadEncoding),
            ParsedExtension::ExtendedKeyUsage(usage) if !usage.server_auth => {
                return Err(CertificateError::InvalidPurpose);
            }
            ParsedExtension::BasicConstraints(_)
            | ParsedExtension::ExtendedKeyUsage(_)
            | ParsedExtension::KeyUsage(_)
            | ParsedExtension::NameConstraints(_)
            | ParsedExtension::SubjectAlternativeName(_) => {}
            _ if extension.critical => return Err(CertificateError::UnhandledCriticalExtension),
            _ => {}
        }
    }
    Ok(())
}

fn may_issue(issuer: &X509Certificate, authorities_below: usize) -> bool {
    let (Ok(Some(constraints)), Ok(usage)) = (issuer.basic_constraints(), issuer.key_usage()) else { return false };
    constraints.value.ca
        && constraints.value.path_len_constraint.is_none_or(|most| authorities_below <= most as usize)
        && usage.is_none_or(|usage| usage.value.key_cert_sign())
}

/// Only rustls holds a certificate to an authority's name constraints, so such an authority vouches for none here.
fn check_no_name_limits(issuer: &X509Certificate) -> Result<(), CertificateError> {
    match issuer.name_constraints() {
        Ok(None) => Ok(()),
        _ => Err(CertificateError::ApplicationVerificationFailure),
    }
}
