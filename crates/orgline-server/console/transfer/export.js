import { call, successOf } from '../api/client.js';
import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { moment, today } from '../time/moment.js';
import { section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { choice, idField, submitting } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { saveAs } from './download.js';

export function exportSection() {
  const format = choice(t('Format'), {
    xlsx: t('Excel: units and people'),
    csv: t('CSV: units and people'),
    json: t('JSON: everything, with groups, rules and grants'),
  });
  const unit = idField(t('Only this unit and those below'), 'UNIT');
  const problem = h('div', 'problem');

  // A plain link could not carry the token, which must stay out of addresses.
  async function download() {
    const query = new URLSearchParams({ format: format.value() });
    if (unit.value()) query.set('unit', String(unit.value()));
    if (moment.at?.effective) query.set('effective', moment.at.effective);
    else if (moment.at) query.set('at', String(moment.at.revision));
    const response = await successOf(await call(`export?${query}`));
    const name = `orgline-${moment.at ? (moment.at.effective ? moment.at.day : `r${moment.at.revision}`) : today()}.${format.value()}`;
    saveAs(await response.blob(), name);
  }

  return section(
    t('Export'),
    h(
      'form',
      { class: 'fields padded', onsubmit: submitting(problem, download) },
      h('div', 'columns', format.element, unit.element),
      problem,
      h(
        'div',
        'row wrap',
        h('button', 'button', icon('download'), t('Download')),
        may('AUDIT') && h('span', 'muted', t('The file shows the moment on the timeline.')),
      ),
    ),
  );
}
