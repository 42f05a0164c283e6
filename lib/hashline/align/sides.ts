import type { Run } from '../text/runs.js';
import { hasWords, type Text } from '../text/text.js';

export const UNPAIRED = -1;
export const BLANK = 0;
/** A line with words that stands at most so often is rare. */
const RARE = 3;

/** One of the two texts, with each line's shape as a number. */
export class Side {
  private readonly counts: Int32Array;

  constructor(
    readonly text: Text,
    readonly shapes: Int32Array,
    shapeCount: number,
  ) {
    this.counts = new Int32Array(shapeCount);
    for (const shape of shapes) this.counts[shape] = this.countOf(shape) + 1;
  }

  get length(): number {
    return this.shapes.length;
  }

  shapeAt(line: number): number {
    return this.shapes[line] ?? BLANK;
  }

  countOf(shape: number): number {
    return this.counts[shape] ?? 0;
  }

  hasWords(line: number): boolean {
    return hasWords(this.text.line(line));
  }
}

/** Both texts, and the pairs of lines found so far. */
export class Sides {
  /** The new line that each old line is taken to be. */
  private readonly partner: Int32Array;

  constructor(
    readonly old: Side,
    readonly now: Side,
  ) {
    this.partner = new Int32Array(old.length).fill(UNPAIRED);
  }

  /** Whether an old line's shape stands exactly once in each text. */
  isLandmark(line: number): boolean {
    const shape = this.old.shapeAt(line);
    return this.old.countOf(shape) === 1 && this.now.countOf(shape) === 1;
  }

  /** Whether an old line's shape is in the text more often than it was. */
  wasCopied(line: number): boolean {
    const shape = this.old.shapeAt(line);
    return this.now.countOf(shape) > this.old.countOf(shape);
  }

  /** Whether an old line is unlikely to be typed again by chance. */
  isRare(line: number): boolean {
    return this.old.countOf(this.old.shapeAt(line)) <= RARE && this.old.hasWords(line);
  }

  /** Whether a run holds the first lines of both texts, or the last. */
  isAtAnEnd({ before, after, length }: Run): boolean {
    return (before === 0 && after === 0) || (before + length === this.old.length && after + length === this.now.length);
  }

  pair({ before, after, length }: Run): void {
    for (let step = 0; step < length; step++) this.partner[before + step] = after + step;
  }

  /** Gives up an old line's pair, if it has one. */
  drop(before: number): void {
    this.partner[before] = UNPAIRED;
  }

  runs(): Run[] {
    return runsOf(this.partner);
  }
}

/** The runs in a list of each old line's new place. */
export function runsOf(places: Int32Array): Run[] {
  const runs: Run[] = [];
  for (let before = 0; before < places.length; ) {
    const after = places[before] ?? UNPAIRED;
    let length = 1;
    if (after !== UNPAIRED) {
      while (places[before + length] === after + length) length++;
      runs.push({ before, after, length });
    }
    before += length;
  }
  return runs;
}

/** The stretches of a run whose pairs pass a test. */
export function partsOf({ before, after, length }: Run, passes: (before: number, after: number) => boolean): Run[] {
  const parts: Run[] = [];
  for (let [start, step] = [0, 0]; step <= length; step++) {
    if (step < length && passes(before + step, after + step)) continue;
    if (step > start) parts.push({ before: before + start, after: after + start, length: step - start });
    start = step + 1;
  }
  return parts;
}

/** A line without what formatters change, or commenting out adds. Such a line keeps its place in a run, but not its identity. */
function shapeOf(line: string): string {
  return line.replace(/^(?:\s*(?:\/\/|#|--)){1,100}|[\s;,'"]+/g, '');
}

export function compare(before: Text, after: Text): Sides {
  const numbers = new Map([['', BLANK]]);
  const shapesOf = (text: Text): Int32Array => {
    const shapes = new Int32Array(text.lineCount);
    for (let line = 0; line < shapes.length; line++) {
      const shape = shapeOf(text.line(line));
      const number = numbers.get(shape) ?? numbers.size;
      if (number === numbers.size) numbers.set(shape, number);
      shapes[line] = number;
    }
    return shapes;
  };
  const [old, now] = [shapesOf(before), shapesOf(after)];
  return new Sides(new Side(before, old, numbers.size), new Side(after, now, numbers.size));
}
