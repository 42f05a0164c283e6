/**
 * Weighs all the histories that turn the old lines of a window into its new ones. A history keeps some lines, in
 * order, and scores for each. It pays for every place where it removes lines, and for every block of old text that it
 * has to bring in from elsewhere. Text that is altogether new costs all histories the same, and is left out.
 */
import type { Span } from '../text/spans.js';
import type { Steps } from '../text/steps.js';
import { type Sides, UNPAIRED } from './sides.js';

/** A history is plausible unless the best one is ahead of it by more than this. */
const MARGIN = 10;

/** For keeping a line with words. */
const KEEP = 10;
/** For keeping one that says less: a bracket or blank, a restyled line, or a copied line or its neighbour. */
const KEEP_WEAK = 4;
/** Off that, for a bracket whose indentation has changed while that of the lines around it has not. */
const REINDENT = 6;
/** On top, for keeping an old line in another place than the best history does. */
const RIVAL = 4;

/** For removing lines at one place, however many. */
const REMOVE = 9;
/** The same where new text stands. */
const REPLACE = 6;
/** For bringing in a block of old text, by a copy or a move. */
const BRING = 12;
/** For going on with another block right after it. */
const BRING_MORE = 8;

/** So many lines on each side of a bracket tell whether its block was reindented. */
const AROUND = 3;
const IMPOSSIBLE = -(2 ** 28);

/** A stretch of the old text, and what stands in its place now. */
export interface Window {
  readonly old: Span;
  readonly now: Span;
}

/** For one new line, the score of keeping each column, or old line of the window, as that line. */
type Row = Int8Array;
/** In a row: the two lines differ in shape. */
const NO_MATCH = -128;

/** What it costs between two rows to remove old lines, and to have brought both. */
interface Seam {
  readonly remove: number;
  readonly bring: number;
}

/** The old line that a row is in the best history, and by how much that leads all in which it is not. */
interface Verdict {
  readonly column: number;
  readonly lead: number;
}

export class Histories {
  /** Each two shapes that follow each other in the old text. */
  private readonly neighbours = new Set<number>();

  constructor(private readonly sides: Sides) {
    const { old } = sides;
    for (let line = 1; line < old.length; line++)
      this.neighbours.add(this.key(old.shapeAt(line - 1), old.shapeAt(line)));
  }

  /** The pairs of an old and a new line on which all plausible histories agree. */
  *surePairs(window: Window): Steps<[before: number, after: number][]> {
    const { old, now } = this.sides;
    const lines = linesIn(window.now).filter((line) => old.countOf(now.shapeAt(line)) > 0);
    const rows = this.rowsOf(lines, window.old);
    const bounds = [window.now.start - 1, ...lines];
    const seams = bounds.map((above, index) => this.seam(above, lines[index] ?? window.now.end));
    const best = yield* judge(rows, seams);
    const challenged = yield* judge(favourRivals(rows, best), seams);
    return lines.flatMap((line, index): [number, number][] => {
      const [first, second] = [best[index], challenged[index]];
      const isSure = first && first.column === second?.column && Math.min(first.lead, second.lead) > MARGIN;
      return isSure ? [[window.old.start + first.column, line]] : [];
    });
  }

  private rowsOf(lines: readonly number[], columns: Span): Row[] {
    const { old, now } = this.sides;
    const texts = linesIn(columns).map((line) => old.text.line(line));
    const worded = lines.filter((line) => now.hasWords(line));
    const nearCopy = new Set(
      worded.flatMap((line, index) => (this.isCopy(line) ? worded.slice(Math.max(0, index - 1), index + 2) : [])),
    );
    return lines.map((line) => {
      const [shape, text, hasWords] = [now.shapeAt(line), now.text.line(line), now.hasWords(line)];
      const row = new Int8Array(texts.length).fill(NO_MATCH);
      for (let column = 0; column < row.length; column++) {
        if (old.shapeAt(columns.start + column) !== shape) continue;
        if (texts[column] === text) row[column] = hasWords && !nearCopy.has(line) ? KEEP : KEEP_WEAK;
        else if (hasWords || this.isAmongRestyled(columns.start + column, line)) row[column] = KEEP_WEAK;
        else row[column] = KEEP_WEAK - REINDENT;
      }
      return row;
    });
  }

  private seam(above: number, below: number): Seam {
    const { now } = this.sides;
    return {
      remove: below - above > 1 ? REPLACE : REMOVE,
      bring: this.neighbours.has(this.key(now.shapeAt(above), now.shapeAt(below))) ? 0 : BRING_MORE,
    };
  }

  /** Whether a line with words close by in a pair's run has the same shape as before, but not the same text. */
  private isAmongRestyled(before: number, after: number): boolean {
    const { old, now } = this.sides;
    for (const way of [-1, 1]) {
      for (let step = way; Math.abs(step) <= AROUND; step += way) {
        const shape = old.shapes[before + step];
        if (shape === undefined || shape !== now.shapes[after + step]) break;
        if (old.hasWords(before + step) && old.text.line(before + step) !== now.text.line(after + step)) return true;
      }
    }
    return false;
  }

  /** Whether a new line's shape is in the text more often than it was. */
  private isCopy(line: number): boolean {
    const { old, now } = this.sides;
    return now.countOf(now.shapeAt(line)) > old.countOf(now.shapeAt(line));
  }

  private key(above: number, below: number): number {
    return above * (this.sides.old.length + this.sides.now.length + 1) + below;
  }
}

/** Which of two copies was changed more says little about which is the original, so the other one gets a head start. */
function favourRivals(rows: readonly Row[], best: readonly Verdict[]): Row[] {
  const keptAs = new Int32Array(rows[0]?.length ?? 0).fill(UNPAIRED);
  best.forEach(({ column, lead }, index) => {
    if (lead > 0) keptAs[column] = index;
  });
  return rows.map((row, index) =>
    row.map((score, column) => {
      const isRival = score !== NO_MATCH && keptAs[column] !== UNPAIRED && keptAs[column] !== index;
      return isRival ? score + RIVAL : score;
    }),
  );
}

/** The best history through each choice for a row is the best start up to it and the best end from it. */
function* judge(rows: readonly Row[], seams: readonly Seam[]): Steps<Verdict[]> {
  yield;
  const starts = sweep(rows, seams);
  yield;
  const ends = sweep(rows.map((row) => row.toReversed()).reverse(), seams.toReversed()).reverse();
  yield;
  return rows.map((row, index) => {
    const [start, end] = [starts[index], ends[index]];
    let [column, best, second] = [UNPAIRED, IMPOSSIBLE, IMPOSSIBLE];
    for (let used = 0; start && end && used <= row.length; used++) {
      // Both halves have counted the row itself.
      second = Math.max(second, at(start.brought, used) + at(end.brought, row.length - used) + BRING);
      const score = row[used] ?? NO_MATCH;
      if (score === NO_MATCH) continue;
      const total = at(start.kept, used + 1) + at(end.kept, row.length - used) - score;
      second = Math.max(second, Math.min(best, total));
      if (total > best) [column, best] = [used, total];
    }
    return { column, lead: best - second };
  });
}

/** The best scores of the histories that end by keeping a row or by bringing it, for each number of old lines used up. */
interface Scores {
  readonly kept: Int32Array;
  readonly brought: Int32Array;
}

function sweep(rows: readonly Row[], seams: readonly Seam[]): Scores[] {
  const width = rows[0]?.length ?? 0;
  const blank = (): Scores => ({
    kept: new Int32Array(width + 1).fill(IMPOSSIBLE),
    brought: new Int32Array(width + 1).fill(IMPOSSIBLE),
  });
  let last = blank();
  last.kept[0] = 0;
  return rows.map((row, index) => {
    const { remove = 0, bring = 0 } = seams[index] ?? {};
    const next = blank();
    // The best scores with fewer old lines used up, if the rest are removed.
    let [keptEarlier, broughtEarlier] = [IMPOSSIBLE, IMPOSSIBLE];
    for (let used = 0; used <= width; used++) {
      const kept = Math.max(at(last.kept, used), keptEarlier);
      const brought = Math.max(at(last.brought, used), broughtEarlier);
      keptEarlier = Math.max(keptEarlier, kept - remove);
      broughtEarlier = Math.max(broughtEarlier, brought - remove);
      next.brought[used] = Math.max(kept - BRING, brought - bring);
      const score = row[used] ?? NO_MATCH;
      if (score !== NO_MATCH) next.kept[used + 1] = Math.max(kept, brought) + score;
    }
    last = next;
    return next;
  });
}

function at(scores: Int32Array, index: number): number {
  return scores[index] ?? IMPOSSIBLE;
}

function linesIn({ start, end }: Span): number[] {
  return Array.from({ length: end - start }, (_, step) => start + step);
}
