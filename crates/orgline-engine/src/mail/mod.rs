//! Welcome mail. A write puts it in an outbox in its own transaction, and a background task sends it.

mod settings;
mod template;

pub use settings::MailSettings;
