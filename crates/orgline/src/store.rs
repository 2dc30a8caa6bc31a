//! The flags that name a store, and what its engine needs.

use crate::{
    failure::{Failure, Result},
    flags,
};
use clap::Args;
use orgline_engine::{Config, MailSettings, SecretKey, Storage};
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Store")]
pub(crate) struct StoreFlags {
    /// The folder that holds the store
    #[arg(long, value_name = "DIR", default_value = "orgline-data")]
    data: PathBuf,
    /// Keep the store in this PostgreSQL database instead
    #[arg(long, value_name = "URL")]
    postgres: Option<String>,
}

impl StoreFlags {
    /// The store that the flags name, or `None` when `rival`, the command's own third choice, was taken instead.
    pub(crate) fn unless(&self, rival: &'static str) -> Result<Option<Storage>> {
        Ok(match flags::one_of(&["data", "postgres", rival])? {
            None | Some("data") => Some(Storage::Directory(self.data.clone())),
            Some("postgres") => self.postgres.clone().map(Storage::Postgres),
            Some(_) => None,
        })
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Sources and mail")]
pub(crate) struct ServiceFlags {
    /// Encrypts the secrets of sources [default: the file secret.key in the data folder]
    #[arg(long, value_name = "KEY")]
    secret_key: Option<String>,
    /// The server for welcome mail, such as smtps://user:password@mail.example.com
    #[arg(long, value_name = "URL", requires = "mail_from")]
    smtp_url: Option<String>,
    /// The sender of welcome mail
    #[arg(long, value_name = "ADDRESS")]
    mail_from: Option<String>,
    /// The template of welcome mail
    #[arg(long, value_name = "FILE", requires = "smtp_url")]
    mail_template: Option<PathBuf>,
}

impl ServiceFlags {
    pub(crate) fn config(&self, storage: Storage) -> Result<Config> {
        let mut config = Config::new(storage);
        config.secret_key = self.secret_key.as_deref().map(SecretKey::new).transpose()?;
        if let (Some(url), Some(from)) = (&self.smtp_url, &self.mail_from) {
            let mut mail = MailSettings::new(url, from)?;
            if let Some(path) = &self.mail_template {
                mail = mail.with_template(&std::fs::read_to_string(path).map_err(Failure::file("read", path))?)?;
            }
            config.mail = Some(mail);
        }
        Ok(config)
    }
}
