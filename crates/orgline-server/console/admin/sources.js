import { select } from '../api/client.js';
import { formatTime, t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { readOutcome } from '../transfer/job.js';
import { countsOf, detailsOf } from '../transfer/report.js';
import { badge, button, section } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { polled, refreshNow } from '../ui/live.js';
import { menuButton } from '../ui/menu.js';
import { region } from '../ui/region.js';
import { empty } from '../ui/states.js';
import { attempt, toast } from '../ui/toast.js';
import { factList, readUnits, unitChip } from './common.js';
import { KINDS } from './providers.js';
import { editSource, editSync } from './source-form.js';
import { dryRun, failureNotice, syncNow } from './sync.js';

/** @import { Ref } from '../api/types.js' */
/** @import { Outcome } from '../transfer/job.js' */
/** @typedef {Outcome & { startedAt: string }} Job its report has only counts */

/**
 * @typedef {object} Source
 * @property {string} id
 * @property {boolean} enabled
 * @property {import('./providers.js').SourceKind} kind
 * @property {string} address
 * @property {string | null} under
 * @property {number | null} everyMinutes
 * @property {boolean} failing
 * @property {boolean} adopt
 * @property {string | null} idPrefix
 * @property {string | null} nextSync
 * @property {string | null} lastSuccess
 * @property {Job | null} lastJob
 */

const SOURCE = `id enabled kind address under everyMinutes adopt idPrefix nextSync lastSuccess failing
  lastJob { id state error errorCode revision startedAt
    report { created updated unchanged people { disabled } units { disabled } causes { count } } }`;

async function readSources() {
  /** @type {{ sources: Source[] }} */
  const { sources } = await select(`sources { ${SOURCE} }`);
  return { sources, units: await readUnits(sources.flatMap(({ under }) => under ?? [])) };
}

/** A job does not say whether it was a dry run, but only a real sync moves the last success. @param {Source} source @param {Job} job */
const wasDry = ({ lastSuccess }, job) =>
  !job.revision && (!lastSuccess || Date.parse(lastSuccess) < Date.parse(job.startedAt));

/** @param {Source} source */
function lastResult(source) {
  const job = source.lastJob;
  if (!job) return t('It has not run yet.');
  const time = formatTime(job.startedAt);
  if (job.state === 'RUNNING') return h('div', 'row wrap', badge(t('Running'), 'updated'), time);
  if (!job.report) return h('div', 'row wrap', badge(t('Failed'), 'removed'), time);
  const n = job.report.causes.reduce((sum, { count }) => sum + count, 0);
  return h(
    'div',
    'row wrap',
    wasDry(source, job) ? badge(t('Dry run')) : badge(t('Synced'), 'added'),
    n > 0 && badge(t('{n} problem|{n} problems', { n }), 'moved'),
    h('span', {}, time),
    h('span', 'muted', countsOf(job.report)),
  );
}

/** Read when it is unfolded, since it can name thousands of people. @param {string} job */
function lastReport(job) {
  const body = h('div', 'fields');
  const element = h('details', {}, h('summary', {}, t('Its report')), body);
  const load = () => attempt(async () => fill(body, detailsOf(await readOutcome(job, false))));
  element.addEventListener('toggle', () => element.open && load());
  return element;
}

/** @param {Source} source */
function removeSource({ id }) {
  openDialog({
    title: t('Remove {name}', { name: id }),
    body: h('p', {}, t('Its settings and its secret are forgotten. The people and units that came from it stay.')),
    confirm: t('Remove'),
    danger: true,
    submit: () => select('removeSource(id: $id)', { id: ['ID!', id] }, 'mutation'),
    next: () => (toast(t('Removed.')), refreshNow()),
  });
}

/** @param {string} id */
async function trySaved(id) {
  await dryRun((await select('source(id: $id) { id enabled }', { id: ['ID!', id] })).source);
}

/** @param {Source} source */
function nextRun({ enabled, nextSync, everyMinutes }) {
  if (!enabled) return badge(t('Disabled'));
  if (!nextSync) return t('Only on request');
  return t('{time}, and then every minute|{time}, and then every {n} minutes', {
    time: formatTime(nextSync),
    n: everyMinutes ?? 0,
  });
}

/** @param {Source} source @param {Ref[]} units */
function sourceCard(source, units) {
  const { id, kind, address, under, lastJob, lastSuccess } = source;
  const facts = factList([
    [t('System'), `${KINDS[kind]} · ${address}`],
    [t('Goes under'), under && unitChip(units, under)],
    [t('Last result'), lastResult(source)],
    [
      t('Last successful sync'),
      h(
        'div',
        'row wrap',
        lastSuccess ? formatTime(lastSuccess) : t('Never'),
        source.failing && badge(t('A later sync failed'), 'removed'),
      ),
    ],
    [t('Next sync'), nextRun(source)],
  ]);
  const failure = lastJob?.state === 'FAILED' && failureNotice(lastJob, () => dryRun(source, true));
  const runs = [
    button(t('Dry run'), () => dryRun(source), { icon: 'search' }),
    source.enabled && button(t('Sync now'), () => attempt(() => syncNow(id)), { icon: 'play' }),
  ];
  return section(
    id,
    [facts, h('div', 'fields below-facts', failure, lastJob?.report && lastReport(lastJob.id))],
    h(
      'div',
      'row',
      runs,
      menuButton(t('Actions for {name}', { name: id }), () => [
        { label: t('Pause, reschedule or move…'), icon: 'calendar', run: () => editSync(source, units) },
        { label: t('Change the connection…'), icon: 'edit', run: () => editSource(source, units, trySaved) },
        { label: t('Remove…'), icon: 'trash', danger: true, run: () => removeSource(source) },
      ]),
    ),
  );
}

/** @returns {import('./view.js').Part} */
export function sourcesPart() {
  const lead = t('A source is a system that already holds your organisation. A sync reads it, and never writes to it.');
  if (!viewer.operator)
    return {
      lead,
      body: empty('alert', t('This token cannot open this page'), t('Only the operator’s token manages sources.')),
    };
  const list = region(readSources, ({ sources, units }) =>
    sources.length
      ? h(
          'div',
          'stack',
          sources.map((source) => sourceCard(source, units)),
        )
      : empty('transfer', t('No sources yet'), t('Follow LDAP, Active Directory, DingTalk or WeCom.')),
  );
  const add = button(t('New source'), () => editSource(null, [], trySaved), { icon: 'plus', look: 'primary' });
  return { lead, actions: add, body: polled(list) };
}
