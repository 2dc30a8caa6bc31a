// Writes to plans. They are no commits, so no feed tells of them, and each refreshes the page itself.

import { answerTo, ApiError } from '../api/client.js';
import { readPlan } from '../api/directory.js';
import { formatDay, t } from '../app/i18n.js';
import { href } from '../app/router.js';
import { h } from '../ui/dom.js';
import { refreshNow } from '../ui/live.js';
import { attempt, toast } from '../ui/toast.js';
import { ownWarning } from '../ui/warnings.js';

/** @import { Arguments } from '../api/client.js' */
/** @import { Warning } from '../api/types.js' */

/** @param {string} call @param {Arguments} args @returns {Promise<{ result: any, warnings: Warning[] }>} */
async function change(call, args) {
  const { data, warnings } = await answerTo(`result: ${call}`, args, 'mutation');
  refreshNow();
  return { result: data.result, warnings };
}

/** Gives its id. @param {string} name @param {object[]} [changes] @returns {Promise<string>} */
export async function createPlan(name, changes) {
  const { result } = await change('createPlan(input: $input) { id }', {
    input: ['CreatePlanInput!', { name, changes }],
  });
  return result.id;
}

/** @param {object} input an `UpdatePlanInput` @param {string} [fields] */
export const updatePlan = (input, fields = 'id') =>
  change(`updatePlan(input: $input) { ${fields} }`, { input: ['UpdatePlanInput!', input] });

/** The server names the plan by its id and counts changes from 0, and the console shows neither. @param {unknown} error @returns {never} */
function throwCause(error) {
  const cause =
    error instanceof ApiError && /^plan .+? would fail at \S+; (?:change \d+: )?(.*)/s.exec(error.message)?.[1];
  throw cause ? new Error(t('This could not be made on that day: {message}', { message: cause })) : error;
}

/** @param {string} id @param {string | null} at null makes it a draft again */
export const schedulePlan = (id, at) =>
  change('schedulePlan(id: $id, at: $at) { warnings { code message } }', {
    id: ['ID!', id],
    at: ['DateTime', at],
  }).catch(throwCause);

/** @param {string} id */
export const removePlan = (id) => change('removePlan(id: $id)', { id: ['ID!', id] });

/** A plan whose changes are edited loses its time, which must not pass unnoticed. @param {string} state before the edit @returns {Warning[]} */
const unscheduled = (state) =>
  state === 'SCHEDULED' ? [ownWarning(t('The plan is a draft again. Schedule it when you are done.'))] : [];

/**
 * Takes a run of changes out of a plan, unless someone has put others in their place.
 * @param {string} id @param {number} first the index of the first @param {object[]} inputs the changes as they were read
 */
export async function dropChanges(id, first, inputs) {
  const { state, changes } = await readPlan(id, `state changes(offset: ${first}, first: ${inputs.length}) { input }`);
  if (JSON.stringify(changes) !== JSON.stringify(inputs.map((input) => ({ input })))) {
    refreshNow();
    throw new ApiError(t('Someone has edited this plan.'), 'CONFLICT');
  }
  const { warnings } = await updatePlan({ id, drop: inputs.map((_, index) => first + index) });
  toast(t('Taken out of the plan.'), { warnings: [...unscheduled(state), ...warnings] });
}

/** Gives the key of the unit that the first change adds. @param {string} id @param {object[]} changes @returns {Promise<string | undefined>} */
export async function addToPlan(id, changes) {
  const { state } = await readPlan(id, 'state');
  const { result, warnings } = await updatePlan({ id, add: changes }, 'changeCount problems { location code message }');
  const first = result.changeCount - changes.length;
  const added = await readPlan(id, `changes(offset: ${first}, first: ${changes.length}) { input }`);
  const inputs = added.changes.map((/** @type {{ input: object }} */ { input }) => input);
  const problems = result.problems.filter(
    (/** @type {{ location: string }} */ { location }) => Number(location) >= first,
  );
  toast(problems.length ? t('Added to the plan, but it cannot be made as things stand.') : t('Added to the plan.'), {
    undo: () => attempt(() => dropChanges(id, first, inputs)),
    warnings: [...problems, ...unscheduled(state), ...warnings],
  });
  return inputs[0]?.createUnit && `unit:${inputs[0].createUnit.id}`;
}

/** Keeps changes as a plan of their own, to be made at a time to come. @param {string} at @param {string} name @param {object[]} changes */
export async function planFor(at, name, changes) {
  const id = await createPlan(name, changes);
  const { result, warnings } = await schedulePlan(id, at).catch(async (error) => {
    // The form stays open with what was typed, so a second try must not leave two plans.
    await removePlan(id);
    throw error;
  });
  toast(
    [
      t('Scheduled for {day}.', { day: formatDay(at) }),
      ' ',
      h('a', { href: href('plan', {}, id) }, t('Open the plan')),
    ],
    {
      undo: () => attempt(() => removePlan(id).then(() => toast(t('Undone.')))),
      warnings: [...result.warnings, ...warnings],
    },
  );
}
