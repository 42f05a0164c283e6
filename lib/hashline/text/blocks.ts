/** Which block a line is in, in any language, as far as its layout shows. */
import { indentOf } from './indent.js';
import { hasWords, isBlank, Text } from './text.js';

export const NO_HEAD = -1;
const PAGE = 2000;

/** As much of a line as tells what it is. A pattern may be slow on all of a very long one, or run out of stack. */
export function startOf(line: string): string {
  return line.slice(0, 500);
}

/** In Python, Java, Rust or C#. */
export const DECORATOR = /^\s*(?:@[\w.]+(?:\(.*)?|#\[.*|\[[A-Z].*\])\s*$/;

/** No block is opened by a comment, a conflict marker, the rest of a head, a finished statement or a line without words. */
function mayOpen(line: string): boolean {
  return !/^\s*(?:\/[/*]|[#*]|--|<{7}|>{7}|[)\]}]|where\b)|;\s*$/.test(line) && hasWords(line);
}

/** A heading of Markdown, or of INI or TOML. A single `#` is far more often a comment. */
function opensSection(line: string, next: string): boolean {
  return /^#{2,6} \S/.test(line) || (/^\[.+\]\s*$/.test(line) && /^[\w"'.-]+\s*[=:]/.test(next));
}

/**
 * For each line, the head of its block: the nearest line above that is less indented and may open one, or else the
 * heading of its section. That of a decorator is the line which it decorates.
 */
export function headsIn(text: Text): Int32Array {
  const heads = new Int32Array(text.lineCount).fill(NO_HEAD);
  let open: { readonly line: number; readonly depth: number }[] = [];
  let decorators: number[] = [];
  for (let line = 0; line < heads.length; line++) {
    const content = startOf(text.line(line));
    if (opensSection(content, startOf(text.line(line + 1)))) open = [{ line, depth: -1 }];
    else if (DECORATOR.test(content)) decorators.push(line);
    else if (!isBlank(content)) {
      for (const decorator of decorators) heads[decorator] = line;
      decorators = [];
      const depth = indentOf(content).length;
      heads[line] = open.findLast((head) => head.depth < depth)?.line ?? NO_HEAD;
      if (!mayOpen(content)) continue;
      while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
      open.push({ line, depth });
    }
  }
  return heads;
}

/** Finds the heads of single lines. It looks in a line's page and the one before, so that a long text costs no more. */
export class Heads {
  private readonly pages = new Map<number, Int32Array>();

  constructor(readonly text: Text) {}

  /** Of all the blocks that a line is in, the innermost first. */
  above(line: number): number[] {
    const first = Math.max(0, Math.floor(line / PAGE) - 1) * PAGE;
    const heads = this.pages.get(first) ?? headsIn(new Text(this.text.raw(first, first + 2 * PAGE)));
    this.pages.set(first, heads);
    const found: number[] = [];
    for (let head = heads[line - first] ?? NO_HEAD; head !== NO_HEAD; head = heads[head] ?? NO_HEAD)
      found.push(first + head);
    return found;
  }
}

/** Whether two lines are the same up to the end of their first word. */
export function startAlike(...lines: [string, string]): boolean {
  const [one, other] = lines.map((line) => /^.*?[\p{L}\p{N}_]+/u.exec(startOf(line))?.[0]);
  return one !== undefined && one === other;
}
