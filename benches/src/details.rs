//! What lists are filtered by. Only their benchmark adds it to the company.

use crate::company::Company;
use fastrand::Rng;
use orgline_core::{Command, Field, Fields, Input, NodeRef, ResourceType};

pub(crate) const NAMESPACE: &str = "wiki";
pub(crate) const RESOURCE: &str = "pages:1";
pub(crate) const GRANTED_UNIT: usize = 12;
pub(crate) const GRANTED_GROUPS: [usize; 2] = [3, 7];

/// Each value has the same share of a company of any size.
pub(crate) struct Details {
    pub title: String,
    pub location: String,
    pub tag: Option<String>,
    pub cost_centre: String,
    pub external: bool,
}

impl Details {
    fn draw(rng: &mut Rng) -> Details {
        // Low numbers are the commoner.
        let mut skewed = |name: &str, values: f64| format!("{name} {}", (rng.f64().powi(2) * values) as usize);
        let (title, location, tag) = (skewed("Title", 200.0), skewed("Town", 40.0), skewed("Tag", 30.0));
        let cost_centre = format!("CC {}", rng.usize(..500));
        Details { title, location, tag: rng.bool().then_some(tag), cost_centre, external: rng.usize(..20) == 0 }
    }

    pub(crate) fn fields(&self) -> Fields {
        Fields::default()
            .with(Field::Location, Input::Text(self.location.clone()))
            .with(Field::Tags, Input::Tags(self.tag.iter().cloned().collect()))
            .with(Field::Attribute("costCentre".into()), Input::Json(self.cost_centre.as_str().into()))
            .with(Field::External, Input::Flag(self.external))
    }
}

impl Company {
    /// With details for each person, some people who have no superior, and grants.
    pub(crate) fn detailed(headcount: usize) -> Company {
        let (mut company, mut rng) = (Company::generate(headcount), Rng::with_seed(16));
        let units = company.parents.len();
        for (number, person) in company.people.iter_mut().enumerate() {
            person.details = Some(Details::draw(&mut rng));
            if number > units / 2 && number % 20 == 0 {
                person.superior = None;
            }
        }
        let groups = GRANTED_GROUPS.map(|group| NodeRef::group(group.to_string()));
        let grant = |to| Command::Grant {
            to,
            namespace: NAMESPACE.into(),
            resource: "pages:*".into(),
            resource_type: ResourceType::Data,
            actions: vec!["read".into()],
            inherit: true,
        };
        company.grants = groups.into_iter().chain([NodeRef::unit(GRANTED_UNIT.to_string())]).map(grant).collect();
        company
    }
}
