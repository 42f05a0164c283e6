/** Finds many different strings in one text, in time that does not grow with their number times its length. */
import type { Rope } from './rope.js';
import { atOnce, type Steps } from './steps.js';

/** Making an index costs about as much as this many scans. */
const SCANS_BEFORE_INDEX = 64;
/** A stretch this short is scanned in the time of a look-up. */
const SHORT = 512;
/** A needle is looked up by the longest of these that it holds. Long pieces tell more apart. */
const PIECE_LENGTHS = [16, 4, 1];
/** So many characters are indexed in one step. */
const STEP = 1 << 16;
const BASE = 0x9e3779b1;

type Visit = (bucket: number, offset: number) => void;

/** Where the pieces of one length stand in a text, by their hash. */
class PieceIndex {
  private readonly shift: number;
  /** The offsets of all pieces, by bucket, and ascending within each. */
  private readonly offsets: Uint32Array;
  /** Where each bucket starts in `offsets`. */
  private readonly starts: Uint32Array;

  private constructor(
    size: number,
    private readonly length: number,
  ) {
    this.shift = Math.min(24, Math.max(10, Math.clz32(size) + 1));
    this.starts = new Uint32Array(2 ** (32 - this.shift) + 2);
    this.offsets = new Uint32Array(size);
  }

  static *of(rope: Rope, length: number): Steps<PieceIndex> {
    const index = new PieceIndex(rope.length, length);
    const { starts, offsets } = index;
    // A counting sort. Filling a bucket moves its mark on to where the next one starts.
    yield* index.eachPieceOf(rope, (bucket) => {
      starts[bucket + 2] = (starts[bucket + 2] ?? 0) + 1;
    });
    for (let bucket = 1; bucket < starts.length; bucket++)
      starts[bucket] = (starts[bucket] ?? 0) + (starts[bucket - 1] ?? 0);
    yield* index.eachPieceOf(rope, (bucket, offset) => {
      const slot = starts[bucket + 1] ?? 0;
      offsets[slot] = offset;
      starts[bucket + 1] = slot + 1;
    });
    return index;
  }

  /** The offsets at which the rarest piece of a needle may stand, and how far into the needle that is. */
  rarest(needle: string): { offsets: Uint32Array; lead: number } {
    let [from, to, lead] = [0, Infinity, 0];
    this.eachPiece(needle, (bucket, offset) => {
      const start = this.starts[bucket] ?? 0;
      const end = this.starts[bucket + 1] ?? 0;
      if (end - start < to - from) [from, to, lead] = [start, end, offset];
    });
    return { offsets: this.offsets.subarray(from, to), lead };
  }

  private *eachPieceOf(rope: Rope, visit: Visit): Steps<void> {
    for (let first = 0; first < rope.length; first += STEP) {
      yield;
      this.eachPiece(rope.slice(first, first + STEP + this.length - 1), visit, first);
    }
  }

  /** By a rolling hash. */
  private eachPiece(text: string, visit: Visit, first = 0): void {
    const { length, shift } = this;
    let firstWeight = 1;
    for (let step = 1; step < length; step++) firstWeight = Math.imul(firstWeight, BASE);
    let hash = 0;
    for (let at = 0; at < text.length; at++) {
      hash = (Math.imul(hash, BASE) + text.charCodeAt(at)) | 0;
      const start = at + 1 - length;
      if (start < 0) continue;
      visit(Math.imul(hash, BASE) >>> shift, first + start);
      hash = (hash - Math.imul(text.charCodeAt(start), firstWeight)) | 0;
    }
  }
}

function pieceLengthOf(needle: string): number | undefined {
  return PIECE_LENGTHS.find((length) => length <= needle.length);
}

/** The first searches scan the text. Once they have cost as much as an index does, the rest use one. */
export class Substrings {
  private readonly indexes = new Map<number, PieceIndex>();
  private scanned = 0;

  constructor(private readonly rope: Rope) {}

  /** Makes ahead the indexes that searches of all the text for these needles would come to. */
  *prepare(needles: readonly string[]): Steps<void> {
    if (needles.length <= SCANS_BEFORE_INDEX) return;
    this.scanned = Infinity;
    for (const length of new Set(needles.flatMap((needle) => pieceLengthOf(needle) ?? [])))
      this.indexes.set(length, yield* PieceIndex.of(this.rope, length));
  }

  /** Every offset of a needle that is not empty, between two offsets and in order. Occurrences may overlap. */
  *find(needle: string, from = 0, to: number = this.rope.length): Generator<number> {
    const rarest = this.indexFor(needle, to - from)?.rarest(needle);
    if (rarest && rarest.offsets.length < (to - from) / 16) {
      for (const offset of rarest.offsets) {
        const at = offset - rarest.lead;
        if (at >= from && at + needle.length <= to && this.rope.slice(at, at + needle.length) === needle) yield at;
      }
      return;
    }
    for (let at = this.rope.indexOf(needle, from, to); at >= 0; at = this.rope.indexOf(needle, at + 1, to)) yield at;
  }

  private indexFor(needle: string, reach: number): PieceIndex | undefined {
    const length = pieceLengthOf(needle);
    if (!length || reach <= SHORT) return undefined;
    this.scanned += reach;
    if (this.scanned <= SCANS_BEFORE_INDEX * this.rope.length) return undefined;
    const index = this.indexes.get(length) ?? atOnce(PieceIndex.of(this.rope, length));
    this.indexes.set(length, index);
    return index;
  }
}
