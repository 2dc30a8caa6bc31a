// A route is `#/view/id?params`. The fragment never reaches the server, so any view can be reloaded or shared.

/** @typedef {Record<string, string | number | null | undefined>} Params */

/** The parameters that follow the user from view to view: the moment on show. */
const CARRIED = ['at', 'from', 'dates'];
/** The views that can show the directory as a plan leaves it. Going to any other closes the plan. */
export const PLANNING_VIEWS = ['chart', 'outline', 'unit', 'people', 'person', 'groups', 'group', 'reviewers'];

export function route() {
  const [, view, id = '', query] = /^#\/([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/s.exec(location.hash) ?? [];
  const home = location.pathname.endsWith('/graphiql') ? 'explorer' : 'chart';
  return { view: view || home, id: decode(id), params: new URLSearchParams(query) };
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** @param {string} name */
export const param = (name) => route().params.get(name);

/** @param {string} view @param {Params} [params] null removes a carried one @param {string} [id] */
export function href(view, params = {}, id = '') {
  const carried =
    PLANNING_VIEWS.includes(view) && PLANNING_VIEWS.includes(route().view) ? [...CARRIED, 'plan'] : CARRIED;
  const all = Object.entries({ ...Object.fromEntries(carried.map((name) => [name, param(name)])), ...params });
  const query = String(
    new URLSearchParams(all.flatMap(([name, value]) => (value === 0 || value ? [[name, String(value)]] : []))),
  );
  return `#/${view}${id && `/${encodeURIComponent(id)}`}${query && `?${query}`}`;
}

/** The current route with some parameters changed. @param {Params} changes */
export function hrefWith(changes) {
  const { view, id, params } = route();
  return href(view, { ...Object.fromEntries(params), ...changes }, id);
}

/** @param {string} target @param {'push' | 'replace'} [mode] */
export function go(target, mode = 'push') {
  if (target === location.hash) return;
  history[`${mode}State`](null, '', target);
  dispatchEvent(new HashChangeEvent('hashchange'));
}
