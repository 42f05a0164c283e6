/** Who searches for a name mostly reads its definition next. Finding it here saves that turn. */
import { languageOf } from '../../syntax/languages.js';
import { findSymbols } from '../../syntax/outline/symbols.js';
import type { CodeSymbol } from '../../syntax/outline/types.js';
import type { Document } from '../../workspace/files.js';
import { outlineOf } from './symbols.js';

export interface Definition {
  readonly document: Document;
  readonly symbol: CodeSymbol;
}

/** With more, nothing tells which is wanted. */
const MAX_DEFINITIONS = 2;
/** Parsing takes about a second for so many characters. */
const MAX_PARSED = 1_000_000;
/** A definition's name stands within so many lines of the start of its code. */
const HEAD_LINES = 3;

export async function symbolsOf(document: Document): Promise<readonly CodeSymbol[]> {
  return languageOf(document.target.real, document.text) ? (await outlineOf(document)).symbols : [];
}

/** The definitions that a word of the pattern names and that a match opens, if there are only one or two. */
export async function definitionsAmong(
  files: readonly { readonly document: Document; readonly lines: readonly { readonly line: number }[] }[],
  pattern: string,
): Promise<Definition[]> {
  const names = new Set(pattern.replace(/\\[a-zA-Z]/g, ' ').match(/[\p{L}_$][\p{L}\p{N}_]*/gu));
  if (files.reduce((sum, { document }) => sum + document.text.rope.length, 0) > MAX_PARSED) return [];
  const found: Definition[] = [];
  for (const { document, lines } of files) {
    const symbols = await symbolsOf(document);
    for (const symbol of new Set([...names].flatMap((name) => findSymbols(symbols, name).map((one) => one.symbol)))) {
      const start = symbol.codeStart ?? symbol.start;
      const head = document.text.lines(start, Math.min(start + HEAD_LINES, symbol.end));
      const named = start + head.findIndex((line) => line.includes(symbol.name));
      if (named >= start && lines.some(({ line }) => line === named)) found.push({ document, symbol });
    }
    if (found.length > MAX_DEFINITIONS) return [];
  }
  return found;
}
