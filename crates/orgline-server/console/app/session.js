/** @import { Scope } from '../api/types.js' */
/** @typedef {{ token: string, tenant?: string }} Credentials */

const CREDENTIALS = 'orgline.credentials';
const ENDED = 'orgline.ended';

/**
 * @type {{ tenant: string, actor: string, scopes: Scope[], operator: boolean, within: string[] | null,
 *   person: { id: string } | null }}
 */
export const viewer = { tenant: '', actor: '', scopes: [], operator: false, within: null, person: null };

/** @param {typeof viewer} value */
export function setViewer(value) {
  Object.assign(viewer, value);
}

/** @param {Scope} scope */
export const may = (scope) => viewer.scopes.includes(scope) || viewer.scopes.includes('ADMIN');

/** @returns {Credentials | null} */
export function credentials() {
  return JSON.parse(sessionStorage.getItem(CREDENTIALS) ?? localStorage.getItem(CREDENTIALS) ?? 'null');
}

/** @param {Credentials} value @param {boolean} lasting whether they outlive this tab */
export function keepCredentials(value, lasting) {
  (lasting ? localStorage : sessionStorage).setItem(CREDENTIALS, JSON.stringify(value));
}

/** Whether a header can carry it; `fetch` throws on any other text. @param {string} text */
export const fitsHeader = (text) => /^[\x20-\x7e]*$/.test(text);

/** Takes the token out of a `#token=…` link and out of the browser's history. Tells whether there was one. */
export function adoptLinkedToken() {
  if (!location.hash.startsWith('#token=')) return false;
  // A plus sign in a token is a plus sign, not a form's space.
  const link = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B'));
  history.replaceState(null, '', location.pathname);
  const [token, tenant] = [link.get('token') ?? '', link.get('tenant') ?? ''];
  if (token && fitsHeader(token + tenant)) keepCredentials({ token, tenant }, false);
  return true;
}

/** Forgets the token and everything on the page. @param {'expired'} [reason] */
export function signOut(reason) {
  sessionStorage.clear();
  localStorage.removeItem(CREDENTIALS);
  if (reason) sessionStorage.setItem(ENDED, reason);
  location.reload();
}

/** Whether the server refused the last token. Answers true once. */
export function takeExpiry() {
  const expired = sessionStorage.getItem(ENDED) !== null;
  sessionStorage.removeItem(ENDED);
  return expired;
}
