import { Rope } from './rope.js';
import type { Span } from './spans.js';
import { atOnce, type Steps } from './steps.js';

/** Lines of another text that stand at an offset, each with its ending. */
export interface Copy extends Span {
  readonly source: Text;
  readonly offset: number;
}

/** A text that is not made yet. */
export interface DeferredText {
  readonly lineCount: number;
  /** What `make` holds on to. */
  readonly memory: number;
  make(): string | Rope;
}

interface Body {
  readonly rope: Rope;
  readonly separator: '\n' | '\r';
  /** The offset of each line, then the length of the text. */
  readonly starts: Uint32Array;
  readonly lineCount: number;
}

function asRope<Other>(content: string | Other): Rope | Other {
  return typeof content === 'string' ? new Rope([content]) : content;
}

function indexed(rope: Rope, copies: readonly Copy[] = []): Body {
  const separator = rope.includes('\n') ? '\n' : '\r';
  let starts = new Uint32Array(16 + (rope.length >>> 5));
  let count = 0;
  const addLine = (end: number): void => {
    if (++count === starts.length) {
      const grown = new Uint32Array(count * 2);
      grown.set(starts);
      starts = grown;
    }
    starts[count] = end;
  };
  const { strands } = rope;
  let [at, strand, strandStart] = [0, 0, 0];
  const nextLine = (): number => {
    for (; strand < strands.length; strandStart += strands[strand++]?.length ?? 0) {
      const found = strands[strand]?.indexOf(separator, at - strandStart) ?? -1;
      if (found >= 0) return strandStart + found + 1;
    }
    return rope.length;
  };
  const scanUntil = (offset: number): void => {
    while (at < offset) {
      at = nextLine();
      addLine(at);
    }
  };
  for (const { offset, source, start, end } of copies) {
    scanUntil(offset);
    if (at !== offset || source.separator !== separator) continue;
    const shift = offset - source.offset(start);
    for (let line = start + 1; line <= end; line++) addLine(source.offset(line) + shift);
    at = source.offset(end) + shift;
  }
  scanUntil(rope.length);
  return { rope, separator, starts, lineCount: count };
}

/**
 * An immutable text with an index of its lines. Each line keeps its own ending, LF or CRLF; a lone CR ends lines
 * only in a text without any LF. A final ending closes the last line and does not open another.
 */
export class Text {
  readonly lineCount: number;
  private state: Body | DeferredText;
  private width: 1 | 2 | undefined;

  /** The lines of `copies` need not be looked for again. A deferred text is made when it is first looked at. */
  constructor(content: string | Rope | DeferredText, copies: readonly Copy[] = []) {
    const source = asRope(content);
    this.state = source instanceof Rope ? indexed(source, copies) : source;
    this.lineCount = this.state.lineCount;
  }

  /** Of a very long text this is slow to make. `rope` serves most needs. */
  get content(): string {
    return this.rope.whole;
  }

  get rope(): Rope {
    return this.body.rope;
  }

  /** The last character of every line ending. */
  get separator(): '\n' | '\r' {
    return this.body.separator;
  }

  private get body(): Body {
    if ('make' in this.state) this.state = indexed(asRope(this.state.make()));
    return this.state;
  }

  offset(line: number): number {
    return line >= this.lineCount ? this.rope.length : (this.body.starts[line] ?? 0);
  }

  /** The line that an offset is in. After a final ending, that is `lineCount`. */
  lineAt(offset: number): number {
    let low = 0;
    let high = this.lacksFinalNewline ? this.lineCount - 1 : this.lineCount;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.offset(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The line's text, without its ending. */
  line(line: number): string {
    return this.rope.slice(this.offset(line), this.offset(line + 1) - this.ending(line).length);
  }

  ending(line: number): string {
    const end = this.offset(line + 1);
    if (line < 0 || line >= this.lineCount || this.rope.at(end - 1) !== this.separator) return '';
    if (this.separator === '\r') return '\r';
    return this.rope.at(end - 2) === '\r' ? '\r\n' : '\n';
  }

  lines(start = 0, end = this.lineCount): string[] {
    const lines: string[] = [];
    for (let line = start; line < end; line++) lines.push(this.line(line));
    return lines;
  }

  /** Whole lines with their own endings. */
  raw(start: number, end: number): string {
    return this.rope.slice(this.offset(start), this.offset(end));
  }

  /** The same, without a copy. */
  ropeOf({ start, end }: Span): Rope {
    return new Rope(this.rope.cut(this.offset(start), this.offset(end)));
  }

  /** Whole lines with every ending as LF: the form in which callers see and quote them. */
  plain(start = 0, end = this.lineCount): string {
    return this.withLf(this.raw(start, end));
  }

  /** The same lines, with every ending as LF. */
  toPlain(): Text {
    return atOnce(this.makingPlain());
  }

  *makingPlain(): Steps<Text> {
    if (!this.rope.includes('\r')) return this;
    const strands: string[] = [];
    for (const strand of this.rope.strands) {
      strands.push(this.withLf(strand));
      yield;
    }
    return new Text(new Rope(strands));
  }

  get lacksFinalNewline(): boolean {
    return this.lineCount > 0 && this.ending(this.lineCount - 1) === '';
  }

  get memory(): number {
    if ('make' in this.state) return this.state.memory;
    this.width ??= this.rope.strands.some((strand) => widthOf(strand) > 1) ? 2 : 1;
    return this.rope.length * this.width + this.body.starts.byteLength;
  }

  private withLf(raw: string): string {
    // `replace` would leave a chain of short strings, which is slow to collect.
    return raw.includes('\r') ? raw.split(this.separator === '\r' ? '\r' : '\r\n').join('\n') : raw;
  }
}

/** Whole-line text from a caller: a final newline ends the last line, so `""` is no line and `"\n"` a blank one. */
export function splitLines(text: string): string[] {
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** The engine stores a string in one byte a character if it can. */
export function widthOf(text: string): 1 | 2 {
  return /[\u0100-\uffff]/.test(text) ? 2 : 1;
}

/** For how many characters two strings agree, each from an offset on. */
export function commonLength(one: string, from: number, other: string, to: number): number {
  const most = Math.min(one.length - from, other.length - to);
  let length = 0;
  while (length < most && one.charCodeAt(from + length) === other.charCodeAt(to + length)) length++;
  return length;
}

export function isBlank(line: string): boolean {
  return !/\S/.test(line);
}

/** Whether a line says something, as a bracket or a blank does not. */
export function hasWords(line: string): boolean {
  return /[\p{L}\p{N}]/u.test(line);
}

/** A copy that does not keep alive the large string from which `slice` was cut. */
export function detach(slice: string): string {
  return ` ${slice}`.slice(1);
}
