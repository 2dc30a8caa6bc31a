//! The entry point for every transport.

use crate::{Answer, Limits, Prepared, Request, admission::Admission, execution::Executor, schema};
use futures_util::{future::BoxFuture, stream::BoxStream};
use orgline_engine::Session;
use std::sync::Arc;

/// The schema, its limits and its cache of checked documents. Make one and clone it; it serves every tenant.
#[derive(Clone)]
pub struct Api {
    admission: Arc<Admission>,
    executor: Arc<Executor>,
}

impl Api {
    /// Builds the schema, which takes some milliseconds.
    pub fn new(mut limits: Limits) -> Api {
        limits.nesting = limits.nesting.min(Limits::MOST_NESTING);
        let library = Arc::new(schema::Library::new(schema::builder()));
        let executor = Arc::new(Executor::new(library.clone(), &limits));
        Api { admission: Arc::new(Admission::new(limits, library)), executor }
    }

    /// Checks a request against the limits and the schema, without running it. The error has no `data`.
    ///
    /// The work grows with the request, so call this on a blocking thread for one of more than some kilobytes.
    pub fn prepare(&self, request: Request) -> Result<Prepared, Answer> {
        self.admission.admit(request)
    }

    /// Runs a query or a mutation inside a Tokio runtime. Long work moves to a blocking thread by itself.
    pub fn execute<'a>(&'a self, session: &'a Session, prepared: Prepared) -> BoxFuture<'a, Answer> {
        Box::pin(self.executor.clone().execute(session.clone(), prepared))
    }

    /// Runs any operation as a stream: one answer for a query or a mutation, and one per message for a subscription.
    ///
    /// An answer without `data` is the last, and tells why the subscription could not start or go on.
    pub fn subscribe(&self, session: &Session, prepared: Prepared) -> BoxStream<'static, Answer> {
        self.executor.clone().subscribe(session.clone(), prepared)
    }

    /// [`Api::prepare`] and then [`Api::execute`].
    pub fn run<'a>(&'a self, session: &'a Session, request: Request) -> BoxFuture<'a, Answer> {
        match self.prepare(request) {
            Ok(prepared) => self.execute(session, prepared),
            Err(refused) => Box::pin(std::future::ready(refused)),
        }
    }
}

impl Default for Api {
    fn default() -> Api {
        Api::new(Limits::default())
    }
}

/// The schema in GraphQL's definition language.
pub fn sdl() -> String {
    schema::sdl()
}
