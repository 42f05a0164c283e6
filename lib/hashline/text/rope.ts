import { countWhile } from './spans.js';

/** So many characters are copied in a moment. */
export const STRAND: number = 512 * 1024;
/** Up to this length a text is one string, which is quicker to look into. */
export const ONE_STRING: number = 8 * STRAND;

const CLINGING = /[\u0300-\u036f\udc00-\udfff]/;

/**
 * A long string, held in strands. Making one of tens of megabytes is a single step that would hold up all other calls,
 * and an edit need not copy the strands that it leaves alone. No strand ends inside a character or a CRLF.
 */
export class Rope {
  readonly length: number;
  private parts: readonly string[];
  /** The offset of each strand. */
  private starts: number[] = [];

  constructor(strands: readonly string[]) {
    let length = 0;
    for (const strand of strands) {
      this.starts.push(length);
      length += strand.length;
    }
    [this.parts, this.length] = [strands, length];
  }

  get strands(): readonly string[] {
    return this.parts;
  }

  /** From then on it is one strand. */
  get whole(): string {
    if (this.parts.length !== 1) [this.parts, this.starts] = [[this.parts.join('')], [0]];
    return this.parts[0] ?? '';
  }

  at(offset: number): string | undefined {
    const index = this.strandAt(offset);
    return this.parts[index]?.[offset - (this.starts[index] ?? 0)];
  }

  /** Neither offset may be negative. */
  slice(start: number, end: number): string {
    if (this.parts.length === 1) return this.whole.slice(start, end);
    // Unlike `join`, this copies nothing until the result is looked into.
    return this.cut(start, end).reduce((all, part) => all + part, '');
  }

  /** The same, in strands. */
  cut(start: number, end: number): string[] {
    const parts: string[] = [];
    for (let index = this.strandAt(start); (this.starts[index] ?? end) < end; index++) {
      const first = this.starts[index] ?? 0;
      parts.push(this.parts[index]?.slice(Math.max(0, start - first), end - first) ?? '');
    }
    return parts;
  }

  /** All of it, in slices that end neither inside a character, nor before its accent, nor after a CR. */
  *pieces(size: number = STRAND): Generator<string> {
    const clings = (at: number): boolean => this.at(at - 1) === '\r' || CLINGING.test(this.at(at) ?? '');
    for (let [start, end] = [0, 0]; start < this.length; start = end) {
      end = Math.min(start + size, this.starts[this.strandAt(start) + 1] ?? this.length);
      while (end < this.length && clings(end)) end++;
      yield this.slice(start, end);
    }
  }

  /** Whether a text stands at an offset. Nothing is copied to tell. */
  holds(text: string, offset: number): boolean {
    let at = 0;
    for (const part of this.cut(offset, offset + text.length)) {
      if (part !== text.slice(at, at + part.length)) return false;
      at += part.length;
    }
    return at === text.length;
  }

  equals(other: Rope): boolean {
    return (
      this.length === other.length && this.parts.every((part, index) => other.holds(part, this.starts[index] ?? 0))
    );
  }

  /** The first offset of a needle that lies whole between two offsets, or -1. */
  indexOf(needle: string, from = 0, to: number = this.length): number {
    for (let index = this.strandAt(from); from < to && (this.starts[index] ?? to) < to; index++) {
      const [first, strand] = [this.starts[index] ?? 0, this.parts[index] ?? ''];
      const end = first + strand.length;
      const inside = (to < end ? strand.slice(0, to - first) : strand).indexOf(needle, from - first);
      if (inside >= 0) return first + inside;
      if (to <= end) break;
      const seam = Math.max(from, end - needle.length + 1);
      const across = this.slice(seam, Math.min(to, end + needle.length - 1)).indexOf(needle);
      if (across >= 0) return seam + across;
    }
    return -1;
  }

  includes(needle: string): boolean {
    return needle === '' || this.indexOf(needle) >= 0;
  }

  private strandAt(offset: number): number {
    return this.parts.length === 1 ? 0 : Math.max(0, countWhile(this.starts, (start) => start <= offset) - 1);
  }
}

/** Puts a rope together from parts of any length. Short ones are joined as they come, and long ones are shared. */
export class RopeMaker {
  length = 0;
  private readonly strands: string[] = [];
  private loose: string[] = [];
  private looseLength = 0;

  /** `expected` is about the length that it will have. */
  constructor(private readonly expected: number) {}

  add(part: string): void {
    const least = this.expected > ONE_STRING ? STRAND / 2 : Infinity;
    if (part !== '' && Math.max(this.looseLength, part.length) >= least) this.tie(part);
    if (part !== '') this.loose.push(part);
    this.looseLength += part.length;
    this.length += part.length;
  }

  finish(): Rope {
    return new Rope([...this.strands, this.loose.join('')]);
  }

  private tie(next: string): void {
    const last = this.loose.at(-1);
    if (last === undefined || (last.endsWith('\r') && next.startsWith('\n'))) return;
    this.strands.push(this.loose.join(''));
    [this.loose, this.looseLength] = [[], 0];
  }
}
