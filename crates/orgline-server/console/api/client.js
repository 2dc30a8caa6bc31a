import { t } from '../app/i18n.js';
import { credentials, signOut } from '../app/session.js';

/** A refusal from the server, or with the code NETWORK, no usable answer from it. */
export class ApiError extends Error {
  /** @param {string} message @param {string} code */
  constructor(message, code) {
    super(message);
    this.code = code;
  }
}

/** @param {unknown} error @param {string} code */
export const hasCode = (error, code) => error instanceof ApiError && error.code === code;

/** For a `catch`, where what is not found is an answer. @param {unknown} error */
export function absentAsNull(error) {
  if (hasCode(error, 'NOT_FOUND')) return null;
  throw error;
}

/** @typedef {{ message: string, extensions?: { code?: string } }} GraphqlError */
/** @typedef {{ data?: any, errors?: GraphqlError[], extensions?: { warnings?: Warning[] } }} Answer */
/** @typedef {import('../app/session.js').Credentials} Credentials */
/** @typedef {import('./types.js').Warning} Warning */

/** @param {GraphqlError} error */
export const refusal = (error) => new ApiError(error.message, error.extensions?.code ?? 'INVALID');

let minRevision = 0;

/** Makes reads wait for one's own write, which another gateway may not have seen yet. @param {number} revision */
export function readFrom(revision) {
  minRevision = revision;
  // Not for ever: a restore can take the directory back to before that revision.
  setTimeout(() => minRevision === revision && (minRevision = 0), 5000);
}

/** @param {Credentials | null} caller @returns {Record<string, string>} */
export function identityHeaders(caller) {
  return { Authorization: `Bearer ${caller?.token}`, ...(caller?.tenant && { 'Orgline-Tenant': caller.tenant }) };
}

/**
 * Calls a route of the server. Paths are relative, so the console also works behind a proxy's prefix.
 * @param {string} path
 * @param {{ body?: BodyInit, type?: string, caller?: Credentials }} [options] `caller` tries other credentials.
 */
export async function call(path, { body, type, caller } = {}) {
  const headers = identityHeaders(caller ?? credentials());
  if (type) headers['Content-Type'] = type;
  if (minRevision) headers['Orgline-Min-Revision'] = String(minRevision);
  const response = await fetch(path, { method: body === undefined ? 'GET' : 'POST', headers, body }).catch(() => {
    throw new ApiError(t('The server cannot be reached. Check that Orgline is running, then try again.'), 'NETWORK');
  });
  if (response.status === 401 && !caller) signOut('expired');
  return response;
}

/** @param {Response} response @returns {Promise<any>} */
export function jsonOf(response) {
  return response.json().catch(() => {
    throw new ApiError(
      t('The server answered with status {status}. Try again in a moment.', { status: response.status }),
      'NETWORK',
    );
  });
}

/** Throws the refusal in a failed response. @param {Response} response */
export async function successOf(response) {
  if (response.ok) return response;
  throw refusal((await jsonOf(response)).errors?.[0] ?? { message: response.statusText });
}

/** The whole GraphQL answer, errors included. @param {object} operation @param {Credentials} [caller] @returns {Promise<Answer>} */
export async function execute(operation, caller) {
  return jsonOf(await call('graphql', { body: JSON.stringify(operation), type: 'application/json', caller }));
}

/** The data and the warnings of an answer; its first error is thrown. @param {Answer} answer */
function accepted({ data, errors, extensions }) {
  if (errors?.[0]) throw refusal(errors[0]);
  return { data, warnings: extensions?.warnings ?? [] };
}

/** The answer's data; its first error is thrown. @param {string} query @param {object} [variables] @param {Credentials} [caller] */
export async function request(query, variables, caller) {
  return accepted(await execute({ query, variables }, caller)).data;
}

/** @typedef {Record<string, [type: string, value: unknown]>} Arguments */

/**
 * Runs a selection, declaring a variable for each argument. Users' text travels only in variables.
 * @param {string} selection @param {Arguments} [args] @param {'query' | 'mutation'} [kind]
 */
export async function answerTo(selection, args = {}, kind = 'query') {
  const entries = Object.entries(args);
  const declared = entries.map(([name, [type]]) => `$${name}: ${type}`).join(', ');
  const variables = Object.fromEntries(entries.map(([name, [, value]]) => [name, value]));
  const query = `${kind}${declared && `(${declared})`} { ${selection} }`;
  return accepted(await execute({ query, variables }));
}

/** The same, for the data alone. @param {string} selection @param {Arguments} [args] @param {'query' | 'mutation'} [kind] */
export async function select(selection, args, kind) {
  return (await answerTo(selection, args, kind)).data;
}
