import assert from 'node:assert/strict';
import { eventually } from '../support/server.mjs';

/** @import { Locator } from 'playwright-core' */

export const PATIENCE_MS = 12_000;

/** Waits until an element's text, with its white space collapsed, matches. @param {Locator} locator @param {RegExp} pattern */
export const shows = (locator, pattern) =>
  eventually(async () => assert.match((await locator.innerText()).replace(/\s+/g, ' '), pattern), PATIENCE_MS);

/** Waits until a value is the expected one. @template T @param {() => Promise<T> | T} actual @param {T} expected */
export const becomes = (actual, expected) =>
  eventually(async () => assert.deepEqual(await actual(), expected), PATIENCE_MS);
