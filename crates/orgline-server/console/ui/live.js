// Whatever shows the directory registers here. Only what is on the page is refreshed, so nothing has to unregister.

const PAUSE_MS = 200;
const POLL_MS = 5000;

/** @type {WeakMap<Element, () => unknown>} */
const reloads = new WeakMap();

/**
 * Runs a task one at a time. Calls made meanwhile become one more run, which they all await.
 * @param {() => Promise<unknown>} task
 */
export function coalesce(task) {
  /** @type {Promise<void> | null} */
  let running = null;
  let again = false;
  async function drain() {
    try {
      while (again) {
        again = false;
        await task();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    again = true;
    return (running ??= drain());
  };
}

/** A task that starts at most once in each pause. @param {number} pause @param {() => unknown} task */
export const paced = (pause, task) =>
  coalesce(async () => {
    await Promise.all([task(), new Promise((resolve) => setTimeout(resolve, pause))]);
  });

/** @param {Element} element @param {() => unknown} reload */
export function watch(element, reload) {
  element.setAttribute('data-live', '');
  reloads.set(element, reload);
}

/** @type {() => Promise<unknown>} */
let prepare = async () => {};

/** Sets what must be read before any part of the page is drawn again. @param {typeof prepare} task */
export const beforeRefresh = (task) => void (prepare = task);

export async function refreshNow() {
  await prepare();
  return Promise.all([...document.querySelectorAll('[data-live]')].map((element) => reloads.get(element)?.()));
}

/** Paced, so that a burst of commits costs a few reads. */
export const refresh = paced(PAUSE_MS, refreshNow);

/** Also reloads every few seconds while it is on the page: no feed tells of plans, jobs or tokens. @param {{ element: HTMLElement, reload: () => unknown }} part */
export function polled({ element, reload }) {
  const timer = setInterval(() => {
    if (!element.isConnected) clearInterval(timer);
    else if (!document.hidden) reload();
  }, POLL_MS);
  return element;
}
