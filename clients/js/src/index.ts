export { InvalidationFeed } from "./feed.js";
export type { FeedOptions, Invalidation, Position, Stale, Status } from "./feed.js";
