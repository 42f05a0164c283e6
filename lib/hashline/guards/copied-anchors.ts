/** Anchors that a caller copied from a reply into the text to write, whole or mangled. */
import { hashIndex } from '../anchors/anchor.js';
import { splitLines, type Text } from '../text/text.js';
import { suspect } from './verdicts.js';

export type WasShown = (line: number, hash: string) => boolean;

/** What is known of the replies that a text may have been copied from. */
export interface Shown {
  /** The file that the text goes to. */
  readonly file: Text;
  readonly inFile: WasShown;
  readonly inAnyFile: WasShown;
  /** The line at which the text will start. Asked only if there is a doubt. */
  readonly place: () => number;
}

/** `12:abc`, and whatever has become of the tab after it. */
const NUMBERED = /^[> ]{0,9}(\d{1,9})[:#]?([a-z]{3})(?:\t|\\t|[|→]| ?[|:]\t?|$|(?= ))/i;
/** `abc` and a tab: the number was taken for a line number and left out. */
const UNNUMBERED = /^>?:?([a-z]{3})(?:\t|$)/;
/** So many hashes of lines in a row are no chance, wherever they were shown. */
const PROOF = 3;
/** How far down such a row is looked for. */
const MAX_SEARCH = 2000;
/** How many lines the caller may have dropped between two that it copied. */
const MAX_DROPPED = 3;
/** How often a line that is not where it was expected is looked for in the whole file. */
const MAX_JUMPS = 8;

export function mayHoldAnchors(text: string): boolean {
  return /^[> ]{0,9}\d{1,9}[:#]?[a-z]{3}\b|^>?:?[a-z]{3}\t/im.test(text);
}

/** Removes anchors that were copied along with every line. Text with only some is refused. */
export function stripAnchors(text: string, shown: Shown, force: boolean): string {
  if (!mayHoldAnchors(text)) return text;
  const lines = splitLines(text);
  const numbered = lines.map((line) => numberedPrefix(line, shown));
  const prefixes = numbered.some(Boolean) ? numbered : unnumberedPrefixes(lines, shown);
  const count = prefixes.filter(Boolean).length;
  if (count === 0) return text;
  const stripped = count === lines.length ? withoutPrefixes(lines, prefixes) : undefined;
  if (stripped) return stripped.join('\n') + (text.endsWith('\n') || stripped.at(-1) === '' ? '\n' : '');
  if (!force) throw suspect(`${count} of its ${lines.length} lines start with an anchor; remove the anchors`);
  return text;
}

/** Undefined if spaces stand for the tabs, and it is not clear how many of them are indentation. */
function withoutPrefixes(lines: readonly string[], prefixes: readonly string[]): string[] | undefined {
  const rests = lines.map((line, index) => line.slice(prefixes[index]?.length));
  const spaced = rests.filter(
    (rest, index) => rest.startsWith(' ') && !/(?:\t|\\t|\w[|→])$/.test(prefixes[index] ?? ''),
  );
  if (spaced.length === 0) return rests;
  const isOneSpace =
    rests.every((rest) => rest === '' || rest.startsWith(' ')) && spaced.some((rest) => /^ \S/.test(rest));
  return isOneSpace ? rests.map((rest) => rest.slice(1)) : undefined;
}

function numberedPrefix(line: string, { inFile, inAnyFile }: Shown): string {
  const [prefix, number, word] = NUMBERED.exec(line) ?? [];
  if (!prefix || !word) return '';
  const [at, hash] = [Number(number) - 1, word.toLowerCase()];
  // Prose has words such as `10min`, so a form with neither colon nor tab counts only for this file.
  const isClear = prefix.includes(`:${word}`) || prefix.endsWith('\t');
  return inFile(at, hash) || (isClear && inAnyFile(at, hash)) ? prefix : '';
}

/**
 * A hash alone is often a word, and assembly code and tables start their lines with a word and a tab. So it counts
 * only if it was shown for the line that it would stand for, and at least half of such words were.
 */
function unnumberedPrefixes(lines: readonly string[], shown: Shown): string[] {
  const tagged = lines.flatMap((line, index) => {
    const [prefix, hash] = UNNUMBERED.exec(line) ?? [];
    return prefix && hash ? [{ index, prefix, hash, rest: line.slice(prefix.length) }] : [];
  });
  const prefixes = lines.map(() => '');
  if (!tagged.some(({ hash }) => hashIndex(hash) !== undefined)) return prefixes;

  const row = findRow(
    tagged.slice(0, PROOF).map(({ hash }) => hash),
    shown,
  );
  const wasShown = row === undefined ? shown.inFile : shown.inAnyFile;
  let next = row ?? shown.place();
  let [count, searches] = [0, 0];
  for (const { index, prefix, hash, rest } of tagged) {
    // The line above is there for an insertion, which may start with the line that it follows.
    const near = Array.from({ length: MAX_DROPPED + 2 }, (_, step) => next - 1 + step);
    const isShown = (at: number): boolean => at >= 0 && wasShown(at, hash);
    if (!near.some(isShown) && searches++ < MAX_JUMPS) near.push(lineWith(shown.file, rest));
    const line = near.find(isShown);
    if (line === undefined) continue;
    prefixes[index] = prefix;
    next = line + 1;
    count++;
  }
  const hasSuchLines = shown.file.rope.strands.some((strand) => /^[a-z]{3}\t/m.test(strand));
  const needed = Math.max(tagged.length / 2, hasSuchLines ? 2 : 1);
  return count >= needed ? prefixes : lines.map(() => '');
}

/** The first line of the file that has this text, or -1. */
function lineWith(file: Text, text: string): number {
  for (let line = 0; line < file.lineCount; line++) {
    if (file.offset(line + 1) - file.offset(line) <= text.length + 2 && file.line(line) === text) return line;
  }
  return -1;
}

/** The line from which on these hashes were shown one after the other. */
function findRow(hashes: readonly string[], { inAnyFile }: Shown): number | undefined {
  if (hashes.length < PROOF || hashes.some((hash) => hashIndex(hash) === undefined)) return undefined;
  for (let line = 0; line < MAX_SEARCH; line++) {
    if (hashes.every((hash, step) => inAnyFile(line + step, hash))) return line;
  }
  return undefined;
}
