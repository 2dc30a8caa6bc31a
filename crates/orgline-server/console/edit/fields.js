// The fields that the forms of several kinds of node share.

import { t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';

/** @param {string} [name] */
export const nameField = (name) => textField(t('Name'), name, { required: true });
export const newIdField = () => textField(t('ID'), '', { placeholder: t('Made for you if left blank') });

/** @param {number | null} order */
export function orderField(order) {
  const { element, value } = textField(t('Order in lists'), String(order ?? ''), { type: 'number', step: 'any' });
  return { element, value: () => (value() === null ? null : Number(value())) };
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
