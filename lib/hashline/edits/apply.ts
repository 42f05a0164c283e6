/** Applies the checked edits of a draft all at once, and looks over the result. */

import { invalid } from '../errors.js';
import { reviewMarkers } from '../guards/conflict-markers.js';
import { reviewSpacing, reviewSplice } from '../guards/guards.js';
import type { Note } from '../guards/verdicts.js';
import type { Span } from '../text/spans.js';
import { byPlace, type Splice, type Spliced, splicing } from '../text/splice.js';
import type { Steps } from '../text/steps.js';
import type { Text } from '../text/text.js';

export interface Drafted extends Spliced {
  readonly notes: readonly Note[];
  /** To be kept in the history once the text is written: where the lines of each insert are. */
  readonly receipts: ReadonlyMap<string, Span>;
  /** The new lines that the caller sent, or that were made from lines which it knew. */
  readonly known: readonly Span[];
  /** The number of the edit that each splice comes from. */
  readonly numbers: ReadonlyMap<Splice, number>;
}

export interface Entry {
  /** The edit's number in its call, from 1. */
  readonly number: number;
  /** The lines that no other edit may touch. */
  readonly span: Span;
  readonly splice: Splice;
  readonly receipt?: string | undefined;
  /** Its lines come from a place where blank lines set them off. */
  readonly stoodApart?: boolean;
  /** Its lines hold text from the file that the caller does not know. */
  readonly isBlind?: boolean;
}

export function* applyEntries(text: Text, unordered: readonly Entry[], earlierNotes: readonly Note[]): Steps<Drafted> {
  const entries = unordered.toSorted((a, b) => byPlace(a.span, b.span));
  requireApart(entries, (previous, next) => next.span.start < previous.span.end);
  const active = entries.filter(({ splice }) => !isIdle(text, splice));
  yield;
  const spliced = yield* splicing(
    text,
    active.map((entry) => entry.splice),
  );
  yield;
  const notes = [...earlierNotes, ...reviewMarkers(text, spliced.text, spliced.change)];
  const receipts = new Map<string, Span>();
  const known: Span[] = [];
  const idle = new Set(entries.map((entry) => entry.number));
  for (const { number, splice, receipt, stoodApart, isBlind } of active) {
    yield;
    const placed = spliced.placed.get(splice) ?? splice;
    idle.delete(number);
    if (!isBlind) known.push(placed);
    if (receipt) receipts.set(receipt, placed);
    notes.push(
      ...reviewSplice(text, splice, spliced.text, placed),
      ...(stoodApart ? reviewSpacing(spliced.text, placed) : []),
    );
  }
  for (const number of idle) notes.push({ message: `edit ${number} changed nothing` });
  const numbers = new Map(active.map(({ splice, number }) => [splice, number]));
  return { ...spliced, notes, receipts, known, numbers };
}

/** Refuses the first two neighbours that overlap, among edits in the order of their places. */
export function requireApart<T extends { readonly number: number }>(
  edits: readonly T[],
  overlap: (previous: T, next: T) => boolean,
): void {
  for (const [index, next] of edits.entries()) {
    const previous = edits[index - 1];
    if (!previous || !overlap(previous, next)) continue;
    const numbers = [previous.number, next.number].sort((a, b) => a - b);
    throw invalid(`edits ${numbers.join(' and ')} overlap; make them one edit`);
  }
}

function isIdle(text: Text, { start, end, lines, finalNewline }: Splice): boolean {
  const sameEnd = finalNewline === undefined || finalNewline !== text.lacksFinalNewline;
  return sameEnd && lines.length === end - start && lines.every((line, index) => line === text.line(start + index));
}
