/**
 * Searching a project. project.ts decides which files belong to it, a `SearchFolder` narrows them to those that a call
 * selects and may read, and `Grep` runs ripgrep over them and gathers the `Matches`.
 */

import { HashlineError } from '../hashline/errors.js';
import { splitLines, Text } from '../hashline/text/text.js';
import type { Target } from '../workspace/access/scope.js';
import { isLarge, MAX_FILE_BYTES } from '../workspace/disk.js';
import { mayHideLetters } from '../workspace/encoding/encoding.js';
import type { FileText } from '../workspace/encoding/file-text.js';
import type { Document, Files } from '../workspace/files.js';
import { LargeFile } from '../workspace/large/large-file.js';
import { comparePaths } from '../workspace/paths.js';
import { inTurns } from '../workspace/turns.js';
import type { SearchFolder } from './folder.js';
import { countInLarge, findInLarge } from './large-grep.js';
import { namesForeign, type Pattern, patternArgs } from './pattern.js';
import { LONGEST_RECORD, runRipgrep } from './ripgrep.js';

export type Mode = 'content' | 'files' | 'count';

export interface MatchedLine {
  readonly line: number;
  /** Where in the line the first match starts. */
  readonly column: number;
  /** Where the later matches start that lie far from it and from each other: the first few, and how many more. */
  readonly further?: { readonly columns: readonly number[]; readonly more: number } | undefined;
  /** The line as ripgrep read it, unless it is long or not UTF-8. */
  readonly text: string | undefined;
}

export interface FileMatches {
  readonly target: Target;
  /** Filled in content mode only. */
  readonly lines: MatchedLine[];
  /** The number of matching lines; 1 in files mode. */
  count: number;
}

export interface Matches {
  /** In path order. */
  readonly files: readonly FileMatches[];
  /** No more matches exist than these. */
  readonly complete: boolean;
  readonly unreadable: number;
}

interface Printed {
  readonly text?: string;
  readonly bytes?: string;
}

interface MatchEvent {
  readonly data: { path: Printed; lines: Printed; line_number: number; submatches: { start: number }[] };
}

/** So many results beyond those asked for are gathered unordered before the search starts again in order. */
const SLACK: Record<Mode, number> = { content: 1000, files: 20_000, count: 20_000 };

const LINES_A_PIECE = 5000;
const TEXTS_A_RUN = 50;

/** Bytes. A match that is nearer to the one before is in view with it. */
const FAR = 250;
const MAX_FURTHER = 4;

/** Where a match may cross lines, ripgrep reads each file whole. */
const SKIP_LARGE = `--max-filesize=${MAX_FILE_BYTES}`;

/** One search. Results are counted in matching lines in content mode, and else in files. */
export class Grep {
  /** Files in which the pattern's letters may stand unseen, since their code page is not known. */
  readonly inDoubt: Target[] = [];
  private readonly args: string[];
  private readonly spansLines: boolean;
  /** Such a pattern finds nothing in a code page unless the file is decoded, so no old list of those files will do. */
  private readonly isForeign: boolean;
  /** Files with a match that was too long to take from the search of their folder. */
  private readonly overlong = new Map<string, Target>();

  /** The search may stop once it has the first `need` results. */
  constructor(
    pattern: Pattern,
    private readonly mode: Mode,
    private readonly need: number,
    private readonly signal: AbortSignal,
    private readonly fallbackCharset: string | undefined,
  ) {
    this.args = patternArgs(pattern);
    this.spansLines = this.args.includes('--multiline');
    this.isForeign = namesForeign(pattern);
  }

  async inFolder(folder: SearchFolder, files: Files): Promise<Matches> {
    // Ripgrep sorts only on one thread. Most searches have few results, and those are quicker sorted here.
    const [first, encoded, skipped] = await Promise.all([
      this.collect(folder, [], this.need + SLACK[this.mode]),
      folder.filesToDecode(!this.isForeign),
      this.spansLines ? largeFilesIn(folder) : [],
    ]);
    const found = first.complete ? first : await this.collect(folder, ['--sort=path'], this.need);
    const byPath = new Map(found.files.map((file) => [file.target.real, file]));
    const last = found.complete ? undefined : found.files.at(-1)?.target.real;
    const apart = new Map([...encoded, ...skipped, ...this.overlong.values()].map((target) => [target.real, target]));
    const pending: Target[] = [];
    let { unreadable } = found;
    for (const target of apart.values()) {
      if (last !== undefined && comparePaths(target.real, last) > 0) continue;
      if (!isLarge(target.real)) {
        pending.push(target);
        continue;
      }
      try {
        byPath.set(target.real, await this.inLargeFile(target));
      } catch (error) {
        this.signal.throwIfAborted();
        byPath.delete(target.real);
        const isBinary = error instanceof HashlineError && error.code === 'UNSUPPORTED';
        if (!isBinary) unreadable++;
      }
    }
    while (pending.length > 0) {
      // Texts are searched end to end in one run, unless a match could then reach from one into the next.
      const batch = await inTurns(pending.splice(0, this.spansLines ? 1 : TEXTS_A_RUN), async (target) => {
        const file = await files.peek(target).catch(() => undefined);
        if (file) this.checkPage(target, file);
        return { target, text: file?.text ?? new Text('') };
      });
      for (const file of await this.inTexts(batch)) byPath.set(file.target.real, file);
    }
    const sorted = [...byPath.values()].sort((a, b) => comparePaths(a.target.real, b.target.real));
    return { ...found, unreadable, files: sorted.filter((file) => file.count > 0) };
  }

  checkPage(target: Target, { format, text }: FileText): void {
    if (this.isForeign && mayHideLetters(format, text)) this.inDoubt.push(target);
  }

  inLargeFile(target: Target): Promise<FileMatches> {
    const { args, spansLines, signal, fallbackCharset, mode } = this;
    const search = { args, spansLines, signal };
    return LargeFile.use(target, { fallbackCharset, signal, needsLetters: this.isForeign }, async (file) => {
      if (this.isForeign && file.format.guessed) this.inDoubt.push(target);
      if (mode === 'count') return { target, lines: [], count: await countInLarge(file, search) };
      const places = await findInLarge(file, search, mode === 'files' ? 1 : this.need + 1);
      const lines = mode === 'files' ? [] : places.map((place) => ({ ...place, text: undefined }));
      return { target, lines, count: places.length };
    });
  }

  /** Searches these very texts, whatever their files hold by now. */
  async inTexts(texts: readonly Pick<Document, 'target' | 'text'>[]): Promise<FileMatches[]> {
    const found = texts.map(({ target }): FileMatches => ({ target, lines: [], count: 0 }));
    let [index, firstLine] = [0, 0];
    await runRipgrep({
      args: ['--json', '--text', '--encoding=none', ...this.args, '-'],
      cwd: process.cwd(),
      input: endToEnd(texts.map(({ text }) => text)),
      separator: '\n',
      signal: this.signal,
      onRecord: (record) => {
        for (const match of parseMatch(record)?.lines ?? []) {
          while (match.line >= firstLine + (texts[index]?.text.lineCount ?? Infinity))
            firstLine += texts[index++]?.text.lineCount ?? 0;
          const file = found[index];
          if (file && file.count++ <= this.need && this.mode === 'content')
            file.lines.push({ ...match, line: match.line - firstLine });
        }
        return this.mode === 'count' || index < texts.length - 1 || (found[index]?.count ?? 0) <= this.need;
      },
    });
    return found;
  }

  /** The matches as they are in `document`, which was read after ripgrep read the file, and perhaps decoded otherwise. */
  async confirm(file: FileMatches, document: Document): Promise<readonly MatchedLine[]> {
    return file.lines.every((line) => holds(document.text, line))
      ? file.lines
      : (await this.inTexts([document])).flatMap((again) => again.lines);
  }

  private async collect(folder: SearchFolder, order: string[], most: number): Promise<Matches> {
    const files = new Map<string, FileMatches | undefined>();
    let results = 0;
    const add = (printed: string, count: number, lines: readonly MatchedLine[] = []): boolean => {
      if (!files.has(printed)) {
        const target = folder.admit(printed);
        files.set(printed, target && { target, lines: [], count: 0 });
      }
      const file = files.get(printed);
      if (!file) return true;
      if (this.mode === 'content') for (const line of lines) file.lines.push(line);
      results += this.mode === 'content' ? count : Number(file.count === 0);
      file.count += count;
      return results <= most;
    };
    const setAside = (printed: string): boolean => {
      const target = folder.admit(printed);
      if (target) this.overlong.set(target.real, target);
      return add(printed, 1);
    };
    const bounds = [
      // Ripgrep holds all that it finds in a file until it is through with it.
      ...(this.mode === 'content' ? [`--max-count=${most + 1}`] : []),
      ...(this.spansLines ? [SKIP_LARGE] : []),
    ];
    const run = (output: string[], separator: '\n' | '\0', onRecord: (record: string) => boolean) =>
      folder.run([...order, ...bounds, ...output, ...this.args], separator, onRecord);
    const { stopped, unreadable } = await {
      files: () => run(['--files-with-matches', '--null'], '\0', (printed) => add(printed, 1)),
      count: () =>
        run(['--count', '--null'], '\n', (record) => {
          const [printed = '', count] = record.split('\0');
          return count === undefined || !printed.startsWith('.') || add(printed, Number(count));
        }),
      content: () =>
        run(['--json'], '\n', (record) => {
          if (record.length >= LONGEST_RECORD) return setAside(pathIn(record));
          const match = parseMatch(record);
          return !match || add(match.printed, match.lines.length, match.lines);
        }),
      // Ripgrep's own count of a multiline search is of matches, not of lines.
    }[this.mode === 'count' && this.spansLines ? 'content' : this.mode]();
    return { files: [...files.values()].filter((file) => file !== undefined), complete: !stopped, unreadable };
  }
}

async function largeFilesIn(folder: SearchFolder): Promise<Target[]> {
  const [all, small] = [new Set<string>(), new Set<string>()];
  const list = (paths: Set<string>, ...args: string[]) =>
    folder.run(['--files', '--null', ...args], '\0', (printed) => paths.add(printed).size > 0);
  await Promise.all([list(all), list(small, SKIP_LARGE)]);
  return [...all].filter((printed) => !small.has(printed)).flatMap((printed) => folder.admit(printed) ?? []);
}

function holds(text: Text, { line, text: expected }: MatchedLine): boolean {
  return line < text.lineCount && text.line(line) === expected;
}

function bytesOf({ text, bytes }: Printed): Buffer {
  return text === undefined ? Buffer.from(bytes ?? '', 'base64') : Buffer.from(text);
}

/** It stands at the start of a match's record. */
function pathIn(record: string): string {
  const path = /"path":(\{"\w+":"(?:[^"\\]|\\.)*"\})/.exec(record)?.[1] ?? '{}';
  return bytesOf(JSON.parse(path) as Printed).toString();
}

function furtherMatches(line: Buffer, matches: MatchEvent['data']['submatches']): MatchedLine['further'] {
  const columns: number[] = [];
  let latest = matches[0]?.start ?? 0;
  for (const [index, { start }] of matches.entries()) {
    if (start - latest < FAR) continue;
    if (columns.length === MAX_FURTHER) return { columns, more: matches.length - index };
    columns.push(line.toString('utf8', 0, start).length);
    latest = start;
  }
  return { columns, more: 0 };
}

function parseMatch(record: string): { printed: string; lines: MatchedLine[] } | undefined {
  if (!record.startsWith('{"type":"match"')) return undefined;
  const { data } = JSON.parse(record) as MatchEvent;
  const bytes = bytesOf(data.lines);
  const column = bytes.toString('utf8', 0, data.submatches[0]?.start ?? 0).length;
  const lines = splitLines(data.lines.text ?? bytes.toString()).map((text, index, all) => ({
    line: data.line_number - 1 + index,
    column: index === 0 ? column : 0,
    further: all.length === 1 && bytes.length > FAR ? furtherMatches(bytes, data.submatches) : undefined,
    text: data.lines.text !== undefined && bytes.length < 20_000 ? text : undefined,
  }));
  return { printed: data.path.text ?? bytesOf(data.path).toString(), lines };
}

/** In pieces, since encoding tens of megabytes at once would hold up other calls. */
function* endToEnd(texts: readonly Text[]): Generator<string> {
  for (const [index, text] of texts.entries()) {
    for (let line = 0; line < text.lineCount; line += LINES_A_PIECE) yield text.plain(line, line + LINES_A_PIECE);
    if (text.lacksFinalNewline && index < texts.length - 1) yield '\n';
  }
}
