//! The SMTP server, and the making of one message.

use super::{
    Result,
    mail_template::{Template, Values},
};
use lettre::{
    Address, AsyncSmtpTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
};
use orgline_core::Refusal;
use std::fmt;

/// How welcome mail is sent.
#[derive(Clone)]
pub struct MailSettings {
    pub(crate) transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
    template: Template,
}

impl MailSettings {
    /// `url` is `smtps://user:password@host`, `smtp://user:password@host?tls=required` for STARTTLS, or `smtp://host`
    /// for no encryption. `from` is an address, or `Name <address>`.
    pub fn new(url: &str, from: &str) -> Result<MailSettings> {
        // The URL may hold a password, so no refusal quotes it.
        let invalid = |cause: &dyn fmt::Display| {
            let forms = "smtps://user:password@host or smtp://user:password@host:port?tls=required";
            Refusal::invalid(format!(
                "the SMTP URL must look like {forms}, with the password percent-encoded ({cause})"
            ))
        };
        // The library would take a mistyped option as leave to send in the clear.
        if url.split_once('?').is_some_and(|(_, query)| !matches!(query, "tls=required" | "tls=opportunistic")) {
            return Err(invalid(&"the only options are tls=required and tls=opportunistic"));
        }
        let transport = AsyncSmtpTransport::<Tokio1Executor>::from_url(url).map_err(|error| invalid(&error))?.build();
        let from = from.trim().parse().ok().filter(|_| !from.trim().contains(char::is_control));
        let from = from.ok_or_else(|| Refusal::invalid("the mail sender must be an address, or `Name <address>`"))?;
        Ok(MailSettings { transport, from, template: Template::standard()? })
    }

    /// Replaces the text: a `Subject:` line, an empty line and the body, which is HTML if it starts with `<`. Both may
    /// hold `{{name}}`, `{{id}}`, `{{email}}`, `{{jobTitle}}`, `{{unit}}` and `{{organization}}`.
    pub fn with_template(self, template: &str) -> Result<MailSettings> {
        Ok(MailSettings { template: Template::parse(template)?, ..self })
    }

    /// `None` when `to` is not exactly one address. `tag` makes the message id, which is the same on every try.
    pub(crate) fn message(&self, to: &str, tag: &str, values: &Values) -> Option<Message> {
        Message::builder()
            .from(self.from.clone())
            .to(parse_address(to)?.into())
            .message_id(Some(format!("<welcome.{tag}@{}>", self.from.email.domain())))
            .subject(self.template.subject(values))
            .header(if self.template.is_html { ContentType::TEXT_HTML } else { ContentType::TEXT_PLAIN })
            .body(self.template.body(values))
            .ok()
    }
}

impl fmt::Debug for MailSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MailSettings").field("from", &self.from).finish_non_exhaustive()
    }
}

/// Stricter than the standard, whose quoted forms can hold nearly anything.
pub(super) fn parse_address(text: &str) -> Option<Address> {
    let is_special = |letter: char| letter.is_control() || letter.is_whitespace() || "<>\",;".contains(letter);
    Some(text.trim()).filter(|text| !text.contains(is_special))?.parse().ok()
}
