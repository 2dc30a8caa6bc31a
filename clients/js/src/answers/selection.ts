import {
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  type InlineFragmentNode,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import { entry } from "../maps.js";
import { possibleTypes } from "../schema.js";
import { tokensOf } from "./only.js";

export type Variables = Record<string, unknown>;

/** An operation with its variables. */
export interface Request {
  readonly query: DocumentNode;
  readonly variables?: Variables | undefined | void;
}

/** What the selections of one request are read with. */
export class Scope {
  readonly operation: OperationDefinitionNode | undefined;
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  /** With their defaults. */
  readonly variables: Variables;

  constructor({ query, variables }: Request) {
    for (const definition of query.definitions) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION) this.#fragments.set(definition.name.value, definition);
      else if (definition.kind === Kind.OPERATION_DEFINITION) this.operation ??= definition;
    }
    this.variables = { ...variables };
    for (const { variable, defaultValue } of this.operation?.variableDefinitions ?? []) {
      const name = variable.name.value;
      if (defaultValue && this.variables[name] === undefined) this.variables[name] = valueFromASTUntyped(defaultValue);
    }
  }

  /** What the operation selects. */
  root(): Selection {
    return new Selection(this, this.operation ? [this.operation.selectionSet] : []);
  }

  /** Undefined for a spread of a fragment that the document lacks. */
  fragmentOf(node: FragmentSpreadNode | InlineFragmentNode): FragmentDefinitionNode | InlineFragmentNode | undefined {
    return node.kind === Kind.INLINE_FRAGMENT ? node : this.#fragments.get(node.name.value);
  }

  /** The arguments that are given, of a field or a directive. */
  argumentsOf(node: Pick<FieldNode, "arguments">): Variables {
    const pairs = (node.arguments ?? []).map(({ name, value }) => {
      return [name.value, valueFromASTUntyped(value, this.variables)] as const;
    });
    return Object.fromEntries(pairs.filter(([, value]) => value !== undefined && value !== null));
  }

  /** False for what `@skip` or `@include` leaves out. */
  includes({ directives }: SelectionNode): boolean {
    return (directives ?? []).every((directive) => {
      const name = directive.name.value;
      if (name !== "skip" && name !== "include") return true;
      return Boolean(this.argumentsOf(directive).if) === (name === "include");
    });
  }
}

/** All that a request selects under one response key of an object. */
export class Field {
  readonly name: string;
  readonly args: Variables;
  /** The response keys that lead here, joined by dots. */
  readonly path: string;
  /** What the arguments use, as `Stale.only` names it. */
  readonly tokens: ReadonlySet<string>;
  /** Undefined for a scalar. */
  readonly below: Selection | undefined;

  constructor(
    readonly scope: Scope,
    readonly key: string,
    readonly nodes: readonly [FieldNode, ...FieldNode[]],
    parentPath: string,
  ) {
    this.name = nodes[0].name.value;
    this.args = scope.argumentsOf(nodes[0]);
    this.path = pathTo(parentPath, key);
    this.tokens = tokensOf(this.args);
    const sets = nodes.flatMap(({ selectionSet }) => selectionSet ?? []);
    this.below = sets.length > 0 ? new Selection(scope, sets, this.path) : undefined;
  }
}

/** What a request selects at one place of its answer. */
export class Selection {
  readonly #scope: Scope;
  readonly #sets: readonly SelectionSetNode[];
  readonly #path: string;
  readonly #byType = new Map<string | undefined, readonly Field[]>();

  constructor(scope: Scope, sets: readonly SelectionSetNode[], path = "") {
    this.#scope = scope;
    this.#sets = sets;
    this.#path = path;
  }

  /** The fields of an object of that type, with the fragments expanded. Without a type, every fragment counts. */
  fields(typename?: string): readonly Field[] {
    return entry(this.#byType, typename, () => this.#collect(typename));
  }

  #collect(typename: string | undefined): Field[] {
    const byKey = new Map<string, [FieldNode, ...FieldNode[]]>();
    const sets = new Set(this.#sets);
    for (const { selections } of sets) {
      for (const selection of selections.filter((it) => this.#scope.includes(it))) {
        if (selection.kind === Kind.FIELD) {
          const earlier = byKey.get(responseKey(selection));
          if (earlier) earlier.push(selection);
          else byKey.set(responseKey(selection), [selection]);
          continue;
        }
        const fragment = this.#scope.fragmentOf(selection);
        if (fragment && mayMatch(fragment.typeCondition?.name.value, typename)) sets.add(fragment.selectionSet);
      }
    }
    return [...byKey].map(([key, nodes]) => new Field(this.#scope, key, nodes, this.#path));
  }
}

/** An interface is left to the data: the fields of a fragment that did not match are absent. */
function mayMatch(condition: string | undefined, typename: string | undefined): boolean {
  return condition === undefined || typename === undefined || condition === typename || condition in possibleTypes;
}

export function responseKey(field: FieldNode): string {
  return (field.alias ?? field.name).value;
}

export function pathTo(parentPath: string, key: string): string {
  return parentPath === "" ? key : `${parentPath}.${key}`;
}
