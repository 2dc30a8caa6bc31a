import { select } from '../api/client.js';
import { formatTime, t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { readOutcome } from '../transfer/job.js';
import { countProblems, countsOf, detailsOf } from '../transfer/report.js';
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
 * @property {Job | null} lastSync
 */

const JOB = `id state error errorCode revision startedAt
  report { created updated unchanged people { disabled } units { disabled } causes { count } }`;
const SOURCE = `id enabled kind address under everyMinutes adopt idPrefix nextSync lastSuccess failing
  lastJob { ${JOB} } lastSync { ${JOB} }`;

async function readSources() {
  /** @type {{ sources: Source[] }} */
  const { sources } = await select(`sources { ${SOURCE} }`);
  return { sources, units: await readUnits(sources.flatMap(({ under }) => under ?? [])) };
}

/** The latest job, if that was a dry run. One from before `lastSync` was kept is a sync if it has a commit. @param {Source} source */
const lastDryRun = ({ lastJob, lastSync }) => (lastJob?.id !== lastSync?.id && !lastJob?.revision ? lastJob : null);

/** @param {Job | null} job @param {boolean} isDry */
function resultOf(job, isDry) {
  if (!job) return null;
  const time = formatTime(job.startedAt);
  if (job.state === 'RUNNING') return h('div', 'row wrap', badge(t('Running'), 'updated'), time);
  if (!job.report) return h('div', 'row wrap', badge(t('Failed'), 'removed'), time);
  const n = countProblems(job.report);
  return h(
    'div',
    'row wrap',
    !isDry && badge(t('Synced'), 'added'),
    n > 0 && badge(t('{n} problem|{n} problems', { n }), 'moved'),
    h('span', {}, time),
    h('span', 'muted', isDry && `${t('Preview:')} `, countsOf(job.report)),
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

/** @param {string} id @param {() => void} back */
async function trySaved(id, back) {
  await dryRun((await select('source(id: $id) { id enabled }', { id: ['ID!', id] })).source, { back });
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
  const tried = lastDryRun(source);
  const synced = tried ? source.lastSync : lastJob;
  const facts = factList([
    [t('System'), `${KINDS[kind]} · ${address}`],
    [t('Goes under'), under && unitChip(units, under)],
    [t('Last result'), resultOf(synced, false) ?? t('No recent sync')],
    [t('Last dry run'), resultOf(tried, true)],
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
  const failed = [synced, tried].flatMap((job) => (job?.state === 'FAILED' ? [job] : []));
  const failures = failed
    .filter((job, index) => job.error !== failed[index - 1]?.error)
    .map((job) => failureNotice(job, () => dryRun(source, { allowMassChange: true })));
  const runs = [
    button(t('Dry run'), () => dryRun(source), { icon: 'search' }),
    source.enabled && button(t('Sync now'), () => attempt(() => syncNow(id)), { icon: 'play' }),
  ];
  return section(
    id,
    [facts, h('div', 'fields below-facts', failures, synced?.report && lastReport(synced.id))],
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
