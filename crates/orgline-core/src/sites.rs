//! The applications that an organisation runs.

use crate::{
    Draft, Event, FactNo, Refusal, Site, View,
    limits::{MAX_TEXT_BYTES, check_id, check_length, check_name},
    projection::*,
    refusal::refuse,
};
use std::sync::Arc;

impl View {
    pub(crate) fn site_at(&self, number: FactNo) -> Option<Arc<Site>> {
        if let Fact::Site(site) = self.get(&FACTS, number) { Some(site) } else { None }
    }

    /// The facts of a list, oldest first.
    pub(crate) fn facts<T>(&self, scan: Scan<'_>, read: impl Fn(&View, FactNo) -> Option<T>) -> Vec<(FactNo, T)> {
        let mut facts: Vec<_> = scan.filter_map(|slot| Some((slot.item, read(self, slot.item)?))).collect();
        facts.sort_unstable_by_key(|(number, _)| *number);
        facts
    }

    pub(crate) fn find_site(&self, id: &str) -> Option<(FactNo, Arc<Site>)> {
        let sites = self.facts(self.scan_rank(List::Sites, fingerprint(id)), View::site_at);
        sites.into_iter().find(|(_, site)| *site.id == *id)
    }

    /// Oldest first.
    pub fn sites(&self) -> Vec<Arc<Site>> {
        self.facts(self.scan(List::Sites), View::site_at).into_iter().map(|(_, site)| site).collect()
    }
}

impl Editor {
    pub(crate) fn set_site(&mut self, number: FactNo, site: Option<&Arc<Site>>) {
        let filed = |site: &Arc<Site>| (List::Sites, fingerprint(&*site.id));
        self.refile(number, self.site_at(number).as_ref().map(filed), site.map(filed));
        self.put_fact(number, site.cloned().map_or(Fact::Absent, Fact::Site));
    }
}

impl Draft {
    pub(crate) fn set_site(&mut self, id: &str, title: &str, url: &str) -> Result<(), Refusal> {
        check_id("the site's id", id)?;
        check_name("the site's title", title)?;
        check_length("the site's url", url, MAX_TEXT_BYTES)?;
        let (number, before) = self.view().find_site(id).unzip();
        let after = Some(Arc::new(Site { id: id.into(), title: title.into(), url: url.into() }));
        let number = number.unwrap_or(self.next_fact());
        if after == before { Ok(()) } else { self.emit(Event::SiteSet { number, before, after }) }
    }

    pub(crate) fn remove_site(&mut self, id: &str) -> Result<(), Refusal> {
        let Some((number, site)) = self.view().find_site(id) else { refuse!(NotFound, "there is no site {id}") };
        self.emit(Event::SiteSet { number, before: Some(site), after: None })
    }
}
