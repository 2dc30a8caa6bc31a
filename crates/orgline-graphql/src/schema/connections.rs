//! Pages of nodes, as Relay's connections.

use super::{
    Result,
    enums::Sort,
    nodes::{Typed, Views},
    slow,
};
use crate::context::{Many, One};
use async_graphql::{Context, Object, OutputType, SimpleObject, TypeName};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use orgline_core::{Code, Cursor, Listing, MAX_PAGE, NodeNo, Page, Paging, Refusal};
use std::{borrow::Cow, marker::PhantomData, sync::OnceLock};

fn whole(name: &str, number: i32) -> Result<usize> {
    usize::try_from(number).map_err(|_| Refusal::invalid(format!("{name} cannot be negative")))
}

fn page_size(name: &str, size: i32) -> Result<usize> {
    match whole(name, size)? {
        size if size > MAX_PAGE => {
            Err(Refusal::new(Code::Limit, format!("{name} is {size}, over the limit of {MAX_PAGE} items in a page")))
        }
        size => Ok(size),
    }
}

/// Checks `first` and `offset`.
pub(super) fn window(first: i32, offset: Option<i32>) -> Result<(usize, usize)> {
    Ok((page_size("first", first)?, whole("offset", offset.unwrap_or(0))?))
}

/// The part of a plain list that `first` and `offset` ask for.
pub(super) fn slice<T>(items: &[T], first: i32, offset: Option<i32>) -> Result<std::ops::Range<usize>> {
    let (first, offset) = window(first, offset)?;
    Ok(offset.min(items.len())..(offset + first).min(items.len()))
}

/// `first` always has a value, so `last` decides where it is given.
pub(super) fn paging(
    first: i32,
    after: Option<String>,
    last: Option<i32>,
    before: Option<String>,
    offset: Option<i32>,
) -> Result<Paging> {
    let (first, offset) = window(first, offset)?;
    let paging = match last {
        Some(last) => Paging::last(page_size("last", last)?),
        None => Paging::of(first),
    };
    Ok(paging.after(decode("after", after)?).before(decode("before", before)?).skipping(offset))
}

pub(super) fn bad_cursor(argument: &str) -> Refusal {
    Refusal::invalid(format!("{argument} is not a cursor that this list gave"))
}

fn decode(argument: &str, text: Option<String>) -> Result<Option<Cursor>> {
    let bytes = text.map(|text| BASE64_URL_SAFE_NO_PAD.decode(text).map_err(|_| bad_cursor(argument))).transpose()?;
    Ok(bytes.map(|bytes| Cursor::from_bytes(&bytes)))
}

fn encode(cursor: &Cursor) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(cursor.as_bytes())
}

/// Where a page ends.
#[derive(SimpleObject)]
pub(super) struct PageInfo {
    /// Whether more items follow. With `last`, whether this page was asked for with `before` or an `offset`.
    pub(super) has_next_page: bool,
    /// Whether this page was asked for with `after` or an `offset`. With `last`, whether more items come before.
    pub(super) has_previous_page: bool,
    /// The cursor of the first item. Pass it as `before` for the page before. Null for an empty page.
    pub(super) start_cursor: Option<String>,
    /// Pass it as `after` for the next page. Null for an empty page.
    pub(super) end_cursor: Option<String>,
}

/// A type of node that connections hold.
pub(super) trait Listed: OutputType + crate::library::AnyObject + Sized + 'static {
    fn read(views: &Views, no: NodeNo) -> Self;

    fn name_with(suffix: &str) -> Cow<'static, str> {
        [Self::type_name().trim_start_matches("Org"), suffix].concat().into()
    }
}

impl<T: OutputType + 'static> Listed for Typed<T> {
    fn read(views: &Views, no: NodeNo) -> Self {
        views.node(no)
    }
}

pub(super) type Connected<T> = One<Connection<T>>;

/// The page and the count are each worked out only if they are selected.
pub(super) struct Connection<T> {
    views: Views,
    listing: Listing,
    paging: Paging,
    page: OnceLock<Result<Page>>,
    shown_as: PhantomData<T>,
}

impl<T> Connection<T> {
    pub(super) fn of(views: Views, listing: Listing, paging: Paging) -> One<Self> {
        One(Connection { views, listing, paging, page: OnceLock::new(), shown_as: PhantomData })
    }

    /// The list in the order that `sort` names, if it names one.
    pub(super) fn sorted(views: Views, listing: Listing, sort: Option<Sort>, paging: Paging) -> One<Self> {
        Connection::of(views, listing.sorted(sort.map(Into::into)), paging)
    }

    /// Every list is read after this, so that no long one holds up other requests.
    async fn leave_worker_if_slow(&self, ctx: &Context<'_>) -> Result<()> {
        if self.listing.is_quick(&self.paging) { Ok(()) } else { slow(ctx).await }
    }

    async fn page(&self, ctx: &Context<'_>) -> Result<&Page> {
        if self.page.get().is_none() {
            self.leave_worker_if_slow(ctx).await?;
        }
        self.page.get_or_init(|| self.listing.page(&self.paging)).as_ref().map_err(Refusal::clone)
    }
}

impl<T: Listed> TypeName for Connection<T> {
    fn type_name() -> Cow<'static, str> {
        T::name_with("Connection")
    }
}

/// One page of a list. Under writes, paging by cursor never skips or repeats an item that kept its place.
#[Object(name_type)]
impl<T: Listed> Connection<T> {
    /// The items of this page.
    async fn nodes(&self, ctx: &Context<'_>) -> Result<Many<T>> {
        Ok(self.page(ctx).await?.items.iter().map(|(no, _)| T::read(&self.views, *no)).collect())
    }

    /// The same items, each with its cursor.
    async fn edges(&self, ctx: &Context<'_>) -> Result<Many<Edge<T>>> {
        let edge = |(no, cursor): &(NodeNo, Cursor)| Edge { node: T::read(&self.views, *no), cursor: encode(cursor) };
        Ok(self.page(ctx).await?.items.iter().map(edge).collect())
    }

    /// How many items all the pages hold.
    async fn total_count(&self, ctx: &Context<'_>) -> Result<usize> {
        self.leave_worker_if_slow(ctx).await?;
        Ok(self.listing.total())
    }

    /// Where this page ends.
    async fn page_info(&self, ctx: &Context<'_>) -> Result<One<PageInfo>> {
        let Page { items, has_next, has_previous, .. } = self.page(ctx).await?;
        Ok(One(PageInfo {
            has_next_page: *has_next,
            has_previous_page: *has_previous,
            start_cursor: items.first().map(|(_, cursor)| encode(cursor)),
            end_cursor: items.last().map(|(_, cursor)| encode(cursor)),
        }))
    }
}

/// An item of a page, with its place.
#[derive(SimpleObject)]
#[graphql(name_type)]
pub(super) struct Edge<T: Listed> {
    /// The item.
    node: T,
    /// Pass it as `after` for the items that follow this one, or as `before` for those that come before.
    cursor: String,
}

impl<T: Listed> TypeName for Edge<T> {
    fn type_name() -> Cow<'static, str> {
        T::name_with("Edge")
    }
}
