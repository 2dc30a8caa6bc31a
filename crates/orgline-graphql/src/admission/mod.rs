//! The one check that every request passes before it runs, cheapest steps first.

mod cache;
mod plan;
mod prepared;
mod size;
mod values;

pub use plan::OperationKind;
pub(crate) use plan::{Plan, Root};
pub use prepared::Prepared;

use crate::{Answer, Limits, Request, limits::over_limit, schema::Library};
use async_graphql::{
    Name, ServerError, Value, Variables,
    parser::{
        Error as ParseError, parse_query,
        types::{ExecutableDocument, OperationDefinition},
    },
};
use cache::Cache;
use orgline_core::Refusal;
use parking_lot::RwLock;
use std::sync::Arc;
use tokio::runtime::{Handle, RuntimeFlavor};

/// How many plans one document keeps.
const PLANS_KEPT: usize = 8;
/// A generous guess at the memory of one field of a plan, and of the syntax tree for one byte of a document.
const BYTES_PER_FIELD: usize = 400;
const BYTES_PER_BYTE: usize = 48;
/// With more fields than this, checking a document would hold up other requests, however short its text.
const LIGHT_FIELDS: usize = 500;
/// A document with more mistakes than this gains nothing from hearing of them all.
const ERRORS_REPORTED: usize = 20;

/// A document that was parsed and validated.
struct Document {
    syntax: ExecutableDocument,
    expanded_fields: usize,
    plans: RwLock<Vec<KeptPlan>>,
}

struct KeptPlan {
    operation: Option<Name>,
    shape: Vec<Shape>,
    plan: Arc<Plan>,
}

/// All that a plan needs to know of a variable.
#[derive(PartialEq)]
enum Shape {
    Absent,
    True,
    Other,
}

pub(crate) struct Admission {
    limits: Limits,
    library: Arc<Library>,
    documents: Cache<Document>,
}

impl Admission {
    pub(crate) fn new(limits: Limits, library: Arc<Library>) -> Admission {
        Admission { documents: Cache::new(limits.cache_bytes), limits, library }
    }

    pub(crate) fn admit(&self, request: Request) -> Result<Prepared, Answer> {
        let document = self.document(&request)?;
        let (name, operation) = choose(&document.syntax, request.operation_name.as_deref())?;
        let mut variables = request.variables.unwrap_or_default();
        let input_size = values::check_variables(self.library.types(), operation, &mut variables, &self.limits)?;
        let plan = self.plan(&document, name, operation, &variables).map_err(|error| Answer::refused([error]))?;
        Ok(Prepared { plan, variables, input_size })
    }

    fn document(&self, request: &Request) -> Result<Arc<Document>, Answer> {
        let persisted = request.persisted_query();
        if persisted.is_some_and(|persisted| persisted.version != 1) {
            return Err(Refusal::invalid("persistedQuery.version must be 1").into());
        }
        let hash = persisted.map(|persisted| persisted.sha256_hash.as_str());
        let Some(text) = request.query.as_deref() else {
            let hash = hash.ok_or_else(Request::lacks_query)?;
            return self.documents.by_hash(hash).ok_or_else(Answer::persisted_query_miss);
        };
        size::check_bytes(text, &self.limits)?;
        if hash.is_some_and(|hash| !hash.eq_ignore_ascii_case(&cache::sha256(text))) {
            return Err(Refusal::invalid("persistedQuery.sha256Hash is not the SHA-256 of the query").into());
        }
        if let Some(document) = self.documents.by_text(text) {
            return Ok(document);
        }
        let document = Arc::new(self.check(text)?);
        let bytes = text.len() * BYTES_PER_BYTE + document.expanded_fields * BYTES_PER_FIELD * PLANS_KEPT;
        self.documents.insert(text, document.clone(), bytes);
        Ok(document)
    }

    fn check(&self, text: &str) -> Result<Document, Answer> {
        size::check_brackets(text, &self.limits)?;
        let syntax = parse_query(text).map_err(syntax_error)?;
        let expanded_fields = size::check_expansion(&syntax, &self.limits)?;
        for (_, operation) in syntax.operations.iter() {
            values::check_variable_types(self.library.types(), &operation.node)?;
        }
        let validate = || self.library.validate(syntax.clone());
        let mistakes = if expanded_fields > LIGHT_FIELDS { aside(validate) } else { validate() };
        if !mistakes.is_empty() {
            return Err(Answer::refused(mistakes.into_iter().take(ERRORS_REPORTED)));
        }
        Ok(Document { syntax, expanded_fields, plans: RwLock::default() })
    }

    fn plan(
        &self,
        document: &Document,
        name: Option<&Name>,
        operation: &OperationDefinition,
        variables: &Variables,
    ) -> Result<Arc<Plan>, ServerError> {
        let shape = || {
            operation.variable_definitions.iter().map(|definition| match variables.get(&definition.node.name.node) {
                None => Shape::Absent,
                Some(Value::Boolean(true)) => Shape::True,
                Some(_) => Shape::Other,
            })
        };
        let fits = |kept: &&KeptPlan| kept.operation.as_ref() == name && shape().zip(&kept.shape).all(|(a, b)| a == *b);
        if let Some(kept) = document.plans.read().iter().find(fits) {
            return Ok(kept.plan.clone());
        }
        let plan = |most_fields| Plan::new(self.library.types(), &document.syntax, operation, variables, most_fields);
        // Interfaces can make a plan far larger than its document, which shows only by trying.
        let light = plan(self.limits.fields.min(LIGHT_FIELDS));
        let plan = Arc::new(light.or_else(|_| aside(|| plan(self.limits.fields)))?);
        let mut plans = document.plans.write();
        let held: usize = plans.iter().map(|kept| kept.plan.fields.max(1)).sum();
        if plans.len() < PLANS_KEPT && held + plan.fields <= document.expanded_fields * PLANS_KEPT {
            plans.push(KeptPlan { operation: name.cloned(), shape: shape().collect(), plan: plan.clone() });
        }
        Ok(plan)
    }
}

/// Does long work once the worker's other tasks have moved to another thread, where the runtime has any.
fn aside<T>(work: impl FnOnce() -> T) -> T {
    match Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(work),
        _ => work(),
    }
}

fn choose<'a>(
    syntax: &'a ExecutableDocument,
    wanted: Option<&str>,
) -> Result<(Option<&'a Name>, &'a OperationDefinition), Refusal> {
    let mut operations = syntax.operations.iter().map(|(name, operation)| (name, &operation.node));
    match wanted.filter(|wanted| !wanted.is_empty()) {
        Some(wanted) => operations
            .find(|(name, _)| name.is_some_and(|name| name == wanted))
            .ok_or_else(|| Refusal::invalid(format!("the document has no operation named {wanted}"))),
        None => match (operations.next(), operations.next()) {
            (Some(only), None) => Ok(only),
            _ => Err(Refusal::invalid("the document has several operations; name one in operationName")),
        },
    }
}

/// The parser quotes the whole line, which may be long or hold a secret. Its position is kept.
fn syntax_error(error: ParseError) -> Answer {
    if error == ParseError::RecursionLimitExceeded {
        return over_limit("the document's selections nest deeper than the parser's limit of 64".into()).into();
    }
    let mut error = ServerError::from(error);
    if let Some((_, expected)) = error.message.rsplit_once("\n").and_then(|(_, last)| last.split_once("= ")) {
        error.message = format!("syntax error: {expected}");
    }
    Answer::refused([error])
}
