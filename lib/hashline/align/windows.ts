import { inOrder, type Run } from '../text/runs.js';
import type { Steps } from '../text/steps.js';
import { Histories, type Window } from './histories.js';
import { partsOf, type Sides, UNPAIRED } from './sides.js';

/** Doubt reaches so many lines from a change, or from a rare line that was copied. */
const REACH = 16;
/** A window may be about so many lines high and wide: less in a long text, which has room for many of them. */
const [SMALL, LARGE] = [128, 1024];
const PAIRS_IN_ALL = 2 ** 23;

/**
 * For each old line, the new line that it is in every plausible history that keeps it in order, if there is one.
 * Weighing takes the product of two lengths, so it is done in windows around the changes. The lines between those
 * lie deep inside a run, and are settled. A window that is too large is cut at its landmarks; failing that, given up.
 */
export function* weighChanges(sides: Sides, runs: readonly Run[]): Steps<Int32Array> {
  const { old, now } = sides;
  const places = new Int32Array(old.length).fill(UNPAIRED);
  const isNearCopy = new Uint8Array(old.length);
  for (let line = 0; line < old.length; line++)
    if (sides.wasCopied(line) && sides.isRare(line)) isNearCopy.fill(1, Math.max(0, line - REACH), line + REACH + 1);

  /** Takes runs for granted, and returns the windows that they leave. */
  const settle = (window: Window, settled: readonly Run[]): Window[] => {
    let [before, after] = [window.old.start, window.now.start];
    return [...settled, { before: window.old.end, after: window.now.end, length: 0 }].map((run) => {
      const left = { old: { start: before, end: run.before }, now: { start: after, end: run.after } };
      for (let step = 0; step < run.length; step++) places[run.before + step] = run.after + step;
      [before, after] = [run.before + run.length, run.after + run.length];
      return left;
    });
  };

  const landmarkPlaces = new Int32Array(old.length).fill(UNPAIRED);
  const deep = inOrder(runs).flatMap((run) =>
    partsOf(run, (before, after) => {
      if (isNearCopy[before]) return false;
      if (sides.isLandmark(before)) landmarkPlaces[before] = after;
      return isDeep(sides, run, before);
    }),
  );
  const landmarksIn = ({ old: { start, end } }: Window): Run[] =>
    Array.from(landmarkPlaces.subarray(start, end), (after, step) => ({
      before: start + step,
      after,
      length: 1,
    })).filter(({ after }) => after !== UNPAIRED);

  const mostPairs = Math.min(LARGE, Math.max(SMALL, PAIRS_IN_ALL / old.length)) ** 2;
  const histories = new Histories(sides);
  const windows = settle({ old: { start: 0, end: old.length }, now: { start: 0, end: now.length } }, deep)
    .flatMap((window) => (pairsIn(window) > mostPairs ? settle(window, landmarksIn(window)) : window))
    .filter((window) => pairsIn(window) > 0 && pairsIn(window) <= mostPairs);
  for (const window of windows)
    for (const [before, after] of yield* histories.surePairs(window)) places[before] = after;
  return places;
}

/** Whether an old line of a run is out of reach of the changes at its ends. Where both texts end, there is none. */
function isDeep({ old, now }: Sides, { before, after, length }: Run, line: number): boolean {
  const [isFirst, isLast] = [before + after === 0, before + length === old.length && after + length === now.length];
  return (isFirst || line >= before + REACH) && (isLast || line < before + length - REACH);
}

function pairsIn({ old, now }: Window): number {
  return (old.end - old.start) * (now.end - now.start);
}
