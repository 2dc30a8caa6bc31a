//! From the claims of a verified token to a caller.

use crate::OidcSettings;
use orgline_core::{Code, Refusal, Time};
use orgline_engine::{Identity, PersonBy, Scope};
use serde_json::Value;

const MICROS_PER_SECOND: f64 = 1e6;
const ANYWHERE: &str = "*";

pub(super) fn identity(claims: &Value, settings: &OidcSettings) -> Result<Identity, Refusal> {
    let required = |name: &str| text(claims, name).ok_or_else(|| rejected(&format!("has no usable {name} claim")));
    let tenant = match &settings.tenant_claim {
        Some(name) => required(name)?,
        None => settings.tenant.clone(),
    };
    let mut identity = Identity::new(tenant, required("sub")?);
    identity.person = text(claims, &settings.person_claim);
    (identity.person_by, identity.require_person) = (settings.person_by, settings.require_person);
    // At many issuers anyone can type in any address. Some of them give the flag as text.
    if settings.person_by == PersonBy::Email
        && (claims["email_verified"] == false || claims["email_verified"] == "false")
    {
        return Err(rejected("has an address that its issuer has not verified"));
    }
    identity.expires_at = Some((claims["exp"].as_f64().unwrap_or_default() * MICROS_PER_SECOND) as Time);
    identity.scopes = scopes(claims, settings);
    if identity.scopes.is_empty() {
        let OidcSettings { scopes_claim, scope_prefix, .. } = settings;
        let message = format!("the access token's {scopes_claim} claim holds no scope such as {scope_prefix}read");
        return Err(Refusal::new(Code::Forbidden, message));
    }
    identity.within = within(claims, settings, identity.scopes.contains(&Scope::Admin))?;
    Ok(identity)
}

/// A claim that an issuer forgets to fill must not open the whole company, so only `*` does.
fn within(claims: &Value, settings: &OidcSettings, is_admin: bool) -> Result<Option<Vec<String>>, Refusal> {
    let Some(name) = &settings.within_claim else { return Ok(None) };
    let items = match claim(claims, name) {
        None | Some(Value::Null) => &[],
        Some(Value::Array(items)) => items.as_slice(),
        Some(one) => std::slice::from_ref(one),
    };
    let unusable = || rejected(&format!("has a {name} claim that is neither a unit's id nor a list of them"));
    let given = items.iter().filter(|item| *item != "");
    let units: Vec<String> = given.map(|item| as_text(item).ok_or_else(unusable)).collect::<Result<_, _>>()?;
    let is_anywhere = units.iter().any(|unit| unit == ANYWHERE) || (is_admin && units.is_empty());
    Ok((!is_anywhere).then_some(units))
}

fn scopes(claims: &Value, settings: &OidcSettings) -> Vec<Scope> {
    let listed: Vec<&str> = match claim(claims, &settings.scopes_claim) {
        Some(Value::String(words)) => words.split_whitespace().collect(),
        Some(Value::Array(items)) => items.iter().filter_map(Value::as_str).collect(),
        _ => Vec::new(),
    };
    listed.iter().filter_map(|name| name.strip_prefix(&settings.scope_prefix)?.parse().ok()).collect()
}

fn text(claims: &Value, name: &str) -> Option<String> {
    as_text(claim(claims, name)?)
}

/// Staff numbers often come as JSON numbers.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// The whole name is tried first, because some issuers name their claims by URLs, with dots in them.
fn claim<'a>(claims: &'a Value, name: &str) -> Option<&'a Value> {
    claims.get(name).or_else(|| name.split('.').try_fold(claims, |within, step| within.get(step)))
}

pub(super) fn rejected(why: &str) -> Refusal {
    Refusal::new(Code::Unauthenticated, format!("the access token {why}"))
}
