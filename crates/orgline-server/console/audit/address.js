import { href } from '../app/router.js';

/** The audit of a resource, for the timeline's period if it has one. @param {string} namespace @param {string} resource @param {string} [action] */
export const accessHref = (namespace, resource, action) => href('audit', { namespace, resource, action });
