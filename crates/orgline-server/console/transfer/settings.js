import { t } from '../app/i18n.js';
import { effectiveField } from '../edit/provenance.js';
import { button } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, choice, idField, textArea, textField } from '../ui/form.js';

/** A saved mapping, which is read from a file of its own. @param {() => void} changed */
function mappingField(changed) {
  let text = '';
  const chosen = h('span', 'chips');
  /** @param {File | undefined} file */
  async function choose(file) {
    text = (await file?.text()) ?? '';
    input.value = '';
    fill(chosen, file && button(t('Remove {name}', { name: file.name }), () => choose(undefined)));
    changed();
  }
  /** @type {HTMLInputElement} */
  const input = h('input', {
    type: 'file',
    onchange: (/** @type {Event} */ event) => {
      // The settings change only once the file has been read.
      event.stopPropagation();
      choose(input.files?.[0]);
    },
  });
  const element = h('div', 'field', h('label', 'field', h('span', {}, t('A saved mapping')), input), chosen);
  return { element, value: () => text || null };
}

/** The import's settings, which call `changed` whenever one is altered. @param {() => void} changed */
export function settings(changed) {
  const single = {
    as: choice(t('Each row is'), { '': t('Decide from the file'), people: t('A person'), units: t('A unit') }),
    under: idField(t('Put it under'), 'UNIT'),
    company: textField(t('Or in the company called')),
    sheet: textField(t('Sheet')),
    encoding: textField(t('Encoding'), '', { placeholder: 'gbk, windows-1252' }),
    separator: textField(t('Between the names in a path'), '', { placeholder: '/, -, none' }),
    'list-separator': textField(t('Between the units in a cell'), '', { placeholder: '; none' }),
    mapping: mappingField(changed),
  };
  const repeated = {
    map: textArea(t('Columns, one FIELD=COLUMN to a line')),
    empty: textArea(t('Texts that mean “none”, one to a line')),
    active: textArea(t('Statuses that mean enabled, one to a line')),
    inactive: textArea(t('Statuses that mean disabled, one to a line')),
  };
  const brackets = checkbox(t('Brackets are part of a name'), false);
  const full = checkbox(t('The file is everyone: disable the people who are not in it'), false);
  const skip = checkbox(t('Skip the rows and links that have problems'), false);
  // Not beside the reason, which a refused preview hides: a date that does not fit must stay within reach.
  const since = effectiveField();
  // The server's messages name each setting by its flag.
  full.element.append(h('code', 'muted flag', '--full'));
  brackets.element.append(h('code', 'muted flag', '--keep-brackets'));
  const fields = Object.entries({ ...single, ...repeated }).map(([name, { element }]) => {
    element.querySelector('span')?.append(' ', h('code', 'muted', `--${name}`));
    return element;
  });
  const summary = h('summary', {}, t('How to read the file'));
  const details = h('details', {}, summary, h('div', 'columns', fields, brackets.element));
  const named = new RegExp(`--(${Object.keys({ ...single, ...repeated }).join('|')})\\b`);
  /** A hint's value may be pasted with the quotes that a shell needs. @param {string} line */
  const unquoted = (line) => line.trim().replace(/(^|=)(["'])(.*?)\2(?==|$)/g, '$1$3');
  return {
    element: h(
      'div',
      { class: 'fields', onchange: changed },
      details,
      full.element,
      skip.element,
      h('div', 'columns', since.element),
    ),
    /** Unfolds the settings when a message names one. @param {string | null} message */
    offerFor: (message) => (details.open ||= named.test(message ?? '')),
    /** @param {string} name */
    setCompany(name) {
      const input = single.company.element.querySelector('input');
      if (input) input.value = name;
      changed();
    },
    value: () =>
      new URLSearchParams(
        [
          ...Object.entries(single).map(([name, field]) => [name, field.value() ?? '']),
          ...Object.entries(repeated).flatMap(([name, field]) =>
            (field.value() ?? '').split('\n').map((line) => [name, unquoted(line)]),
          ),
          ['effectiveAt', since.value() ?? ''],
          ['keepBrackets', brackets.value() ? 'true' : ''],
          ['full', full.value() ? 'true' : ''],
          ['skipProblems', skip.value() ? 'true' : ''],
        ].filter(([, value]) => value),
      ),
  };
}
