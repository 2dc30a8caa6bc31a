// Sends a request, and keeps what a program can rely on in its answer.

const HEADERS = ["content-type", "orgline-revision", "retry-after", "www-authenticate", "access-control-allow-origin"];
const LIST_HEADERS = ["allow", "access-control-allow-methods", "access-control-expose-headers"];

/** @typedef {{ url: string, token: string }} Server */

/**
 * @param {Server} server
 * @param {Omit<import("./requests.js").Request, "status">} request
 */
export function send(server, { line, body, headers }) {
  const [method, path] = line.split(" ");
  const isJson = typeof body === "object" && !(body instanceof Uint8Array);
  const usual = { authorization: `Bearer ${server.token}`, "content-type": isJson ? "application/json" : "" };
  return fetch(server.url + path.replace("TOKEN", server.token), {
    method,
    headers: Object.entries({ ...usual, ...headers }).filter(([, value]) => value),
    body: isJson ? JSON.stringify(body) : /** @type {any} */ (body),
  });
}

/** @param {Response} response */
export async function answerOf(response) {
  /** @type {Record<string, unknown>} */
  const headers = {};
  for (const [name, value] of response.headers) {
    if (HEADERS.includes(name)) headers[name] = value;
    if (LIST_HEADERS.includes(name)) headers[name] = asSet(value.split(/, */));
    // A backup is named after its time.
    if (name === "content-disposition") headers[name] = value.replace(/\d{8}T\d{6}Z/, "TIME");
  }
  return { status: response.status, headers, body: await bodyOf(response) };
}

/**
 * A list whose order is free and which may grow, as an object.
 * @param {string[]} items
 */
export function asSet(items) {
  return Object.fromEntries(items.map((item) => [item, true]));
}

/** @param {Response} response */
async function bodyOf(response) {
  const type = response.headers.get("content-type") ?? "";
  const text = await response.text();
  if (text === "") return "empty";
  if (type.includes("json")) return JSON.parse(text);
  if (type.startsWith("text/event-stream")) return eventsOf(text);
  return type.startsWith("text/csv") ? text : "not empty";
}

/**
 * The complete events in a stream's text.
 * @param {string} text
 */
export function eventsOf(text) {
  const events = [...text.matchAll(/^event: ?(.*)\ndata: ?(.*)\n\n/gm)];
  return events.map(([, event, data]) => ({ event, data: data && JSON.parse(data) }));
}
