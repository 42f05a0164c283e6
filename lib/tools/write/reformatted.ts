// What the user's hooks did to the files of a write, right after it.
import { Change } from '../../hashline/text/change.js';
import { changeBetween } from '../../workspace/aligning.js';
import type { Context } from '../call/tool.js';
import { lineNumbers, listOf } from '../reply/phrases.js';
import { NO_TEXT, type Outcome, type Plan } from './plan.js';

const MAX_PLACES = 8;

/**
 * The outcome with the hooks' change folded in, so that the reply and `undo` take both for one. To the history it stays
 * a change from outside, since the caller has not seen it.
 */
export async function withReformatting(
  outcome: Outcome,
  { files }: Context,
  isUndisturbed: () => boolean,
): Promise<Outcome> {
  const { before, after, document: written, notes = [] } = outcome;
  if (!after || !written) return outcome;
  const now = await files.open(after.target).catch(() => undefined);
  if (now?.digest === outcome.digest || !isUndisturbed()) return outcome;
  if (!now?.document) return { ...outcome, notes: [...notes, { message: 'after the hooks, no text file is there' }] };

  const { text, format } = now.document;
  const theirs = await changeBetween(written.text, text);
  const old = before?.document?.text ?? NO_TEXT;
  const ours = after.edit?.change ?? (await changeBetween(old, written.text));
  const change = Change.between(old, text, Change.survivors([ours, theirs], old.lineCount));
  const places = listOf(theirs.changed.map(lineNumbers), MAX_PLACES) || 'line ends';
  const moved = notes.map((note) =>
    note.line === undefined ? note : { ...note, line: theirs.locate({ start: note.line, end: note.line + 1 }).start },
  );
  return {
    ...outcome,
    after: { ...after, bytes: now.bytes, edit: { text, change, format } },
    digest: now.digest,
    document: now.document,
    notes: [{ message: `user's hook then changed ${places}` }, ...moved],
    reformatted: { ours, theirs },
  };
}

/** Takes the hooks' change back. An undo promises the old bytes, and those need not please a formatter. */
export async function planRestore({ after, document, digest }: Outcome, { files }: Context): Promise<Plan[]> {
  const before = after && (await files.open(after.target));
  if (!after || !document || !before?.document || before.digest === digest) return [];
  const { text, format } = document;
  const edit = { text, format, change: await changeBetween(before.document.text, text) };
  return [{ before, after: { target: after.target, bytes: after.bytes, edit }, known: [] }];
}
