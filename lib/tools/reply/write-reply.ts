import { revisionOf } from '../../hashline/anchors/anchor.js';
import type { Note } from '../../hashline/guards/verdicts.js';
import type { Hunk } from '../../hashline/text/change.js';
import { endingName } from '../../workspace/encoding/style.js';
import { inTurns, stepByStep } from '../../workspace/turns.js';
import type { Context } from '../call/tool.js';
import { type Content, changesNothing, isRename, type Outcome } from '../write/plan.js';
import type { Page } from './page.js';
import { counted, lineNumbers, listOf } from './phrases.js';
import { addPlaces, type Origin } from './places.js';
import { unifiedDiff } from './unified-diff.js';

const MAX_PLACES = 20;
const MAX_NOTES = 8;

/** `ok`, then for each file its new revision, notes, and fresh anchors around each changed place. */
export async function addWritten(
  outcomes: readonly Outcome[],
  dryRun: boolean | undefined,
  context: Context,
  origin: Origin = 'sent',
): Promise<void> {
  const { reply } = context;
  if (dryRun) {
    const rows = outcomes.flatMap((one) => [summary(one, false), ...noteRows(one)]);
    return addDryRun(outcomes, rows, 3, context);
  }
  // What happened to every file comes before the anchors of any.
  const sections = addFileRows(
    reply,
    outcomes.map((outcome) => [`ok ${summary(outcome, true)}`, ...noteRows(outcome)].join('\n')),
  );
  if (sections.length < outcomes.length) return;
  const checked = outcomes.flatMap(({ isSound }) => isSound ?? []);
  if (checked.length > 0 && checked.every(Boolean))
    reply.add(
      `syntax check passed${checked.length < outcomes.length ? ` for ${checked.length} of ${outcomes.length} files` : ''}`,
    );
  for (const [index, outcome] of outcomes.entries()) {
    const section = sections[index];
    const cut = section && (await stepByStep(addPlaces(section, outcome, { isLean: context.settings.isLean, origin })));
    if (!cut) continue;
    reply.more('read_file', { file_path: outcome.after?.target.name, ranges: [lineNumbers(cut)] });
    return;
  }
}

/** Adds what became of each written file, as far as it fits. Returns a section below each that did. */
export function addFileRows(page: Page, rows: readonly string[]): Page[] {
  const sections: Page[] = [];
  for (const row of rows) {
    if (sections.length === 0) page.insist(row);
    else if (!page.add(row)) {
      page.moreInWords(`${counted(rows.length - sections.length, 'more file')} written; changes lists them`);
      break;
    }
    sections.push(page.section());
  }
  return sections;
}

/** `dry run`, the given rows, then the diff with so many lines of context, as far as it fits. */
export async function addDryRun(
  outcomes: readonly Outcome[],
  rows: readonly string[],
  lines: number,
  { reply, scope }: Context,
): Promise<void> {
  const [first, ...rest] = rows;
  reply.insist(`dry run ${first}`);
  let fits = rest.every((row) => reply.add(row));
  await inTurns(outcomes, (outcome) => {
    fits &&= unifiedDiff(outcome, scope, lines).every((row) => reply.ending.add(row));
  });
  // A diff ends in a newline, or `git apply` would not take it.
  if (fits) reply.ending.insist('');
  else reply.ending.moreInWords('the diff was cut; dry-run fewer files or edits to see the rest');
}

function summary(outcome: Outcome, isWritten: boolean): string {
  const { before, after, digest = '', rebased, converted } = outcome;
  if (!after) {
    const text = before?.document?.text;
    return `${before?.target.name} deleted${text ? `, ${counted(text.lineCount, 'line')}` : ''}`;
  }
  const hunks = after.edit?.change.textHunks ?? [];
  const changed =
    hunks.length > 0
      ? `changed ${listOf(hunks.map(describe), MAX_PLACES)}`
      : !converted && `changed ${after.edit?.change.hunks.length ? 'line ends' : 'encoding'}`;
  const words = [
    after.target.name,
    isWritten && revisionOf(digest),
    isRename(outcome) && `renamed from ${before?.target.name}`,
    !before && `created${after.edit ? `, ${counted(after.edit.text.lineCount, 'line')}${styleNote(after.edit)}` : ''}`,
    changesNothing(outcome) ? 'unchanged' : before && before.digest !== digest && changed,
    before && converted && `converted ${converted}`,
    rebased && 'rebased',
  ];
  const lost = hunks.reduce((sum, hunk) => sum + Math.max(0, shrinkage(hunk)), 0);
  const isSaid = hunks.length <= MAX_PLACES && hunks.every((hunk) => isRemoval(hunk) || shrinkage(hunk) <= 0);
  return words.filter(Boolean).join(' ') + (lost > 0 && !isSaid ? `, ${counted(lost, 'line')} removed` : '');
}

/** For a new file that is not plain UTF-8 with LF. */
function styleNote({ text, format }: NonNullable<Content['edit']>): string {
  const ending = text.ending(0);
  const words = [
    format.charset !== 'utf-8' && format.charset,
    format.bom && 'BOM',
    ending.includes('\r') && endingName(ending),
  ].filter(Boolean);
  return words.length > 0 ? ` (${words.join(', ')})` : '';
}

function isRemoval({ after }: Hunk): boolean {
  return after.start === after.end;
}

/** How many more lines went than came. */
function shrinkage({ before, after }: Hunk): number {
  return before.end - before.start - (after.end - after.start);
}

/** A removal is written as the line that follows it and the count of lines that went: `12(3 removed)`. */
function describe(hunk: Hunk): string {
  return isRemoval(hunk) ? `${hunk.after.start + 1}(${shrinkage(hunk)} removed)` : lineNumbers(hunk.after);
}

export function noteRows(outcome: Outcome): string[] {
  const { document, notes = [] } = outcome;
  const where = ({ line }: Note): string => {
    if (line === undefined) return '';
    return document && line < document.text.lineCount ? `${document.anchor(line)} ` : `line ${line + 1} `;
  };
  const rows = notes.slice(0, MAX_NOTES).map((note) => `note: ${where(note)}${note.message}`);
  if (notes.length === 0 && changesNothing(outcome)) return ['note: this changed nothing'];
  return notes.length > MAX_NOTES ? [...rows, `note: and ${notes.length - MAX_NOTES} more`] : rows;
}
