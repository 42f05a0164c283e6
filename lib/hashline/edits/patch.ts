/** Changes to characters, and the changes to whole lines that they amount to. */
import type { Span } from '../text/spans.js';
import { narrow, type Splice } from '../text/splice.js';
import type { Steps } from '../text/steps.js';
import type { Text } from '../text/text.js';

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Characters that give way to `text`, whose line endings are LF. */
export interface Patch {
  readonly from: Position;
  readonly to: Position;
  readonly text: string;
}

/** Characters of a plain text, by offset, and what replaces them. */
export interface Hit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Turns hits in a text with LF endings into patches. */
export function toPatches(plain: Text, hits: readonly Hit[]): Patch[] {
  const position = (offset: number): Position => {
    const line = plain.lineAt(offset);
    return { line, column: offset - plain.offset(line) };
  };
  return hits.map(({ start, end, text }) => ({ from: position(start), to: position(end), text }));
}

/** The lines that a patch touches. One that ends just after a newline does not touch the next line. */
export function linesOf({ from, to }: Patch): Span {
  return { start: from.line, end: to.column === 0 && to.line > from.line ? to.line : to.line + 1 };
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}

/** Patches that share lines, with the one splice that they amount to. */
export interface PatchGroup<T extends Patch> {
  readonly patches: readonly T[];
  /** All the lines that they touch, though the splice may leave some as they are. */
  readonly span: Span;
  readonly splice: Splice;
}

/** Turns sorted patches that do not overlap into whole-line splices. */
export function* groupPatches<T extends Patch>(text: Text, patches: readonly T[]): Steps<PatchGroup<T>[]> {
  const groups: PatchGroup<T>[] = [];
  let members: T[] = [];
  /** The new text of the group so far, which reaches up to `cursor` in the old one. */
  let built = '';
  /** Kept apart, since looking at the end of a string that is being built copies all of it. */
  let isAtLineStart = true;
  let cursor: Position = { line: 0, column: 0 };
  const endsAtLineStart = (): boolean => cursor.column === 0 && isAtLineStart;
  const close = (): void => {
    const start = members[0]?.from.line;
    if (start === undefined) return;
    const whole = endsAtLineStart() && cursor.line > start;
    const end = Math.min(text.lineCount, whole ? cursor.line : cursor.line + 1);
    const content = whole ? built : built + text.plain(cursor.line, end).slice(cursor.column);
    const lines = content.split('\n');
    const closed = lines.at(-1) === '';
    if (closed) lines.pop();
    const splice = { start, end, lines, ...(end === text.lineCount && { finalNewline: closed }) };
    groups.push({ patches: members, span: { start, end }, splice: narrow(text, splice) });
    members = [];
  };
  for (const patch of patches) {
    if (patch.from.line > cursor.line || (endsAtLineStart() && cursor.line > (members[0]?.from.line ?? 0))) close();
    if (members.length === 0) [built, isAtLineStart, cursor] = ['', true, { line: patch.from.line, column: 0 }];
    const piece = text.line(cursor.line).slice(cursor.column, patch.from.column) + patch.text;
    built += piece;
    if (piece) isAtLineStart = piece.endsWith('\n');
    cursor = patch.to;
    members.push(patch);
    if (members.length === 1) yield;
  }
  close();
  return groups;
}
