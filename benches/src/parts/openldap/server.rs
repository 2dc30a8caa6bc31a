//! The company in a throw-away OpenLDAP on loopback.
//!
//! It has equality and substring indexes, `memberOf` stored with each person, no log and no access rules. Connections
//! are bound once, and read a person by their DN. The better of 4 and 16 threads counts.

use super::client::Client;
use crate::{
    company::{Company, email, mobile},
    harness::Outcome,
};
use base64::{Engine, prelude::BASE64_STANDARD};
use std::{
    fmt::Write,
    net::TcpListener,
    path::Path,
    process::{Child, Command, Stdio},
    time::Duration,
};

pub(super) const PEOPLE_BASE: &str = "ou=people,o=bench";
/// The root user, so that no access rule is checked.
const READER: &str = "cn=reader,o=bench";
const PASSWORD: &str = "benchmark";

/// It logs nothing. The overlay is there for its attribute, which is loaded with each person.
const SETTINGS: &str = "
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
loglevel 0
sizelimit unlimited
threads THREADS
database mdb
maxsize 2000000000
suffix o=bench
index objectClass,uid eq
index cn eq,sub
";

pub(super) struct Slapd {
    child: Child,
    address: String,
}

pub(super) fn group_name(group: impl std::fmt::Display) -> String {
    format!("cn={group},ou=groups,o=bench")
}

fn ldif(company: &Company) -> Outcome<String> {
    let mut ldif = "dn: o=bench\nobjectClass: organization\no: bench\n\n".to_owned();
    for branch in ["people", "groups"] {
        writeln!(ldif, "dn: ou={branch},o=bench\nobjectClass: organizationalUnit\nou: {branch}\n")?;
    }
    let mut groups_of = vec![String::new(); company.people.len()];
    for (number, group) in company.groups.iter().enumerate() {
        let name = group_name(format_args!("Group {number}"));
        writeln!(ldif, "dn: {name}\nobjectClass: groupOfNames\ncn: Group {number}")?;
        for &person in &group.people {
            writeln!(ldif, "member: uid={person},{PEOPLE_BASE}")?;
            writeln!(groups_of[person], "memberOf: {name}")?;
        }
        ldif.push('\n');
    }
    for (id, (person, groups)) in company.people.iter().zip(groups_of).enumerate() {
        let name = BASE64_STANDARD.encode(&person.name);
        writeln!(ldif, "dn: uid={id},{PEOPLE_BASE}\nobjectClass: inetOrgPerson\nuid: {id}\ncn:: {name}\nsn:: {name}")?;
        writeln!(ldif, "mail: {}\nmobile: {}\n{groups}", email(id), mobile(id))?;
    }
    Ok(ldif)
}

/// Fills a database in that folder.
pub(super) fn load(folder: &Path, company: &Company) -> Outcome {
    std::fs::create_dir(folder)?;
    std::fs::write(folder.join("company.ldif"), ldif(company)?)?;
    let status = program("slapadd", folder, 2)?.args(["-q", "-l", "company.ldif"]).status()?;
    if status.success() { Ok(()) } else { Err("slapadd could not load the company".into()) }
}

/// One of OpenLDAP's programs, on the database in that folder.
fn program(name: &str, folder: &Path, threads: usize) -> Outcome<Command> {
    let settings = SETTINGS.replace("THREADS", &threads.to_string());
    let place = folder.display();
    std::fs::write(
        folder.join("slapd.conf"),
        format!("{settings}directory {place}\nrootdn {READER}\nrootpw {PASSWORD}\n"),
    )?;
    let mut command = Command::new(Path::new("/usr/sbin").join(name));
    command.current_dir(folder).arg("-f").arg(folder.join("slapd.conf")).stdout(Stdio::null());
    Ok(command)
}

impl Slapd {
    pub(super) async fn start(folder: &Path, threads: usize) -> Outcome<Slapd> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
        // With a debug level it stays in the foreground.
        let child = program("slapd", folder, threads)?.args(["-d", "0", "-h", &format!("ldap://{address}")]).spawn()?;
        let server = Slapd { child, address };
        for _ in 0..200 {
            if server.connect().await.is_ok() {
                return Ok(server);
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Err("slapd did not start".into())
    }

    pub(super) async fn connect(&self) -> Outcome<Client> {
        Client::bind(&self.address, READER, PASSWORD).await
    }
}

impl Drop for Slapd {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
