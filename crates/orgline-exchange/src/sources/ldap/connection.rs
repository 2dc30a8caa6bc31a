//! Talking to an LDAP server: TLS, the bind, and searches that return everything or fail.
//!
//! Long lists of members are read range by range. Paging does not lift OpenLDAP's size limit, which counts all pages
//! together.

use super::entry::{Entry, plain_name};
use crate::sources::LdapSettings;
use ldap3::{
    Ldap, LdapConnAsync, LdapConnSettings, LdapError, LdapResult, ResultEntry, Scope,
    asn1::{StructureTag, parse_tag},
    controls::{Control, ControlType, PagedResults},
};
use orgline_core::{Code, Refusal};
use std::{sync::Arc, time::Duration};
use tokio::task::AbortHandle;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);
const REPLY_TIMEOUT: Duration = Duration::from_secs(120);
const DEFAULT_PAGE_SIZE: u32 = 500;
const MOST_ENTRIES: usize = 2_000_000;
/// A page may be empty before the end, but not for ever.
const MOST_EMPTY_PAGES: u32 = 1000;

pub(super) struct Connection<'s> {
    settings: &'s LdapSettings,
    ldap: Ldap,
    driver: AbortHandle,
}

impl Drop for Connection<'_> {
    fn drop(&mut self) {
        self.driver.abort();
    }
}

/// An attribute of which the server sent only a part, and the index of its next value.
type Unfinished = (String, u64);

impl<'s> Connection<'s> {
    pub(super) async fn open(settings: &'s LdapSettings, tls: Arc<rustls::ClientConfig>) -> Result<Self, Refusal> {
        let options =
            LdapConnSettings::new().set_conn_timeout(CONNECT_TIMEOUT).set_starttls(settings.start_tls).set_config(tls);
        let (wire, ldap) = LdapConnAsync::with_settings(options, settings.url.trim())
            .await
            .map_err(|error| connection_failure(settings, error))?;
        // An error here also fails the operation that is waiting, which reports it.
        let driver = tokio::spawn(wire.drive()).abort_handle();
        let mut connection = Connection { settings, ldap, driver };
        let ldap = connection.ldap.with_timeout(REPLY_TIMEOUT);
        let bound = ldap.simple_bind(settings.bind_dn.trim(), settings.password.expose()).await;
        bound.and_then(LdapResult::success).map_err(|error| failure(settings, "signing in", error))?;
        Ok(connection)
    }

    pub(super) async fn close(mut self) {
        // Everything has been read, so a failed goodbye changes nothing.
        let _ = self.ldap.with_timeout(CONNECT_TIMEOUT).unbind().await;
    }

    /// The entry named `dn`, if the account may see it.
    pub(super) async fn read(&mut self, dn: &str, attributes: &[String]) -> Result<Option<Entry>, Refusal> {
        let (mut found, result) = self.request(dn, Scope::Base, "(objectClass=*)", attributes).await?;
        self.check(result)?;
        Ok(found.pop().map(|(entry, _)| entry))
    }

    /// Every entry under the base that fits the filter, with every value. `on_page` is told each page's size.
    pub(super) async fn search(
        &mut self,
        filter: &str,
        attributes: &[String],
        mut on_page: impl FnMut(usize),
    ) -> Result<Vec<Entry>, Refusal> {
        let size = self.settings.page_size.unwrap_or(DEFAULT_PAGE_SIZE) as i32;
        let (mut found, mut cookie, mut empty_pages) = (Vec::new(), Vec::new(), 0);
        loop {
            // Not critical: a server without paging sends everything at once, or reports its size limit.
            self.ldap.with_controls(PagedResults { size, cookie });
            let (page, result) = self.request(&self.settings.base_dn, Scope::Subtree, filter, attributes).await?;
            on_page(page.len());
            empty_pages += u32::from(page.is_empty());
            found.extend(page);
            let next = next_cookie(&self.check(result)?).filter(|_| empty_pages < MOST_EMPTY_PAGES);
            cookie = next.ok_or_else(|| unavailable("the LDAP server's paging is broken".into()))?;
            if found.len() > MOST_ENTRIES {
                return Err(Refusal::new(Code::Limit, "the directory has more than 2,000,000 entries; narrow baseDn"));
            }
            if cookie.is_empty() {
                break;
            }
        }
        let mut entries = Vec::with_capacity(found.len());
        for (mut entry, unfinished) in found {
            for (attribute, next) in unfinished {
                self.read_ranges(&mut entry, &attribute, next).await?;
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    async fn read_ranges(&mut self, entry: &mut Entry, attribute: &str, mut next: u64) -> Result<(), Refusal> {
        loop {
            let wanted = [format!("{attribute};range={next}-*")];
            let (mut found, result) = self.request(&entry.dn, Scope::Base, "(objectClass=*)", &wanted).await?;
            self.check(result)?;
            let cut_off = || unavailable(format!("the values of {attribute} in {} broke off at {next}", entry.dn));
            let (part, unfinished) =
                found.pop().filter(|(part, _)| !part.values(attribute).is_empty()).ok_or_else(cut_off)?;
            let further = unfinished.first().map(|(_, further)| *further);
            if further.is_some_and(|further| further <= next) {
                return Err(cut_off());
            }
            part.values(attribute).iter().for_each(|value| entry.add(attribute, value.clone()));
            let Some(further) = further else { return Ok(()) };
            next = further;
        }
    }

    async fn request(
        &mut self,
        base: &str,
        scope: Scope,
        filter: &str,
        attributes: &[String],
    ) -> Result<(Vec<(Entry, Vec<Unfinished>)>, LdapResult), Refusal> {
        let fail = |error| failure(self.settings, "searching", error);
        let ldap = self.ldap.with_timeout(REPLY_TIMEOUT);
        let mut stream = ldap.streaming_search(base, scope, filter, attributes).await.map_err(fail)?;
        let mut found = Vec::new();
        while let Some(item) = stream.next().await.map_err(fail)? {
            // References point to other servers or partitions, which must not be given the password.
            if !item.is_ref() && !item.is_intermediate() {
                found.push(decode(item).ok_or_else(|| unavailable("the LDAP server sent a malformed entry".into()))?);
            }
        }
        Ok((found, stream.finish().await))
    }

    fn check(&self, result: LdapResult) -> Result<LdapResult, Refusal> {
        result.success().map_err(|error| failure(self.settings, "searching", error))
    }
}

/// Empty after the last page. The library's own parser panics on a malformed control.
fn next_cookie(result: &LdapResult) -> Option<Vec<u8>> {
    let Some(Control(_, raw)) =
        result.ctrls.iter().find(|control| matches!(control.0, Some(ControlType::PagedResults)))
    else {
        return Some(Vec::new());
    };
    let (_, value) = parse_tag(raw.val.as_deref()?).ok()?;
    value.expect_constructed()?.into_iter().nth(1)?.expect_primitive()
}

/// In place of `SearchEntry::construct`, which panics on a malformed entry and guesses which values are binary.
fn decode(item: ResultEntry) -> Option<(Entry, Vec<Unfinished>)> {
    let text = |tag: StructureTag| String::from_utf8(tag.expect_primitive()?).ok();
    let mut parts = item.0.expect_constructed()?.into_iter();
    let (mut entry, mut unfinished) = (Entry::new(text(parts.next()?)?), Vec::new());
    for attribute in parts.next()?.expect_constructed()? {
        let mut parts = attribute.expect_constructed()?.into_iter();
        let name = text(parts.next()?)?.to_ascii_lowercase();
        for value in parts.next()?.expect_constructed()? {
            entry.add(&name, value.expect_primitive()?);
        }
        if let Some((_, range)) = name.split_once(";range=").filter(|(_, range)| !range.ends_with('*')) {
            let last: u32 = range.split_once('-')?.1.parse().ok()?;
            unfinished.push((plain_name(&name).to_owned(), u64::from(last) + 1));
        }
    }
    Some((entry, unfinished))
}

fn unavailable(message: String) -> Refusal {
    Refusal::new(Code::Unavailable, message)
}

/// Before the bind, the only request that a server can refuse is StartTLS.
fn connection_failure(settings: &LdapSettings, error: LdapError) -> Refusal {
    match error {
        LdapError::LdapResult { result } if settings.start_tls => unavailable(format!(
            "LDAP server {} refused StartTLS with result code {}. Give the server a certificate, or use its ldaps:// \
             url. With StartTLS off, the password is sent unencrypted",
            settings.url, result.rc
        )),
        error => failure(settings, "connecting", error),
    }
}

fn failure(settings: &LdapSettings, doing: &str, error: LdapError) -> Refusal {
    let cause = match error {
        LdapError::LdapResult { result } => {
            let said = result.text.trim_matches(['\0', ' ', '\n']).replace(settings.password.expose(), "<secret>");
            let said = if said.is_empty() { said } else { format!(" ({said})") };
            format!("result code {}{said}. {}", result.rc, advice(&result))
        }
        LdapError::Timeout { .. } => "the server did not answer in time".into(),
        LdapError::EndOfStream | LdapError::ResultRecv { .. } | LdapError::OpSend { .. } => {
            "the connection was cut off".into()
        }
        LdapError::Io { source } => {
            orgline_tls::explain(&source, "caCertificate").unwrap_or_else(|| source.to_string())
        }
        error => error.to_string(),
    };
    unavailable(format!("LDAP server {} failed while {doing}: {cause}", settings.url))
}

fn advice(result: &LdapResult) -> String {
    match result.rc {
        3 => "The server's time limit was hit; lower pageSize, or raise the limit for this account",
        4 => {
            "The server's size limit cut the search short; raise it for this account (in OpenLDAP: \
             size.prtotal=unlimited)"
        }
        8 | 13 => "The server demands TLS; use an ldaps:// url or set startTls",
        10 => {
            let servers = result.refs.join(", ");
            return format!(
                "baseDn is kept on another server ({servers}); referrals are not followed, so set url to it"
            );
        }
        11 => "A limit of the server was hit; lower pageSize, or raise the limit for this account",
        32 => "baseDn does not exist, or this account may not see it",
        34 => "bindDn or baseDn is not a valid name",
        49 => "bindDn or password is wrong, or the account is locked",
        50 => "This account may not read that part of the directory",
        _ => "The server's log may say more",
    }
    .into()
}
