import type { InfiniteData, Query, QueryClient, QueryFunctionContext } from "@tanstack/query-core";
import { parse, print, type DocumentNode } from "graphql";
import type { Request, Variables } from "./answers/selection.js";
import { withTypenames } from "./answers/syntax.js";
import type { InvalidationFeed } from "./feed.js";
import type { HttpOptions } from "./http.js";
import { setRecent } from "./maps.js";
import { Loader } from "./tanstack/loader.js";
import { Paging, type Cursor } from "./tanstack/paging.js";

export type { HttpOptions, ServerError } from "./http.js";
export { RequestError } from "./tanstack/loader.js";

/** An operation as text, or parsed. A `TypedDocumentNode` gives the types of its data and variables. */
export type Document<Data, Vars> = (string | DocumentNode) & { __apiType?: (variables: Vars) => Data };

type Key = readonly ["orgline", "query" | "infinite", string, Variables];

interface CommonOptions {
  readonly queryKey: Key;
  readonly staleTime: (query: object) => number;
  readonly retry: false;
}

/** For `useQuery`, `useSuspenseQuery` or `fetchQuery`. */
export interface QueryOptions<Data> extends CommonOptions {
  readonly queryFn: (context: QueryFunctionContext<Key>) => Promise<Data>;
}

/** For `useInfiniteQuery`. */
export interface InfiniteOptions<Data> extends CommonOptions {
  readonly queryFn: (context: QueryFunctionContext<Key, Cursor>) => Promise<Data>;
  readonly initialPageParam: Cursor;
  readonly getNextPageParam: (page: Data) => Cursor;
}

/** Makes the options of queries and mutations that stay fresh. */
export interface Orgline {
  readonly feed: InvalidationFeed;
  query<Data = unknown, Vars = Variables>(document: Document<Data, Vars>, variables?: Vars): QueryOptions<Data>;
  /** The document must give one list `after: $variable` or `before: $variable`, and select its `pageInfo`. */
  infiniteQuery<Data = unknown, Vars = Variables>(
    document: Document<Data, Vars>,
    variables?: Vars,
  ): InfiniteOptions<Data>;
  mutation<Data = unknown, Vars = Variables>(
    document: Document<Data, Vars>,
  ): { readonly mutationFn: (variables: Vars) => Promise<Data> };
}

/** Keeps the queries that the returned object describes fresh in a TanStack `QueryClient`, until its feed is stopped. */
export function keepFresh(client: QueryClient, options: HttpOptions): Orgline {
  const loader = new Loader(client, options);

  /** A persister wraps a whole fetch, so it can replace all the pages of a list at once. */
  function optionsOf(queryKey: Key, load: (query: Query, signal: AbortSignal) => Promise<unknown>): CommonOptions {
    const persister = (_: unknown, { signal }: QueryFunctionContext, query: Query): unknown => load(query, signal);
    // Nothing says which revision initial or restored data is of.
    const staleTime = (query: object): number => (loader.hasLoaded(query) ? Infinity : 0);
    // The keeper retries what may pass.
    return Object.assign({ queryKey, staleTime, retry: false as const }, { persister });
  }

  return {
    feed: loader.feed,

    query<Data, Vars>(document: Document<Data, Vars>, variables?: Vars): QueryOptions<Data> {
      const [request, key] = prepare("query", document, variables);
      return {
        ...optionsOf(key, (query, signal) => loader.load(query, request, signal)),
        queryFn: ({ signal }) => loader.ask(request, signal) as Promise<Data>,
      };
    },

    infiniteQuery<Data, Vars>(document: Document<Data, Vars>, variables?: Vars): InfiniteOptions<Data> {
      const [request, key] = prepare("infinite", document, variables);
      const paging = new Paging(request);
      return {
        ...optionsOf(key, (query, signal): Promise<InfiniteData<unknown>> => loader.loadPages(query, paging, signal)),
        queryFn: ({ pageParam, signal }) => loader.ask(paging.pageAt(pageParam), signal) as Promise<Data>,
        initialPageParam: paging.start,
        getNextPageParam: (page) => paging.cursorAfter(page),
      };
    },

    mutation<Data, Vars>(document: Document<Data, Vars>) {
      const { query } = parsed(document);
      return {
        mutationFn: (variables: Vars) => loader.mutate({ query, variables: variables as Variables }) as Promise<Data>,
      };
    },
  };
}

function prepare(kind: Key[1], document: string | DocumentNode, given: unknown): [Request, Key] {
  const { query, text } = parsed(document);
  const variables = (given ?? {}) as Variables;
  return [{ query, variables }, ["orgline", kind, text, variables]];
}

/** How many documents are kept parsed. Options are made anew at every render. */
const DOCUMENTS = 1_000;

const documents = new Map<string | DocumentNode, { query: DocumentNode; text: string }>();

function parsed(document: string | DocumentNode): { query: DocumentNode; text: string } {
  const known = documents.get(document);
  if (known) return known;
  const query = withTypenames(typeof document === "string" ? parse(document) : document);
  const made = { query, text: print(query) };
  setRecent(documents, document, made, DOCUMENTS);
  return made;
}
