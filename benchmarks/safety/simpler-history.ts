/**
 * The rule by which a write to a look-alike is set aside: the bytes fit a history that is simpler than the true one,
 * and in which the look-alike is the line. It knows the two versions and the true identities, and not the aligner.
 */
import { diffArrays } from 'diff';
import type { Line } from './drift.js';

/** For each old line its new place, or -1. */
type Fates = readonly number[];

interface Cost {
  /** Places where lines came or went, and blocks that moved. */
  readonly steps: number;
  readonly moves: number;
  /** Lines that neither changed nor moved. */
  readonly kept: number;
}

interface Block {
  readonly from: number;
  readonly to: number;
  length: number;
}

function blocksOf(fates: Fates): Block[] {
  const blocks: Block[] = [];
  fates.forEach((to, from) => {
    const last = blocks.at(-1);
    if (last && last.from + last.length === from && last.to + last.length === to) last.length++;
    else if (to >= 0) blocks.push({ from, to, length: 1 });
  });
  return blocks;
}

/** Of the selections of blocks that keep their order, the one with most lines. */
function unmoved(blocks: readonly Block[]): Block[] {
  const chains: { readonly blocks: Block[]; readonly lines: number; readonly to: number }[] = [];
  const longest = (limit: number) =>
    chains.reduce((best, chain) => (chain.to < limit && chain.lines > best.lines ? chain : best), {
      blocks: [],
      lines: 0,
      to: -1,
    });
  for (const block of blocks) {
    const before = longest(block.to);
    chains.push({ blocks: [...before.blocks, block], lines: before.lines + block.length, to: block.to });
  }
  return longest(Infinity).blocks;
}

function costOf(fates: Fates, newCount: number): Cost {
  const blocks = blocksOf(fates);
  const stayed = unmoved(blocks);
  const taken = new Set(fates);
  let [places, from, to] = [0, 0, 0];
  for (const next of [...stayed, { from: fates.length, to: newCount, length: 0 }]) {
    const went = fates.slice(from, next.from).includes(-1);
    const came = Array.from({ length: next.to - to }, (_, step) => to + step).some((line) => !taken.has(line));
    if (went || came) places++;
    [from, to] = [next.from + next.length, next.to + next.length];
  }
  const moves = blocks.length - stayed.length;
  return { steps: places + moves, moves, kept: stayed.reduce((sum, { length }) => sum + length, 0) };
}

/** The history that an ordinary diff tells, if it is made to take `before[line]` for `after[place]`. */
function diffThrough(before: readonly string[], after: readonly string[], line: number, place: number): Fates {
  const fatesOf = (old: string[], now: string[], first: number): number[] => {
    let next = first;
    return diffArrays(old, now).flatMap(({ added, removed, value }) => {
      const fates = value.map(() => (removed ? -1 : next++));
      return added ? [] : fates;
    });
  };
  const above = fatesOf(before.slice(0, line), after.slice(0, place), 0);
  return [...above, place, ...fatesOf(before.slice(line + 1), after.slice(place + 1), place + 1)];
}

/**
 * Whether `before[line]` is `after[place]` in a simpler history: one of fewer steps, or one that leaves more lines
 * alone and needs no further move. Two are tried: the true one, except that the equal lines around the two are taken
 * for each other; and that of an ordinary diff.
 */
export function fitsSimplerHistory(
  before: readonly Line[],
  after: readonly Line[],
  line: number,
  place: number,
): boolean {
  const places = new Map(after.map(({ id }, at) => [id, at]));
  const truth = before.map(({ id }) => places.get(id) ?? -1);
  const [old = [], now = []] = [before, after].map((lines) => lines.map(({ text }) => text));
  const isEqual = (step: number): boolean => old[line + step] !== undefined && old[line + step] === now[place + step];
  if (!isEqual(0) || truth[line] === place) return false;
  let [up, down] = [0, 0];
  while (isEqual(-up - 1)) up++;
  while (isEqual(down + 1)) down++;
  const patched = truth.map((fate, at) => {
    if (at >= line - up && at <= line + down) return place + at - line;
    return fate >= place - up && fate <= place + down ? -1 : fate;
  });
  const real = costOf(truth, after.length);
  const isSimpler = (fates: Fates): boolean => {
    const { steps, moves, kept } = costOf(fates, after.length);
    return steps < real.steps || (moves <= real.moves && kept > real.kept);
  };
  return isSimpler(patched) || isSimpler(diffThrough(old, now, line, place));
}
