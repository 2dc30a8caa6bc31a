// The settings that few files need, folded away.

import { t } from '../app/i18n.js';
import { h, refill } from '../ui/dom.js';
import { checkbox, choice, onEdit, textArea } from '../ui/form.js';
import { attempt } from '../ui/toast.js';
import { mappingIn } from './mapping.js';

/** @import { Field } from '../ui/form.js' */
/** @import { Mapping } from './mapping.js' */
/** @import { Reading } from './reading.js' */

const ENCODINGS = {
  'utf-8': 'Unicode (UTF-8)',
  'utf-16': 'Unicode (UTF-16)',
  gbk: t('Simplified Chinese (GBK)'),
  big5: t('Traditional Chinese (Big5)'),
  shift_jis: t('Japanese (Shift JIS)'),
  'euc-kr': t('Korean (EUC-KR)'),
  'windows-1252': t('Western European (Windows-1252)'),
  'windows-1250': t('Central European (Windows-1250)'),
  'windows-1251': t('Cyrillic (Windows-1251)'),
  ...Object.fromEntries([1253, 1254, 1255, 1256, 1257, 1258, 874].map((n) => [`windows-${n}`, `Windows-${n}`])),
};

const SEPARATORS = {
  none: t('Nothing: it is one name'),
  ...Object.fromEntries([...'/>\\-_|:.,;、，'].map((sign) => [sign, sign])),
};

/** A value from a mapping or a hint is offered too. @param {string} label @param {Record<string, string>} options */
const openChoice = (label, options, value = '') =>
  choice(label, { [value]: value, ...options, '': t('Decide from the file') }, value);

/** @param {string} label @param {string[]} [initial] @returns {Field<string[]>} */
function linesField(label, initial = []) {
  const { element, value } = textArea(label, initial.join('\n'));
  return { element, value: () => value()?.split(/\s*\n\s*/) ?? [] };
}

/** @param {(mapping: Mapping) => unknown} load */
function mappingField(load) {
  const input = h('input', { type: 'file', accept: '.json' });
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    input.value = '';
    if (file) attempt(async () => load(await mappingIn(file)));
  });
  return h('label', 'field', h('span', {}, t('A saved mapping')), input);
}

/** @param {Reading} reading @param {() => void} changed */
function fieldsFor({ mapping, forced }, changed) {
  /** @template T @param {Field<T>} field @param {(value: T) => unknown} keep */
  function kept({ element, value }, keep) {
    onEdit(element, () => {
      keep(value());
      changed();
    });
    return element;
  }
  /** @param {'separator' | 'listSeparator'} name @param {string} label */
  const separator = (name, label) =>
    kept(openChoice(label, SEPARATORS, mapping[name]), (sign) => (mapping[name] = sign || undefined));
  /** @param {'empty' | 'active' | 'inactive'} name @param {string} label */
  const list = (name, label) => kept(linesField(label, mapping[name]), (lines) => (mapping[name] = lines));

  return [
    kept(openChoice(t('Encoding'), ENCODINGS, forced.encoding || mapping.encoding), (encoding) => {
      forced.encoding = encoding;
      mapping.encoding = encoding || undefined;
    }),
    list('empty', t('Texts that mean “none”, one to a line')),
    separator('separator', t('Between the names in a path')),
    separator('listSeparator', t('Between the units in a cell')),
    list('active', t('Statuses that mean enabled, one to a line')),
    list('inactive', t('Statuses that mean disabled, one to a line')),
    kept(
      checkbox(t('Brackets are part of a name'), mapping.keepBrackets ?? false),
      (on) => (mapping.keepBrackets = on),
    ),
  ];
}

/** @param {() => void} changed @param {(mapping: Mapping) => unknown} load @param {HTMLElement | null} under the choice of a unit */
export function settingsPart(changed, load, under) {
  const fields = h('div', 'columns');
  const element = h(
    'details',
    { hidden: true },
    h('summary', {}, t('How to read the file')),
    h('div', 'fields', fields, h('div', 'columns', under, mappingField(load))),
  );
  return {
    element,
    /** Draws them again, when something other than these controls has changed them. @param {Reading | null} reading */
    show(reading) {
      element.hidden = !reading;
      refill(fields, reading && fieldsFor(reading, changed));
    },
  };
}
