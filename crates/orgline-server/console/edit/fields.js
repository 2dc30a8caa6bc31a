// The fields that the forms of several kinds of node share.

import { t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { textArea, textField } from '../ui/form.js';

/** @param {string} [name] */
export const nameField = (name) => textField(t('Name'), name, { required: true });
export const newIdField = () => textField(t('ID'), '', { placeholder: t('Made for you if left blank') });

/** @param {number | null} order */
export function orderField(order) {
  const { element, value } = textField(t('Order in lists'), String(order ?? ''), { type: 'number', step: 'any' });
  return { element, value: () => (value() === null ? null : Number(value())) };
}

/** An update merges keys, so a key that the user deleted is sent as null. @param {Record<string, unknown>} attributes */
export function attributesField(attributes) {
  const names = Object.keys(attributes);
  const { element, value } = textArea(
    t('Attributes, as a JSON object'),
    names.length ? JSON.stringify(attributes, null, 1) : '',
  );
  function parsed() {
    try {
      const object = JSON.parse(value() ?? '{}');
      if (Object.getPrototypeOf(object) === Object.prototype) return object;
    } catch {
      // The message below covers both faults.
    }
    throw new Error(t('The attributes must be a JSON object, such as {example}.', { example: '{"floor": 3}' }));
  }
  function changes() {
    const entries = Object.entries({ ...Object.fromEntries(names.map((name) => [name, null])), ...parsed() });
    return Object.fromEntries(
      entries.filter(([name, entry]) => JSON.stringify(entry) !== JSON.stringify(attributes[name])),
    );
  }
  return { element, value: changes };
}

/** @param {{ locale: string, name: string | null, description: string | null }[]} translations */
export function translationsField(translations) {
  const locales = [
    ...new Set([
      ...translations.map(({ locale }) => locale),
      ...['en', 'zh'].filter(
        (language) => !translations.some(({ locale }) => locale.toLowerCase().startsWith(language)),
      ),
    ]),
  ];
  const rows = locales.map((locale) => {
    const { name, description = null } = translations.find((translation) => translation.locale === locale) ?? {};
    return { locale, description, field: textField(t('Name in {locale}', { locale }), name) };
  });
  return {
    element: h(
      'div',
      'columns whole',
      rows.map(({ field }) => field.element),
    ),
    value: () =>
      rows
        .map(({ field, ...kept }) => ({ ...kept, name: field.value() }))
        .filter(({ name, description }) => name || description),
  };
}
