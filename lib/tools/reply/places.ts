/** The changed places of a written file: enough that the caller need not look at it again, and no more. */

import type { Change, Hunk } from '../../hashline/text/change.js';
import { startsOf } from '../../hashline/text/hunk.js';
import type { Span } from '../../hashline/text/spans.js';
import type { Steps } from '../../hashline/text/steps.js';
import { isBlank, type Text } from '../../hashline/text/text.js';
import type { Document } from '../../workspace/files.js';
import type { Outcome } from '../write/plan.js';
import type { Page } from './page.js';
import { rangeAnchor } from './phrases.js';

/** Characters of a line. One that the caller wrote or has read, it only has to recognise. */
const GLIMPSE = { written: 40, neighbour: 24, unknown: 60 };
/** Who has just sent the whole file does not need much of it back. */
const PLACES_OF_A_REWRITE = 3;
/** If a formatter changed more lines, they are only named. */
const MAX_REFORMATTED = 12;
const MAX_SEAM = 3;
const MAX_AS_SENT = 200;

export interface PlaceStyle {
  /** What the caller knows does not come again: no neighbours that it has seen, and of its own lines only the anchors. */
  readonly isLean: boolean;
  readonly origin: Origin;
}

/** Where new lines come from. Of moved ones, the caller may not know how they meet their new neighbours. */
export type Origin = 'sent' | 'moved' | 'before';

/** Returns the lines from the first place that did not fit to the last. */
export function* addPlaces(page: Page, outcome: Outcome, { isLean, origin }: PlaceStyle): Steps<Span | undefined> {
  const { document, before, after, isWhole, reformatted } = outcome;
  if (!document || !after?.edit) return undefined;
  const { text } = document;
  const hunks = (reformatted?.ours ?? after.edit.change).textHunks;
  const own = isWhole && hunks.length > PLACES_OF_A_REWRITE ? [] : hunks;
  const places = reformatted ? placesAfter(reformatted.theirs, own) : own;
  const knows = (line: number): boolean => document.seen.knows(document.snapshot, { start: line, end: line + 1 });
  const asSent: Span[] = [];

  let next = 0;
  for (const hunk of places) {
    yield;
    const { start, end } = hunk.after;
    const seam = (from: number, step: 1 | -1): number[] => {
      const lines = outward(text, from, step);
      if (origin === 'moved' || start === end || !knows(from)) return lines;
      return isLean || isBlank(text.line(from)) ? [] : lines;
    };
    const add = (line: number): boolean => {
      if (line < next || line >= text.lineCount) return true;
      next = line + 1;
      const isInside = line >= start && line < end;
      const glimpse = GLIMPSE[!knows(line) ? 'unknown' : isInside ? 'written' : 'neighbour'];
      return page.addLine(document, line, {
        glimpse,
        focus: isInside && line === start ? firstDifference(hunk) : undefined,
      });
    };
    const [above, below] = [seam(start - 1, -1).reverse(), seam(end, 1)];
    const inside = end - start <= 3 ? [start, start + 1, start + 2].filter((line) => line < end) : [start, end - 1];
    const gone = !reformatted && before?.document && firstUnseenLoss(before.document, hunk);
    if (isLean && !reformatted && !gone && start < end && above.length + below.length === 0 && inside.every(knows)) {
      asSent.push(hunk.after);
      continue;
    }
    let unfit = above.find((line) => !add(line));
    if (gone && unfit === undefined) page.add(`-\t${gone}`);
    unfit ??= [...inside, ...below].find((line) => !add(line));
    if (unfit !== undefined) return { start: unfit, end: Math.max(unfit + 1, places.at(-1)?.after.end ?? 0) };
  }
  const anchors = asSent.slice(0, MAX_AS_SENT).map((span) => rangeAnchor(document, span));
  const fits = anchors.length === 0 || page.add(`as ${origin}: ${anchors.join(' ')}`);
  const rest = fits ? asSent[MAX_AS_SENT] : asSent[0];
  return rest && { start: rest.start, end: asSent.at(-1)?.end ?? rest.end };
}

/** The lines from `from` on, up to one that is not blank. */
function outward(text: Text, from: number, step: 1 | -1): number[] {
  const lines: number[] = [];
  for (let line = from; line >= 0 && line < text.lineCount && lines.length < MAX_SEAM; line += step) {
    lines.push(line);
    if (!isBlank(text.line(line))) break;
  }
  return lines;
}

/** Where a place has shrunk: the start of the first line to go that the caller was never shown. */
function firstUnseenLoss(old: Document, { before, after }: Hunk): string | undefined {
  if (before.end - before.start <= after.end - after.start) return undefined;
  const [line] = old.seen.unknownLines(old, before);
  const text = line === undefined ? undefined : old.text.line(line);
  return text && text.length > GLIMPSE.unknown ? `${text.slice(0, GLIMPSE.unknown)}…` : text;
}

/** The edges of the caller's places where a formatter has left them, and its own lines if they are few. */
function placesAfter(theirs: Change, places: readonly Hunk[]): Hunk[] {
  const oneLine = (hunk: Hunk, line: number): Hunk => ({ ...hunk, after: { start: line, end: line + 1 } });
  const edges = places.flatMap((hunk) => {
    const { start, end } = theirs.locate(hunk.after);
    return [oneLine(hunk, start), oneLine(hunk, Math.max(start, end - 1))];
  });
  const sizeOf = ({ after }: Hunk): number => Math.max(1, after.end - after.start);
  const isShort = theirs.textHunks.reduce((sum, hunk) => sum + sizeOf(hunk), 0) <= MAX_REFORMATTED;
  const lines = (isShort ? theirs.textHunks : []).flatMap((hunk) =>
    Array.from({ length: sizeOf(hunk) }, (_, index) => oneLine(hunk, hunk.after.start + index)),
  );
  return [...edges, ...lines].sort((a, b) => a.after.start - b.after.start);
}

/** The column in the first line at which the new text departs from the old. */
function firstDifference(hunk: Hunk): number {
  const [removed = '', inserted = ''] = startsOf(hunk);
  let column = 0;
  while (column < inserted.length && inserted[column] === removed[column] && inserted[column] !== '\n') column++;
  return column;
}
