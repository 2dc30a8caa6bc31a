import { ApiError, call, jsonOf, select, successOf } from '../api/client.js';
import { t } from '../app/i18n.js';
import { diffFields, FIRST_LISTED } from '../time/diff.js';
import { WARNINGS } from '../ui/warnings.js';
import { useOf } from './mapping.js';

/** @import { Diff, Warning } from '../api/types.js' */

/** @typedef {{ id: string, summary: string }} PersonChange */

/**
 * @typedef {object} Report
 * @property {number} created
 * @property {number} updated
 * @property {number} unchanged
 * @property {{ location: string, message: string }[]} problems
 * @property {{ code: string, count: number, summary: string }[]} causes
 * @property {{ rows: number, links: number, advised: boolean }} skipping
 * @property {number} looseRoots
 * @property {string | null} savedMapping
 * @property {string | null} planId
 * @property {{ column: string, field: string }[]} mapping
 * @property {string[]} notes
 * @property {Warning[]} warnings
 * @property {{ disabled: number }} people
 * @property {{ disabled: number }} units
 * @property {PersonChange[]} joiners
 * @property {number} joinerCount
 * @property {PersonChange[]} movers
 * @property {number} moverCount
 * @property {PersonChange[]} leavers
 * @property {number} leaverCount
 */

/**
 * @typedef {object} Outcome
 * @property {string} id
 * @property {string} state
 * @property {string | null} error
 * @property {string | null} errorCode
 * @property {number | null} revision
 * @property {Report | null} report
 * @property {Diff | null} [diff]
 */

const POLL_MS = 200;
const REPORT = `created updated unchanged people { disabled } units { disabled } notes ${WARNINGS}
  problems { location message } mapping { column field }
  causes { code count summary } skipping { rows links advised } looseRoots savedMapping planId
  joinerCount joiners { id summary } moverCount movers { id summary } leaverCount leavers { id summary }`;

/** Whether `allowMassChange` would lift what stopped it. Other limits share the code. @param {Pick<Outcome, 'error' | 'errorCode'>} outcome */
export const isMassChange = ({ errorCode, error }) => errorCode === 'LIMIT' && /allowMassChange/.test(error ?? '');

/** @param {string} id @param {string} fields */
async function readJob(id, fields) {
  const { job } = await select(`job(id: $id) { ${fields} }`, { id: ['ID!', id] });
  if (job) return job;
  throw new ApiError(t('The server has lost track of this job. Check the history before you repeat it.'), 'NOT_FOUND');
}

/** More of a dry run's difference, without another upload. @param {string} id @param {number} count @returns {Promise<Diff | null>} */
export const readDiff = async (id, count) => (await readJob(id, `diff { ${diffFields(count)} }`)).diff;

/** @typedef {(done: number, total: number | null) => void} Progress */
/** @typedef {Record<string, string | number | boolean | null | undefined>} Options as the route `/import` names them */

/** How an import or a sync ended. @param {string} id @param {boolean} withDiff @returns {Promise<Outcome>} */
export function readOutcome(id, withDiff) {
  const diff = withDiff ? `diff { ${diffFields(FIRST_LISTED)} }` : '';
  return readJob(id, `id state error errorCode revision report { ${REPORT} } ${diff}`);
}

/**
 * Follows an import or a sync to its end.
 * @param {string} id @param {boolean} isDryRun @param {Progress} [progress] @returns {Promise<Outcome>}
 */
export async function followJob(id, isDryRun, progress) {
  for (;;) {
    const status = await readJob(id, 'state done total');
    if (status.state !== 'RUNNING') return readOutcome(id, isDryRun);
    progress?.(status.done, status.total);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** @param {string} route @param {File} file @param {Options} options */
async function upload(route, file, options) {
  const given = Object.entries(/** @type {Options} */ ({ ...options, filename: file.name })).filter(
    ([, value]) => value || value === 0,
  );
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return jsonOf(await successOf(await call(`${route}?${query}`, { body: file, type: 'application/octet-stream' })));
}

/** @param {File} file @param {Options} options @param {Progress} progress */
export async function runImport(file, options, progress) {
  const { job } = await upload('import', file, { ...options, job: true });
  return followJob(job, Boolean(options.dryRun), progress);
}

/** A file's columns and their first values, also where it cannot be imported yet. @param {File} file @param {Options} options */
export async function readColumns(file, options) {
  /** @type {{ tables: import('./mapping.js').Table[], sheets: string[] }} */
  const found = await upload('import/columns', file, options);
  for (const column of found.tables.flatMap(({ columns }) => columns)) column.field &&= useOf(column.field);
  return found;
}
