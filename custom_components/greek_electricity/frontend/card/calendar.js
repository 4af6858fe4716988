// Athens days and hours, whatever the browser's time zone. Times are epoch milliseconds.

/** @import {Hour, Slot} from "./types.js" */

export const ATHENS = "Europe/Athens";
export const HOUR = 3_600_000;
const DAY = 24 * HOUR;

const athensClock = new Intl.DateTimeFormat("en", {
  timeZone: ATHENS,
  hour: "numeric",
  hourCycle: "h23",
});

/** @param {number} time */
export const athensHour = (time) => Number(athensClock.format(time));

/** The start of the hour in which an ISO time lies. @param {string} time */
export const hourOf = (time) => Math.floor(Date.parse(time) / HOUR) * HOUR;

/** @param {string} date An ISO date. */
export const dayAfter = (date) =>
  new Date(Date.parse(date) + DAY).toISOString().slice(0, 10);

/** @param {string} date */
function athensMidnight(date) {
  // Clocks change at 01:00 UTC, so midnight UTC still has Athens midnight's offset.
  const utcMidnight = Date.parse(date);
  return utcMidnight - athensHour(utcMidnight) * HOUR;
}

/**
 * The 23 to 25 clock hours of a day, each with its price where there is one.
 * @param {string} date @param {Hour[]} hours @returns {Slot[]}
 */
export function slotsOf(date, hours) {
  const byStart = new Map(hours.map((hour) => [Date.parse(hour.start), hour]));
  const first = athensMidnight(date);
  const length = (athensMidnight(dayAfter(date)) - first) / HOUR;
  return Array.from({ length }, (_, index) => {
    const start = first + index * HOUR;
    return { start, hour: byStart.get(start) };
  });
}

/**
 * The runs of consecutive hours that pass a test.
 * @param {Slot[]} slots @param {(hour: Hour) => boolean} test
 */
export function runsOf(slots, test) {
  /** @type {{start: number, end: number}[]} */
  const runs = [];
  for (const { start, hour } of slots) {
    if (!hour || !test(hour)) continue;
    const last = runs.at(-1);
    if (last?.end === start) last.end += HOUR;
    else runs.push({ start, end: start + HOUR });
  }
  return runs;
}
