// Prints rustdoc's types so that two spellings of one type read the same.
import { identityOf } from "./exports.js";

/**
 * @typedef {object} Api
 * @property {Map<string, import("./exports.js").Definition>} definitions
 * @property {Map<string, string>} names the one public path that stands for an item, by its identity
 */

export class Printer {
  /**
   * @param {Api} api
   * @param {import("./exports.js").Crate} crate the one whose ids are read
   * @param {Map<string, string>} [bindings] what to print for `Self` and each generic parameter
   */
  constructor(api, crate, bindings = new Map()) {
    this.api = api;
    this.crate = crate;
    this.bindings = bindings;
  }

  /**
   * A printer for the inside of an item. It numbers the generic parameters, since their names are not API.
   * @param {any[]} parameters
   */
  within(parameters) {
    const bindings = new Map(this.bindings);
    let count = [...bindings.keys()].filter((name) => name !== "Self").length;
    for (const { name, kind } of declared(parameters)) {
      bindings.set(name, `${kind.lifetime ? "'l" : "T"}${count}`);
      count += 1;
    }
    return new Printer(this.api, this.crate, bindings);
  }

  /** @param {string} type */
  withSelf(type) {
    return new Printer(this.api, this.crate, new Map(this.bindings).set("Self", type));
  }

  /** @param {string} name */
  parameter(name) {
    return this.bindings.get(name) ?? name;
  }

  /**
   * @param {any} type
   * @returns {string}
   */
  type(type) {
    const [kind, inner] = variantOf(type);
    switch (kind) {
      case "primitive":
        return inner;
      case "generic":
        return this.parameter(inner);
      case "resolved_path":
        return this.path(inner);
      case "tuple":
        return `(${this.types(inner)})`;
      case "slice":
        return `[${this.type(inner)}]`;
      case "array":
        return `[${this.type(inner.type)}; ${this.parameter(inner.len)}]`;
      case "raw_pointer":
        return `*${inner.is_mutable ? "mut" : "const"} ${this.type(inner.type)}`;
      case "borrowed_ref":
        return `&${words(this.lifetime(inner.lifetime), inner.is_mutable && "mut", this.type(inner.type))}`;
      case "impl_trait":
        return `impl ${this.bounds(inner)}`;
      case "dyn_trait":
        return this.traitObject(inner);
      case "function_pointer":
        return this.within(inner.generic_params).signature(inner);
      case "qualified_path":
        return `<${this.type(inner.self_type)}>::${inner.name}${this.arguments(inner.args)}`;
      default:
        throw new Error(`rustdoc has a kind of type that is not known here: ${kind}`);
    }
  }

  /** @param {any[]} types */
  types(types) {
    return types.map((type) => this.type(type)).join(", ");
  }

  /** @param {string | null} name */
  lifetime(name) {
    return name && name !== "'_" ? this.parameter(name) : "";
  }

  /** @param {{ id: number, path: string, args: any }} path */
  path({ id, path, args }) {
    const identity = identityOf(this.crate, id);
    const definition = this.api.definitions.get(identity);
    if (definition?.item.inner.type_alias) return this.expandAlias(definition, args);
    return this.name(identity, path) + this.arguments(args);
  }

  /**
   * @param {string | undefined} identity
   * @param {string} spelling
   */
  name(identity, spelling) {
    const known = identity && this.api.names.get(identity);
    return known || (identity?.split(" ")[1] ?? spelling.replace(/.*::/, ""));
  }

  /**
   * @param {import("./exports.js").Definition} alias
   * @param {any} args
   * @returns {string}
   */
  expandAlias({ crate, item }, args) {
    const { generics, type } = item.inner.type_alias;
    const given = args?.angle_bracketed.args ?? [];
    const inside = new Printer(this.api, crate);
    for (const [at, { name, kind }] of generics.params.entries()) {
      const fallback = kind.type?.default ? inside.type(kind.type.default) : "";
      inside.bindings.set(name, given[at] ? this.argument(given[at]) : fallback);
    }
    return inside.type(type);
  }

  /**
   * @param {any} args
   * @returns {string}
   */
  arguments(args) {
    if (!args) return "";
    if (args.parenthesized) return this.call(args.parenthesized.inputs, args.parenthesized.output);
    /** @type {{ args: any[], constraints: any[] }} */
    const { args: given, constraints } = args.angle_bracketed;
    const printed = [...given.map((it) => this.argument(it)), ...constraints.map((it) => this.constraint(it))];
    return angled(printed.filter(Boolean));
  }

  /** @param {any} argument */
  argument(argument) {
    if (argument.type) return this.type(argument.type);
    return argument.const ? this.parameter(argument.const.expr) : this.lifetime(argument.lifetime);
  }

  /** @param {any} constraint */
  constraint({ name, binding }) {
    if (binding.equality) return `${name} = ${this.type(binding.equality.type)}`;
    return `${name}: ${this.bounds(binding.constraint)}`;
  }

  /** @param {any[]} bounds */
  bounds(bounds) {
    const printed = bounds.map((bound) => this.bound(bound));
    return printed.sort().join(" + ");
  }

  /**
   * @param {any} bound
   * @returns {string}
   */
  bound(bound) {
    if (bound.outlives) return this.parameter(bound.outlives);
    if (bound.use) {
      const captured = bound.use.map((/** @type {any} */ it) => this.parameter(variantOf(it)[1]));
      return `use<${captured.join(", ")}>`;
    }
    const { trait, generic_params, modifier } = bound.trait_bound;
    return (modifier === "maybe" ? "?" : "") + this.within(generic_params).path(trait);
  }

  /** @param {{ traits: any[], lifetime: string | null }} object */
  traitObject({ traits, lifetime }) {
    const bounds = traits.map((trait) => ({ trait_bound: trait }));
    return `dyn ${this.bounds(lifetime ? [...bounds, { outlives: lifetime }] : bounds)}`;
  }

  /**
   * @param {any[]} inputs
   * @param {any} output
   */
  call(inputs, output) {
    return `(${this.types(inputs)}) -> ${output ? this.type(output) : "()"}`;
  }

  /** @param {{ header: any, sig: { inputs: [string, any][], output: any } }} fn */
  signature({ header, sig }) {
    const inputs = sig.inputs.map(([, type]) => type);
    return words(header.is_async && "async", header.is_unsafe && "unsafe", "fn") + this.call(inputs, sig.output);
  }

  /**
   * The parameters and their bounds, the same whether a bound stands inline or after `where`.
   * @param {{ params: any[], where_predicates: any[] }} generics
   */
  generics({ params, where_predicates }) {
    const names = [];
    /** @type {[string, any[]][]} */
    const limits = [];
    for (const { name, kind } of declared(params)) {
      const shown = this.parameter(name);
      const fallback = kind.type?.default && `= ${this.type(kind.type.default)}`;
      names.push(words(shown, kind.const && `: ${this.type(kind.const.type)}`, fallback));
      limits.push([shown, kind.type?.bounds ?? outliving(kind.lifetime?.outlives ?? [])]);
    }
    for (const { bound_predicate: onType, lifetime_predicate: onLifetime } of where_predicates) {
      if (onType) limits.push([this.type(onType.type), onType.bounds]);
      else limits.push([this.parameter(onLifetime.lifetime), outliving(onLifetime.outlives)]);
    }
    const clauses = limits.flatMap(([subject, bounds]) => bounds.map((bound) => `${subject}: ${this.bound(bound)}`));
    return words(angled(names), clauses.length > 0 && `where ${clauses.sort().join(", ")}`);
  }
}

/**
 * The name and the content of a Rust enum's value, as serde writes it.
 * @param {any} value
 * @returns {[string, any]}
 */
export function variantOf(value) {
  return typeof value === "string" ? [value, undefined] : Object.entries(value)[0];
}

/** @param {(string | false | undefined)[]} parts */
export function words(...parts) {
  return parts.filter(Boolean).join(" ");
}

/** @param {string[]} items */
function angled(items) {
  return items.length > 0 ? `<${items.join(", ")}>` : "";
}

/** @param {string[]} lifetimes */
function outliving(lifetimes) {
  return lifetimes.map((outlives) => ({ outlives }));
}

/**
 * Leaves out the parameters that rustdoc invents for arguments of `impl Trait`.
 * @param {any[]} parameters
 */
function declared(parameters) {
  return parameters.filter(({ kind }) => !kind.type?.is_synthetic);
}
