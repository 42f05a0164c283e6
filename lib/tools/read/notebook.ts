/**
 * A notebook with its outputs folded and, if it is large, the JSON around each cell's source too. All other lines come
 * as they are in the file, so their anchors can be edited.
 */
import type { Span } from '../../hashline/text/spans.js';
import type { Text } from '../../hashline/text/text.js';
import type { CodeSymbol } from '../../syntax/outline/types.js';
import type { Document } from '../../workspace/files.js';
import type { Fold } from './fold.js';
import type { Parts, Request } from './parts.js';
import { outlineOf } from './symbols.js';

/** Characters. Less costs about as much as the row that would stand for it. */
export const MIN_FOLDED = 200;
/** Characters, without those that are folded anyway. */
const LARGE = 8000;
const BULK = ['outputs', 'attachments', 'metadata'];

/** A row for each of the parts that nobody typed, where it is worth one. */
export async function notebookBulk(document: Document): Promise<Fold[]> {
  const { symbols } = await outlineOf(document);
  return symbols
    .flatMap((symbol) => (symbol.name === 'metadata' ? symbol : symbol.children))
    .filter(
      (symbol) => BULK.includes(symbol.name) && isClean(symbol) && charactersIn(document.text, symbol) > MIN_FOLDED,
    )
    .map(({ start, end, signature }) => ({ start, end, label: `${signature} …` }));
}

/** The rows for a span of a notebook. Undefined if it holds nothing to fold. */
export async function notebookFolds(
  document: Document,
  span: Span,
  { selector, ranges, limit }: Request,
  parts: Parts,
): Promise<Fold[] | undefined> {
  const { text } = document;
  // A bare offset goes on from a page that was cut, so it names no lines.
  const namedLines = (selector ?? ranges ?? limit) === undefined ? [] : parts.ranges;
  const mayFold = (one: Span): boolean =>
    one.start >= span.start &&
    one.end <= span.end &&
    !parts.symbols.some(({ symbol }) => symbol.start === one.start) &&
    !namedLines.some(({ start, end }) => start < one.end && end > one.start);
  const bulk = await notebookBulk(document);
  const isLarge = bulk.reduce((rest, one) => rest - charactersIn(text, one), text.rope.length) > LARGE;
  const cells = isLarge && parts.symbols.length === 0 ? (await outlineOf(document)).symbols.filter(mayFold) : [];
  const bulkAt = new Map(bulk.filter(mayFold).map((fold) => [fold.start, fold]));

  // Each stands for the lines of its first row.
  const groups = [
    ...cells.map((cell) => cellRows(text, cell, bulkAt)).filter((rows) => rows !== undefined),
    ...Array.from(bulkAt.values(), (fold): [Fold] => [fold]),
  ].sort(([a], [b]) => a.start - b.start);
  const rows: Fold[] = [];
  let next = span.start;
  for (const group of groups) {
    const [{ start, end }] = group;
    if (start < next) continue;
    rows.push({ start: next, end: start }, ...group);
    next = end;
  }
  return groups.length > 0 ? [...rows, { start: next, end: span.end }] : undefined;
}

/** A row for the cell, then its outputs and the strings of its source. Undefined unless it is laid out as Jupyter does. */
function cellRows(text: Text, cell: CodeSymbol, bulkAt: ReadonlyMap<number, Fold>): [Fold, ...Fold[]] | undefined {
  const { start, end, signature, children } = cell;
  if (!isClean(cell) || !children.every(isClean)) return undefined;
  const lines = text.lines(start, end);
  const indent = /^\s*/.exec(lines[1] ?? '')?.[0];
  const opener = lines.indexOf(`${indent}"source": [`);
  const closer = lines.findIndex((line, index) => index > opener && /^\s*\],?$/.test(line));
  if (opener < 0 || closer < 0) return undefined;
  const source = { start: start + opener + 1, end: start + closer };
  const inner = [source, ...children.map((child) => bulkAt.get(child.start) ?? { start: child.start, end: child.end })];
  return [{ start, end, label: `${signature.replace(/:.*/, '')} …` }, ...inner.sort((a, b) => a.start - b.start)];
}

function isClean({ sharesLines, doubtful }: CodeSymbol): boolean {
  return !sharesLines && !doubtful;
}

function charactersIn(text: Text, { start, end }: Span): number {
  return text.offset(end) - text.offset(start);
}
