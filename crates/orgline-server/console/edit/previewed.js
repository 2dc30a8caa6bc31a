import { hasCode } from '../api/client.js';
import { t } from '../app/i18n.js';

/** How often a confirmed write is tried again when other commits keep landing without changing its impact. */
const RACES = 3;

/**
 * Commits only what a preview showed.
 * @template T
 * @param {object} steps
 * @param {() => Promise<T>} steps.commit throws CONFLICT unless the preview's revision is still the latest
 * @param {() => Promise<unknown>} steps.preview shows a new one
 * @param {() => unknown} steps.effect what the latest preview showed
 * @returns {Promise<T>}
 */
export async function commitAsPreviewed({ commit, preview, effect }) {
  const agreed = JSON.stringify(effect());
  for (let race = 1; ; race++) {
    try {
      return await commit();
    } catch (error) {
      if (!hasCode(error, 'CONFLICT') || race === RACES) throw error;
    }
    await preview();
    if (JSON.stringify(effect()) !== agreed)
      throw new Error(t('Someone else’s change has altered the impact. Look at it again, then confirm.'));
  }
}
