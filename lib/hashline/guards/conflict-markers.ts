/** The markers of a merge conflict that a change has left without their partners. */

import type { Change } from '../text/change.js';
import { type Hunk, isLongHunk, sidesOf } from '../text/hunk.js';
import type { Text } from '../text/text.js';
import type { Note } from './verdicts.js';

const MARKER = /^(?:([<|>])\1{6}(?: .*)?|={7})\r?$/m;
/** The first characters of the markers of one conflict. The base is there only in the diff3 style. */
const CONFLICT = /<\|?=>/g;

interface Markers {
  readonly conflicts: number;
  /** The lines of the markers that are no part of a whole conflict. */
  readonly strays: readonly number[];
}

export function reviewMarkers(before: Text, after: Text, { textHunks }: Change): Note[] {
  const partsOf = (one: Hunk): string[] =>
    isLongHunk(one) ? sidesOf(one).flatMap(({ strands }) => strands) : [one.removed, one.inserted];
  const hunk = textHunks.find((one) => partsOf(one).some((part) => MARKER.test(part)));
  if (!hunk) return [];
  const [old, now] = [markersOf(before), markersOf(after)];
  const isRule = (text: Text, line: number): boolean => text.line(line).startsWith('=');
  const hadConflict = old.conflicts > 0 || old.strays.some((line) => !isRule(before, line));
  // A row of equal signs also underlines a heading. It is a marker only if the change has set it free.
  const rules = (text: Text, { strays }: Markers): number => strays.filter((line) => isRule(text, line)).length;
  const freesRule = hadConflict && rules(after, now) > rules(before, old);
  const distance = (line: number): number => Math.abs(line - hunk.after.start);
  const [line] = now.strays.filter((at) => freesRule || !isRule(after, at)).sort((a, b) => distance(a) - distance(b));
  return line === undefined ? [] : [{ line, message: 'is a conflict marker without its partners' }];
}

function markersOf(text: Text): Markers {
  const lines = text.lines().flatMap((line, at) => (MARKER.test(line) ? [at] : []));
  const kinds = lines.map((line) => text.line(line).charAt(0)).join('');
  const rest = kinds.replace(CONFLICT, (conflict) => ' '.repeat(conflict.length));
  return { conflicts: kinds.match(CONFLICT)?.length ?? 0, strays: lines.filter((_, index) => rest[index] !== ' ') };
}
