import type { Target } from '../../workspace/access/scope.js';
import { HOW_TO_NAME } from '../../workspace/encoding/encoding.js';
import { listOf } from './phrases.js';

/** For files whose code page is not known. One with a match has shown that its page will do. */
export function doubtNotes(inDoubt: readonly Target[], matching: readonly Target[]): string[] {
  const matched = new Set(matching.map(({ real }) => real));
  const names = inDoubt.flatMap(({ real, name }) => (matched.has(real) ? [] : name)).sort();
  if (names.length === 0) return [];
  return [`matches may be missed in ${listOf(names, 3, ', ')}, whose encoding is a guess; ${HOW_TO_NAME}`];
}
