//! How to reach each kind of source.

use orgline_core::Refusal;
use reqwest::Url;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A password or key. It never shows in `Debug` output, and is left out when settings are serialised.
#[derive(Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct Secret(String);

impl Secret {
    /// The secret itself.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl<T: Into<String>> From<T> for Secret {
    fn from(secret: T) -> Secret {
        Secret(secret.into())
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}

/// The system that a source reads, and the credentials for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Provider {
    /// An LDAP server or Active Directory.
    Ldap(LdapSettings),
    /// DingTalk's contacts.
    DingTalk(DingTalkSettings),
    /// WeCom's contacts.
    WeCom(WeComSettings),
}

/// Which [`Provider`] a source has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceKind {
    Ldap,
    DingTalk,
    WeCom,
}

impl Provider {
    /// Which kind it is.
    pub fn kind(&self) -> SourceKind {
        match self {
            Provider::Ldap(_) => SourceKind::Ldap,
            Provider::DingTalk(_) => SourceKind::DingTalk,
            Provider::WeCom(_) => SourceKind::WeCom,
        }
    }

    /// The URL that it calls.
    pub fn address(&self) -> &str {
        match self {
            Provider::Ldap(ldap) => &ldap.url,
            Provider::DingTalk(dingtalk) => dingtalk.base_url.as_deref().unwrap_or("https://oapi.dingtalk.com"),
            Provider::WeCom(wecom) => wecom.base_url.as_deref().unwrap_or("https://qyapi.weixin.qq.com/cgi-bin"),
        }
    }

    /// Its password or key.
    pub fn secret_mut(&mut self) -> &mut Secret {
        match self {
            Provider::Ldap(ldap) => &mut ldap.password,
            Provider::DingTalk(dingtalk) => &mut dingtalk.app_secret,
            Provider::WeCom(wecom) => &mut wecom.secret,
        }
    }
}

/// An LDAP server or Active Directory.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LdapSettings {
    /// `ldaps://host[:port]` or `ldap://host[:port]`.
    pub url: String,
    pub bind_dn: String,
    #[serde(skip_serializing)]
    pub password: Secret,
    /// The entry that becomes the top unit.
    pub base_dn: String,
    /// Upgrades an `ldap://` connection to TLS before the password is sent.
    pub start_tls: bool,
    /// PEM certificates to trust in place of the system's.
    pub ca_certificate: Option<String>,
    /// Replaces the filter that finds people.
    pub person_filter: Option<String>,
    /// Replaces the filter that finds units.
    pub unit_filter: Option<String>,
    /// Replaces the filter that finds groups.
    pub group_filter: Option<String>,
    /// Entries asked for at a time; 500 unless set.
    pub page_size: Option<u32>,
    /// Pairs of a field and the LDAP attribute to read it from. An empty attribute leaves the field unread.
    pub attributes: Vec<(String, String)>,
}

impl LdapSettings {
    /// Settings with the default filters and attributes.
    pub fn new(
        url: impl Into<String>,
        bind_dn: impl Into<String>,
        password: impl Into<Secret>,
        base_dn: impl Into<String>,
    ) -> LdapSettings {
        let (url, bind_dn, password, base_dn) = (url.into(), bind_dn.into(), password.into(), base_dn.into());
        LdapSettings { url, bind_dn, password, base_dn, ..LdapSettings::default() }
    }
}

/// An internal app of a DingTalk organisation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DingTalkSettings {
    pub app_key: String,
    #[serde(skip_serializing)]
    pub app_secret: Secret,
    /// For the international edition, or a proxy.
    pub base_url: Option<String>,
}

impl DingTalkSettings {
    /// Settings for DingTalk's own host.
    pub fn new(app_key: impl Into<String>, app_secret: impl Into<Secret>) -> DingTalkSettings {
        DingTalkSettings { app_key: app_key.into(), app_secret: app_secret.into(), base_url: None }
    }
}

/// A self-built app of a WeCom company.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WeComSettings {
    pub corp_id: String,
    #[serde(skip_serializing)]
    pub secret: Secret,
    /// For a private deployment, or a proxy. A URL without a path gets `/cgi-bin`.
    pub base_url: Option<String>,
}

impl WeComSettings {
    /// Settings for WeCom's own host.
    pub fn new(corp_id: impl Into<String>, secret: impl Into<Secret>) -> WeComSettings {
        WeComSettings { corp_id: corp_id.into(), secret: secret.into(), base_url: None }
    }
}

pub(super) fn require(setting: &str, value: &str) -> Result<(), Refusal> {
    if value.trim().is_empty() { Err(Refusal::invalid(format!("{setting} is empty"))) } else { Ok(()) }
}

/// The address is shown to callers, so it may hold no credentials. For the same reason a refusal never quotes it.
pub(super) fn parse_url(setting: &str, url: &str, schemes: [&str; 2]) -> Result<Url, Refusal> {
    let [plain, secure] = schemes;
    let parsed = Url::parse(url.trim()).ok();
    let parsed = parsed.filter(|url| schemes.contains(&url.scheme()) && url.host_str().is_some_and(|h| !h.is_empty()));
    let url = parsed
        .ok_or_else(|| Refusal::invalid(format!("{setting} must look like {secure}://host or {plain}://host:port")))?;
    if !url.username().is_empty() || url.password().is_some() || url.query().is_some() || url.fragment().is_some() {
        return Err(Refusal::invalid(format!("{setting} must hold no user, password, query or fragment")));
    }
    Ok(url)
}
