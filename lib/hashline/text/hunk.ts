import { ONE_STRING, Rope } from './rope.js';
import type { Span } from './spans.js';
import { detach } from './text.js';

/** Whole lines, endings included, that gave way to others. */
export interface Hunk {
  readonly before: Span;
  readonly after: Span;
  readonly removed: string;
  readonly inserted: string;
  /** The lines are the same ones, and only their endings differ. */
  readonly endingsOnly: boolean;
}

type Sides = readonly [removed: Rope, inserted: Rope];

/** A very long side is a chain of strands, which the first look into it would copy in one step. These serve without that. */
const longSides = new WeakMap<Hunk, Sides>();

export function hunkOf(before: Span, after: Span, sides: Sides, endingsOnly: boolean): Hunk {
  const isLong = (rope: Rope): boolean => rope.length > ONE_STRING;
  const textOf = (rope: Rope): string => (isLong(rope) ? rope.slice(0, rope.length) : detach(rope.whole));
  const hunk = { before, after, removed: textOf(sides[0]), inserted: textOf(sides[1]), endingsOnly };
  if (sides.some(isLong)) longSides.set(hunk, sides);
  return hunk;
}

export function isLongHunk(hunk: Hunk): boolean {
  return Math.max(hunk.removed.length, hunk.inserted.length) > ONE_STRING;
}

export function sidesOf(hunk: Hunk): Sides {
  return longSides.get(hunk) ?? [new Rope([hunk.removed]), new Rope([hunk.inserted])];
}

/** The first strand of each side: all of it, unless it is very long. */
export function startsOf(hunk: Hunk): string[] {
  return sidesOf(hunk).map(({ strands }) => strands[0] ?? '');
}

export function inverseOf(hunk: Hunk): Hunk {
  const { before, after, removed, inserted, endingsOnly } = hunk;
  if (!isLongHunk(hunk)) return { before: after, after: before, removed: inserted, inserted: removed, endingsOnly };
  const [old, now] = sidesOf(hunk);
  return hunkOf(after, before, [now, old], endingsOnly);
}
