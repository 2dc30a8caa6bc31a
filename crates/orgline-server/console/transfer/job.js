import { ApiError, call, jsonOf, select, successOf } from '../api/client.js';
import { t } from '../app/i18n.js';
import { diffFields, FIRST_LISTED } from '../time/diff.js';
import { WARNINGS } from '../ui/warnings.js';

/** @import { Diff, Warning } from '../api/types.js' */

/** @typedef {{ id: string, summary: string }} PersonChange */

/**
 * @typedef {object} Report
 * @property {number} created
 * @property {number} updated
 * @property {number} unchanged
 * @property {{ location: string, message: string }[]} problems
 * @property {{ summary: string }[]} causes
 * @property {{ rows: number, links: number, advised: boolean }} skipping
 * @property {number} looseRoots
 * @property {string | null} savedMapping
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
  causes { summary } skipping { rows links advised } looseRoots savedMapping
  joinerCount joiners { id summary } moverCount movers { id summary } leaverCount leavers { id summary }`;

/** Whether `allowMassChange` would lift what stopped it. Other limits share the code. @param {Outcome} outcome */
export const isMassChange = ({ errorCode, error }) => errorCode === 'LIMIT' && /allowMassChange/.test(error ?? '');

/** @param {string} id @param {string} fields */
async function readJob(id, fields) {
  const { job } = await select(`job(id: $id) { ${fields} }`, { id: ['ID!', id] });
  if (job) return job;
  throw new ApiError(
    t('The server has lost track of this import. Check the history before you repeat it.'),
    'NOT_FOUND',
  );
}

/** More of a dry run's difference, without another upload. @param {string} id @param {number} count @returns {Promise<Diff | null>} */
export const readDiff = async (id, count) => (await readJob(id, `diff { ${diffFields(count)} }`)).diff;

/**
 * Uploads a file and follows its import to the end.
 * @param {File} file @param {URLSearchParams} options as the route `/import` names them
 * @param {(done: number, total: number | null) => void} progress
 * @returns {Promise<Outcome>}
 */
export async function runImport(file, options, progress) {
  const query = new URLSearchParams([...options, ['filename', file.name], ['job', 'true']]);
  const started = await jsonOf(
    await successOf(await call(`import?${query}`, { body: file, type: 'application/octet-stream' })),
  );
  const diff = options.has('dryRun') ? `diff { ${diffFields(FIRST_LISTED)} }` : '';
  for (;;) {
    const status = await readJob(started.job, 'state done total');
    if (status.state !== 'RUNNING')
      return readJob(started.job, `id state error errorCode revision report { ${REPORT} } ${diff}`);
    progress(status.done, status.total);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
