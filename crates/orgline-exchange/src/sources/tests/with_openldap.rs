//! A real OpenLDAP server. Needs Debian's slapd, ldap-utils and openssl.

use super::{
    Mirror, assert_says,
    ldap_server::{BASE, PASSWORD, Server, certify, openssl, program, run, self_sign, varied},
    pull,
};
use crate::sources::{Connector, LdapSettings};
use orgline_core::{Field, NodeType};
use std::{fs, net::TcpListener, path::Path};
use tokio::io::AsyncReadExt;

const CONFIG: &str = r#"
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/inetorgperson.schema
attributetype ( 1.1.2.1.1 NAME 'managedBy' EQUALITY distinguishedNameMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.12 )
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload ppolicy
TLSCertificateFile DIR/cert.pem
TLSCertificateKeyFile DIR/key.pem
database mdb
suffix dc=acme,dc=test
rootdn cn=admin,dc=acme,dc=test
rootpw PASSWORD
directory DIR
dbnosync
overlay ppolicy
limits dn.exact="cn=reader,dc=acme,dc=test" size.prtotal=unlimited
access to attrs=userPassword by * auth
access to attrs=manager,member,memberUid by dn.exact="cn=limited,dc=acme,dc=test" none by * read
access to filter=(uid=he) attrs=mobile by dn.exact="cn=limited,dc=acme,dc=test" none by * read
access to * by * read
"#;

const COMPANY: &str = r"
dn: ou=Buying\, Europe,$
objectClass: organizationalUnit
objectClass: extensibleObject
managedBy: CN=QIAO\2C MU, OU=buying\2c europe,$

dn: ou=研发,$
objectClass: organizationalUnit

dn: uid=he,$
objectClass: inetOrgPerson
cn: He Lan
sn: He
mobile: 111
employeeNumber: 007

dn: cn=Qiao\, Mu,ou=Buying\, Europe,$
objectClass: inetOrgPerson
uid: qiao
sn: Qiao
displayName: 乔牧
title: Buyer
mobile: 222
manager: UID=he,$

dn: uid=lin,ou=研发,$
objectClass: inetOrgPerson
objectClass: posixAccount
cn: Lin
sn: Lin
mobile: 333
uidNumber: 1
gidNumber: 50
homeDirectory: /home/lin
manager: uid=outsider,dc=elsewhere

dn: cn=names,$
objectClass: groupOfNames
member: cn=Qiao\2C Mu,ou=Buying\2C Europe,$
member: cn=unique,$
member: cn=placeholder

dn: cn=unique,$
objectClass: groupOfUniqueNames
uniqueMember: uid=he,$#'0110'B

dn: cn=posix,$
objectClass: posixGroup
gidNumber: 50
memberUid: he
memberUid: QIAO

dn: ou=Abroad,$
objectClass: referral
objectClass: extensibleObject
ref: ldap://127.0.0.1:1/ou=Abroad,$
";

/// The server, and settings for its plain port. `cn=limited` has the default size limit and is denied some attributes.
fn start() -> (Server, LdapSettings, String) {
    start_with(|directory| certify(directory, "127.0.0.1"))
}

/// With no certificate, the server has no TLS, and no people.
fn start_with(certify: impl FnOnce(&Path) -> String) -> (Server, LdapSettings, String) {
    let directory = tempfile::tempdir().unwrap();
    let certificate = certify(directory.path());
    let (config, seed) = (directory.path().join("slapd.conf"), directory.path().join("seed.ldif"));
    let lines = CONFIG.lines().filter(|line| !(certificate.is_empty() && line.starts_with("TLS")));
    let text = lines.map(|line| format!("{line}\n")).collect::<String>();
    fs::write(&config, text.replace("DIR", directory.path().to_str().unwrap()).replace("PASSWORD", PASSWORD)).unwrap();
    let account = |name| {
        let classes = "objectClass: applicationProcess\nobjectClass: simpleSecurityObject";
        format!("dn: cn={name},{BASE}\n{classes}\ncn: {name}\nuserPassword: {PASSWORD}\n\n")
    };
    let root = format!("dn: {BASE}\nobjectClass: dcObject\nobjectClass: organization\ndc: acme\no: Acme\n\n");
    fs::write(&seed, root + &account("reader") + &account("limited")).unwrap();
    run(program("slapadd").arg("-f").arg(&config).arg("-l").arg(seed));

    let [plain, secure] =
        [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap()).map(|free| free.local_addr().unwrap());
    let mut slapd = program("slapd");
    slapd.args(["-d", "0", "-h", &format!("ldap://{plain} ldaps://{secure}"), "-f"]).arg(config);
    let server = Server::start(&mut slapd, directory, &secure.to_string(), "cn=admin,dc=acme,dc=test");
    if !certificate.is_empty() {
        server.change(COMPANY);
    }
    (server, LdapSettings::new(format!("ldap://{plain}"), format!("cn=reader,{BASE}"), PASSWORD, BASE), certificate)
}

fn as_limited(settings: &mut LdapSettings) {
    settings.bind_dn = format!("cn=limited,{BASE}");
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn the_directory_arrives_and_its_changes_follow() {
    let ((server, settings, _), mut mirror) = (start(), Mirror::unguarded());
    let source = varied(&settings, |_| {});
    let report = mirror.follow(&source).await;
    assert_eq!((report.units.created, report.people.created, report.groups.created), (3, 3, 3));
    assert_eq!(mirror.seats("qiao"), ["Acme/Buying, Europe * chief"]);
    assert_eq!((mirror.person("qiao").name(), mirror.superiors("qiao")), ("乔牧", vec!["he".to_owned()]));
    assert_eq!(mirror.entries("names"), ["qiao", "unique"]);
    assert_eq!(mirror.entries("unique"), ["he"]);
    assert_eq!(mirror.entries("posix"), ["he", "lin"], "logins keep their case, and gidNumber counts");

    server.change(
        "dn: ou=Buying\\, Europe,$\nchangetype: modify\ndelete: managedBy\n\n\
         dn: cn=Qiao\\, Mu,ou=Buying\\, Europe,$\nchangetype: modify\ndelete: manager\n-\ndelete: mobile\n\n\
         dn: ou=Buying\\, Europe,$\nchangetype: modrdn\nnewrdn: ou=Supply\ndeleteoldrdn: 1\nnewsuperior: ou=研发,$\n\n\
         dn: uid=he,$\nchangetype: modify\nadd: pwdAccountLockedTime\npwdAccountLockedTime: 000001010000Z\n\n\
         dn: cn=posix,$\nchangetype: modify\ndelete: memberUid\n\n\
         dn: uid=lin,ou=研发,$\nchangetype: delete\n",
    );
    assert_eq!(mirror.follow(&source).await.total().created, 0);
    assert_eq!(mirror.seats("qiao"), ["Acme/研发/Supply *"]);
    assert_eq!((mirror.field("qiao", Field::Mobile), mirror.superiors("qiao")), (None, vec![]));
    assert!(mirror.person("he").disabled() && mirror.person("lin").disabled() && mirror.entries("posix").is_empty());

    server.change("dn: uid=he,$\nchangetype: modify\ndelete: pwdAccountLockedTime\n");
    mirror.follow(&source).await;
    assert!(!mirror.person("he").disabled());
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn what_the_server_withholds_is_not_cleared() {
    let ((_server, settings, _), mut mirror) = (start(), Mirror::new());
    mirror.follow(&varied(&settings, |_| {})).await;
    mirror.follow(&varied(&settings, as_limited)).await;
    assert_eq!(mirror.events, []);
    assert_eq!(mirror.field("he", Field::Mobile).as_deref(), Some("111"));
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn filters_and_attributes_can_be_set() {
    let ((_server, settings, _), mut mirror) = (start(), Mirror::new());
    let pairs = [("name", "sn"), ("mobile", ""), ("externalId", "employeeNumber"), ("attributes.full", "cn")];
    let source = varied(&settings, |settings| {
        settings.person_filter = Some("sn=He".into());
        settings.group_filter = Some("(objectClass=posixGroup)".into());
        settings.unit_filter = Some("(ou=研发)".into());
        settings.attributes = pairs.map(|(field, attribute)| (field.into(), attribute.into())).into();
    });
    let report = mirror.follow(&source).await;
    assert_eq!((report.units.created, report.people.created, report.groups.created), (2, 1, 1));
    assert_eq!((mirror.person("he").name(), mirror.field("he", Field::Mobile)), ("He", None));
    assert_eq!(mirror.view().find_by_external_id(NodeType::Person, "007"), Some(mirror.node(NodeType::Person, "he")));
    assert_eq!(mirror.person("he").attributes()["full"], "He Lan");
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn pages_are_followed_and_a_size_limit_or_a_cut_fails_the_pull() {
    let (server, settings, _) = start();
    let person = |n| format!("dn: uid=p{n},ou=研发,$\nobjectClass: inetOrgPerson\ncn: Person {n}\nsn: {n}\n\n");
    server.change(&(0..1200).map(person).collect::<String>());
    assert_eq!(Mirror::new().follow(&varied(&settings, |_| {})).await.people.created, 1203);
    for page_size in [None, Some(100)] {
        let limited = varied(&LdapSettings { page_size, ..settings.clone() }, as_limited);
        assert_says(&pull(&limited).await.unwrap_err(), "size limit");
    }

    let relay = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let cut_off = varied(&settings, |settings| settings.url = format!("ldap://{}", relay.local_addr().unwrap()));
    tokio::spawn(async move {
        let (mut from_client, mut to_client) = relay.accept().await.unwrap().0.into_split();
        let server = tokio::net::TcpStream::connect(settings.url.trim_start_matches("ldap://")).await.unwrap();
        let (from_server, mut to_server) = server.into_split();
        let mut first_page_and_more = from_server.take(120_000);
        tokio::select! {
            _ = tokio::io::copy(&mut from_client, &mut to_server) => {}
            _ = tokio::io::copy(&mut first_page_and_more, &mut to_client) => {}
        }
    });
    assert_says(&pull(&cut_off).await.unwrap_err(), "cut off");
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn tls_works_both_ways_and_only_with_a_trusted_certificate() {
    let (server, plain, certificate) = start();
    let stranger = certify(tempfile::tempdir().unwrap().path(), "127.0.0.1");
    let direct = LdapSettings { url: server.secure_url.clone(), ..plain.clone() };
    for settings in [direct, LdapSettings { start_tls: true, ..plain }] {
        let trusting = |pem: Option<&String>| varied(&settings, |settings| settings.ca_certificate = pem.cloned());
        assert_eq!(pull(&trusting(Some(&certificate))).await.unwrap().roster.people.len(), 3);
        for untrusted in [None, Some(&stranger)] {
            assert_says(&pull(&trusting(untrusted)).await.unwrap_err(), "caCertificate");
        }
    }
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_server_with_no_certificate_is_said_to_refuse_start_tls() {
    let (_server, plain, _) = start_with(|_| String::new());
    assert_says(&pull(&varied(&plain, |settings| settings.start_tls = true)).await.unwrap_err(), "refused StartTLS");
}

/// Over ldaps and over StartTLS, to that host, trusting `pem`.
fn secured(server: &Server, plain: &LdapSettings, host: &str, pem: &str) -> [Connector; 2] {
    [(&server.secure_url, false), (&plain.url, true)].map(|(url, start_tls)| {
        varied(plain, |settings| {
            settings.url = url.replace("127.0.0.1", host);
            (settings.start_tls, settings.ca_certificate) = (start_tls, Some(pem.into()));
        })
    })
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_self_signed_certificate_is_trusted_when_it_is_given_and_names_the_host() {
    for (arguments, host, other_host) in [
        ("-subj /CN=localhost", "localhost", "127.0.0.1"),
        ("-subj /CN=test -addext subjectAltName=IP:127.0.0.1", "127.0.0.1", "localhost"),
    ] {
        let (server, plain, certificate) = start_with(|directory| self_sign(directory, arguments));
        for source in secured(&server, &plain, host, &certificate) {
            assert_eq!(pull(&source).await.unwrap().roster.people.len(), 3);
        }
        for source in secured(&server, &plain, other_host, &certificate) {
            assert_says(&pull(&source).await.unwrap_err(), &format!("not {other_host}; connect by a name"));
        }
        let look_alike = self_sign(tempfile::tempdir().unwrap().path(), arguments);
        for source in secured(&server, &plain, host, &look_alike) {
            assert_says(&pull(&source).await.unwrap_err(), "not from a trusted issuer");
        }
    }
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn an_expired_certificate_is_refused_even_when_it_is_given() {
    let (server, plain, certificate) = start_with(|directory| {
        self_sign(directory, "-subj /CN=localhost");
        openssl(directory, "x509 -in cert.pem -signkey key.pem -days -1 -out cert.pem")
    });
    for source in secured(&server, &plain, "localhost", &certificate) {
        assert_says(&pull(&source).await.unwrap_err(), "certificate expired on 20");
    }
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_wrong_password_a_missing_base_and_a_referral_are_each_explained() {
    let (_server, settings, _) = start();
    let cases = [
        (varied(&settings, |s| s.password = "wrong".into()), "password is wrong"),
        (varied(&settings, |s| s.base_dn = format!("ou=Nowhere,{BASE}")), "baseDn does not exist"),
        (varied(&settings, |s| s.base_dn = format!("ou=Abroad,{BASE}")), "another server (ldap://127.0.0.1:1/"),
    ];
    for (source, words) in cases {
        assert_says(&pull(&source).await.unwrap_err(), words);
    }
}

#[tokio::test]
#[ignore = "needs slapd"]
async fn a_login_follows_a_rename_and_then_goes_to_a_newcomer() {
    let ((server, settings, _), mut mirror) = (start(), Mirror::unguarded());
    let source =
        varied(&settings, |settings| settings.attributes = vec![("externalId".into(), "employeeNumber".into())]);
    let signed_in = |mirror: &Mirror, login| mirror.ids(mirror.view().find_signed_in(login).unwrap()).pop();
    mirror.follow(&source).await;
    assert_eq!(mirror.field("he", Field::Login).as_deref(), Some("he"));

    server.change("dn: uid=he,$\nchangetype: modrdn\nnewrdn: uid=lan\ndeleteoldrdn: 1\n");
    mirror.follow(&source).await;
    assert_eq!((signed_in(&mirror, "LAN"), signed_in(&mirror, "he")), (Some("he".into()), None));

    server.change("dn: uid=he,$\nobjectClass: inetOrgPerson\ncn: He Bo\nsn: He\n");
    mirror.follow(&source).await;
    assert_eq!(["lan", "he"].map(|login| signed_in(&mirror, login).unwrap()), ["he", "he-2"]);

    server.change(
        "dn: uid=he,$\nchangetype: modify\nadd: employeeNumber\nemployeeNumber: 007\n-\n\
         add: pwdAccountLockedTime\npwdAccountLockedTime: 000001010000Z\n",
    );
    let report = mirror.try_sync(&pull(&source).await.unwrap()).unwrap();
    assert_eq!((report.problems.len(), mirror.person("he-2").disabled()), (1, true));
}
