import { ApiError, call, jsonOf, select, successOf } from '../api/client.js';
import { t } from '../app/i18n.js';
import { IMPACT } from '../edit/write.js';

/** @import { Diff } from '../api/types.js' */

/**
 * @typedef {object} Report
 * @property {number} created
 * @property {number} updated
 * @property {number} unchanged
 * @property {{ location: string, message: string }[]} problems
 * @property {{ column: string, field: string }[]} mapping
 * @property {string[]} notes
 */

/** @typedef {{ state: string, error: string | null, revision: number | null, report: Report | null, diff?: Diff | null }} Outcome */

const POLL_MS = 200;
const REPORT = 'created updated unchanged notes problems { location message } mapping { column field }';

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
  /** @param {string} fields */
  const job = async (fields) => (await select(`job(id: $id) { ${fields} }`, { id: ['ID!', started.job] })).job;
  for (;;) {
    const status = await job('state done total');
    if (!status)
      throw new ApiError(
        t('The server has lost track of this import. Check the history before you repeat it.'),
        'NOT_FOUND',
      );
    if (status.state !== 'RUNNING')
      return job(`state error revision report { ${REPORT} } ${options.has('dryRun') ? `diff { ${IMPACT} }` : ''}`);
    progress(status.done, status.total);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
