/** The changed places of one file in the reply of `changes`: the lines that went, and those that came. */
import { excerptOf } from '../../hashline/text/excerpt.js';
import type { Span } from '../../hashline/text/spans.js';
import { commonLength, type Text } from '../../hashline/text/text.js';
import type { Document } from '../../workspace/files.js';
import { type Page, withClipMarks } from '../reply/page.js';
import type { Gap } from '../reply/unified-diff.js';
import { addFolds, type Fold } from './fold.js';

const REMOVED_LINES = 8;
const REMOVED_CHARACTERS = 200;

/** `cut` is the first line that did not fit. New lines in one of the `folds` give only its row, and then not all `isShown`. */
export function addGaps(
  page: Page,
  old: Text,
  document: Document,
  gaps: readonly Gap[],
  folds: readonly Fold[],
): { cut?: number; isShown: boolean } {
  let latestFold: Fold | undefined;
  for (const { before, after } of gaps) {
    if (latestFold && isInside(after, latestFold)) continue;
    const isPaired = before.end - before.start === after.end - after.start;
    const focusOf = (index: number): number | undefined =>
      isPaired
        ? commonLength(old.line(before.start + index), 0, document.text.line(after.start + index), 0)
        : undefined;
    // A bare removal is placed by the lines on both of its sides.
    const margin = after.start === after.end ? 1 : 0;
    const [start, end] = [Math.max(0, after.start - margin), Math.min(document.text.lineCount, after.end + margin)];
    const near = folds.filter((fold) => fold.start < end && fold.end > start);
    const removed = near.some((fold) => isInside(after, fold)) ? [] : removedRows(old, before, focusOf);
    if (!page.add('@@')) return { cut: start, isShown: false };
    for (let line = start; line < Math.max(end, after.start + 1); line++) {
      if (line === after.start && !removed.every((row) => page.add(row))) return { cut: start, isShown: false };
      const fold = near.find((one) => one.start <= line && line < one.end);
      if (line >= end || (fold && fold === latestFold)) continue;
      latestFold = fold ?? latestFold;
      const fits = fold
        ? addFolds(page, document, [fold]) === undefined
        : page.addLine(document, line, { focus: focusOf(line - after.start) });
      if (!fits) return { cut: line, isShown: false };
    }
  }
  return { isShown: !latestFold };
}

function isInside({ start, end }: Span, fold: Fold): boolean {
  return fold.start <= start && end <= fold.end && start < fold.end && fold.start < end;
}

function removedRows(old: Text, { start, end }: Span, focusOf: (index: number) => number | undefined): string[] {
  const rows = old.lines(start, Math.min(end, start + REMOVED_LINES)).map((line, index) => {
    const centred = (focusOf(index) ?? 0) - REMOVED_CHARACTERS / 2;
    const from = Math.max(0, Math.min(centred, line.length - REMOVED_CHARACTERS));
    return `-\t${withClipMarks(excerptOf(line, { start: from, end: from + REMOVED_CHARACTERS }))}`;
  });
  const hidden = end - start - rows.length;
  return hidden > 0 ? [...rows, `- and ${hidden} more`] : rows;
}
