// Only shapes, text and presentation attributes: slide programs read neither style sheets nor embedded HTML.

import { svg } from '../ui/dom.js';
import { DASHES, FONTS, LINE_WIDTH } from './shapes.js';

/** @import { Paint, Picture, Shape } from './shapes.js' */

/** @param {number} value */
const rounded = (value) => String(Math.round(value * 100) / 100);

/** @param {string} tag @param {Record<string, string | number | false | undefined>} attributes */
function element(tag, attributes) {
  const given = Object.entries(attributes).filter(([, value]) => value || value === 0);
  const texts = given.map(([name, value]) => [name, typeof value === 'number' ? rounded(value) : String(value)]);
  return svg(tag, Object.fromEntries(texts));
}

/** @param {Paint} paint */
const painted = ({ fill = 'none', stroke, dashed }) => ({
  fill,
  stroke,
  'stroke-width': stroke && LINE_WIDTH,
  'stroke-dasharray': dashed && DASHES.join(' '),
});

/** @param {Shape} shape */
function elementOf(shape) {
  const { x = 0, y = 0 } = shape;
  if (shape.kind === 'box')
    return element('rect', { x, y, width: shape.width, height: shape.height, rx: shape.radius, ...painted(shape) });
  if (shape.kind === 'path') {
    const transform = `translate(${rounded(x)} ${rounded(y)}) scale(${rounded(shape.scale ?? 1)})`;
    return element('path', { d: shape.d, transform, ...painted(shape) });
  }
  const font = { 'font-family': FONTS, 'font-size': shape.size, 'font-weight': shape.bold && 'bold' };
  const text = element('text', { x, y, ...font, fill: shape.fill, 'text-anchor': shape.align });
  text.append(shape.text);
  return text;
}

/** @param {Picture} picture */
export function svgOf({ title, width, height, zoom, groups }) {
  const viewBox = `0 0 ${rounded(width)} ${rounded(height)}`;
  const root = element('svg', { width: width * zoom, height: height * zoom, viewBox, role: 'img' });
  root.appendChild(svg('title', {})).append(title);
  for (const shapes of groups) root.append(svg('g', {}, ...shapes.map(elementOf)));
  return root;
}

/** @param {Picture} picture */
export function svgFile(picture) {
  const markup = new XMLSerializer().serializeToString(svgOf(picture));
  return new Blob(['<?xml version="1.0" encoding="UTF-8"?>\n', markup], { type: 'image/svg+xml' });
}
