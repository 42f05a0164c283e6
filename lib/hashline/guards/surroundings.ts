import { requireSeen } from '../anchors/resolve.js';
import { quote } from '../errors.js';
import type { Unseen } from '../history/unseen.js';
import { headsIn, NO_HEAD } from '../text/blocks.js';
import type { Span } from '../text/spans.js';
import type { Text } from '../text/text.js';
import type { Note } from './verdicts.js';

const DECORATOR = /^\s*(?:@\w|#\[)/;

/** Lines that stand as they were shown may still have got another meaning, from a change above them that the caller has not seen. */
export class Surroundings {
  private heads: Int32Array | undefined;
  private readonly named = new Set<number>();

  constructor(
    private readonly text: Text,
    private readonly unseen: Unseen,
  ) {}

  /** A new head may be a rename, or another block that has taken the place of the old one. The bytes cannot tell. */
  reviewHeads({ start }: Span): Note[] {
    if (this.unseen.isEmpty || !/^[ \t]/.test(this.text.line(start))) return [];
    this.heads ??= headsIn(this.text);
    let head = this.heads[start] ?? NO_HEAD;
    while (head !== NO_HEAD && !this.isNew(head)) head = this.heads[head] ?? NO_HEAD;
    if (head === NO_HEAD || this.named.has(head)) return [];
    this.named.add(head);
    return [
      { message: `those lines are now under ${quote(this.text.line(head).trim())}; undo if you meant another block` },
    ];
  }

  /** For lines that leave: it would stay behind, and go to the next definition. */
  requireNoNewDecorator({ start, end }: Span): void {
    if (start > 0 && this.isNew(start - 1) && DECORATOR.test(this.text.line(start - 1)))
      requireSeen(this.unseen, { start: start - 1, end }, 'with its new decorator, the range');
  }

  private isNew(line: number): boolean {
    return this.unseen.within({ start: line, end: line + 1 }).length > 0;
  }
}
