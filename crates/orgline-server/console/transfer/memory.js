// How the latest kinds of file were read, kept in this browser for each tenant. It holds headers, and no rows.

import { viewer } from '../app/session.js';
import { plain } from './mapping.js';

/**
 * @typedef {object} Memory
 * @property {string} fileName
 * @property {string} time
 * @property {string[]} headers
 * @property {import('./mapping.js').Mapping} mapping
 * @property {string} [companyId] finds the company again after it was renamed
 */

const MOST_KEPT = 4;

const key = () => `orgline.imports.${viewer.tenant}`;

/** Whether two files are of one kind: most of the columns of each are in the other. @param {string[]} one @param {string[]} other */
export function isAlike(one, other) {
  const [ours, theirs] = [new Set(one.map(plain)), new Set(other.map(plain))];
  const shared = [...ours].filter((header) => theirs.has(header));
  return shared.length * 2 > Math.max(ours.size, theirs.size);
}

/** The latest first. @returns {Memory[]} */
export const memories = () => JSON.parse(localStorage.getItem(key()) ?? '[]');

/** It takes the place of the memory of a like file. @param {Memory} memory */
export function remember(memory) {
  const others = memories().filter(({ headers }) => !isAlike(headers, memory.headers));
  localStorage.setItem(key(), JSON.stringify([memory, ...others].slice(0, MOST_KEPT)));
}

export const forget = () => localStorage.removeItem(key());
