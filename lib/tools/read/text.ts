/** One text file in the reply to a read: its header, and the lines asked for. */
import { HashlineError } from '../../hashline/errors.js';
import { excerptOf } from '../../hashline/text/excerpt.js';
import { LineSet } from '../../hashline/text/line-set.js';
import { mergeSpans, type Span } from '../../hashline/text/spans.js';
import type { Text } from '../../hashline/text/text.js';
import { isNotebook } from '../../syntax/languages.js';
import type { CodeSymbol } from '../../syntax/outline/types.js';
import { isDoubtful, NAME_THE_PAGE } from '../../workspace/encoding/encoding.js';
import type { Document } from '../../workspace/files.js';
import type { Context } from '../call/tool.js';
import { header, listOf } from '../reply/phrases.js';
import { addFolds, type Fold, foldsOf, sizeOf } from './fold.js';
import { addRemainders, byRanges, clippedIn, type LineSource } from './long-lines.js';
import { isMinor } from './minor-files.js';
import { notebookFolds } from './notebook.js';
import { addPieces, ONE_LINE_NOTE, piecesOf } from './one-line-notebook.js';
import { type Parts, partsOf, type Request } from './parts.js';
import { outlineOf } from './symbols.js';

interface Options extends Request {
  readonly plain?: boolean | undefined;
  readonly full?: boolean | undefined;
}

/** Characters. Below this, the turn that opens a fold costs more than the fold saves. */
const LARGE = 8000;
/** Lines of a large changelog or generated file, unless more are asked for. */
const HEAD_OF_MINOR = 40;

/** Returns the arguments of each call that gives something that was cut. */
export async function addText(document: Document, options: Options, context: Context): Promise<object[]> {
  const { selector, symbol, ranges, offset, limit, plain, full } = options;
  const { lineCount, rope } = document.text;
  const isLean = context.settings.isLean && !full && !plain;
  const namesParts = [selector, symbol, ranges].some((one) => one !== undefined);
  const isTooLarge = isLean && !namesParts && (offset ?? limit) === undefined && rope.length > LARGE;
  const isHeadOnly = isTooLarge && isMinor(document);

  const parts = await partsOf(document, isHeadOnly ? { limit: HEAD_OF_MINOR } : options);
  const asked = [...parts.ranges, ...parts.symbols.map((match) => match.symbol)];
  const spans = mergeSpans(asked.map(({ start, end }) => ({ start, end: Math.min(end, lineCount) })));
  const remainders = parts.remainders.filter(({ start }) => start < lineCount);
  if (spans.length + remainders.length === 0 && asked.every((span) => span.start > 0))
    throw pastTheEnd(document.target.name, lineCount);

  for (const { code, message } of parts.failures) context.reply.say(`${code}: ${message}`);
  const { reply } = context;
  const pieces = isLean ? await piecesOf(document, parts, reply.longestLine) : undefined;
  if (pieces) {
    reply.note(ONE_LINE_NOTE);
    reply.insist(headerOf(document, parts, true)([{ start: 0, end: 1 }]));
    const rest = addPieces(reply, document, pieces);
    document.seen.markRead(document.snapshot);
    return byRanges(rest);
  }
  const folds = new Map<Span, Fold[] | undefined>();
  for (const span of isLean && !isHeadOnly ? spans : []) {
    if (isNotebook(document.target.real)) {
      folds.set(span, await notebookFolds(document, span, options, parts));
      continue;
    }
    const inside = isTooLarge ? await definitionsOf(document) : largeSymbolAt(span, parts, document)?.children;
    folds.set(span, inside && foldsOf(document.text, span, inside));
  }
  const headerFor = headerOf(document, parts, [...folds.values()].some(Boolean));
  // The header names the lines shown, which are known only once they are. Until then it takes the most that it can.
  const head = reply.section();
  head.insist(headerFor([...spans, ...remainders]));
  const { shown, rest } = addSpans(document, spans, folds, { plain, isLean }, context);
  const ends = await addRemainders(reply, remainders, sourceOf(document, plain));
  head.clear();
  head.insist(headerFor(mergeSpans([...shown, ...ends.shown])));
  document.seen.markRead(document.snapshot);

  // Of a fold, only the rows without a label are lines of the file.
  const asLines = shown.flatMap((part, index) => {
    const rows = spans[index] && folds.get(spans[index]);
    return rows?.filter(({ label, end }) => label === undefined && end <= part.end) ?? part;
  });
  const clipped = clippedIn(asLines, longLinesIn(document.text, asLines, reply.longestLine), reply.longestLine);
  const next = shown[0]?.end ?? spans[0]?.start ?? 0;
  const onward = namesParts ? byRanges([...rest, ...ends.rest]) : next < lineCount ? [{ offset: next + 1, limit }] : [];
  return [...byRanges(clipped), ...onward];
}

export function pastTheEnd(name: string, lineCount: number): HashlineError {
  return new HashlineError('INVALID', `${name} ends at line ${lineCount}; ask for earlier lines`);
}

function longLinesIn(text: Text, spans: readonly Span[], longest: number): number[] {
  const lines: number[] = [];
  for (const { start, end } of spans)
    for (let line = start; line < end; line++)
      if (text.offset(line + 1) - text.offset(line) > longest && text.line(line).length > longest) lines.push(line);
  return lines;
}

function sourceOf(document: Document, plain: boolean | undefined): LineSource {
  const { text, seen, snapshot } = document;
  return {
    *excerpts({ start, end }, view) {
      for (let line = start; line < Math.min(end, text.lineCount); line++)
        yield { line, ...excerptOf(text.line(line), view) };
    },
    show(line) {
      seen.showLines(snapshot, { start: line, end: line + 1 }, false);
      return plain ? `${line + 1}` : document.anchor(line);
    },
  };
}

/** None where they could only be guessed by indentation. */
async function definitionsOf(document: Document): Promise<readonly CodeSymbol[]> {
  const { language, symbols } = await outlineOf(document);
  return language ? symbols : [];
}

/** A large class that was asked for by name, and is all of this span. A function is wanted for its body. */
function largeSymbolAt(span: Span, { ranges, symbols }: Parts, { text }: Document): CodeSymbol | undefined {
  const [match, other] = symbols.filter(({ symbol }) => symbol.start >= span.start && symbol.end <= span.end);
  const isAlone = !other && !ranges.some(({ start, end }) => start < span.end && end > span.start);
  return match && isAlone && !match.symbol.endsInCode && sizeOf(text, span) > LARGE ? match.symbol : undefined;
}

function headerOf(document: Document, parts: Parts, isFolded: boolean): (shown: readonly Span[]) => string {
  const { lineCount } = document.text;
  const otherNames = parts.symbols.filter(({ name, path }) => path !== name).map(({ path }) => ` ${path}`);
  const tail = `${isFolded ? ', folded' : ''}${[...new Set(otherNames)].join(',')}${formatNote(document)}`;
  return (shown) => `${header(document)} ${lineCount === 0 ? 'empty' : `${linesShown(shown)} of ${lineCount}`}${tail}`;
}

export function linesShown(spans: readonly Span[]): string {
  const ranges = spans.map(({ start, end }) => `${start + 1}-${end}`);
  return `lines ${listOf(ranges, 20) || 'none'}`;
}

function addSpans(
  document: Document,
  spans: readonly Span[],
  folds: ReadonlyMap<Span, readonly Fold[] | undefined>,
  { plain, isLean }: { plain: boolean | undefined; isLean: boolean },
  { reply, recall }: Context,
): { shown: Span[]; rest: Span[] } {
  const isFolded = [...folds.values()].some(Boolean);
  const { text, format } = document;
  const asked = spans.flatMap(({ start, end }) => text.rope.cut(text.offset(start), text.offset(end)));
  if (asked.some((part) => isDoubtful(format, part) || !part.isWellFormed())) reply.note(NAME_THE_PAGE);
  if (isFolded) reply.note('a range with … is folded; read it by #name or :lines, or all with full:true');

  // Who asks for nothing but lines that were just shown has a reason to.
  const recent = recall.linesOf(document);
  const known = isLean && !spans.every((span) => recent.covers(span)) ? recent : LineSet.none;
  const add = (span: Span): number => {
    const rows = folds.get(span);
    if (rows) return addFolds(reply, document, rows) ?? span.end;
    return plain ? reply.addLines(document, span, { plain }) : recall.addLines(reply, document, span, known);
  };
  const shown: Span[] = [];
  let rest: Span[] = [];
  for (const [index, span] of spans.entries()) {
    const end = add(span);
    if (end > span.start) shown.push({ start: span.start, end });
    if (end === span.end) continue;
    rest = [{ start: end, end: span.end }, ...spans.slice(index + 1)];
    break;
  }
  return { shown, rest };
}

function formatNote({ format, text }: Document): string {
  const { rope } = text;
  const holds = (test: (strand: string) => boolean): boolean => rope.strands.some(test);
  const notes = [
    format.charset !== 'utf-8' &&
      `${format.charset}${format.guessed ? ', a guess' : format.detected ? ', detected' : ''}`,
    format.bom && 'BOM',
    holds((strand) => !strand.isWellFormed()) && 'invalid bytes shown as \ufffd',
    text.ending(0) === '\r' && 'CR',
    rope.includes('\r\n') && (holds((strand) => /(?<!\r)\n/.test(strand)) ? 'mixed CRLF and LF' : 'CRLF'),
  ].filter(Boolean);
  return notes.length > 0 ? ` (${notes.join(', ')})` : '';
}
