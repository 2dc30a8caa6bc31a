//! The same resolvers on the library's own executor, for the test and the benchmark that compare it with ours.

use crate::{
    Answer, Error, Limits,
    answer::write_value,
    context::{Allowance, Budget, Run},
    schema::{self, Schema},
};
use orgline_engine::Session;
use std::sync::Arc;

/// Runs documents through `Schema::execute`. It keeps to none of the [`Limits`], and is no part of the API.
#[doc(hidden)]
pub struct StockExecutor {
    schema: Schema,
    allowance: Arc<Allowance>,
}

impl Default for StockExecutor {
    fn default() -> StockExecutor {
        StockExecutor { schema: schema::builder().finish(), allowance: Allowance::new(&Limits::default()) }
    }
}

impl StockExecutor {
    pub async fn run(&self, session: &Session, query: &str, variables: serde_json::Value) -> Answer {
        let mut run = Run::new(session.clone(), Budget::new(self.allowance.clone()));
        run.is_stock = true;
        let run = Arc::new(run);
        let variables = async_graphql::Variables::from_json(variables);
        let request = async_graphql::Request::new(query).variables(variables).data(run.clone());
        let schema = self.schema.clone();
        let response = match run.budget.drive(Box::pin(async move { schema.execute(request).await })).await {
            Ok(response) => response,
            Err(refusal) => return refusal.into(),
        };
        let mut json = Answer::start();
        write_value(&mut json, &response.data);
        Answer::finish(json, response.errors.into_iter().map(Error::from_server).collect(), None, &[])
    }
}
