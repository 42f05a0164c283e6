/** Which block a line is in, in any language, as far as indentation shows it. */
import { indentOf } from './indent.js';
import { isBlank, type Text } from './text.js';

export const NO_HEAD = -1;

/** A comment, a conflict marker or a finished statement opens no block, and neither does a line without words. */
function mayOpen(line: string): boolean {
  return !/^\s*(?:\/[/*]|[#*]|--|<{7}|>{7})|;\s*$/.test(line) && /[\p{L}\p{N}]/u.test(line);
}

/** For each line, the head of its block: the nearest line above that is less indented and may open one. */
export function headsIn(text: Text): Int32Array {
  const heads = new Int32Array(text.lineCount);
  const open: { readonly line: number; readonly depth: number }[] = [];
  for (let line = 0; line < heads.length; line++) {
    const content = text.line(line);
    const depth = isBlank(content) ? 0 : indentOf(content).length;
    heads[line] = depth > 0 ? (open.findLast((head) => head.depth < depth)?.line ?? NO_HEAD) : NO_HEAD;
    if (!mayOpen(content)) continue;
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    open.push({ line, depth });
  }
  return heads;
}
