//! What lies beside the directory: tokens, tenants, sources and backups.

use super::Session;
use crate::{
    access::{NewToken, Scope, Token, TokenRequest},
    backup::{self, Backup, Restored},
    context::Result,
    feeds::Feed,
    jobs::Job,
    sync::{Source, SourceSettings, SyncOptions},
    tenant::WriteOptions,
};
use orgline_core::{Revision, Time};
use std::io::Read;

impl Session {
    /// Makes a token in this tenant. Needs ADMIN.
    pub async fn create_token(&self, name: &str, scopes: &[Scope], expires_at: Option<Time>) -> Result<NewToken> {
        self.issue_token(TokenRequest { expires_at, ..TokenRequest::new(name, scopes) }).await
    }

    /// The same, also for one that writes only within some units.
    pub async fn issue_token(&self, request: TokenRequest) -> Result<NewToken> {
        self.parts().access.create_token(&self.0.caller, request).await
    }

    /// This tenant's tokens, oldest first, expired ones included. Needs ADMIN.
    pub async fn tokens(&self) -> Result<Vec<Token>> {
        self.parts().access.tokens(&self.0.caller).await
    }

    /// Revokes a token of this tenant and ends its feeds. False if there is none with that id. Needs ADMIN.
    pub async fn revoke_token(&self, id: &str) -> Result<bool> {
        self.parts().access.revoke_token(&self.0.caller, id).await
    }

    /// Makes an empty tenant, and an ADMIN token in it. Only for the operator.
    pub async fn create_tenant(&self, id: &str) -> Result<NewToken> {
        self.parts().access.create_tenant(&self.0.caller, id).await
    }

    /// The id of every tenant, in order. Only for the operator.
    pub async fn tenants(&self) -> Result<Vec<String>> {
        self.parts().access.tenants(&self.0.caller).await
    }

    /// Adds a source, or replaces all its settings. Nothing is called until a sync starts. For the operator.
    pub async fn set_source(&self, settings: SourceSettings) -> Result<Source> {
        self.parts().syncs.set_source(&self.0.caller, settings).await
    }

    /// Changes when and where a source is synced. It keeps its id, its provider and its secret. For the operator.
    pub async fn update_source(&self, id: &str, change: impl FnOnce(&mut SourceSettings)) -> Result<Source> {
        self.parts().syncs.update_source(&self.0.caller, id, change).await
    }

    /// Every source, by id. For the operator.
    pub async fn sources(&self) -> Result<Vec<Source>> {
        self.parts().syncs.sources(&self.0.caller).await
    }

    /// The source with that id. For the operator.
    pub async fn source(&self, id: &str) -> Result<Option<Source>> {
        self.parts().syncs.source(&self.0.caller, id).await
    }

    /// Forgets a source and its secret, and says whether there was one. What came from it stays. For the operator.
    pub async fn remove_source(&self, id: &str) -> Result<bool> {
        self.parts().syncs.remove_source(&self.0.caller, id).await
    }

    /// Starts a sync. CONFLICT while the source's last job is still running. For the operator.
    pub async fn start_sync(&self, source: &str, options: SyncOptions) -> Result<Job> {
        self.parts().syncs.start(&self.0.caller, source, options).await
    }

    /// The chunks of a backup of every tenant, as the store is now. Writes go on meanwhile. Only for the operator.
    pub async fn backup(&self) -> Result<Feed<Vec<u8>>> {
        self.require_operator()?;
        let backup = Backup::start(&self.parts().context).await?;
        Ok(self.0.caller.feed(backup))
    }

    /// Fills a store that has no commits from a backup: all of it, or nothing. Only for the operator.
    ///
    /// `up_to` leaves out this tenant's later commits. The fields that those made private stay so, by one new commit.
    /// `backup` is read on a thread of its own, and may block.
    pub async fn restore(&self, backup: impl Read + Send + 'static, up_to: Option<Revision>) -> Result<Vec<Restored>> {
        self.require_operator()?;
        let cut = up_to.map(|revision| (self.tenant().to_owned(), revision));
        let (restored, private) = backup::restore(&self.parts().access, backup, cut).await?;
        if !private.is_empty() {
            self.0.caller.add_private_fields(private.fields().into(), WriteOptions::default()).await?;
        }
        Ok(restored)
    }
}
