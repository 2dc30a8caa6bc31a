// What the three React examples have in common.
import { useEffect, useEffectEvent, useRef } from "react";

/**
 * @typedef {{ url: string, token: () => Promise<string> }} Server
 * @typedef {{ __typename?: "Person", id: string, name: string, phone: string | null }} Person
 * @typedef {{ hasNextPage: boolean, endCursor: string | null }} PageInfo
 * @typedef {{ people: { edges: { node: Person }[], pageInfo: PageInfo } }} People
 */

/**
 * A `fetch` that asks for the token at each request, so that a renewed one is used.
 * @param {Server["token"]} token
 * @returns {typeof fetch}
 */
export function fetchWith(token) {
  return async (address, init) => {
    const headers = new Headers(init?.headers);
    headers.set("authorization", `Bearer ${await token()}`);
    return fetch(address, { ...init, headers });
  };
}

/** @param {{ person: Partial<Person> }} props */
export function Row({ person }) {
  return (
    <li data-id={person.id}>
      {person.name} {person.phone}
    </li>
  );
}

/**
 * The end of a list. While it is in view, it asks for the page after each new cursor.
 * @param {{ pageInfo: PageInfo | undefined, onMore: (cursor: string) => unknown }} props
 */
export function More({ pageInfo, onMore }) {
  const element = useRef(/** @type {HTMLButtonElement | null} */ (null));
  const cursor = pageInfo?.hasNextPage ? pageInfo.endCursor : null;
  const loadMore = useEffectEvent(onMore);
  useEffect(() => {
    if (!cursor || !element.current) return;
    const observer = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && loadMore(cursor));
    observer.observe(element.current);
    return () => observer.disconnect();
  }, [cursor]);
  if (!cursor) return null;
  return (
    <button ref={element} onClick={() => onMore(cursor)}>
      More
    </button>
  );
}
