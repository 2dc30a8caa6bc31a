// The controls of an import: the file, how it is read, where it goes and from when.

import { formatDay, t } from '../app/i18n.js';
import { effectiveField, isToCome } from '../edit/provenance.js';
import { button } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { checkbox } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { explain } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { columnsPart } from './columns.js';
import { forget, memories, remember } from './memory.js';
import { placePart } from './place.js';
import { Reading, readingOf } from './reading.js';
import { FULL, SKIP } from './remedies.js';
import { settingsPart } from './settings.js';

/** @import { Report } from './job.js' */
/** @import { Mapping } from './mapping.js' */

/** @param {(file: File) => void} choose */
function dropZone(choose) {
  const input = h('input', { type: 'file', 'aria-label': t('File to import') });
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    // Cleared, so that choosing the same file after mending it counts as a change.
    input.value = '';
    if (file) choose(file);
  });
  const title = h('strong');
  const formats = h('small', {}, t('Excel, ODS, CSV, TSV, LDIF or JSON, as it was saved'));
  // The field covers the zone unseen, so it takes both clicks and drops.
  const element = h('div', 'drop-zone', input, h('span', 'emblem', icon('upload')), title, formats);
  /** @param {string | undefined} name */
  function show(name) {
    fill(title, name ?? t('Choose a file, or drop it here'));
    element.classList.toggle('chosen', name !== undefined);
  }
  return { element, show };
}

/** @param {Reading | null} reading @param {() => void} onForget */
function memoryNote(reading, onForget) {
  const memory = reading ? reading.memory : memories()[0];
  if (!memory) return null;
  const values = { name: memory.fileName, day: formatDay(memory.time) };
  const text = reading
    ? t('This file is read as {name} was on {day}.', values)
    : t(
        'This browser remembers how {name} was read on {day}, and reads the next file like it in the same way.',
        values,
      );
  return [icon('history'), h('span', 'grow', text), button(t('Forget earlier files'), onForget, { look: 'quiet' })];
}

/** @param {() => void} changed is called whenever the file or a setting changes */
export function importSetup(changed) {
  /** @type {Reading | null} */
  let reading = null;
  /** A file that has been chosen, and not looked at yet. @type {File | null} */
  let waiting = null;
  const zone = dropZone(choose);
  const remembered = h('div', 'row wrap remembered');
  const place = placePart(changed);
  const columns = columnsPart(changed);
  const settings = settingsPart(changed, load, place.folded);
  const since = effectiveField({ future: true });
  const sinceNote = h('small', {}, t('Later changes to what the file adds cannot be dated before this day.'));
  const [full, skip] = [checkbox(FULL, false), checkbox(SKIP, false)];
  for (const field of [since, full, skip]) field.element.addEventListener('change', changed);
  const element = h(
    'fieldset',
    'fields',
    zone.element,
    remembered,
    h('div', 'columns', place.element, h('div', 'field', since.element, sinceNote)),
    full.element,
    columns.element,
    settings.element,
    skip.element,
  );

  function draw() {
    zone.show((waiting ?? reading?.file)?.name);
    fill(remembered, !waiting && memoryNote(reading, forgetAll));
    settings.show(reading);
  }

  /** @param {File} file */
  function choose(file) {
    waiting = file;
    draw();
    changed();
  }

  /** @param {Mapping} mapping */
  async function load(mapping) {
    await place.follow(mapping);
    if (reading) reading = new Reading(reading.file, mapping);
    draw();
    changed();
  }

  function forgetAll() {
    forget();
    if (reading) reading = new Reading(reading.file);
    if (!place.isChosen()) place.clear();
    draw();
    changed();
  }

  /** @param {File} file */
  async function open(file) {
    // A copy, so that saving the file again cannot change what was previewed.
    const copy = new File([await file.arrayBuffer()], file.name);
    const next = await readingOf(copy, reading, memories());
    const { mapping = {}, companyId } = next.memory ?? {};
    if (!place.isChosen() && next.memory !== (reading?.memory ?? null))
      await place.follow(mapping, companyId).catch((error) => toast(explain(error), { failed: true }));
    reading = next;
    if (waiting === file) waiting = null;
    draw();
  }

  /** The control of that name, unfolded. @param {string} name */
  function find(name) {
    const named = [...element.querySelectorAll('label, [aria-label]')].find(
      (candidate) => (candidate.ariaLabel ?? candidate.textContent) === name,
    );
    const control = /** @type {HTMLElement | null | undefined} */ (
      named instanceof HTMLLabelElement ? named.control : named
    );
    settings.element.open ||= settings.element.contains(control ?? null);
    return control;
  }

  draw();
  return {
    element,
    place,
    showColumns: columns.show,

    /** The file as the server now reads it, or null when none is chosen. */
    async look() {
      await (waiting ? open(waiting) : reading?.look());
      return reading;
    },

    /** @param {Reading} read @returns {import('./job.js').Options} */
    optionsFor(read) {
      const effectiveAt = since.value();
      const plan = isToCome(effectiveAt) && `${read.file.name}, ${effectiveAt.slice(0, 10)}`;
      return { ...read.options, ...place.value(), effectiveAt, plan, full: full.value(), skipProblems: skip.value() };
    },

    /** @param {Reading} read @returns {import('./remedies.js').Controls} */
    controlsFor: (read) => ({
      reading: read,
      focus: (name) => find(name)?.focus(),
      tick: (name) => find(name)?.click(),
      setCompany: place.choose,
      changed: () => (draw(), changed()),
    }),

    /** Remembers how an imported file was read, and makes room for the next. @param {Reading} read @param {Report} report */
    async finish({ file, headers, tables }, { savedMapping }) {
      // Without the company's id, its name still finds it.
      await place.refresh().catch(() => {});
      if (savedMapping && tables.some(({ rows }) => rows !== null)) {
        const [time, mapping] = [new Date().toISOString(), JSON.parse(savedMapping)];
        remember({ fileName: file.name, time, headers, mapping, companyId: place.named()?.id });
      }
      reading = null;
      place.clear();
      // This file's date would be wrong for the next.
      /** @type {HTMLInputElement} */ (since.element.querySelector('input')).value = '';
      columns.show(null);
      draw();
    },
  };
}
