//! A real Active Directory domain controller. Needs Debian's samba, samba-ad-provision, samba-dsdb-modules,
//! samba-vfs-modules, ldap-utils and openssl, and must run as root, because Samba's LDAP ports are fixed.

use super::{
    Mirror, assert_says,
    ldap_server::{BASE, PASSWORD, Server, certify, program, run, varied},
    pull,
};
use crate::sources::LdapSettings;
use orgline_core::{Field, NodeType};

/// One machine, one contact, and people who are enabled, disabled or expired.
const COMPANY: &str = r"
dn: OU=Buying,$
objectClass: organizationalUnit

dn: CN=He Lan,CN=Users,$
objectClass: user
sAMAccountName: he
userAccountControl: 66080

dn: CN=Qiao\, Mu,OU=Buying,$
objectClass: user
sAMAccountName: qiao
displayName: 乔牧
userAccountControl: 544
manager: CN=He Lan,CN=Users,$

dn: CN=Tan,OU=Buying,$
objectClass: user
sAMAccountName: tan
userAccountControl: 66082

dn: CN=Wu,OU=Buying,$
objectClass: user
sAMAccountName: wu
userAccountControl: 544
accountExpires: 130000000000000000

dn: CN=Laptop,OU=Buying,$
objectClass: computer

dn: CN=Supplier,OU=Buying,$
objectClass: contact

dn: CN=Buyers,OU=Buying,$
objectClass: group
sAMAccountName: buyers
member: CN=Qiao\, Mu,OU=Buying,$
member: CN=Tan,OU=Buying,$
member: CN=Wu,OU=Buying,$
member: CN=Laptop,OU=Buying,$

dn: OU=Buying,$
changetype: modify
add: managedBy
managedBy: CN=Qiao\, Mu,OU=Buying,$
";

/// Each run takes a loopback address of its own.
fn start() -> (Server, LdapSettings) {
    let address = format!("127.{}.{}.{}", fastrand::u8(1..255), fastrand::u8(..), fastrand::u8(1..255));
    let directory = tempfile::tempdir().unwrap();
    let (path, certificate) = (directory.path().display().to_string(), certify(directory.path(), &address));
    std::fs::write(format!("{path}/empty.conf"), "").unwrap();
    let options = [
        format!("interfaces={address}/8"),
        "bind interfaces only=yes".into(),
        "server services=ldap".into(),
        "vfs objects=dfs_samba4 acl_xattr xattr_tdb".into(),
        format!("pid directory={path}"),
        format!("ncalrpc dir={path}/rpc"),
        format!("log file={path}/log"),
        format!("tls keyfile={path}/key.pem"),
        format!("tls certfile={path}/cert.pem"),
        format!("tls cafile={path}/cert.pem"),
    ];
    let provision = format!(
        "domain provision --realm=ACME.TEST --domain=ACME --host-name=dc1 --host-ip={address} --host-ip6=::1 \
         --server-role=dc --dns-backend=NONE --adminpass={PASSWORD}"
    );
    run(program("samba-tool")
        .args(provision.split(' '))
        .args([format!("--configfile={path}/empty.conf"), format!("--targetdir={path}")])
        .args(options.map(|option| format!("--option={option}"))));
    let mut samba = program("samba");
    samba.args(["--interactive", "--model=single", &format!("--configfile={path}/etc/smb.conf")]);
    let server = Server::start(&mut samba, directory, &format!("{address}:636"), "Administrator@acme.test");
    let mut settings = LdapSettings::new(&server.secure_url, "Administrator@acme.test", PASSWORD, BASE);
    (settings.ca_certificate, settings.page_size) = (Some(certificate), Some(5));
    (server, settings)
}

/// One test, because making a domain is slow.
#[tokio::test]
#[ignore = "needs samba, and root"]
async fn a_domain_arrives_and_its_changes_follow() {
    let ((server, settings), mut mirror) = (start(), Mirror::unguarded());
    server.change(COMPANY);
    let source = varied(&settings, |_| {});
    let report = mirror.follow(&source).await;
    assert_eq!((report.units.created, report.people.created), (2, 4), "no machine, contact or built-in account");
    assert_eq!(mirror.seats("he"), ["acme *"]);
    assert_eq!(mirror.seats("qiao"), ["acme/Buying * chief"]);
    assert_eq!(mirror.superiors("qiao"), ["he"]);
    assert_eq!(["he", "qiao", "tan", "wu"].map(|id| mirror.person(id).disabled()), [false, false, true, true]);
    assert_eq!(mirror.entries("buyers"), ["qiao", "tan", "wu"]);
    assert_eq!(mirror.entries("Domain Users"), ["he", "qiao", "tan", "wu"], "the primary group");

    // The server finds an entry by its GUID only if we wrote that as Windows does.
    let guid = mirror.field("qiao", Field::SourceId).unwrap();
    server.change(&format!("dn: <GUID={guid}>\nchangetype: modify\nreplace: mail\nmail: qiao@example.com\n"));
    server.change("dn: OU=Buying,$\nchangetype: modrdn\nnewrdn: OU=Supply\ndeleteoldrdn: 1\n");
    server.change("dn: CN=Tan,OU=Supply,$\nchangetype: modify\nreplace: userAccountControl\nuserAccountControl: 544\n");
    assert_eq!(mirror.follow(&source).await.total().created, 0);
    assert_eq!(mirror.field("qiao", Field::Email).as_deref(), Some("qiao@example.com"));
    assert_eq!(mirror.seats("tan"), ["acme/Supply *"]);
    assert!(!mirror.person("tan").disabled());

    // Samba cuts a list into ranges only when asked to.
    mirror.follow(&varied(&settings, |s| s.attributes = vec![("members".into(), "member;range=0-0".into())])).await;
    assert_eq!(mirror.events, []);
    mirror
        .follow(&varied(&settings, |s| {
            s.person_filter = Some("(&(objectClass=user)(!(isCriticalSystemObject=TRUE)))".into())
        }))
        .await;
    assert_eq!((mirror.events.len(), mirror.profile(NodeType::Group, "buyers").name()), (0, "Buyers"));

    let url = server.secure_url.replace("ldaps", "ldap").replace("636", "389");
    let plain = LdapSettings { url, ca_certificate: None, ..settings.clone() };
    assert_says(&pull(&varied(&plain, |_| {})).await.unwrap_err(), "demands TLS");
    mirror.follow(&varied(&plain, |s| (s.start_tls, s.ca_certificate) = (true, settings.ca_certificate.clone()))).await;
}
