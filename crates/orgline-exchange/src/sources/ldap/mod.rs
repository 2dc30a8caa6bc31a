//! LDAP servers and Active Directory, and the entries of LDIF files.

mod classes;
mod connection;
mod entries;
mod entry;
mod groups;
mod layout;
mod mapping;
mod slot;

pub(crate) use classes::class_of;
pub(crate) use entry::Entry;

use super::{
    LdapSettings, Progress,
    settings::{parse_url, require},
    tls,
};
use crate::{Dn, Roster};
use connection::Connection;
use entries::Entries;
use entry::plain_name;
use foldhash::HashSet;
use layout::Layout;
use orgline_core::{Code, NodeType, Refusal};
use slot::Slot;
use std::sync::Arc;

const NO_ATTRIBUTES: &str = "1.1";

/// The roster that the entries of an LDIF file describe. An attribute that an entry lacks is unknown.
pub(crate) fn roster_of_entries(entries: Vec<Entry>) -> Roster {
    let mut listed: HashSet<Dn> = entries.iter().filter_map(|entry| Dn::parse(&entry.dn)).collect();
    let mut sorted = Entries::default();
    for entry in entries {
        let Some(node_type) = class_of(&entry) else { continue };
        // An export of people alone still names their units, in their DNs.
        for above in std::iter::successors(Dn::parse(&entry.dn), Dn::parent).skip(1) {
            if !listed.insert(above.clone()) {
                break;
            }
            if ["ou", "o"].iter().any(|naming| above.leaf().0.eq_ignore_ascii_case(naming)) {
                sorted.of_mut(NodeType::Unit).push(Entry::new(above.as_str().to_owned()));
            }
        }
        sorted.of_mut(node_type).push(entry);
    }
    mapping::roster(sorted, &Layout::default())
}

pub(super) struct Directory {
    settings: LdapSettings,
    layout: Layout,
    tls: Arc<rustls::ClientConfig>,
}

impl Directory {
    pub(super) fn new(settings: &LdapSettings) -> Result<Directory, Refusal> {
        let url = parse_url("url", &settings.url, ["ldap", "ldaps"])?;
        if settings.ca_certificate.is_some() && url.scheme() == "ldap" && !settings.start_tls {
            return Err(Refusal::invalid("caCertificate is set but TLS is off; use an ldaps:// url or set startTls"));
        }
        require("bindDn", &settings.bind_dn)?;
        if settings.password.expose().is_empty() {
            return Err(Refusal::invalid("password is empty; a server would take that as an anonymous sign-in"));
        }
        if Dn::parse(&settings.base_dn).is_none() {
            return Err(Refusal::invalid(format!(
                "baseDn \"{}\" is not a name like dc=example,dc=com",
                settings.base_dn
            )));
        }
        if settings.page_size.is_some_and(|size| !(1..=100_000).contains(&size)) {
            return Err(Refusal::invalid("pageSize must be from 1 to 100,000"));
        }
        let tls = Arc::new(tls::client_config(settings.ca_certificate.as_deref())?);
        let directory = Directory { settings: settings.clone(), layout: Layout::new(&settings.attributes)?, tls };
        for node_type in NodeType::ALL {
            let filter = directory.filter(node_type);
            // The library's parser recurses once for each level.
            let depths = filter.bytes().scan(0, |depth, byte| {
                *depth += i32::from(byte == b'(') - i32::from(byte == b')');
                Some(*depth)
            });
            if depths.max() > Some(32) || ldap3::parse_filter(&filter).is_err() {
                return Err(Refusal::invalid(format!("{node_type}Filter is not an LDAP filter like (objectClass=x)")));
            }
        }
        Ok(directory)
    }

    fn own_filter(&self, node_type: NodeType) -> Option<&str> {
        let filter = match node_type {
            NodeType::Unit => &self.settings.unit_filter,
            NodeType::Person => &self.settings.person_filter,
            NodeType::Group => &self.settings.group_filter,
        };
        filter.as_deref().map(str::trim).filter(|filter| !filter.is_empty())
    }

    fn filter(&self, node_type: NodeType) -> String {
        match self.own_filter(node_type) {
            Some(filter) if filter.starts_with('(') => filter.to_owned(),
            Some(bare) => format!("({bare})"),
            None => classes::default_filter(node_type),
        }
    }

    pub(super) async fn pull(&self, progress: Progress<'_>) -> Result<Roster, Refusal> {
        let mut connection = Connection::open(&self.settings, self.tls.clone()).await?;
        let base = connection.read(&self.settings.base_dn, &self.layout.request(NodeType::Unit)).await?;
        let base = base.ok_or_else(|| Refusal::new(Code::Unavailable, "this account may not read the baseDn entry"))?;
        let is_active_directory = !base.values("objectGUID").is_empty();

        let (mut entries, mut done) = (Entries::under(base), 0);
        for node_type in NodeType::ALL {
            let on_page = |size| {
                done += size as u64;
                progress(done, None);
            };
            let mut found =
                connection.search(&self.filter(node_type), &self.layout.request(node_type), on_page).await?;
            found.retain(|entry| match self.own_filter(node_type) {
                Some(_) => node_type != NodeType::Person || !classes::is_machine(entry),
                None => classes::is_wanted(entry, node_type),
            });
            entries.of_mut(node_type).extend(found);

            self.mark_blanks(&mut connection, node_type, entries.of_mut(node_type), is_active_directory).await?;
        }
        connection.close().await;

        let layout = self.layout.clone();
        let mapped = tokio::task::spawn_blocking(move || mapping::roster(entries, &layout)).await;
        mapped.map_err(|error| Refusal::new(Code::Unavailable, format!("reading the entries failed: {error}")))
    }

    /// Tells what an entry lacks from what the server withholds of it.
    async fn mark_blanks(
        &self,
        connection: &mut Connection<'_>,
        node_type: NodeType,
        entries: &mut [Entry],
        is_active_directory: bool,
    ) -> Result<(), Refusal> {
        for (slot, attributes) in self.layout.slots(node_type).collect::<Vec<_>>() {
            let count = entries.len();
            let mut lacking: Vec<&mut Entry> =
                entries.iter_mut().filter(|entry| self.layout.attribute_in(entry, node_type, slot).is_none()).collect();
            if lacking.is_empty() || attributes.is_empty() || matches!(slot, Slot::StableId | Slot::Id | Slot::Name) {
                continue;
            }
            // A field that no entry has is one that this directory does not keep. But the last link must be able to end.
            let is_kept = lacking.len() < count;
            if is_active_directory {
                // It answers a filter as if what it withholds were absent, and every account there has its flags.
                lacking.retain(|_| is_kept && slot != Slot::Disabled);
            } else if is_kept || matches!(slot, Slot::Manager | Slot::Chief | Slot::Members | Slot::Disabled) {
                // Of a withheld attribute, no filter holds, and neither does its negation (RFC 4511, 4.5.1.7).
                let absent: String = attributes.iter().map(|name| format!("(!({}=*))", plain_name(name))).collect();
                // The same goes for one that the schema lacks, and each kind of server has its own flag.
                let absent = if slot == Slot::Disabled { format!("(|{absent})") } else { absent };
                let filter = format!("(&{}{absent})", self.filter(node_type));
                let found = connection.search(&filter, &[NO_ATTRIBUTES.into()], |_| {}).await?;
                let confirmed: HashSet<String> = found.into_iter().map(|entry| entry.dn).collect();
                lacking.retain(|entry| confirmed.contains(&entry.dn));
            } else {
                continue;
            }
            lacking.into_iter().for_each(|entry| entry.blanks.push(slot));
        }
        Ok(())
    }
}
