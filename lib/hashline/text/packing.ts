/**
 * The parts of a change as short lines of JSON. A rename stores a hundred thousand hunks, which differ in a word each.
 * A line holds some runs and hunks, or a piece of a long text that a later line uses, so each is made and read in a moment.
 */
import { type Hunk, hunkOf, isLongHunk, sidesOf } from './hunk.js';
import { joining } from './joining.js';
import { Rope, STRAND } from './rope.js';
import type { Run } from './runs.js';
import type { Steps } from './steps.js';
import { commonLength } from './text.js';

export interface Parts {
  readonly runs: readonly Run[];
  readonly hunks: readonly Hunk[];
}

/** A text, or the number of pieces that it takes from the lines above. */
type Stored = string | number;

/**
 * The inserted text is the first `head` characters of the removed one, then `middle`, then its last `tail`. Of a
 * hunk of the kind `ALL_ENDINGS`, it is the removed one with `middle` for every ending.
 */
type HunkRow = readonly [
  before: number,
  beforeLength: number,
  after: number,
  afterLength: number,
  removed: Stored,
  head: number,
  middle: Stored,
  tail: number,
  kind: number,
];

const [TEXT, SOME_ENDINGS, ALL_ENDINGS] = [0, 1, 2];
const ROWS_A_LINE = 2000;
const LF = 10;

type Rows = readonly [
  runs: readonly (readonly [before: number, after: number, length: number])[],
  hunks: readonly HunkRow[],
];

type Difference<Middle = string> = readonly [head: number, middle: Middle, tail: number, kind: number];

const withEnding = (text: string, ending: string): string => text.split(/\r?\n/).join(ending);

function rowOf({ before, after }: Hunk, removed: Stored, difference: Difference<Stored>): HunkRow {
  return [before.start, before.end - before.start, after.start, after.end - after.start, removed, ...difference];
}

function differenceOf({ removed, inserted, endingsOnly }: Hunk): Difference {
  const ending = endingsOnly ? /\r?\n/.exec(inserted)?.[0] : undefined;
  if (ending && withEnding(removed, ending) === inserted) return [0, ending, 0, ALL_ENDINGS];
  const most = Math.min(removed.length, inserted.length);
  const head = commonLength(removed, 0, inserted, 0);
  let tail = 0;
  while (
    head + tail < most &&
    removed.charCodeAt(removed.length - 1 - tail) === inserted.charCodeAt(inserted.length - 1 - tail)
  )
    tail++;
  return [head, inserted.slice(head, inserted.length - tail), tail, endingsOnly ? SOME_ENDINGS : TEXT];
}

/** The one ending that turns the removed text into the inserted one, if there is one. */
function* onlyEnding(removed: Rope, inserted: Rope): Steps<string | undefined> {
  const first = inserted.indexOf('\n');
  const ending = inserted.at(first - 1) === '\r' ? '\r\n' : '\n';
  let at = 0;
  for (const piece of removed.pieces()) {
    const ended = withEnding(piece, ending);
    if (!inserted.holds(ended, at)) return undefined;
    at += ended.length;
    yield;
  }
  return at === inserted.length ? ending : undefined;
}

/** The row of a hunk with much text, which `write` gets first, a piece at a time. */
function* rowInPieces(hunk: Hunk, write: (piece: string) => void): Steps<HunkRow> {
  function* store(rope: Rope): Steps<number> {
    let count = 0;
    for (const piece of rope.pieces()) {
      write(piece);
      count++;
      yield;
    }
    return count;
  }
  const [removed, inserted] = sidesOf(hunk);
  const stored = yield* store(removed);
  const ending = hunk.endingsOnly ? yield* onlyEnding(removed, inserted) : undefined;
  if (ending) return rowOf(hunk, stored, [0, ending, 0, ALL_ENDINGS]);
  if (isLongHunk(hunk))
    return rowOf(hunk, stored, [0, yield* store(inserted), 0, hunk.endingsOnly ? SOME_ENDINGS : TEXT]);
  const [head, middle, tail, kind] = differenceOf(hunk);
  return rowOf(hunk, stored, [head, yield* store(new Rope([middle])), tail, kind]);
}

export function* toJson({ runs, hunks }: Parts): Steps<Uint8Array> {
  const lines: Buffer[] = [];
  const write = (line: Rows | string): void => void lines.push(Buffer.from(`${JSON.stringify(line)}\n`));
  let [runsDone, hunksDone] = [0, 0];
  do {
    const rows: HunkRow[] = [];
    let size = 0;
    for (let hunk = hunks[hunksDone]; hunk && rows.length < ROWS_A_LINE && size < STRAND; hunk = hunks[++hunksDone]) {
      const length = hunk.removed.length + hunk.inserted.length;
      size += length;
      rows.push(length > STRAND ? yield* rowInPieces(hunk, write) : rowOf(hunk, hunk.removed, differenceOf(hunk)));
    }
    const some = runs.slice(runsDone, runsDone + ROWS_A_LINE);
    runsDone += some.length;
    write([some.map(({ before, after, length }) => [before, after, length]), rows]);
    yield;
  } while (runsDone < runs.length || hunksDone < hunks.length);
  // A short line is a part of a pool, all of which it would keep alive.
  const [first] = lines;
  return lines.length === 1 && first && first.length === first.buffer.byteLength ? first : yield* joining(lines);
}

function* hunkInPieces(row: HunkRow, pieces: string[]): Steps<Hunk> {
  const [before, beforeLength, after, afterLength, stored, head, middle, tail, kind] = row;
  const take = (text: Stored): string[] => (typeof text === 'string' ? [text] : pieces.splice(0, text));
  const removed = new Rope(take(stored));
  const inserted: string[] = [];
  if (kind === ALL_ENDINGS) {
    for (const strand of removed.strands) {
      inserted.push(withEnding(strand, String(middle)));
      yield;
    }
  } else inserted.push(...removed.cut(0, head), ...take(middle), ...removed.cut(removed.length - tail, removed.length));
  const spans = [spanOf(before, beforeLength), spanOf(after, afterLength)] as const;
  return hunkOf(...spans, [removed, new Rope(inserted)], kind !== TEXT);
}

const spanOf = (start: number, length: number): Hunk['before'] => ({ start, end: start + length });

export function* fromJson({ buffer, byteOffset, byteLength }: Uint8Array): Steps<Parts> {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const [runs, hunks, pieces]: [Run[], Hunk[], string[]] = [[], [], []];
  for (let [start, end] = [0, 0]; start < bytes.length; start = end) {
    end = bytes.indexOf(LF, start) + 1 || bytes.length;
    const line: Rows | string = JSON.parse(bytes.toString('utf8', start, end));
    yield;
    if (typeof line === 'string') {
      pieces.push(line);
      continue;
    }
    for (const [before, after, length] of line[0]) runs.push({ before, after, length });
    for (const row of line[1]) hunks.push(hunkInRow(row) ?? (yield* hunkInPieces(row, pieces)));
  }
  return { runs, hunks };
}

/** Undefined if its texts are in pieces. */
function hunkInRow([before, beforeLength, after, afterLength, removed, head, middle, tail, kind]: HunkRow):
  | Hunk
  | undefined {
  if (typeof removed !== 'string' || typeof middle !== 'string') return undefined;
  return {
    before: spanOf(before, beforeLength),
    after: spanOf(after, afterLength),
    removed,
    inserted:
      kind === ALL_ENDINGS
        ? withEnding(removed, middle)
        : removed.slice(0, head) + middle + removed.slice(removed.length - tail),
    endingsOnly: kind !== TEXT,
  };
}
