// A picture is a list of plain shapes, from which both its SVG and its PNG are drawn.

/** @typedef {{ fill?: string, stroke?: string, dashed?: boolean }} Paint */
/** @typedef {{ kind: 'box', x: number, y: number, width: number, height: number, radius: number } & Paint} Box */
/** @typedef {{ kind: 'path', d: string, x?: number, y?: number, scale?: number } & Paint} Path */
/** @typedef {{ size: number, bold?: boolean }} Font */
/** @typedef {{ kind: 'text', text: string, x: number, y: number, fill: string, align?: 'middle' | 'end' } & Font} Text */
/** @typedef {Box | Path | Text} Shape */

/**
 * @typedef {object} Picture
 * @property {string} title
 * @property {number} width
 * @property {number} height
 * @property {number} zoom pixels to each unit of its shapes, at the size that it opens in
 * @property {Shape[][]} groups what belongs together, such as a card, so that an editor moves it as one
 */

/** Fonts that a slide program has. The console's own would have to be embedded, which those programs ignore. */
export const FONTS = "Arial, Helvetica, 'Microsoft YaHei', 'PingFang SC', 'Noto Sans CJK SC', sans-serif";
export const LINE_WIDTH = 1.25;
export const DASHES = [4, 3];

const ruler = document.createElement('canvas').getContext('2d');

/** @param {Font} font */
export const cssFont = ({ size, bold }) => `${bold ? 'bold ' : ''}${size}px ${FONTS}`;

/** One line, with a replacement sign for each character that XML forbids. @param {string} text */
export const cleaned = (text) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .trim();

/** @param {string} text @param {Font} font */
export function widthOf(text, font) {
  if (!ruler) return text.length * font.size;
  ruler.font = cssFont(font);
  return ruler.measureText(text).width;
}

/** The text, or as much of its start as fits with an ellipsis. @param {string} text @param {Font} font @param {number} room */
export function fitted(text, font, room) {
  const whole = cleaned(text);
  if (widthOf(whole, font) <= room) return whole;
  // Whole graphemes, so that no accent or emoji is cut in two.
  let kept = '';
  for (const { segment } of new Intl.Segmenter().segment(whole)) {
    if (widthOf(`${kept}${segment}…`, font) > room) break;
    kept += segment;
  }
  return `${kept.trimEnd()}…`;
}
