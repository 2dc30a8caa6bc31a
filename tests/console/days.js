/** The day that many days from today, in the tests' time zone. @param {number} days */
export const dayIn = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
