// The content security policy lets no image be loaded from a blob, so the shapes are drawn again on a canvas.

import { t } from '../app/i18n.js';
import { cssFont, DASHES, LINE_WIDTH } from './shapes.js';

/** @import { Picture, Shape } from './shapes.js' */

/** What every browser's canvas takes. The area is Safari's on a phone. */
const [LONGEST_SIDE, LARGEST_AREA] = [16_384, 4096 * 4096];
/** Pixels to each unit of the shapes: enough for a sharp screen, and the fewest that leave a name legible. */
const [SHARP, LEGIBLE] = [2, 0.75];

/** @param {CanvasRenderingContext2D} pen @param {Shape} shape */
function draw(pen, shape) {
  pen.translate(shape.x ?? 0, shape.y ?? 0);
  if (shape.fill) pen.fillStyle = shape.fill;
  if (shape.kind === 'text') {
    pen.font = cssFont(shape);
    pen.textAlign = shape.align === 'middle' ? 'center' : (shape.align ?? 'start');
    return pen.fillText(shape.text, 0, 0);
  }
  const outline = new Path2D(shape.kind === 'path' ? shape.d : undefined);
  if (shape.kind === 'box') outline.roundRect(0, 0, shape.width, shape.height, shape.radius);
  else pen.scale(shape.scale ?? 1, shape.scale ?? 1);
  if (shape.fill) pen.fill(outline);
  if (!shape.stroke) return;
  pen.strokeStyle = shape.stroke;
  pen.lineWidth = LINE_WIDTH;
  pen.setLineDash(shape.dashed ? DASHES : []);
  pen.stroke(outline);
}

/** @param {Picture} picture @returns {Promise<Blob>} */
export async function pngFile({ width, height, zoom, groups }) {
  const tooLarge = new Error(
    t('This picture is larger than a browser can draw as a PNG. Choose SVG, fewer levels or one branch.'),
  );
  const limit = Math.min(LONGEST_SIDE / Math.max(width, height), Math.sqrt(LARGEST_AREA / (width * height)));
  if (limit < LEGIBLE) throw tooLarge;
  const scale = Math.min(SHARP * Math.max(1, zoom), limit);
  const canvas = document.createElement('canvas');
  // The small addition keeps a product such as 2559.9999 from losing a pixel.
  canvas.width = Math.floor(width * scale + 1e-6);
  canvas.height = Math.floor(height * scale + 1e-6);
  const pen = canvas.getContext('2d');
  if (!pen) throw tooLarge;
  pen.scale(scale, scale);
  for (const shape of groups.flat()) {
    pen.save();
    draw(pen, shape);
    pen.restore();
  }
  /** @type {Blob | null} */
  const file = await new Promise((resolve) => canvas.toBlob(resolve, 'image/png'));
  if (!file) throw tooLarge;
  return file;
}
