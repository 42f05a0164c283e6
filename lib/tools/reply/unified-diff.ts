import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Diff from 'diff';
import { Change } from '../../hashline/text/change.js';
import type { Span } from '../../hashline/text/spans.js';
import { Text } from '../../hashline/text/text.js';
import type { Scope } from '../../workspace/access/scope.js';
import type { Document, OpenFile } from '../../workspace/files.js';
import { areSame, type Bytes, lent } from '../../workspace/patched.js';
import { NO_TEXT, type Plan } from '../write/plan.js';

/** Lines that differ between two texts. */
export interface Gap {
  readonly before: Span;
  readonly after: Span;
}

/** As much of a `Plan` as its diff needs. */
interface Sides {
  readonly before?:
    | (Pick<OpenFile, 'target' | 'bytes'> & {
        readonly stats: { readonly mode: number };
        readonly document: Pick<Document, 'text' | 'format'> | undefined;
      })
    | undefined;
  readonly after?: Plan['after'];
}

const REFINE_MS = 200;

function rawLines(text: Text, { start, end }: Span): string[] {
  return Array.from({ length: end - start }, (_, index) => text.raw(start + index, start + index + 1));
}

/** The hunks of a change, made smaller by a general diff. That guesses between twins, so it is for display only. */
export function refine(before: Text, after: Text, hunks: readonly Gap[]): Gap[] {
  let deadline = Infinity;
  return hunks.flatMap((hunk) => {
    const [removed, added] = [rawLines(before, hunk.before), rawLines(after, hunk.after)];
    if (removed.length === 0 || added.length === 0 || removed.length + added.length === 2 || Date.now() >= deadline)
      return hunk;
    const { diffArrays } = createRequire(import.meta.url)('diff') as typeof Diff;
    // The time counts from here, since loading the package can take all of it on a slow disk.
    deadline = Math.min(deadline, Date.now() + REFINE_MS);
    const parts = diffArrays(removed, added, { timeout: deadline - Date.now() });
    if (!parts) return hunk;
    const gaps: Gap[] = [];
    let [old, now, open] = [hunk.before.start, hunk.after.start, false];
    for (const { added: isAdded, removed: isRemoved, count } of parts) {
      const from = open && (isAdded || isRemoved) ? gaps.pop() : undefined;
      const start = { old: from?.before.start ?? old, now: from?.after.start ?? now };
      if (!isAdded) old += count;
      if (!isRemoved) now += count;
      open = isAdded || isRemoved;
      if (open) gaps.push({ before: { start: start.old, end: old }, after: { start: start.now, end: now } });
    }
    return gaps;
  });
}

/** The rows of a plan's diff as `git apply` takes them. Exact for UTF-8; other encodings are shown decoded. */
export function unifiedDiff(plan: Sides, scope: Scope, context: number): string[] {
  const { before, after } = plan;
  const from = scope.nameOf((before ?? after)?.target.real ?? '');
  const to = scope.nameOf((after ?? before)?.target.real ?? '');
  const mode = (bits = 0): string => (bits & 0o100 ? '100755' : '100644');
  const rows = [`diff --git ${quoted(`a/${from}`)} ${quoted(`b/${to}`)}`];
  if (!before) rows.push(`new file mode ${mode(after?.like?.mode)}`);
  else if (!after) rows.push(`deleted file mode ${mode(before.stats.mode)}`);
  else if (from !== to) rows.push(`rename from ${quoted(from)}`, `rename to ${quoted(to)}`);
  if (before && after && areSame(before.bytes, after.bytes)) return from !== to ? rows : [];

  const label = (side: unknown, name: string): string =>
    side ? quoted(name) + (name.includes(' ') ? '\t' : '') : '/dev/null';
  const [oldName, newName] = [label(before, `a/${from}`), label(after, `b/${to}`)];
  const isOpaque =
    before &&
    (!before.document ||
      (!after && (before.document.format.charset !== 'utf-8' || !before.document.text.content.isWellFormed())));
  if (isOpaque || (after && !after.edit)) {
    return [
      ...rows,
      `index ${blobId(before?.bytes)}..${blobId(after?.bytes)}`,
      `Binary files ${oldName} and ${newName} differ`,
    ];
  }
  const body = hunkRows(plan, context);
  return body.length === 0 ? rows : [...rows, `--- ${oldName}`, `+++ ${newName}`, ...body];
}

function hunkRows({ before, after }: Sides, context: number): string[] {
  const [oldSide, newSide] = [before?.document, after?.edit];
  // To git, a byte-order mark is a part of the first line, and a lone CR ends no line.
  const asStored = (side: typeof oldSide | typeof newSide): Text =>
    side?.format.bom && side.format.charset === 'utf-8'
      ? new Text(`\ufeff${side.text.content}`)
      : (side?.text ?? NO_TEXT);
  const [old, now] = [asStored(oldSide), asStored(newSide)];
  const marked = (sign: string, lines: readonly string[]): string[] =>
    lines.map((line) => sign + (line.endsWith('\n') ? line.slice(0, -1) : `${line}\n\\ No newline at end of file`));
  const range = (start: number, count: number): string => `${count === 0 ? start : start + 1},${count}`;
  if (old.ending(0) === '\r' || now.ending(0) === '\r') {
    const gitLines = ({ content }: Text): string[] => content.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const [removed, added] = [gitLines(old), gitLines(now)];
    return [
      `@@ -${range(0, removed.length)} +${range(0, added.length)} @@`,
      ...marked('-', removed),
      ...marked('+', added),
    ];
  }

  const isAsPlanned = newSide?.text === now && (oldSide?.text ?? NO_TEXT) === old;
  const groups: Gap[][] = [];
  for (const gap of refine(old, now, (isAsPlanned ? newSide.change : Change.between(old, now)).hunks)) {
    const group = groups.at(-1);
    if (group && gap.before.start - (group.at(-1)?.before.end ?? 0) <= 2 * context) group.push(gap);
    else groups.push([gap]);
  }
  return groups.flatMap((group) => {
    const [first, last] = [group[0], group.at(-1)];
    if (!first || !last) return [];
    const [lead, trail] = [Math.min(context, first.before.start), Math.min(context, old.lineCount - last.before.end)];
    const side = (key: keyof Gap): string =>
      range(first[key].start - lead, last[key].end - first[key].start + lead + trail);
    const kept = (start: number, end: number): string[] => marked(' ', rawLines(old, { start, end }));
    const rows = group.flatMap((gap, index) => [
      ...kept(group[index - 1]?.before.end ?? gap.before.start - lead, gap.before.start),
      ...marked('-', rawLines(old, gap.before)),
      ...marked('+', rawLines(now, gap.after)),
    ]);
    return [`@@ -${side('before')} +${side('after')} @@`, ...rows, ...kept(last.before.end, last.before.end + trail)];
  });
}

function quoted(name: string): string {
  return /["\\\t]/.test(name) ? JSON.stringify(name) : name;
}

function blobId(bytes: Bytes | undefined): string {
  return bytes ? createHash('sha1').update(`blob ${bytes.length}\0`).update(lent(bytes)).digest('hex') : '0'.repeat(40);
}
