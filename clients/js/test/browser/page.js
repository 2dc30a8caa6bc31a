// Runs one of the React examples behind a slow network, and notes what must never be on screen.
import { createElement, StrictMode } from "react";
import { createRoot } from "react-dom/client";
import * as apollo from "../../examples/react/apollo.jsx";
import * as tanstack from "../../examples/react/tanstack.jsx";
import * as urql from "../../examples/react/urql.jsx";
import { randomSource } from "../support/random.js";

const examples = { apollo, urql, tanstack };

/** @param {{ library: keyof typeof examples, url: string, token: string, seed: number }} settings */
export function start({ library, url, token, seed }) {
  const delays = randomSource(seed);
  const lag = () => new Promise((resolve) => setTimeout(resolve, delays.pick([0, 10, 40, 80, 160])));
  const state = { token, openRequests: 0, faults: /** @type {string[]} */ ([]) };
  delayRequests(lag, state);
  delayMessages(lag);
  watchScreen(state.faults);
  const { app, feed } = examples[library].createApp({ url, token: async () => state.token });
  createRoot(document.body.appendChild(document.createElement("main"))).render(createElement(StrictMode, {}, app));
  return { state, feed, rows, hasMore };
}

function rows() {
  return [...document.querySelectorAll("li")].map((row) => `${row.dataset.id}: ${row.textContent.trim()}`);
}

function hasMore() {
  return document.querySelector("button") !== null;
}

/**
 * @param {() => Promise<unknown>} lag
 * @param {{ openRequests: number }} state
 */
function delayRequests(lag, state) {
  const send = window.fetch;
  window.fetch = async (address, init) => {
    state.openRequests++;
    try {
      await lag();
      const response = await send(address, init);
      const body = await response.text();
      await lag();
      return new Response(body, response);
    } finally {
      state.openRequests--;
    }
  };
}

/** @param {() => Promise<unknown>} lag */
function delayMessages(lag) {
  window.WebSocket = class extends WebSocket {
    /** @param {(event: MessageEvent) => void} listener */
    set onmessage(listener) {
      /** @type {Promise<unknown>} */
      let earlier = Promise.resolve();
      super.onmessage = (event) => (earlier = Promise.all([earlier, lag()]).then(() => listener(event)));
    }
  };
}

/** @param {string[]} faults */
function watchScreen(faults) {
  let length = 0;
  const observer = new MutationObserver(() => {
    const shown = rows();
    const ids = shown.map((row) => row.split(":")[0]);
    if (new Set(ids).size < ids.length) faults.push("someone was shown twice");
    if (shown.some((row) => row.endsWith(": "))) faults.push("a row was blank");
    // Only a list that has reached its end gets shorter when someone leaves.
    const mayShrink = shown.length > 0 && !hasMore();
    if (shown.length < length && !mayShrink) faults.push(`${length} rows became ${shown.length}`);
    length = shown.length;
  });
  observer.observe(document.body, { childList: true, characterData: true, subtree: true });
}
