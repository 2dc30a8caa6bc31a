//! How to reach each kind of source.

use async_graphql::{InputObject, OneofObject};
use orgline_engine::{DingTalkSettings, LdapSettings, Provider, WeComSettings};

/// The system that a source reads.
#[derive(OneofObject)]
pub(super) enum ProviderInput {
    /// An LDAP server or Active Directory.
    Ldap(Box<LdapInput>),
    /// DingTalk's contacts.
    Dingtalk(DingTalkInput),
    /// WeCom's contacts.
    Wecom(WeComInput),
}

/// An LDAP server or Active Directory.
#[derive(InputObject)]
pub(super) struct LdapInput {
    /// `ldaps://host[:port]` or `ldap://host[:port]`.
    url: String,
    /// The account to read as.
    bind_dn: String,
    /// Its password. An empty one is refused.
    password: String,
    /// The entry that becomes the top unit.
    base_dn: String,
    /// Upgrades an `ldap://` connection to TLS before the password is sent.
    #[graphql(default)]
    start_tls: bool,
    /// PEM certificates to trust in place of the system's.
    ca_certificate: Option<String>,
    /// Replaces the filter that finds people.
    person_filter: Option<String>,
    /// Replaces the filter that finds units.
    unit_filter: Option<String>,
    /// Replaces the filter that finds groups.
    group_filter: Option<String>,
    /// How many entries to ask for at a time.
    page_size: Option<u32>,
    /// The fields to read from other attributes than the usual ones.
    attributes: Option<Vec<LdapAttributeInput>>,
}

/// Where one field is read from.
#[derive(InputObject)]
struct LdapAttributeInput {
    /// The field, such as `id` or `email`.
    field: String,
    /// The LDAP attribute. An empty one leaves the field unread.
    attribute: String,
}

/// An internal app of a DingTalk organisation.
#[derive(InputObject)]
pub(super) struct DingTalkInput {
    /// The app's key.
    app_key: String,
    /// The app's secret.
    app_secret: String,
    /// For the international edition, or a proxy.
    base_url: Option<String>,
}

/// A self-built app of a WeCom company.
#[derive(InputObject)]
pub(super) struct WeComInput {
    /// The company's id.
    corp_id: String,
    /// The app's secret.
    secret: String,
    /// For a private deployment, or a proxy.
    base_url: Option<String>,
}

impl From<ProviderInput> for Provider {
    fn from(input: ProviderInput) -> Provider {
        match input {
            ProviderInput::Ldap(ldap) => {
                let mut settings = LdapSettings::new(ldap.url, ldap.bind_dn, ldap.password, ldap.base_dn);
                settings.start_tls = ldap.start_tls;
                settings.ca_certificate = ldap.ca_certificate;
                settings.person_filter = ldap.person_filter;
                settings.unit_filter = ldap.unit_filter;
                settings.group_filter = ldap.group_filter;
                settings.page_size = ldap.page_size;
                settings.attributes =
                    ldap.attributes.into_iter().flatten().map(|it| (it.field, it.attribute)).collect();
                Provider::Ldap(settings)
            }
            ProviderInput::Dingtalk(app) => {
                let mut settings = DingTalkSettings::new(app.app_key, app.app_secret);
                settings.base_url = app.base_url;
                Provider::DingTalk(settings)
            }
            ProviderInput::Wecom(app) => {
                let mut settings = WeComSettings::new(app.corp_id, app.secret);
                settings.base_url = app.base_url;
                Provider::WeCom(settings)
            }
        }
    }
}
