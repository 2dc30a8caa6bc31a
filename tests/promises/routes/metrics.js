import { asSet } from "./http.js";

/**
 * The samples of a page of metrics, each as its name and the names of its labels.
 * @param {string} text
 */
export function samplesOf(text) {
  const samples = [...text.matchAll(/^(\w+)(?:\{(.*)\})? \S+$/gm)].map(([, name, labels = ""]) => {
    const labelNames = [...labels.matchAll(/(\w+)="(?:[^"\\]|\\.)*"/g)].map(([, label]) => label);
    return `${name}{${labelNames.sort()}}`;
  });
  return asSet(samples);
}
