import { t } from '../app/i18n.js';
import { comparisonCaption, momentCaption, readPlanName } from '../time/caption.js';
import { moment, today } from '../time/moment.js';
import { saveAs } from '../transfer/download.js';
import { readWhole, wordsOf } from '../tree/whole.js';
import { button } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, choice, textField } from '../ui/form.js';
import { paced } from '../ui/live.js';
import { explain, loading, notice } from '../ui/states.js';
import { compose, pointsOnSlide } from './compose.js';
import { pngFile } from './png.js';
import { svgFile, svgOf } from './svg.js';

/** @import { Model } from '../tree/model.js' */
/** @import { Row } from '../tree/rows.js' */
/** @import { Source } from '../tree/sources.js' */
/** @import { Extent } from '../tree/whole.js' */
/** @import { Picture } from './shapes.js' */

const MOST_CARDS = 5000;
const LEVELS = [2, 3, 4, 5, 6];
/** Names in fewer points than this cannot be read on a slide. */
const READABLE = 8;
const TYPING_PAUSE_MS = 150;
const LONGEST_FILE_TITLE = 60;

/** The next picture is likely for the same slides. */
const lastChosen = { layout: 'slide', format: 'png' };

/** @param {Model} model @param {Extent} extent */
async function readChart(model, extent) {
  const [rows, planName] = await Promise.all([readWhole(model, extent, MOST_CARDS), readPlanName()]);
  if (!rows)
    throw new Error(t('A picture holds up to {n} cards. Choose fewer levels or one branch.', { n: MOST_CARDS }));
  if (!rows.length) throw new Error(t('There is nothing to draw.'));
  return { rows, caption: [momentCaption(planName), comparisonCaption()].filter(Boolean).join(' · ') };
}

/** @param {string} title @param {string} format */
function fileName(title, format) {
  const letters = [...title.replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')].slice(0, LONGEST_FILE_TITLE);
  const words = letters.join('').trim().replaceAll(' ', '-') || 'chart';
  const when = moment.at ? (moment.at.day ?? `r${moment.at.revision}`) : today();
  return `${words}-${when}.${format}`;
}

/** @param {Picture} picture @param {number} cards */
function preview(picture, cards) {
  const points = Math.round(pointsOnSlide(picture));
  const size = t(
    '{n} card. Names are about {points} pt on a slide.|{n} cards. Names are about {points} pt on a slide.',
    {
      n: cards,
      points: Math.max(1, points),
    },
  );
  const advice = t('That is hard to read. Choose the slide layout, fewer levels or one branch.');
  return [
    h('div', 'picture-frame', svgOf(picture)),
    points < READABLE ? notice('warning', `${size} ${advice}`) : h('p', { class: 'muted small', role: 'status' }, size),
  ];
}

/** @param {Source} source @param {Model} model @param {Row | undefined} selected */
function openPictureDialog(source, model, selected) {
  const title = textField(t('Title'), source.kind === 'unit' ? t('Organisation chart') : t('Reporting lines'));
  const levels = choice(
    t('Levels'),
    {
      open: t('As open now'),
      ...Object.fromEntries(LEVELS.map((n) => [`top ${n}`, t('{n} levels', { n })])),
      all: t('All levels'),
    },
    'open',
  );
  const layouts = { slide: t('Slide (16:9)'), down: t('Top to bottom'), right: t('Left to right') };
  const layout = choice(t('Layout'), layouts, lastChosen.layout);
  const format = choice(t('Format'), { png: t('PNG: an image'), svg: t('SVG: can be edited') }, lastChosen.format);
  const branch = selected?.branch && checkbox(t('Only from {name} down', { name: wordsOf(selected).name }), false);
  const shown = h('div', 'picture-preview', loading());
  /** The last reading, which serves for as long as the extent stays. @type {{ key: string, chart: ReturnType<typeof readChart> } | null} */
  let reading = null;

  /** @returns {Extent} */
  const extent = () => ({
    start: branch && branch.value() ? selected.key : undefined,
    levels: levels.value() === 'all' ? Infinity : LEVELS.find((n) => levels.value() === `top ${n}`),
  });

  async function draw() {
    const key = `${levels.value()} ${extent().start}`;
    if (reading?.key !== key) {
      reading = { key, chart: readChart(model, extent()) };
      fill(shown, loading());
    }
    try {
      const { rows, caption } = await reading.chart;
      const picture = compose(rows, { layout: layout.value(), title: title.value() ?? '', caption });
      fill(shown, preview(picture, rows.length));
      return picture;
    } catch (error) {
      reading = null;
      fill(shown, notice('danger', explain(error)));
      return null;
    }
  }

  /** @type {Picture | null} */
  let picture = null;
  const redraw = paced(TYPING_PAUSE_MS, async () => {
    picture = await draw();
    confirmButton.disabled = !picture;
  });

  async function download() {
    await redraw();
    if (!picture) throw new Error(t('There is nothing to draw.'));
    const file = format.value() === 'svg' ? svgFile(picture) : await pngFile(picture);
    saveAs(file, fileName(title.value() ?? '', format.value()));
    Object.assign(lastChosen, { layout: layout.value(), format: format.value() });
  }

  const choices = h(
    'div',
    { class: 'picture-choices', oninput: () => redraw() },
    [title, levels, layout, format].map((field) => field.element),
    branch && branch.element,
  );
  const { confirmButton } = openDialog({
    title: t('Save as a picture'),
    body: [choices, shown],
    confirm: t('Download'),
    submit: download,
    wide: true,
  });
  redraw();
}

/** @param {Source} source @param {Model} model @param {() => Row | undefined} selected */
export const pictureButton = (source, model, selected) =>
  button(t('Save as a picture'), () => openPictureDialog(source, model, selected()), { icon: 'picture' });
