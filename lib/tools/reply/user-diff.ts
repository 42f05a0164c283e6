// What the user is shown of a write. The model never gets it.
import type { Span } from '../../hashline/text/spans.js';
import { commonLength, type Text } from '../../hashline/text/text.js';
import { changesNothing, isRename, NO_TEXT, type Plan } from '../write/plan.js';
import { counted, printable } from './phrases.js';
import { type Gap, refine } from './unified-diff.js';

const MAX_FILES = 6;
const MAX_LINES = 18;
const MAX_WARNINGS = 4;
const WIDTH = 100;
/** Each with the code that ends it, since a full reset would also end the host's own style. */
const STYLES = { bold: [1, 22], red: [31, 39], green: [32, 39], yellow: [33, 39] } as const;

/** Everything from a file, a file's name or a hook goes through here, so that none of it can steer the terminal. */
function paint(style: keyof typeof STYLES, text: string): string {
  const safe = printable(text);
  const [on, off] = STYLES[style];
  return process.env.NO_COLOR ? safe : `\x1b[${on}m${safe}\x1b[${off}m`;
}

/** Empty if there is nothing to show. */
export function userDiff(plans: readonly Plan[], warnings: readonly string[]): string {
  const changed = plans.filter((plan) => !changesNothing(plan));
  const shown = changed.slice(0, MAX_FILES);
  return [
    ...shown.flatMap((plan) => fileRows(plan, Math.floor(MAX_LINES / shown.length))),
    ...(changed.length > shown.length ? [`… and ${counted(changed.length - shown.length, 'more file')}`] : []),
    ...warnings.slice(0, MAX_WARNINGS).map((text) => paint('yellow', text.replace(/\s+/g, ' ').slice(0, 4 * WIDTH))),
  ].join('\n');
}

function fileRows(plan: Plan, most: number): string[] {
  const { before, after } = plan;
  const name = paint('bold', (after ?? before)?.target.name ?? '');
  const old = before?.document?.text ?? NO_TEXT;
  if (!after) return [`${name} deleted ${paint('red', `-${old.lineCount}`)}`];
  const now = after.edit?.text ?? NO_TEXT;
  const gaps = refine(old, now, after.edit?.change.textHunks ?? []);
  const total = (side: keyof Gap): number => gaps.reduce((sum, gap) => sum + sizeOf(gap[side]), 0);
  const how = !before ? ' created' : isRename(plan) ? ` renamed from ${paint('bold', before.target.name)}` : '';
  const digits = `${Math.max(old.lineCount, now.lineCount)}`.length;
  const rows: string[] = [];
  for (const gap of gaps) {
    const room = most - rows.length;
    if (room <= 0) break;
    // A long removal must leave room for what took its place.
    const removed = Math.min(sizeOf(gap.before), Math.max(room >> 1, room - sizeOf(gap.after)));
    const from = firstColumn(old, now, gap);
    const side = (text: Text, { start, end }: Span, count: number, sign: string): string[] =>
      text.lines(start, Math.min(end, start + count)).map((line, index) => {
        const number = `${start + index + 1}`.padStart(digits);
        return paint(sign === '-' ? 'red' : 'green', `${number} ${sign} ${excerpt(line, index === 0 ? from : 0)}`);
      });
    rows.push(...side(old, gap.before, removed, '-'), ...side(now, gap.after, room - removed, '+'));
  }
  const left = total('before') + total('after') - rows.length;
  return [
    `${name}${how} ${paint('green', `+${total('after')}`)} ${paint('red', `-${total('before')}`)}`,
    ...rows,
    ...(left > 0 ? [`… ${counted(left, 'more line')}`] : []),
  ];
}

function sizeOf({ start, end }: Span): number {
  return end - start;
}

/** From where to show the first lines of a gap, so that their difference is in view. */
function firstColumn(old: Text, now: Text, { before, after }: Gap): number {
  if (sizeOf(before) === 0 || sizeOf(after) === 0) return 0;
  const column = commonLength(old.line(before.start), 0, now.line(after.start), 0);
  return column > WIDTH - 20 ? column - 20 : 0;
}

function excerpt(line: string, from: number): string {
  return `${from > 0 ? '…' : ''}${line.slice(from, from + WIDTH)}${line.length > from + WIDTH ? '…' : ''}`;
}
