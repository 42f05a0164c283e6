import { linesOf, type Run } from '../text/runs.js';
import type { Claims } from './landmarks.js';
import { type Sides, UNPAIRED } from './sides.js';

/** So many landmarks vouch for a block if nothing came or went at either of its places. */
const FEW = 3;
/** So many vouch for it whatever happened around it. */
const MANY = 8;

/**
 * For each line of a block that stands whole and once, its new place, in order or not. A copy whose original was then
 * changed looks like a move too, and so do two values that were exchanged between similar blocks: but then a line of
 * the block is there twice, or another run claims it.
 */
export function wholeBlocks(sides: Sides, claims: Claims): Int32Array {
  const places = new Int32Array(sides.old.length).fill(UNPAIRED);
  const isTidy = tidiness(sides, claims);
  for (const run of claims.runs) {
    const [lines, shift] = [linesOf(run), run.after - run.before];
    const isShared = (line: number): boolean => sides.wasCopied(line) || claims.countOn(line, line + shift) > 1;
    if (lines.some((line) => isShared(line) && sides.old.hasWords(line))) continue;
    const landmarks = lines.filter((line) => sides.isLandmark(line));
    const vouched = landmarks.length >= FEW && isTidy(run) ? lines : landmarks.length >= MANY ? landmarks : [];
    for (let line = vouched[0] ?? 0; line <= (vouched.at(-1) ?? -1); line++) places[line] = line + shift;
  }
  return places;
}

/** Tells whether no line came or went beside a run, nor beside its neighbours in either text at the ends that face it. */
function tidiness({ old, now }: Sides, claims: Claims): (run: Run) => boolean {
  const [looseOld, looseNew] = [new Uint8Array(old.length), new Uint8Array(now.length)];
  for (const { before, after, length } of claims.runs) {
    if (!claims.covers(before - 1, after - 1)) looseOld[before] = looseNew[after] = 1;
    if (!claims.covers(before + length, after + length))
      looseOld[before + length - 1] = looseNew[after + length - 1] = 1;
  }
  const isLoose = (loose: Uint8Array, start: number, length: number): boolean =>
    loose.subarray(Math.max(0, start - 1), start + length + 1).includes(1);
  return ({ before, after, length }) => !isLoose(looseOld, before, length) && !isLoose(looseNew, after, length);
}
