// What a program may rely on in an item, one fact a line. A compatible change only adds lines.
import { variantOf, words } from "./printer.js";

/** @typedef {import("./printer.js").Printer} Printer */

/** The compiler implements these, and no program on stable Rust can name them. */
const UNSTABLE_TRAITS = ["Freeze", "UnsafeUnpin", "TrivialClone"];

/**
 * @param {Printer} outside
 * @param {string} name
 * @param {any} item
 * @returns {Generator<string>}
 */
export function* itemFacts(outside, name, item) {
  const [kind, inner] = variantOf(item.inner);
  const printer = outside.within(inner?.generics?.params ?? []);
  const generics = inner?.generics && printer.generics(inner.generics);
  switch (kind) {
    case "function":
      yield words(`${name}:`, printer.signature(inner), generics);
      if (inner.sig.inputs[0]?.[0] === "self") yield `${name} is a method`;
      if (inner.header.is_const) yield `${name} is const`;
      return;
    case "constant":
    case "assoc_const":
    case "static":
      yield words(`${name}:`, inner.is_mutable && "mut", printer.type(inner.type));
      return;
    case "type_alias":
      yield words(name, generics, "=", printer.type(inner.type));
      return;
    case "assoc_type":
      yield words(name, generics, printer.bounds(inner.bounds), inner.type && `= ${printer.type(inner.type)}`);
      return;
    case "struct":
      yield words("struct", name, generics);
      yield* fieldFacts(printer, name, item, inner.kind);
      return;
    case "enum":
      yield words("enum", name, generics);
      yield* variantFacts(printer, name, item);
      return;
    case "trait":
      yield words(inner.is_unsafe && "unsafe", "trait", name, generics, printer.bounds(inner.bounds));
      yield* traitFacts(printer, name, inner);
      return;
    case "module":
    case "variant":
    case "macro":
      return;
    default:
      throw new Error(`rustdoc has a kind of item that is not known here: ${kind}`);
  }
}

/**
 * The facts of an impl block. They name its type, so it does not matter which block holds a member.
 * @param {Printer} outside
 * @param {any} block
 */
export function* implFacts(outside, block) {
  // A blanket impl follows from the others, or from its own block.
  if (block.blanket_impl || block.is_negative || UNSTABLE_TRAITS.includes(block.trait?.path)) return;
  const generic = outside.within(block.generics.params);
  const type = generic.type(block.for);
  const printer = generic.withSelf(type);
  const generics = printer.generics(block.generics);
  const members = itemsOf(printer, block.items);
  if (block.trait) {
    const trait = printer.path(block.trait);
    yield words("impl", trait, "for", type, generics);
    for (const member of members.filter(({ inner }) => inner.assoc_type)) {
      yield* itemFacts(printer, `<${type} as ${trait}>::${member.name}`, member);
    }
  } else {
    const owner = generics ? `(${type} for ${generics})` : type;
    for (const member of members) yield* itemFacts(printer, `${owner}::${member.name}`, member);
  }
}

/**
 * @param {Printer} printer
 * @param {string} name
 * @param {any} item a struct or a variant
 * @param {any} layout
 */
function* fieldFacts(printer, name, item, layout) {
  const [form, content] = variantOf(layout);
  /** @type {(number | null)[]} */
  const ids = content?.fields ?? content ?? [];
  const fields = itemsOf(printer, ids);
  for (const field of fields) yield `${name}.${field.name}: ${printer.type(field.inner.struct_field)}`;

  const hasPrivateFields = content?.has_stripped_fields || ids.includes(null);
  if (hasPrivateFields || !isExhaustive(item)) return;
  const shape = form === "tuple" ? "tuple" : content ? "braced" : "unit";
  yield `${name} is ${shape}, with exactly the fields [${namesOf(fields)}]`;
}

/**
 * @param {Printer} printer
 * @param {string} name
 * @param {any} item
 */
function* variantFacts(printer, name, item) {
  const variants = itemsOf(printer, item.inner.enum.variants);
  for (const variant of variants) {
    yield* fieldFacts(printer, `${name}::${variant.name}`, variant, variant.inner.variant.kind);
  }
  if (isExhaustive(item) && !item.inner.enum.has_stripped_variants) {
    yield `${name} has exactly the variants [${namesOf(variants)}]`;
  }

  const canBeCast = variants.every((variant) => variant.inner.variant.kind === "plain" && isExhaustive(variant));
  if (!canBeCast) return;
  let number = -1n;
  for (const variant of variants) {
    number = BigInt(variant.inner.variant.discriminant?.value ?? number + 1n);
    yield `${name}::${variant.name} casts to ${number}`;
  }
}

/**
 * @param {Printer} printer
 * @param {string} name
 * @param {any} trait
 */
function* traitFacts(printer, name, trait) {
  const members = itemsOf(printer, trait.items);
  for (const member of members) yield* itemFacts(printer, `${name}::${member.name}`, member);
  const required = members.filter(({ inner }) => {
    const hasDefault = inner.function?.has_body || inner.assoc_const?.value || inner.assoc_type?.type;
    return !hasDefault;
  });
  yield `${name} requires exactly [${namesOf(required)}]`;
  if (trait.is_dyn_compatible) yield `${name} is dyn compatible`;
}

/**
 * @param {Printer} printer
 * @param {(number | null)[]} ids null stands for a private field
 */
function itemsOf(printer, ids) {
  return ids.filter((id) => id !== null).map((id) => printer.crate.index[id]);
}

/** @param {{ name: string }[]} items */
function namesOf(items) {
  const names = items.map(({ name }) => name);
  return names.sort().join(", ");
}

/** @param {any} item */
function isExhaustive(item) {
  return !item.attrs.includes("non_exhaustive");
}
