/**
 * Guards catch edits that are well-formed but most likely not meant. A `check…` function throws SUSPECT before the
 * write, which `force` overrides. A `review…` function returns `Note`s on the result, and stops nothing.
 */
import { blockIndent, indentOf } from '../text/indent.js';
import type { Span } from '../text/spans.js';
import { isBlank, type Text } from '../text/text.js';
import { reviewRepeats } from './repeats.js';
import { type Note, suspect } from './verdicts.js';

/** A longer line is clipped in replies. */
export const MAX_LINE = 2000;

const FOOTER = /^more: .*\{"[a-z_]+":.*\}$/;
const HEADER = /^\S.* rev:[0-9a-f]{10} lines \d+-\d+/;
/** What hosts put in place of the part of a reply that they cut, such as `…10656 tokens truncated…`. */
const HOST_CUT =
  /(?:…|\.\.\.|\[) ?\d[\d,]* (?:tokens|chars|characters|lines|bytes) (?:truncated|omitted)|\[output truncated\b/i;
/** Rows that stand for lines left out: those just shown, and a folded definition. */
const LEFT_OUT = /^… \d+-\d+ as just shown$|^\d+:[a-z]{3}-\d+:[a-z]{3}\t.*…/;
const CLIP_MARK = /\[… \d+ more chars\]/;
const COMMENT = /^\s*(?:\/\/|#|\/\*|\*|<!--|--|;|\{\s*\/\*|\.\.\.|…)/;
const ELISION =
  /\b(?:rest|remainder|remaining|existing|other|previous|original|everything else)\b.{0,50}\b(?:unchanged|the same|as before|omitted|as is)\b|(?:\.\.\.|…)\s*\(?(?:the )?(?:rest of|existing|unchanged|remaining|same as|previous|other)\b|\brest of (?:the )?(?:code|file|function|class|method|implementation)\b/i;
/** From this many lines on, a loss of lines is "many". */
const MANY = 4;

export function clipMark(hidden: number): string {
  return `[… ${hidden} more chars]`;
}

function isNewElision(line: string, file: Text): boolean {
  return line.length < 200 && COMMENT.test(line) && ELISION.test(line) && !file.rope.includes(line.trim());
}

/** A "rest unchanged" comment in the place of too few lines to refuse it. */
export function reviewElision(before: Text, replaced: Span, after: Text, placed: Span): Note[] {
  if (replaced.start === replaced.end) return [];
  const index = after.lines(placed.start, placed.end).findIndex((line) => isNewElision(line, before));
  const message = 'is a "rest unchanged" comment, written as it is; the lines that it replaced are gone';
  return index < 0 ? [] : [{ line: placed.start + index, message }];
}

/** Refuses text that is plainly a piece of a reply, or a stand-in for the lines that it replaces. */
export function checkText(lines: readonly string[], file: Text, replaced: Span): void {
  const isNew = (line: string): boolean => !file.rope.includes(line);
  if (lines.some((line) => (FOOTER.test(line) || HEADER.test(line)) && isNew(line))) {
    throw suspect('the text holds the header or paging footer of a reply; send only file content, and all of it');
  }
  if (lines.some((line) => HOST_CUT.test(line) && isNew(line))) {
    throw suspect('the text holds the mark of a reply that was cut on its way to you; read the missing lines');
  }
  if (lines.some((line) => LEFT_OUT.test(line) && isNew(line))) {
    throw suspect(
      'the text holds a row that stands for lines left out of a reply; send those lines, or edit around them',
    );
  }
  if (lines.some((line) => CLIP_MARK.test(line) && isNew(line))) {
    throw suspect('the text holds the mark of a clipped line; change such a line with old');
  }
  const isGlimpse = (line: string): boolean => {
    const part = line.trim().replace(/^…|…$/g, '');
    return part.length >= 20 && part.length <= 60 && part !== line.trim() && !isNew(part) && isNew(line.trim());
  };
  if (lines.some(isGlimpse)) throw suspect("a line is cut off with … as in an edit's reply; send all of it");
  const count = replaced.end - replaced.start;
  const isNumbered = (line: string, index: number): boolean => line.startsWith(`${replaced.start + index + 1}\t`);
  const wasNumbered = /^\d+\t/m.test(file.raw(Math.max(0, replaced.start - 1), replaced.start + 2));
  if (count > 0 && lines.length > 0 && lines.every(isNumbered) && !wasNumbered) {
    throw suspect('every line starts with its line number; remove the numbers');
  }
  const escapes = (text: string): number => text.split('\\n').length - 1;
  if (lines.length === 1 && count >= 3) {
    const added = escapes(lines[0] ?? '') - escapes(file.raw(replaced.start, replaced.end));
    // Escapes between quotes are most likely a string that was joined on purpose.
    const bare = escapes((lines[0] ?? '').replace(/"(?:[^"\\]|\\.){0,400}"|'(?:[^'\\]|\\.){0,400}'/g, ''));
    const quotedWhole = /^".*"$/.test(lines[0] ?? '');
    if (added >= 2 && added >= count / 2 && (bare > 0 || quotedWhole)) {
      throw suspect(`one line with literal \\n would replace ${count} lines; send real newlines`);
    }
  }
  if (count - lines.length >= MANY && lines.some((line) => isNewElision(line, file))) {
    throw suspect(`a "rest unchanged" comment would replace real lines; edit only the lines that change`);
  }
}

/** A line that was only shown clipped cannot have been retyped. */
export function checkClipped(file: Text, { start, end }: Span, longest: number): void {
  for (let line = start; line < end; line++) {
    if (file.offset(line + 1) - file.offset(line) > longest && file.line(line).length > longest) {
      throw suspect(`line ${line + 1} is too long to be shown whole; change a part of it with old`);
    }
  }
}

/** Looks over the lines `placed` in `after`, which took the place of `replaced` in `before`. */
export function reviewSplice(before: Text, replaced: Span, after: Text, placed: Span): Note[] {
  if (placed.start === placed.end) return [];
  const notes = [...reviewRepeats(before, replaced, after, placed), ...reviewElision(before, replaced, after, placed)];
  const lines = after.lines(placed.start, placed.end);
  const style = indentStyle(before, replaced);
  const odd = style ? lines.findIndex((line) => !isBlank(line) && line.startsWith(style === 'tabs' ? '  ' : '\t')) : -1;
  if (odd >= 0) {
    const message = `is indented with ${style === 'tabs' ? 'spaces' : 'tabs'}, but the file uses ${style}`;
    notes.push({ line: placed.start + odd, message });
  } else if (lostIndent(before, replaced, lines)) notes.push({ line: placed.start, message: 'lost its indentation' });
  return notes;
}

/** A block that stood between blank lines was moved without them, and now touches one of its own depth. */
export function reviewSpacing(text: Text, { start, end }: Span): Note[] {
  const depth = indentOf(text.line(start)).length;
  const touches = (own: number, other: number): boolean =>
    other >= 0 && !isBlank(text.line(own)) && !isBlank(text.line(other)) && indentOf(text.line(other)).length >= depth;
  if (touches(start, start - 1)) return [{ line: start, message: 'has no blank line above it now' }];
  return touches(end - 1, end) ? [{ line: end - 1, message: 'has no blank line below it now' }] : [];
}

/** How the lines around a place are indented, if they agree. */
function indentStyle(text: Text, { start, end }: Span): 'tabs' | 'spaces' | undefined {
  const around = text.raw(Math.max(0, start - 100), Math.min(end, start + 100) + 100);
  const [tabs, spaces] = [/^\t/m.test(around), /^ {2}/m.test(around)];
  return tabs === spaces ? undefined : tabs ? 'tabs' : 'spaces';
}

/** The new text starts at the margin, where the line that it replaces, or both its neighbours, did not. */
function lostIndent(before: Text, { start, end }: Span, lines: readonly string[]): boolean {
  const [first = ''] = lines;
  if (isBlank(first) || indentOf(first) !== '' || first.startsWith('#')) return false;
  if (start < end) return Boolean(blockIndent(before.lines(start, Math.min(end, start + 200))));
  return start > 0 && [start - 1, start].every((line) => Boolean(blockIndent([before.line(line)])));
}
