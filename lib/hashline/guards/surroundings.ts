import { type Place, requireSeen } from '../anchors/resolve.js';
import { quote } from '../errors.js';
import type { History } from '../history/history.js';
import type { Snapshot } from '../history/snapshot.js';
import type { Unseen } from '../history/unseen.js';
import { DECORATOR, Heads, startAlike, startOf } from '../text/blocks.js';
import type { Span } from '../text/spans.js';
import { isBlank } from '../text/text.js';
import type { Note } from './verdicts.js';

/** A field that says which entry of a list this is. */
const NAMING = /^\W*[\w.-]*(?:name|id|title|href)["']?\s*[:=>]/i;
/** Where it may stand, from another line of its entry. */
const NEAR = [-3, -2, -1, 1, 2, 3];

/** Lines that stand as they were shown may still have got another meaning, from a change near them that the caller has not seen. */
export class Surroundings {
  private readonly now: Heads;
  private readonly earlier = new Map<Snapshot, Heads>();
  private readonly named = new Set<number>();

  constructor(
    private readonly history: History,
    private readonly unseen: Unseen,
  ) {
    this.now = new Heads(history.head.text);
  }

  /** Another name may be a rename, or another block that has taken the place of the old one. The bytes cannot tell. */
  review(line: number, origin: Place): Note[] {
    if (this.unseen.isEmpty) return [];
    const renamed = this.renamedHead(line, origin) ?? this.renamedField(line, origin);
    if (renamed === undefined || this.named.has(renamed)) return [];
    this.named.add(renamed);
    const name = quote(this.now.text.line(renamed).trim());
    return [{ message: `those lines now go with ${name}, new from outside; undo if you meant another block` }];
  }

  /** For lines that leave: it would stay behind, and go to the next definition. */
  requireNoNewDecorator({ start, end }: Span): void {
    if (start > 0 && this.isNew(start - 1) && DECORATOR.test(startOf(this.now.text.line(start - 1))))
      requireSeen(this.unseen, { start: start - 1, end }, 'with its new decorator, the range');
  }

  /** The outermost. */
  private renamedHead(line: number, origin: Place): number | undefined {
    return this.now.above(line).findLast((head, level) => {
      if (!this.isNew(head)) return false;
      const then = this.at(origin);
      const old = then.above(origin.line)[level];
      return old !== undefined && sayOtherThings(then.text.line(old), this.now.text.line(head));
    });
  }

  private renamedField(line: number, origin: Place): number | undefined {
    const { text } = this.now;
    const isRenamed = (step: number): boolean => {
      const [first, field] = [Math.min(line, line + step), text.line(line + step)];
      if (first < 0 || origin.line + step < 0 || !NAMING.test(startOf(field)) || !this.isNew(line + step)) return false;
      const old = this.at(origin).text.line(origin.line + step);
      return (
        startAlike(old, field) && sayOtherThings(old, field) && !text.lines(first, first + Math.abs(step)).some(isBlank)
      );
    };
    const step = NEAR.find(isRenamed);
    return step === undefined ? undefined : line + step;
  }

  private at({ snapshot }: Place): Heads {
    const heads = this.earlier.get(snapshot) ?? new Heads(this.history.textOf(snapshot));
    this.earlier.set(snapshot, heads);
    return heads;
  }

  private isNew(line: number): boolean {
    return this.unseen.within({ start: line, end: line + 1 }).length > 0;
  }
}

/** Each has a word that the other lacks. A line that was only wrapped, or got a parameter, does not. */
function sayOtherThings(...lines: [string, string]): boolean {
  const [one = [], other = []] = lines.map((line): string[] => startOf(line).match(/[\p{L}\p{N}_]+/gu) ?? []);
  return one.some((word) => !other.includes(word)) && other.some((word) => !one.includes(word));
}
