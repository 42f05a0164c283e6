/** The parts of a change as short JSON. A rename stores a hundred thousand hunks, which differ in a word each. */
import type { Run } from './runs.js';
import type { Span } from './spans.js';
import { commonLength } from './text.js';

/** Whole lines, endings included, that gave way to others. */
export interface Hunk {
  readonly before: Span;
  readonly after: Span;
  readonly removed: string;
  readonly inserted: string;
  /** The lines are the same ones, and only their endings differ. */
  readonly endingsOnly: boolean;
}

export interface Parts {
  readonly runs: readonly Run[];
  readonly hunks: readonly Hunk[];
}

/**
 * The inserted text is the first `head` characters of the removed one, then `middle`, then its last `tail`. Of a
 * hunk of the kind `ALL_ENDINGS`, it is the removed one with `middle` for every ending.
 */
type HunkRow = readonly [
  before: number,
  beforeLength: number,
  after: number,
  afterLength: number,
  removed: string,
  head: number,
  middle: string,
  tail: number,
  kind: number,
];

const [TEXT, SOME_ENDINGS, ALL_ENDINGS] = [0, 1, 2];

type Rows = readonly [
  runs: readonly (readonly [before: number, after: number, length: number])[],
  hunks: readonly HunkRow[],
];

const withEnding = (text: string, ending: string): string => text.replace(/\r?\n/g, ending);

function rowOf({ before, after, removed, inserted, endingsOnly }: Hunk): HunkRow {
  const row = (head: number, middle: string, tail: number, kind: number): HunkRow => [
    before.start,
    before.end - before.start,
    after.start,
    after.end - after.start,
    removed,
    head,
    middle,
    tail,
    kind,
  ];
  const ending = endingsOnly ? /\r?\n/.exec(inserted)?.[0] : undefined;
  if (ending && withEnding(removed, ending) === inserted) return row(0, ending, 0, ALL_ENDINGS);
  const most = Math.min(removed.length, inserted.length);
  const head = commonLength(removed, 0, inserted, 0);
  let tail = 0;
  while (
    head + tail < most &&
    removed.charCodeAt(removed.length - 1 - tail) === inserted.charCodeAt(inserted.length - 1 - tail)
  )
    tail++;
  return row(head, inserted.slice(head, inserted.length - tail), tail, endingsOnly ? SOME_ENDINGS : TEXT);
}

function hunkOf([before, beforeLength, after, afterLength, removed, head, middle, tail, kind]: HunkRow): Hunk {
  return {
    before: { start: before, end: before + beforeLength },
    after: { start: after, end: after + afterLength },
    removed,
    inserted:
      kind === ALL_ENDINGS
        ? withEnding(removed, middle)
        : removed.slice(0, head) + middle + removed.slice(removed.length - tail),
    endingsOnly: kind !== TEXT,
  };
}

export function toJson({ runs, hunks }: Parts): Uint8Array {
  const rows: Rows = [runs.map(({ before, after, length }) => [before, after, length]), hunks.map(rowOf)];
  return Buffer.from(JSON.stringify(rows));
}

export function jsonText({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString();
}

export function fromJson(json: Uint8Array): Parts {
  const [runs, hunks]: Rows = JSON.parse(jsonText(json));
  return { runs: runs.map(([before, after, length]) => ({ before, after, length })), hunks: hunks.map(hunkOf) };
}
