import { HashlineError, quote } from '../../hashline/errors.js';
import type { Span } from '../../hashline/text/spans.js';
import type { Text } from '../../hashline/text/text.js';
import { outlineAside } from '../../syntax/aside.js';
import { findSymbols, type SymbolMatch, searchSymbols } from '../../syntax/outline/symbols.js';
import type { CodeSymbol, Outline } from '../../syntax/outline/types.js';
import type { Document } from '../../workspace/files.js';
import { listOf, rangeAnchor } from '../reply/phrases.js';

const NAMESAKES_SHOWN = 4;

const outlines = new WeakMap<Text, { readonly path: string; readonly result: Promise<Outline> }>();

/** Parsed once for each text, and dropped with it. Under another name, it may be in another language. */
export function outlineOf({ target, text }: Pick<Document, 'target' | 'text'>): Promise<Outline> {
  const known = outlines.get(text);
  const result = known?.path === target.real ? known.result : outlineAside(target.real, text);
  outlines.set(text, { path: target.real, result });
  return result;
}

function candidates(document: Document, matches: readonly SymbolMatch[]): string {
  const rows = matches.map(({ symbol, path }, index) => {
    const signature = matches.some((other) => other.symbol !== symbol && other.path === path)
      ? `: ${symbol.signature}`
      : '';
    return index < 20 ? `\n${rangeAnchor(document, symbol)}\t${path}${signature}` : '';
  });
  return listOf(rows, 20, '');
}

function onlyOne(
  document: Document,
  name: string,
  matches: readonly SymbolMatch[],
  findNear: () => readonly SymbolMatch[],
  next: string,
): SymbolMatch {
  const [match] = matches;
  if (match && matches.length === 1) return match;
  if (match)
    throw new HashlineError(
      'AMBIGUOUS',
      `${quote(name)} names ${matches.length} symbols; ${next}${candidates(document, matches)}`,
    );
  const near = findNear();
  const advice = near.length > 0 ? `similar:${candidates(document, near)}` : 'list them with outline';
  throw new HashlineError('NOT_FOUND', `${document.target.name} has no symbol ${quote(name)}; ${advice}`);
}

/** Reads may search: a name in another case, or a part of one, will do. */
export function symbolToRead(document: Document, { symbols }: Outline, name: string): SymbolMatch {
  return onlyOne(document, name, searchSymbols(symbols, name), () => [], 'send one full name, or its lines as ranges');
}

/** For a selector, which may name overloads or the same method of a few classes: all of them cost less than a refusal. */
export function symbolsToRead(document: Document, outline: Outline, name: string): SymbolMatch[] {
  const matches = searchSymbols(outline.symbols, name);
  return matches.length > 0 && matches.length <= NAMESAKES_SHOWN ? matches : [symbolToRead(document, outline, name)];
}

/** The first and the last line of a range, each with its neighbour outside. */
export function endsOf({ start, end }: Span, { lineCount }: Text): Span[] {
  return [
    { start: Math.max(start - 1, 0), end: start + 1 },
    { start: end - 1, end: Math.min(end + 1, lineCount) },
  ];
}

/** Writes must target: only the exact name, in a real parse, and with `wholeLines` only lines that are all its own. */
export function symbolToWrite(document: Document, found: Outline, name: string, wholeLines: boolean): CodeSymbol {
  const near = (): SymbolMatch[] => searchSymbols(found.symbols, name);
  const { symbol } = onlyOne(
    document,
    name,
    findSymbols(found.symbols, name),
    near,
    'send one full name, or its anchor',
  );
  const doubt =
    (!found.language && 'was found by indentation only') ||
    (symbol.doubtful && 'has an uncertain range') ||
    (wholeLines && symbol.numbered && 'is named by its place, which edits shift') ||
    (wholeLines && symbol.nearError && 'has an uncertain range: code in or next to it does not parse') ||
    (wholeLines && symbol.sharesLines && 'shares a line with other code');
  if (!doubt) return symbol;
  throw new HashlineError(
    'UNSUPPORTED',
    `${name} ${doubt}; check its ends, and use anchor ${rangeAnchor(document, symbol)}`,
    endsOf(symbol, document.text),
  );
}
