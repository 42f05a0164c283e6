import { constants, existsSync, readdirSync, readSync, statSync } from 'node:fs';
import { Text } from '../../hashline/text/text.js';
import type { SearchFolder } from '../../search/folder.js';
import { isContent } from '../../search/project.js';
import type { Omission } from '../../search/survey.js';
import type { Target } from '../../workspace/access/scope.js';
import { withFile } from '../../workspace/commit/durable.js';
import { MAX_FILE_BYTES, readDisk, readToSniff } from '../../workspace/disk.js';
import { SNIFF_BYTES, sniff, startsWithHole } from '../../workspace/encoding/encoding.js';
import { attempt } from '../../workspace/failures.js';
import { below } from '../../workspace/paths.js';
import { pause } from '../../workspace/turns.js';
import { paced } from '../call/pace.js';
import type { Context } from '../call/tool.js';
import { counted, listOf } from '../reply/phrases.js';

/** A file or folder that a replacement does not touch. */
export interface Skipped {
  readonly target: Target;
  readonly reason: string;
  readonly isFolder?: boolean;
}

const REASONS: Record<Omission['reason'], string> = { ignored: 'ignored', checkout: 'another checkout', link: 'link' };

/** All that was skipped shares this much looking, so that a huge `node_modules` costs no more than a small one. */
const MAX_LOOKS = 1000;
const MAX_BYTES = 8 * 1024 * 1024;
const MAX_NAMES = 5;

let head: Buffer | undefined;

/** For a regular file that a walk has found. It is asked of thousands, so all share one buffer. */
export function whyUnwritable({ real }: Target): string | undefined {
  return withFile(real, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW, 0, (fd) => {
    head ??= Buffer.allocUnsafe(SNIFF_BYTES);
    const length = readSync(fd, head, 0, SNIFF_BYTES, 0);
    const start = head.subarray(0, length);
    if (sniff((startsWithHole(start) && readToSniff(real)) || start) === 'binary') return 'binary';
    return length === SNIFF_BYTES && readSync(fd, head, 0, 1, MAX_FILE_BYTES) > 0 ? 'too large' : undefined;
  });
}

/** Notes on what a replacement in `folder` skips, where that matches or might. Denied files are never opened. */
export async function skippedNotes(
  folder: SearchFolder,
  unwritable: readonly Skipped[],
  matches: (plain: string, name: string) => Promise<boolean>,
  context: Context,
): Promise<string[]> {
  const { scope, files } = context;
  const [matching, unchecked]: [Skipped[], Skipped[]] = [[], []];
  let [looks, bytes] = [0, 0];

  const plainOf = async (target: Target): Promise<string> =>
    ((await files.peek(target))?.text ?? new Text(readDisk(target.real)?.bytes.toString() ?? '')).plain();

  /** Takes one step for each file or folder, and tells of a file whether it matches or was too much to read. */
  async function* look(target: Target, isFolder: boolean): AsyncGenerator<boolean | 'unread'> {
    if (!scope.allows(target, 'read', isFolder)) return;
    if (isFolder) {
      yield false;
      for (const entry of attempt(() => readdirSync(target.real, { withFileTypes: true })) ?? []) {
        if (isContent(entry.name) && (entry.isFile() || entry.isDirectory()))
          yield* look(scope.child(target, entry.name), entry.isDirectory());
      }
    } else if (!folder.selects(target)) yield false;
    else {
      const stats = attempt(() => statSync(target.real));
      if (!stats?.isFile()) return;
      if (bytes + stats.size > MAX_BYTES) return yield 'unread';
      bytes += stats.size;
      const text = await plainOf(target).catch(() => undefined);
      const isMatch = text === undefined ? undefined : await matches(text, target.name).catch(() => undefined);
      // An expression that ran away here would do so on the next file too.
      if (text !== undefined && isMatch === undefined) looks = MAX_LOOKS;
      yield isMatch ?? 'unread';
    }
  }

  const skipped = [...unwritable];
  for (const { relative, reason, isFolder } of folder.survey?.omissions ?? []) {
    await pause();
    const one = { target: scope.child(folder.top, relative), reason: REASONS[reason], isFolder };
    if (!scope.allows(one.target, 'read', isFolder)) continue;
    if (reason !== 'link') {
      if (folder.selects(one.target, isFolder)) skipped.push(one);
      continue;
    }
    const real = attempt(() => scope.locate(one.target.given, 'read').real);
    const leadsToFolder = Boolean(attempt(() => statSync(one.target.real).isDirectory()));
    if (!existsSync(one.target.real) || !folder.selects(one.target, leadsToFolder)) continue;
    // What a link leads to inside the folder is replaced, or told of, under its own name.
    if (!real) unchecked.push(one);
    else if (below(folder.top.real, real) === undefined)
      skipped.push({ ...one, target: { ...one.target, real }, isFolder: leadsToFolder });
  }

  // By turns, so that a large folder does not use up the share of a small one.
  const turns = skipped.map((one) => ({ one, steps: look(one.target, Boolean(one.isFolder)), isPartial: false }));
  await paced(turns, context, async (turn) => {
    const step = looks++ < MAX_LOOKS ? await turn.steps.next() : undefined;
    if (step?.value === true) matching.push(turn.one);
    else if (step && !step.done) turns.push({ ...turn, isPartial: turn.isPartial || step.value === 'unread' });
    else if (!step || turn.isPartial) unchecked.push(turn.one);
  });

  const sparse = folder.survey?.sparse.filter((relative) => folder.selects(scope.child(folder.top, relative))) ?? [];
  return [
    matching.length > 0 && `left out, though matching: ${describe(matching)}`,
    unchecked.length > 0 && `left out, and may match: ${describe(unchecked)}`,
    sparse.length > 0 && `left out ${counted(sparse.length, 'file')} outside the sparse checkout`,
  ].filter((note) => note !== false);
}

function describe(skipped: readonly Skipped[]): string {
  const reasons = [...new Set(skipped.map(({ reason }) => reason))].sort();
  const groups = reasons.map((reason) => {
    const names = skipped
      .filter((one) => one.reason === reason)
      .map(({ target, isFolder }) => (isFolder ? `${target.name}/` : target.name));
    return `${listOf(names.sort(), MAX_NAMES, ', ')} (${reason})`;
  });
  return groups.join('; ');
}
