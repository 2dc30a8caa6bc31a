//! A unit's name for a reader of some language.

use crate::{NodeNo, Profile, Refusal, Text, View};
use icu_locale::{LanguageIdentifier, LocaleExpander};

/// A language tag, such as `zh-CN`, with the script and the region that it implies.
#[derive(Clone, Debug)]
pub struct Locale {
    given: LanguageIdentifier,
    implied: LanguageIdentifier,
}

impl Locale {
    /// Ignores case, and takes `zh_CN` too.
    pub fn parse(tag: &str) -> Result<Locale, Refusal> {
        let parsed = LanguageIdentifier::try_from_locale_bytes(tag.trim().replace('_', "-").as_bytes());
        let shown = || tag.chars().take(64).collect::<String>();
        let given =
            parsed.map_err(|_| Refusal::invalid(format!("{:?} is not a language tag, such as zh-CN", shown())))?;
        let mut implied = given.clone();
        LocaleExpander::new_common().maximize(&mut implied);
        Ok(Locale { given, implied })
    }

    /// Lower is better. `None` for another language or script, which the reader may not know.
    fn distance_to(&self, offered: &Locale) -> Option<u8> {
        let (wanted, implied) = (&self.implied, &offered.implied);
        let distance = match () {
            () if self.given == offered.given => 0,
            () if wanted.region == implied.region => 1,
            () if offered.given.region.is_none() => 2,
            () => 3,
        };
        (wanted.language == implied.language && wanted.script == implied.script).then_some(distance)
    }
}

impl Profile {
    /// The best translation of its name for that locale, or else the name.
    pub fn name_in(&self, locale: &Locale) -> &str {
        let offers = self.translations().iter().filter_map(|translation| {
            let name = translation.name.as_deref().filter(|name| !name.trim().is_empty())?;
            Some((locale.distance_to(&Locale::parse(&translation.locale).ok()?)?, name))
        });
        offers.min_by_key(|(distance, _)| *distance).map_or(self.name(), |(_, name)| name)
    }
}

impl View {
    /// As [`View::name_path`], with each name in that locale.
    pub fn name_path_in(&self, unit: NodeNo, locale: &Locale) -> Vec<Text> {
        self.profile_path(unit).map(|profile| profile.name_in(locale).into()).collect()
    }
}
