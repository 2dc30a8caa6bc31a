import { execute } from '../api/client.js';
import { subscribe } from '../api/socket.js';
import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { button } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { openMenu } from '../ui/menu.js';
import { explain, failure, loading, nothing, notice } from '../ui/states.js';
import { candidates } from './completion.js';
import { editor } from './editor.js';
import { EXAMPLES } from './examples.js';
import { reference } from './reference.js';
import { loadSchema } from './schema.js';
import { highlight, operationsOf } from './tokens.js';

/** @import { Schema } from './schema.js' */

const MESSAGES_KEPT = 50;

/** @param {object} answer */
const printed = (answer) => h('pre', {}, highlight(JSON.stringify(answer, null, 2)));

/** @param {string} text */
function parseVariables(text) {
  try {
    return text.trim() ? JSON.parse(text) : undefined;
  } catch (error) {
    throw new Error(t('The variables are not JSON: {cause}', { cause: /** @type {Error} */ (error).message }), {
      cause: error,
    });
  }
}

/** Runs one operation at a time, and shows its answers. */
function runner() {
  const status = h('span', { class: 'muted', role: 'status' });
  const output = h(
    'div',
    { class: 'answer', role: 'region', 'aria-label': t('Answer'), tabindex: 0 },
    nothing(t('Press Run, or Ctrl+Enter. Ctrl+Space lists what can be typed.')),
  );
  const stopButton = button(t('Stop'), stop, { icon: 'stop' });
  stopButton.hidden = true;
  let cancel = () => {};

  function stop() {
    cancel();
    stopButton.hidden = true;
    fill(status);
  }

  /** @param {object} operation */
  function listen(operation) {
    fill(output);
    fill(status, t('Listening…'));
    stopButton.hidden = false;
    cancel = subscribe(operation, {
      next(answer) {
        output.prepend(printed(answer));
        output.children[MESSAGES_KEPT]?.remove();
      },
      end: (reason) => (stop(), fill(status, reason || t('The stream has ended.'))),
    });
  }

  /** @param {object} operation */
  async function ask(operation) {
    let wanted = true;
    cancel = () => void (wanted = false);
    fill(status, t('Loading…'));
    const start = performance.now();
    const answer = await execute(operation);
    if (!wanted) return;
    fill(status, t('{n} ms', { n: Math.round(performance.now() - start) }));
    fill(output, printed(answer));
  }

  /** Of several operations, the one at the caret runs. @param {HTMLTextAreaElement} source @param {string} variables */
  async function run({ value: query, selectionStart }, variables) {
    stop();
    const operations = operationsOf(query);
    const chosen = operations.find(({ end }) => end >= selectionStart) ?? operations.at(-1);
    try {
      await (chosen?.type === 'subscription' ? listen : ask)({
        query,
        operationName: chosen?.name,
        variables: parseVariables(variables),
      });
    } catch (error) {
      fill(status);
      fill(output, notice('danger', explain(error)));
    }
  }

  return {
    element: h('div', 'pane', h('header', {}, h('h2', 'grow', t('Answer')), status), output),
    stopButton,
    run,
    stop,
  };
}

/** A query explorer that needs no network beyond this server. @returns {import('../app/views.js').View} */
export function explorerView() {
  /** @type {Schema | undefined} */
  let schema;
  /** @type {ReturnType<typeof reference> | undefined} */
  let documentation;
  const query = editor(t('Query'), 'orgline.query', EXAMPLES[0]?.query ?? '', (before) =>
    schema ? candidates(schema, before) : [],
  );
  const variables = editor(t('Variables'), 'orgline.variables', '');
  const answers = runner();
  const side = h('aside', { class: 'pane reference', 'aria-label': t('Schema') }, loading());
  const run = () => answers.run(query.input, variables.input.value);

  async function describe() {
    try {
      documentation = reference((schema = await loadSchema()));
      fill(side, documentation.element);
    } catch (error) {
      fill(side, failure(error, describe));
    }
  }
  describe();

  /** @type {HTMLElement} */
  const examples = button(
    t('Examples'),
    () =>
      openMenu(
        examples,
        EXAMPLES.filter(({ scope }) => may(scope)).map((example) => ({
          label: example.label,
          icon: 'code',
          run: () => (query.set(example.query), variables.set(''), run()),
        })),
      ),
    { icon: 'book' },
  );

  return {
    title: t('API explorer'),
    timeless: true,
    update: () => documentation?.update(),
    leave: answers.stop,
    element: h(
      'div',
      { class: 'explorer', onkeydown: (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && run() },
      h(
        'header',
        'toolbar',
        h('h1', 'grow', t('API explorer')),
        examples,
        answers.stopButton,
        button(t('Run'), run, { icon: 'play', look: 'primary' }),
      ),
      h(
        'div',
        'panes',
        h(
          'div',
          'pane',
          h('header', {}, h('h2', {}, t('Query'))),
          query.element,
          h('header', {}, h('h2', {}, t('Variables'))),
          variables.element,
        ),
        answers.element,
        side,
      ),
    ),
  };
}
