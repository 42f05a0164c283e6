/** Which block a line is in, in any language, as far as its layout shows. */
import { indentOf } from './indent.js';
import { isBlank, type Text } from './text.js';

export const NO_HEAD = -1;

/** In Python, Java, Rust or C#. */
export const DECORATOR = /^\s*(?:@[\w.]+(?:\(.*)?|#\[.*|\[[A-Z].*\])\s*$/;

/** A comment, a conflict marker or a finished statement opens no block, and neither does a line without words. */
function mayOpen(line: string): boolean {
  return !/^\s*(?:\/[/*]|[#*]|--|<{7}|>{7})|;\s*$/.test(line) && /[\p{L}\p{N}]/u.test(line);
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
    const content = text.line(line);
    if (opensSection(content, text.line(line + 1))) open = [{ line, depth: -1 }];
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
