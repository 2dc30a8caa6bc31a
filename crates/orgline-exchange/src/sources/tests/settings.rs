//! Settings that are refused before anything is called.

use super::assert_says;
use crate::sources::{Connector, DingTalkSettings, LdapSettings, Provider, WeComSettings};

fn ldap(change: impl FnOnce(&mut LdapSettings)) -> Provider {
    let mut settings = LdapSettings::new("ldap://127.0.0.1:1", "cn=reader", "hunter2", "dc=acme,dc=test");
    change(&mut settings);
    Provider::Ldap(settings)
}

#[test]
fn bad_settings_are_refused_by_name_without_quoting_a_secret() {
    let wecom =
        |url: &str| Provider::WeCom(WeComSettings { base_url: Some(url.into()), ..WeComSettings::new("c", "s") });
    let cases = [
        (ldap(|s| s.password = "".into()), "password is empty"),
        (ldap(|s| s.bind_dn = " ".into()), "bindDn is empty"),
        (ldap(|s| s.base_dn = "acme.test".into()), "baseDn"),
        (ldap(|s| s.url = "127.0.0.1:389".into()), "url must look like"),
        (ldap(|s| s.url = "ldap://".into()), "url must look like"),
        (ldap(|s| s.url = "ldap://me:hunter2@127.0.0.1".into()), "no user, password"),
        (ldap(|s| s.page_size = Some(0)), "pageSize"),
        (ldap(|s| s.person_filter = Some("(uid=a".into())), "personFilter"),
        (ldap(|s| s.group_filter = Some("(!".repeat(100_000))), "groupFilter"),
        (ldap(|s| s.attributes = vec![("shoe".into(), "size".into())]), "no field \"shoe\""),
        (ldap(|s| s.attributes = vec![("name".into(), "a)(b".into())]), "not the name of an LDAP attribute"),
        (ldap(|s| s.ca_certificate = Some("x".into())), "TLS is off"),
        (ldap(|s| (s.start_tls, s.ca_certificate) = (true, Some("x".into()))), "PEM"),
        (Provider::DingTalk(DingTalkSettings::new("", "hunter2")), "appKey is empty"),
        (Provider::WeCom(WeComSettings::new("c", " ")), "secret is empty"),
        (wecom("ftp://127.0.0.1"), "baseUrl must look like"),
        (wecom("http://127.0.0.1/?key=hunter2"), "no user, password, query"),
    ];
    for (provider, words) in cases {
        let refusal = Connector::new(&provider).err().unwrap_or_else(|| panic!("accepted: {words}"));
        assert_says(&refusal, words);
        assert!(!refusal.message.contains("hunter2"));
    }
}

#[test]
fn a_secret_is_neither_printed_nor_serialised() {
    let vendors = [
        Provider::DingTalk(DingTalkSettings::new("k", "hunter2")),
        Provider::WeCom(WeComSettings::new("c", "hunter2")),
    ];
    for provider in vendors.into_iter().chain([ldap(|_| {})]) {
        assert!(!format!("{provider:?} {}", serde_json::to_string(&provider).unwrap()).contains("hunter2"));
    }
}
