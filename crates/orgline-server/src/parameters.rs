//! The query string of a route. A misspelt `dryRun` must not write, so a parameter that nothing takes is refused.

use axum::{extract::FromRequestParts, http::request::Parts};
use orgline_core::{Refusal, Revision};
use std::convert::Infallible;

pub(crate) struct Parameters(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Parameters {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Parameters, Infallible> {
        Ok(Parameters(form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes()).into_owned().collect()))
    }
}

impl Parameters {
    /// An empty value counts as none, as from a form's blank field.
    pub(crate) fn text(&mut self, name: &str) -> Result<Option<String>, Refusal> {
        Ok(self.take(name)?.filter(|value| !value.is_empty()))
    }

    /// The name alone means true.
    pub(crate) fn flag(&mut self, name: &str) -> Result<bool, Refusal> {
        match self.take(name)?.as_deref() {
            Some("" | "true" | "1") => Ok(true),
            Some("false" | "0") | None => Ok(false),
            Some(_) => Err(Refusal::invalid(format!("the parameter {name} must be true or false"))),
        }
    }

    pub(crate) fn revision(&mut self, name: &str) -> Result<Option<Revision>, Refusal> {
        let revision = self.text(name)?.map(|text| text.parse()).transpose();
        revision
            .map_err(|_| Refusal::invalid(format!("the parameter {name} must be a revision, which is a whole number")))
    }

    /// Those that nothing has taken.
    pub(crate) fn rest(self) -> Vec<(String, String)> {
        self.0
    }

    pub(crate) fn finish(self, known: &str) -> Result<(), Refusal> {
        match self.0.first() {
            Some((name, _)) => {
                Err(Refusal::invalid(format!("there is no parameter {name:?}; this route takes {known}")))
            }
            None => Ok(()),
        }
    }

    fn take(&mut self, name: &str) -> Result<Option<String>, Refusal> {
        let mut values: Vec<_> = self.0.extract_if(.., |(key, _)| key == name).map(|(_, value)| value).collect();
        if values.len() > 1 {
            return Err(Refusal::invalid(format!("the parameter {name} may be given only once")));
        }
        Ok(values.pop())
    }
}
