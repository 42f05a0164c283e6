import { requireSeen } from '../anchors/resolve.js';
import { quote } from '../errors.js';
import type { Unseen } from '../history/unseen.js';
import { DECORATOR, headsIn, NO_HEAD } from '../text/blocks.js';
import type { Span } from '../text/spans.js';
import { isBlank, Text } from '../text/text.js';
import type { Note } from './verdicts.js';

/** The line that says which entry of a list this is stands at most so far from its others. */
const NEAR = 3;
/** Heads are looked for in a line's page and the one before, so that a long text costs no more. */
const PAGE = 2000;

/** Lines that stand as they were shown may still have got another meaning, from a change above them that the caller has not seen. */
export class Surroundings {
  /** By the first line of the page before. */
  private readonly heads = new Map<number, Int32Array>();
  private readonly named = new Set<number>();

  constructor(
    private readonly text: Text,
    private readonly unseen: Unseen,
  ) {}

  /** A new head or neighbour may be a rename, or another block that has taken the place of the old one. The bytes cannot tell. */
  review({ start, end }: Span): Note[] {
    if (this.unseen.isEmpty) return [];
    const line = this.newHeadOf(start) ?? this.newNeighbour(start - 1, -1) ?? this.newNeighbour(end, 1);
    if (line === undefined || this.named.has(line)) return [];
    this.named.add(line);
    const text = quote(this.text.line(line).trim());
    return [{ message: `those lines now go with ${text}, new from outside; undo if you meant another block` }];
  }

  /** For lines that leave: it would stay behind, and go to the next definition. */
  requireNoNewDecorator({ start, end }: Span): void {
    if (start > 0 && this.isNew(start - 1) && DECORATOR.test(this.text.line(start - 1)))
      requireSeen(this.unseen, { start: start - 1, end }, 'with its new decorator, the range');
  }

  private newHeadOf(line: number): number | undefined {
    const first = Math.max(0, Math.floor(line / PAGE) - 1) * PAGE;
    const heads = this.heads.get(first) ?? headsIn(new Text(this.text.raw(first, first + 2 * PAGE)));
    this.heads.set(first, heads);
    let head = heads[line - first] ?? NO_HEAD;
    while (head !== NO_HEAD && !this.isNew(first + head)) head = heads[head] ?? NO_HEAD;
    return head === NO_HEAD ? undefined : first + head;
  }

  /** The topmost one in the same paragraph, since a name tends to come first. */
  private newNeighbour(first: number, step: 1 | -1): number | undefined {
    const found: number[] = [];
    for (let line = first; Math.abs(line - first) < NEAR && line >= 0 && !isBlank(this.text.line(line)); line += step)
      if (this.isNew(line) && /[\p{L}\p{N}]/u.test(this.text.line(line))) found.push(line);
    return found.length > 0 ? Math.min(...found) : undefined;
  }

  private isNew(line: number): boolean {
    return this.unseen.within({ start: line, end: line + 1 }).length > 0;
  }
}
