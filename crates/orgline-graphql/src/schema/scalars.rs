//! The custom scalars.

use crate::{answer::write_json, library::output_type};
use async_graphql::{InputValueError, InputValueResult, OutputType, Scalar, ScalarType, Value};
use jiff::Timestamp;
use orgline_core::Time;
use std::{future::ready, marker::PhantomData};

#[derive(Clone, Copy)]
pub(crate) struct Revision(pub(crate) orgline_core::Revision);

/// A tenant's commit number, as a JSON number. 0 is the empty directory; each commit adds 1.
#[Scalar]
impl ScalarType for Revision {
    fn parse(value: Value) -> InputValueResult<Revision> {
        let number = if let Value::Number(number) = &value { number.as_u64() } else { None };
        number.map(Revision).ok_or_else(|| InputValueError::custom("a revision is a whole number from 0"))
    }

    fn is_valid(value: &Value) -> bool {
        matches!(value, Value::Number(number) if number.is_u64())
    }

    fn to_value(&self) -> Value {
        self.0.into()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct DateTime(pub(crate) Time);

/// An instant in RFC 3339, such as `2025-03-01T09:00:00Z`. Answers are in UTC, to the microsecond.
#[Scalar(specified_by_url = "https://www.rfc-editor.org/rfc/rfc3339")]
impl ScalarType for DateTime {
    fn parse(value: Value) -> InputValueResult<DateTime> {
        let Value::String(text) = value else { return Err(InputValueError::custom("a time is a string")) };
        Ok(DateTime(text.parse::<Timestamp>()?.as_microsecond()))
    }

    fn is_valid(value: &Value) -> bool {
        matches!(value, Value::String(text) if text.parse::<Timestamp>().is_ok())
    }

    fn to_value(&self) -> Value {
        Timestamp::from_microsecond(self.0).unwrap_or(Timestamp::MAX).to_string().into()
    }
}

/// JSON as an input.
pub(crate) struct JsonInput(pub(crate) serde_json::Value);

/// Any JSON value.
#[Scalar(name = "JSON")]
impl ScalarType for JsonInput {
    fn parse(value: Value) -> InputValueResult<JsonInput> {
        Ok(JsonInput(value.into_json()?))
    }

    fn to_value(&self) -> Value {
        Value::from_json(self.0.clone()).unwrap_or_default()
    }
}

/// An answer of type `T` that is already written as JSON.
pub(crate) struct Written<T>(bytes::Bytes, PhantomData<T>);

pub(crate) type Json = Written<JsonInput>;
pub(crate) type Texts = Written<Vec<String>>;

impl<T> Written<T> {
    pub(crate) fn of(value: &(impl serde::Serialize + ?Sized)) -> Written<T> {
        let mut json = Vec::with_capacity(128);
        write_json(&mut json, value);
        Written::verbatim(json)
    }

    pub(crate) fn verbatim(json: impl Into<Vec<u8>>) -> Written<T> {
        Written(json.into().into(), PhantomData)
    }
}

output_type!(impl[T: OutputType] Written<T> as T; |self, _, _| ready(Ok(Value::Binary(self.0.clone()))));
