// The light theme of styles/base.css, as the plain hexadecimal that every slide program reads.

export const PAPER = '#ffffff';
export const INK = '#191c28';
export const MUTED = '#62687d';
export const EDGE = '#c9cdda';
export const WIRE = '#9aa1b5';

export const TONES = {
  added: { ink: '#0b7a48', wash: '#ecf4f0' },
  moved: { ink: '#9c5a00', wash: '#f7f2eb' },
  removed: { ink: '#c42b3b', wash: '#faeeef' },
  updated: { ink: '#1666c4', wash: '#ecf3fa' },
};

/** The colour of each hue of ui/nodes.js. @type {Record<number, string>} */
const HUES = {
  275: '#6672de',
  195: '#0f9a9b',
  25: '#d4564f',
  150: '#2f9e57',
  320: '#b25cc0',
  245: '#1f8bd6',
  65: '#c47a12',
  355: '#cc5489',
};

/** @param {number} hue */
export const colourOf = (hue) => HUES[hue] ?? MUTED;
