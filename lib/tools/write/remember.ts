/** Tells the histories of a write. */

import type { Document, Files } from '../../workspace/files.js';
import { kept } from '../../workspace/patched.js';
import { inTurns } from '../../workspace/turns.js';
import { type Checked, isRename, type Outcome } from './plan.js';

/** Other calls go on while `apply` writes the files. They get each as it was, until its history knows the change. */
export async function remembering(
  plans: readonly Checked[],
  files: Files,
  apply: () => Promise<void>,
): Promise<Outcome[]> {
  const { underway } = files.cache;
  const release = ({ before, after }: Checked): void => {
    for (const side of [before, after]) if (side) underway.delete(side.target.real);
  };
  for (const { before, after } of plans) {
    if (after) underway.set(after.target.real, undefined);
    if (before) underway.set(before.target.real, before);
  }
  try {
    await apply();
    return await inTurns(plans, (plan) => {
      release(plan);
      return { ...plan, document: remember(plan, files) };
    });
  } finally {
    plans.forEach(release);
  }
}

/** Carries the anchors of a file through what was just written. */
function remember(outcome: Checked, files: Files): Document | undefined {
  const { before, after, digest = '', receipts = [], isWhole, known } = outcome;
  if (!after) return undefined;
  files.cache.written = { real: after.target.real, bytes: after.bytes, digest };
  if (before && isRename(outcome)) files.rename(before.target.real, after.target.real);
  if (!after.edit) return files.observe(after.target, { bytes: kept(after.bytes), digest });
  const { text, change, format } = after.edit;
  const old = before?.document;
  // A read may have seen the file go away and come back while this call was waiting.
  old?.history.observe(old.snapshot.digest, old.text);
  // A deleted file that comes back as it was has its old anchors again.
  const earlier = old ? undefined : files.historyOf(after.target.real);
  const history =
    old?.history ??
    (earlier?.head.snapshot.digest === digest ? earlier : files.store.create(after.target.real, digest, text));
  const version = history.record(digest, text, change, { agent: files.agent, knows: known });
  const document = files.adopt(after.target, history, version, format, after.bytes);
  for (const [key, span] of receipts)
    history.addReceipt(key, { from: (old ?? document).snapshot, snapshot: document.snapshot, span });
  if (isWhole) {
    document.seen.markRead(version.snapshot);
    for (const span of known ?? []) document.seen.showLines(version.snapshot, span);
  }
  return document;
}
