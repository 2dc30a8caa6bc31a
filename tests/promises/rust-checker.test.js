import assert from "node:assert/strict";
import { join } from "node:path";
import { after, it } from "node:test";
import { rustBreaks } from "./rust/breaks.js";
import { root, scratchFolder } from "./support/files.js";
import { output } from "./support/programs.js";

const RELEASED = `
  mod inner {
    #[derive(Clone, Debug)] pub struct Seat { pub rank: u32 }
    pub struct Store { size: usize }
    impl Store {
      pub const LIMIT: usize = 1;
      pub const fn len(&self) -> usize { 0 }
      pub fn seat<K: Clone>(&self, key: K) -> Result<Seat, Kind> { todo!() }
      pub fn all(&self) -> impl Iterator<Item = u8> + Send { [].into_iter() }
    }
    impl From<Seat> for u32 { fn from(_: Seat) -> u32 { 0 } }
    pub enum Kind { Unit, Person }
    #[non_exhaustive] pub enum Event { Added { node: u32 }, Gone(u32) }
    #[non_exhaustive] pub struct Options { pub deep: bool }
    pub trait Log { fn head(&self) -> u64; fn close(&self) {} }
  }
  pub use inner::{Event, Kind, Log, Options, Seat, Store};
  pub mod limits { pub const DEPTH: usize = 256; }
`;

const REFACTORED = `
  mod seats { #[derive(Clone, Debug, Default)] pub struct Seat { pub rank: u32 } }
  mod stores {
    use crate::{Kind, Seat};
    pub type Outcome<T, E = Kind> = Result<T, E>;
    pub struct Store { size: usize, name: String }
    impl Store { pub const LIMIT: usize = 1; #[deprecated] pub const fn len(&self) -> usize { 0 } }
    impl Store {
      pub fn seat<Key>(&self, other_name: Key) -> Outcome<Seat> where Key: Clone { todo!() }
      pub fn all(&self) -> impl Send + Iterator<Item = u8> { [].into_iter() }
      pub fn added() {}
    }
  }
  impl From<Seat> for u32 { fn from(_: Seat) -> Self { 0 } }
  macro_rules! kinds { ($($name:ident)*) => { pub enum Kind { $($name),* } } }
  kinds!(Unit Person);
  #[non_exhaustive] pub enum Event { Moved, Added { node: u32 }, Gone(u32) }
  #[non_exhaustive] pub struct Options { pub deep: bool, pub added: bool }
  pub trait Log { fn head(&self) -> u64; fn close(&self) {} fn added(&self) {} }
  pub use {seats::{Seat, Seat as S}, stores::*};
  const fn depth() -> usize { 256 }
  pub mod limits { pub const DEPTH: usize = super::depth(); }
`;

async function describe(t, source) {
  const folder = await scratchFolder(t, { "sample.rs": source });
  const args = ["--edition=2024", "--crate-type=lib", join(folder, "sample.rs")];
  await output(join(root, "tests/promises/rust/rustdoc-as-json"), args, {
    env: { ...process.env, API_FOLDER: folder },
  });
  return folder;
}

const released = await describe({ after }, RELEASED);
const breaksOf = async (t, source) => rustBreaks(released, await describe(t, source));

it("the Rust check accepts moves, other spellings and additions", async (t) => {
  assert.deepEqual(await breaksOf(t, REFACTORED), []);
});

for (const [change, from, to, objection] of [
  ["a renamed type", "Options, Seat,", "Options as Settings, Seat,", /sample::Options is the struct/],
  ["a module made private", "pub mod limits", "mod limits", /sample::limits::DEPTH/],
  ["a hidden method", "pub fn all", "#[doc(hidden)] pub fn all", /Store::all/],
  ["another argument type", "key: K", "key: &K", /Store::seat: fn/],
  ["another error type", "Result<Seat, Kind>", "Result<Seat, Event>", /Store::seat: fn/],
  ["a stricter bound", "K: Clone", "K: Clone + Send", /Store::seat: fn/],
  ["a method made async", "pub fn seat", "pub async fn seat", /Store::seat: fn/],
  ["a method without self", "len(&self)", "len(store: &Self)", /Store::len is a method/],
  ["a lost const", "pub const fn", "pub fn", /Store::len is const/],
  ["a weaker impl Trait", " + Send {", " {", /Store::all: fn/],
  ["another constant type", "LIMIT: usize", "LIMIT: u64", /Store::LIMIT: usize/],
  ["another field type", "rank: u32", "rank: u64", /Seat.rank: u32/],
  ["another type in a variant", "Gone(u32)", "Gone(u64)", /Event::Gone.0: u32/],
  ["a lost derive", "Clone, Debug", "Debug", /Clone for sample::Seat/],
  ["a lost impl for a foreign type", "impl From<Seat>", "#[cfg(any())] impl From<Seat>", /From<sample::Seat> for u32/],
  ["a lost auto trait", "size: usize", "size: std::rc::Rc<u8>", /Send for sample::Store/],
  ["a new variant of an exhaustive enum", "Unit, Person", "Unit, Person, Group", /exactly the variants/],
  ["a lost variant of an open enum", ", Gone(u32)", "", /Event::Gone is the variant/],
  ["renumbered variants", "Unit, Person", "Person, Unit", /Kind::Unit casts to 0/],
  ["a new field of an exhaustive struct", "pub rank: u32", "pub rank: u32, pub chief: bool", /Seat is braced/],
  ["a first private field", "pub rank: u32", "pub rank: u32, chief: bool", /Seat is braced/],
  ["a new field of a variant", "node: u32", "node: u32, at: u8", /Event::Added is braced/],
  ["a new non_exhaustive", "pub enum Kind", "#[non_exhaustive] pub enum Kind", /exactly the variants/],
  ["a lost default method", "close(&self) {}", "close(&self);", /Log requires exactly/],
  ["a new supertrait", "trait Log", "trait Log: Send", /^trait sample::Log$/m],
  ["a trait that is no longer an object", "fn close", "fn make() {} fn close", /Log is dyn compatible/],
]) {
  it(`the Rust check objects to ${change}`, async (t) => {
    const breaks = await breaksOf(t, RELEASED.replace(from, to));
    assert.match(breaks.join("\n"), objection);
  });
}
