//! What is read from an entry.

/// Something that an entry can say about its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    StableId,
    Id,
    Login,
    Name,
    Description,
    Order,
    ExternalId,
    Email,
    Mobile,
    Phone,
    Location,
    JobTitle,
    Disabled,
    Manager,
    Chief,
    Members,
    /// The free-form attribute at this place of `Layout::extra_keys`.
    Extra(usize),
}
