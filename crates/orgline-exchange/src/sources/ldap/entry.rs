//! One directory entry, from a server or from an LDIF file.

use super::slot::Slot;

/// An entry's name and attributes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub(super) dn: String,
    /// Names are in lower case. An entry has few, so a search through them beats a map.
    attributes: Vec<(String, Vec<Vec<u8>>)>,
    /// What it is known to lack. Anything else that is missing may be withheld.
    pub(super) blanks: Vec<Slot>,
}

impl Entry {
    pub(crate) fn new(dn: String) -> Entry {
        Entry { dn, ..Entry::default() }
    }

    pub(crate) fn into_dn(self) -> String {
        self.dn
    }

    /// Adds one value. The ranges of an attribute all go under its plain name.
    pub(crate) fn add(&mut self, name: &str, value: Vec<u8>) {
        let name = plain_name(name);
        match self.attributes.iter_mut().rev().find(|(held, _)| held.eq_ignore_ascii_case(name)) {
            Some((_, values)) => values.push(value),
            None => self.attributes.push((name.to_ascii_lowercase(), vec![value])),
        }
    }

    pub(super) fn values(&self, name: &str) -> &[Vec<u8>] {
        let name = plain_name(name);
        self.attributes.iter().find(|(held, _)| held.eq_ignore_ascii_case(name)).map_or(&[], |(_, values)| values)
    }

    /// The values that are text and not blank.
    pub(super) fn texts<'e>(&'e self, name: &str) -> impl Iterator<Item = &'e str> + use<'e> {
        self.values(name).iter().filter_map(|value| str::from_utf8(value).ok()).map(str::trim).filter(|t| !t.is_empty())
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.texts(name).next()
    }

    pub(super) fn is_a(&self, class: &str) -> bool {
        self.texts("objectClass").any(|held| held.eq_ignore_ascii_case(class))
    }

    /// The attribute as an id. Active Directory's GUIDs are 16 bytes, which may by chance be valid text.
    pub(super) fn identifier(&self, name: &str) -> Option<String> {
        let value = self.values(name).first()?;
        let is_guid = name.to_ascii_lowercase().ends_with("guid");
        match <[u8; 16]>::try_from(value.as_slice()) {
            Ok(bytes) if is_guid => Some(guid(bytes)),
            _ if str::from_utf8(value).is_ok() && !value.contains(&0) => self.text(name).map(str::to_owned),
            _ => Some(value.iter().map(|byte| format!("{byte:02x}")).collect()),
        }
    }

    /// The number by which people's `primaryGroupID` names this group: the end of its SID.
    pub(super) fn relative_id(&self) -> Option<u32> {
        let sid = self.values("objectSid").first()?;
        match sid.strip_prefix(b"S-") {
            Some(text) => str::from_utf8(text).ok()?.rsplit('-').next()?.parse().ok(),
            None => sid.last_chunk().copied().map(u32::from_le_bytes),
        }
    }
}

/// The name without the options that only say how values travel.
pub(super) fn plain_name(name: &str) -> &str {
    let is_transport = |option: &str| {
        option.eq_ignore_ascii_case("binary") || option.get(..6).is_some_and(|o| o.eq_ignore_ascii_case("range="))
    };
    name.rsplit_once(';').filter(|(_, option)| is_transport(option)).map_or(name, |(plain, _)| plain)
}

/// The first three fields are little-endian.
fn guid(mut bytes: [u8; 16]) -> String {
    for field in [0..4, 4..6, 6..8] {
        bytes[field].reverse();
    }
    let hex = format!("{:032x}", u128::from_be_bytes(bytes));
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn identifier(name: &str, value: &[u8]) -> String {
        let mut entry = Entry::new("cn=a".into());
        entry.add(name, value.to_vec());
        entry.identifier(name).unwrap()
    }

    #[test]
    fn a_guid_reads_as_windows_shows_it() {
        let counting: Vec<u8> = (0xf0..=0xff).collect();
        assert_eq!(identifier("objectGUID", &counting), "f3f2f1f0-f5f4-f7f6-f8f9-fafbfcfdfeff");
        assert_eq!(identifier("objectGUID", b"abcdefghijklmnop"), "64636261-6665-6867-696a-6b6c6d6e6f70");
        assert_eq!(identifier("uid", b"abcdefghijklmnop"), "abcdefghijklmnop");
    }

    #[test]
    fn ranges_join_under_one_name_and_languages_stay_apart() {
        let mut entry = Entry::new("cn=a".into());
        for (name, value) in [("member;range=0-0", "a"), ("Member;Range=1-*", "b"), ("member;lang-zh", "c")] {
            entry.add(name, value.into());
        }
        assert_eq!(entry.texts("member").collect::<Vec<_>>(), ["a", "b"]);
    }
}
