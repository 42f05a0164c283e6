/** Outlines and syntax checks that do not hold up a server's other calls. */

import { Change, type PackedChange } from '../hashline/text/change.js';
import type { Text } from '../hashline/text/text.js';
import { type Passed, passed, passedBytes, received } from '../workspace/passing.js';
import { aside, hasThreads, type Job } from '../workspace/threads.js';
import { pause, stepByStep } from '../workspace/turns.js';
import { checkSyntax, type SyntaxReport } from './check/check.js';
import { languageOf } from './languages.js';
import { outline } from './outline/outline.js';
import { type PackedOutline, packOutline, unpackOutline } from './outline/packing.js';
import type { Outline } from './outline/types.js';
import { limitParses, parsesCutShort } from './parser.js';

/** The longest that one parse may take on the main thread. */
const PARSE_MS = 20;
/** Characters of a change, or of a text that no grammar reads, that are quickly dealt with. */
const SMALL = 50_000;
/** What each changed place counts beside its own characters, for the lines around it. */
const A_PLACE = 500;

export const outlineJob: Job<{ path: string; source: Passed }, PackedOutline> = {
  name: 'outline',
  async run({ path, source }) {
    limitParses(Infinity);
    return packOutline(await outline(path, received(source).plain()));
  },
};

export const checkJob: Job<{ path: string; content: Passed; packed: PackedChange }, SyntaxReport> = {
  name: 'check',
  run({ path, content, packed }) {
    limitParses(Infinity);
    const [before, change] = [received(content), Change.unpack(packed)];
    return checkSyntax(path, before, change.apply(before), change);
  },
};

/** Even that of a short file goes to a thread, since the first in a language compiles its query for up to a second. */
export async function outlineAside(path: string, text: Text): Promise<Outline> {
  const isQuick = text.rope.length < SMALL && !languageOf(path, text);
  if (isQuick || !hasThreads()) return outline(path, text.plain());
  return stepByStep(unpackOutline(await aside(outlineJob, { path, source: await passed(text) })));
}

const checks = new WeakMap<Change, { readonly path: string; readonly report: Promise<SyntaxReport> }>();

/** An edit by symbol asks early, and its write again. A check that was skipped is tried once more. */
export async function checkAside(path: string, before: Text, after: Text, change: Change): Promise<SyntaxReport> {
  const known = checks.get(change);
  if (known?.path === path && !(await known.report).skipped) return known.report;
  const report = check(path, before, after, change);
  checks.set(change, { path, report });
  return report;
}

/** Most checks parse a few lines, which takes less than handing them over. So a small one is tried here first. */
async function check(path: string, before: Text, after: Text, change: Change): Promise<SyntaxReport> {
  if (!hasThreads()) return checkSyntax(path, before, after, change);
  const size = change.textHunks.reduce(
    (sum, { removed, inserted }) => sum + A_PLACE + removed.length + inserted.length,
    0,
  );
  const isJson = /\.(?:json\w*|ipynb)$/i.test(path);
  if ((isJson ? after.rope.length : size) < SMALL) {
    limitParses(PARSE_MS);
    const cut = parsesCutShort();
    const report = await checkSyntax(path, before, after, change);
    if (parsesCutShort() === cut) return report;
  }
  await pause();
  const packed = await stepByStep(change.packing());
  const json = await passedBytes(packed.json);
  return aside(checkJob, { path, content: await passed(before), packed: { ...packed, json } });
}
