/**
 * The values that all else is built on. A `Text` is a string with an index of its lines, a `Span` is a range of lines,
 * and a `Change` says how one text became another: which lines kept their identity, and what replaced the rest.
 */

import { align } from '../align/align.js';
import { type Hunk, hunkOf, inverseOf, isLongHunk, sidesOf } from './hunk.js';
import { fromJson, type Parts, toJson } from './packing.js';
import { RopeMaker } from './rope.js';
import { inOrder, joinRuns, type Run, reverse } from './runs.js';
import { countWhile, type Span } from './spans.js';
import { atOnce, type Steps } from './steps.js';
import { Text } from './text.js';

export type { Hunk } from './hunk.js';

/** How many lines came and went, apart from those that only got another ending. */
export interface ChangeSize {
  readonly added: number;
  readonly removed: number;
}

/** A change as plain data, to store or to pass between threads. */
export interface PackedChange extends ChangeSize {
  /** In UTF-8; see packing.ts. */
  readonly json: Uint8Array;
}

/**
 * How one text became another. It serves editing, rebasing, undo, diffs and changed ranges.
 *
 * `runs` are the lines that kept their identity, moved ones included, in their old order. `hunks` are the
 * difference in text, in order and without overlap on either side; there a move is a removal and an insertion.
 */
export class Change {
  /** A packed change stays so until it is looked at, which most of a large rename's never are. */
  private constructor(
    private unpacked: Parts | undefined,
    private packed?: PackedChange,
  ) {}

  get runs(): readonly Run[] {
    return this.parts.runs;
  }

  get hunks(): readonly Hunk[] {
    return this.parts.hunks;
  }

  private get parts(): Parts {
    return this.unpacked ?? atOnce(this.unpacking());
  }

  /** Does ahead what would make the first look at a large change slow. */
  *unpacking(): Steps<Parts> {
    const parts = this.unpacked ?? (yield* fromJson(this.packed?.json ?? new Uint8Array()));
    this.unpacked ??= parts;
    return this.unpacked;
  }

  /**
   * `runs` is what the author of the change knows. Without it the lines are aligned by their content.
   * `areCopies` promises that in each run only the last line's ending can differ, which saves comparing the rest.
   */
  static between(before: Text, after: Text, runs: readonly Run[] = align(before, after), areCopies = false): Change {
    return atOnce(Change.comparing(before, after, runs, areCopies));
  }

  static *comparing(before: Text, after: Text, runs: readonly Run[], areCopies = false): Steps<Change> {
    const hunks: Hunk[] = [];
    const add = (from: Span, to: Span, endingsOnly: boolean): void => {
      const [removed, inserted] = [before.ropeOf(from), after.ropeOf(to)];
      if (!removed.equals(inserted)) hunks.push(hunkOf(from, to, [removed, inserted], endingsOnly));
    };
    const sorted = joinRuns(runs);
    let [old, now] = [0, 0];
    for (const run of [...inOrder(sorted), { before: before.lineCount, after: after.lineCount, length: 0 }]) {
      add({ start: old, end: run.before }, { start: now, end: run.after }, false);
      [old, now] = [run.before + run.length, run.after + run.length];
      if (run.length === 0) continue;
      yield;
      // Most often only the last line differs, having gained or lost the final newline.
      const isCopy =
        areCopies ||
        before.ropeOf({ start: run.before, end: old - 1 }).equals(after.ropeOf({ start: run.after, end: now - 1 }));
      const same = isCopy ? run.length - 1 : 0;
      add({ start: run.before + same, end: old }, { start: run.after + same, end: now }, true);
    }
    return new Change({ runs: sorted, hunks });
  }

  /** For an author who knows both parts. */
  static of(runs: readonly Run[], hunks: readonly Hunk[]): Change {
    return new Change({ runs, hunks });
  }

  static unpack(packed: PackedChange): Change {
    return new Change(undefined, packed);
  }

  pack(): PackedChange {
    return atOnce(this.packing());
  }

  *packing(): Steps<PackedChange> {
    this.packed ??= { ...this.size, json: yield* toJson(this.parts) };
    return this.packed;
  }

  apply(text: Text): Text {
    const maker = new RopeMaker(this.hunks.reduce((sum, { inserted }) => sum + inserted.length, text.rope.length));
    const keep = (start: number, end: number): void => {
      for (const part of text.rope.cut(text.offset(start), text.offset(end))) maker.add(part);
    };
    let line = 0;
    for (const hunk of this.hunks) {
      keep(line, hunk.before.start);
      for (const part of isLongHunk(hunk) ? sidesOf(hunk)[1].pieces() : [hunk.inserted]) maker.add(part);
      line = hunk.before.end;
    }
    keep(line, text.lineCount);
    return new Text(maker.finish());
  }

  invert(): Change {
    return new Change({ runs: joinRuns(this.runs.map(reverse)), hunks: this.hunks.map(inverseOf) });
  }

  /** The lines that live through all the changes, one after the other. */
  static survivors(changes: readonly Change[], lineCount: number): Run[] {
    return changes.reduce<Run[]>(
      (runs, change) => runs.flatMap((run) => change.follow(run)),
      [{ before: 0, after: 0, length: lineCount }],
    );
  }

  /** The parts of a run, whose new lines are this change's old ones, that live on. */
  follow({ before, after, length }: Run): Run[] {
    const parts: Run[] = [];
    for (let index = Math.max(0, this.runIndex(after)); ; index++) {
      const run = this.runs[index];
      if (!run || run.before >= after + length) return parts;
      const [start, end] = [Math.max(after, run.before), Math.min(after + length, run.before + run.length)];
      if (start < end)
        parts.push({ before: before + start - after, after: run.after + start - run.before, length: end - start });
    }
  }

  /** Where the lines are now, if they all live on, unchanged and with nothing between them. */
  map({ start, end }: Span): Span | undefined {
    const run = this.runs[this.runIndex(start)];
    if (!run || end > run.before + run.length) return undefined;
    return { start: start - run.before + run.after, end: end - run.before + run.after };
  }

  /** The stretch of the new text that took the place of these lines. It is for showing, never for writing. */
  locate({ start, end }: Span): Span {
    const edge = (line: number, side: 'start' | 'end'): number => {
      const kept = this.map({ start: line, end: line + 1 });
      if (kept) return kept[side];
      const hunk = this.hunks[countWhile(this.hunks, ({ before }) => before.start <= line) - 1];
      if (hunk && line < hunk.before.end) return hunk.after[side];
      return line + (side === 'end' ? 1 : 0) + (hunk ? hunk.after.end - hunk.before.end : 0);
    };
    const [first, last] = [edge(start, 'start'), edge(Math.max(start, end - 1), 'end')];
    return { start: Math.min(first, last), end: Math.max(first, last) };
  }

  /** The hunks that differ by more than line endings. */
  get textHunks(): Hunk[] {
    return this.hunks.filter((hunk) => !hunk.endingsOnly);
  }

  /** Where those are in the new text. A deletion leaves an empty span. */
  get changed(): Span[] {
    return this.textHunks.map((hunk) => hunk.after);
  }

  get size(): ChangeSize {
    if (this.packed) return { added: this.packed.added, removed: this.packed.removed };
    const hunks = this.textHunks;
    const count = (side: 'before' | 'after'): number => hunks.reduce((sum, h) => sum + h[side].end - h[side].start, 0);
    return { added: count('after'), removed: count('before') };
  }

  get memory(): number {
    const { runs = [], hunks = [] } = this.unpacked ?? {};
    const rest = 64 * runs.length + (this.packed?.json.length ?? 0);
    return hunks.reduce((sum, h) => sum + 240 + 2 * (h.removed.length + h.inserted.length), rest);
  }

  /** About the bytes that it takes when it is packed. */
  get packedSize(): number {
    return (
      this.packed?.json.length ?? this.hunks.reduce((sum, h) => sum + 40 + h.removed.length + h.inserted.length, 0)
    );
  }

  /** The last run that starts at or before an old line; -1 if there is none. */
  runIndex(line: number): number {
    return countWhile(this.runs, (run) => run.before <= line) - 1;
  }
}
