/** Hands the files of a `bulk_replace` to the jobs of replacing.ts. */

import { HashlineError } from '../../hashline/errors.js';
import { namesForeign } from '../../search/pattern.js';
import type { Target } from '../../workspace/access/scope.js';
import { formatSize } from '../../workspace/disk.js';
import { mayHideLetters } from '../../workspace/encoding/encoding.js';
import type { OpenFile } from '../../workspace/files.js';
import { passedBytes } from '../../workspace/passing.js';
import { aside, hasThreads } from '../../workspace/threads.js';
import { inBatches } from '../call/batches.js';
import type { Context } from '../call/tool.js';
import { doubtNotes } from '../reply/doubts.js';
import { matchJob, type Replaced, type Rules, replaceJob } from './replacing.js';
import { CHECKS_MS } from './syntax-notes.js';

export const MAX_TOTAL_BYTES: number = 256 * 1024 * 1024;

/** A little text is done sooner than a thread starts. But an expression may take seconds on any. */
function staysHere({ regex }: Rules, isAll: boolean): boolean {
  return !hasThreads() || (isAll && !regex);
}

export async function matchesIn(plain: string, name: string, rules: Rules): Promise<boolean> {
  const input = { rules, texts: [{ name, plain }] };
  return (await (staysHere(rules, true) ? matchJob.run(input) : aside(matchJob, input))).includes(true);
}

export function isForeign({ replacements, regex }: Rules): boolean {
  return namesForeign({ pattern: replacements.map(({ old }) => old), literal: !regex });
}

/** It notes the files in which a match may stand unseen. */
export async function matching(targets: readonly Target[], rules: Rules, context: Context): Promise<Target[]> {
  const needsLetters = isForeign(rules);
  const inDoubt: Target[] = [];
  const found = await inBatches(targets, context, {
    async load(target) {
      const file = await context.files.peek(target);
      if (file && needsLetters && mayHideLetters(file.format, file.text)) inDoubt.push(target);
      return file && { target, name: target.name, plain: file.text.plain() };
    },
    sizeOf: ({ plain }) => plain.length,
    async run(texts, isAll, signal) {
      const input = { rules, texts };
      const matches = await (staysHere(rules, isAll) ? matchJob.run(input) : aside(matchJob, input, signal));
      return texts.filter((_, index) => matches[index]).map(({ target }) => target);
    },
  });
  context.reply.note(...doubtNotes(inDoubt, found));
  return found;
}

export function replaceInAll(
  targets: readonly Target[],
  rules: Rules,
  context: Context,
): Promise<{ before: OpenFile; replaced: Replaced }[]> {
  const inodes = new Set<string>();
  const deadline = context.settings.syntax === 'off' ? undefined : Date.now() + CHECKS_MS;
  let total = 0;
  return inBatches(targets, context, {
    async load(target) {
      const before = await context.files.open(target);
      if (!before?.document) return undefined;
      // The other names of a hard-linked file change with the first.
      const inode = before.stats.nlink > 1 ? `${before.stats.dev} ${before.stats.ino}` : target.real;
      if (inodes.has(inode)) return undefined;
      inodes.add(inode);
      const { format, text } = before.document;
      return { before, source: { target, bytes: await passedBytes(before.bytes), format, lineCount: text.lineCount } };
    },
    sizeOf: ({ before }) => before.bytes.length,
    async run(files, isAll, signal) {
      const isHere = staysHere(rules, isAll);
      const batch = { rules, sources: files.map(({ source }) => source), checkUntil: isHere ? undefined : deadline };
      const results = await (isHere ? replaceJob.run(batch) : aside(replaceJob, batch, signal));
      return files.flatMap(({ before }, index) => {
        const replaced = results[index];
        if (replaced?.result) total += before.bytes.length;
        if (total > MAX_TOTAL_BYTES)
          throw new HashlineError(
            'TOO_LARGE',
            `the files hold over ${formatSize(MAX_TOTAL_BYTES)}; narrow path or glob`,
          );
        return replaced ? { before, replaced } : [];
      });
    },
  });
}
