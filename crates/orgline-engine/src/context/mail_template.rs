//! The text of a welcome mail, with gaps for what is known of the person.
//!
//! A value always stays on one line, and in HTML it is escaped.

use super::Result;
use orgline_core::Refusal;

const DEFAULT: &str = "Subject: Welcome, {{name}}

Hello {{name}},

You have been added to the directory. Your id is {{id}}.
";

/// The gaps, in the order of [`Values`].
const PLACEHOLDERS: [&str; 6] = ["name", "id", "email", "jobTitle", "unit", "organization"];

pub(crate) type Values = [String; PLACEHOLDERS.len()];

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Gap(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Template {
    subject: Vec<Piece>,
    body: Vec<Piece>,
    pub(super) is_html: bool,
}

impl Template {
    pub(super) fn standard() -> Result<Template> {
        Template::parse(DEFAULT)
    }

    pub(super) fn parse(text: &str) -> Result<Template> {
        let text = text.trim_start_matches('\u{feff}').trim_start().replace("\r\n", "\n");
        let parts = text.split_once('\n').and_then(|(first, body)| Some((first.split_once(':')?, body.trim_start())));
        match parts {
            Some(((header, subject), body)) if header.eq_ignore_ascii_case("subject") && !body.is_empty() => {
                Ok(Template { subject: pieces(subject.trim())?, body: pieces(body)?, is_html: body.starts_with('<') })
            }
            _ => Err(Refusal::invalid("a mail template is a line `Subject: ...`, an empty line, and then the body")),
        }
    }

    pub(super) fn subject(&self, values: &Values) -> String {
        // A mail program would decode `=?...?=` into other text.
        fill(&self.subject, values, |value| value).replace("=?", "= ?")
    }

    pub(super) fn body(&self, values: &Values) -> String {
        fill(&self.body, values, |value| if self.is_html { escape_html(&value) } else { value })
    }
}

fn pieces(mut text: &str) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = text.split_once("{{") {
        let (name, rest) =
            after.split_once("}}").ok_or_else(|| Refusal::invalid("the mail template has a {{ without its }}"))?;
        let gap = PLACEHOLDERS.iter().position(|known| *known == name.trim()).ok_or_else(|| {
            let known = PLACEHOLDERS.join(", ");
            Refusal::invalid(format!("the mail template has the placeholder \"{name}\"; the known ones are {known}"))
        })?;
        pieces.extend([Piece::Text(before.to_owned()), Piece::Gap(gap)]);
        text = rest;
    }
    pieces.push(Piece::Text(text.to_owned()));
    Ok(pieces)
}

/// A value always stays on one line, and is never searched for placeholders.
fn fill(pieces: &[Piece], values: &Values, escape: impl Fn(String) -> String) -> String {
    let breaks_line = |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Gap(gap) => escape(values[*gap].replace(breaks_line, " ")),
    };
    pieces.iter().map(text).collect()
}

fn escape_html(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.to_owned(), |text, (special, entity)| text.replace(special, entity))
}
