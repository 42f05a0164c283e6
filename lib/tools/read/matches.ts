/** The matching lines of a search, under a header for each file. */
import { LineSet } from '../../hashline/text/line-set.js';
import type { MatchedLine } from '../../search/grep.js';
import { enclosingSymbol } from '../../syntax/outline/symbols.js';
import type { CodeSymbol } from '../../syntax/outline/types.js';
import type { Target } from '../../workspace/access/scope.js';
import type { Document } from '../../workspace/files.js';
import { withLargeFile } from '../call/open-large.js';
import type { Context } from '../call/tool.js';
import { counted, header, rangeAnchor } from '../reply/phrases.js';
import { definitionsAmong, symbolsOf } from './definitions.js';
import { sizeOf } from './fold.js';
import { addLargeMatches } from './large-text.js';
import { isMinor, MATCHES_OF_MINOR } from './minor-files.js';

interface Shown {
  readonly document: Document;
  readonly lines: readonly MatchedLine[];
}

/** A file that is too large to edit. */
interface Streamed {
  readonly large: Target;
  readonly lines: readonly MatchedLine[];
}

/** A file's share of one page. It `counts` as so many results, whatever it turned out to hold. */
export type Found = { readonly counts: number } & (Shown | Streamed | { readonly problem: string });

export interface View {
  readonly pattern: string;
  /** Lines of context. */
  readonly before: number;
  readonly after: number;
  readonly isLean: boolean;
}

/** How one file is shown. */
interface Layout extends Pick<View, 'before' | 'after'> {
  /** Matches inside these get a row that names them. */
  readonly named: readonly CodeSymbol[];
  /** These come whole. */
  readonly opened: readonly CodeSymbol[];
  /** Context that need not come again. */
  readonly known: LineSet;
  /** A clipped line gets a row for each of its first matches, and not only for one. */
  readonly showsFurther: boolean;
}

/** A search with no more matching lines has found its place. */
const FEW_MATCHES = 10;
/** Its symbols are then named, in files that are quickly parsed. */
const NAMED_CHARACTERS = 100_000;
/** Characters. Of a longer definition, a part is likelier to be wanted. */
const MAX_OPENED = 5000;
/** Clipped lines are longer. */
const SURELY_WHOLE = 200;

/** Returns how many results that used up. */
export async function addMatches(found: readonly Found[], view: View, context: Context): Promise<number> {
  const { reply, recall } = context;
  const { isLean, before, after, pattern } = view;
  const shown = found.filter((file) => 'document' in file);
  const code = isLean ? shown.filter(({ document }) => !isMinor(document)) : shown;
  const isFew = shown.reduce((sum, { lines }) => sum + lines.length, 0) <= FEW_MATCHES;
  const namesSymbols =
    isFew && shown.reduce((sum, { document }) => sum + document.text.rope.length, 0) <= NAMED_CHARACTERS;
  const definitions = isLean && before + after === 0 ? await definitionsAmong(code, pattern) : [];

  let done = 0;
  for (const file of found) {
    if ('problem' in file) {
      if (!reply.add(`note: ${file.problem}`)) return done;
    } else if ('large' in file) {
      const added = await withLargeFile(file.large, context, (large) =>
        addLargeMatches(large, file.lines, view, reply),
      );
      if (added < file.lines.length) return done + added;
    } else if (file.lines.length > 0) {
      const { document } = file;
      // A search that finds nothing else is meant for such files.
      const isTrimmed = code.length > 0 && !code.includes(file);
      const lines = isTrimmed ? file.lines.slice(0, MATCHES_OF_MINOR) : file.lines;
      const defined = definitions.filter((one) => one.document === document).map(({ symbol }) => symbol);
      const layout = {
        ...(isTrimmed ? { before: 0, after: 0 } : { before, after }),
        named: namesSymbols ? await symbolsOf(document) : [],
        opened: defined.filter((symbol) => sizeOf(document.text, symbol) <= MAX_OPENED),
        known: isLean ? recall.linesOf(document) : LineSet.none,
        showsFurther: isFew && !isTrimmed,
      };
      const leftOut = [
        lines.length < file.lines.length && counted(file.lines.length - lines.length, 'more match'),
        isTrimmed && before + after > 0 && 'context',
      ].filter(Boolean);
      const remark = leftOut.length > 0 ? ` (left out ${leftOut.join(' and ')}; full:true shows all)` : '';
      const title = isLean ? document.target.name + remark : header(document);
      const added = reply.room > 300 && reply.add(title) ? addFile({ document, lines }, layout, context) : 0;
      if (added < lines.length) return done + added;
    }
    done += file.counts;
  }
  if (reply.rows.length === 0) reply.insist('no matches; the files changed during the search');
  return done;
}

function addFile({ document, lines }: Shown, layout: Layout, { reply, recall }: Context): number {
  const { before, after, opened, known } = layout;
  let next = 0;
  let named: CodeSymbol | undefined;
  for (const [index, { line, column, further }] of lines.entries()) {
    const whole = opened.find(({ start, end }) => start <= line && line < end);
    const { symbol, path = '' } = enclosingSymbol(layout.named, line) ?? {};
    if (symbol && symbol !== named && symbol.end - symbol.start > 1 && symbol !== whole)
      reply.add(`in ${path.slice(0, 80)} ${rangeAnchor(document, symbol)}`);
    named = symbol;
    // The match goes before its context, or a wide context could fill every page ahead of it.
    const above = reply.section();
    const prefix = whole || before + after > 0 ? '>' : '';
    if (!reply.addLine(document, line, { prefix, focus: column })) return index;
    if (further && layout.showsFurther && document.text.line(line).length > reply.longestLine) {
      const shown = further.columns.filter((focus) => reply.addLine(document, line, { prefix, focus })).length;
      const left = further.columns.length + further.more - shown;
      if (left > 0) reply.add(`… ${counted(left, 'more match')} in line ${line + 1}`);
    }
    if (document.text.line(line).length <= SURELY_WHOLE) recall.note(document, { start: line, end: line + 1 });
    const around = whole ?? { start: line - before, end: line + 1 + after };
    const isCutAbove =
      recall.addLines(above, document, { start: Math.max(next, around.start), end: line }, known) < line;
    const end = Math.min(around.end, lines[index + 1]?.line ?? document.text.lineCount);
    next = recall.addLines(reply, document, { start: line + 1, end }, known);
    if (isCutAbove || next < end) reply.note(`the lines around ${document.target.name}:${line + 1} did not all fit`);
    if (next < end) return index + 1;
  }
  return lines.length;
}
