/**
 * A history as plain data, for another process to take over. A `HistoryRecord` holds all of one, or what is new since the
 * last record. Processes write theirs without waiting for each other, so one may repeat or cross what its reader knows.
 */

import type { AnchorRun } from '../anchors/shown.js';
import { Change, type PackedChange } from '../text/change.js';
import type { Span } from '../text/spans.js';
import type { Text } from '../text/text.js';
import { BY_NAME, EVERYONE, type History, type News, type Step } from './history.js';
import type { SeenRecord } from './seen.js';
import type { Snapshot } from './snapshot.js';

interface Revision {
  readonly digest: string;
  readonly lineCount: number;
  readonly time: number;
  readonly anchors: readonly AnchorRun[];
}

/** Revisions are named by their place in `revisions`, whose first is the writer's head. */
export interface HistoryRecord<Packed = PackedChange> {
  readonly revisions: readonly Revision[];
  readonly steps: readonly (readonly [from: number, to: number, change: Packed])[];
  readonly agents: readonly (readonly [name: string, seen: SeenRecord])[];
  readonly receipts: readonly (readonly [key: string, from: number, snapshot: number, span: Span])[];
  readonly retired: readonly number[];
}

/** Of the agents that have used a file, so many are in its whole record. */
const MAX_AGENTS = 16;

function recordOf(
  history: History,
  steps: readonly Step[],
  news: News | undefined,
  others: Iterable<Snapshot>,
): HistoryRecord {
  const numbers = new Map<Snapshot, number>();
  const of = (snapshot: Snapshot): number => {
    if (!numbers.has(snapshot)) numbers.set(snapshot, numbers.size);
    return numbers.get(snapshot) ?? 0;
  };
  for (const snapshot of [history.head.snapshot, ...others]) of(snapshot);
  // A caller without a name cannot be known again.
  const named = [...history.agents].filter(([name]) => name !== '');
  const agents = named.filter(([name], index) => news || name === EVERYONE || index >= named.length - MAX_AGENTS);
  const parts = {
    steps: steps.map(({ from, to, change }) => [of(from), of(to), change.pack()] as const),
    agents: agents.flatMap(([name, seen]) => {
      const record = seen.toRecord(of, news !== undefined);
      return record ? [[name, record] as const] : [];
    }),
    receipts: (news?.receipts ?? [...history.receipts.keys()]).flatMap((key) => {
      const receipt = history.receipts.get(key);
      return receipt && !key.startsWith(BY_NAME)
        ? [[key, of(receipt.from), of(receipt.snapshot), receipt.span] as const]
        : [];
    }),
    retired: news ? [] : history.anchors.retiredKeys,
  };
  const revisions = [...numbers.keys()].map((snapshot): Revision => {
    const { digest, lineCount, time } = snapshot;
    return {
      digest,
      lineCount,
      time,
      anchors: history.anchors.runsOf(snapshot, news && (news.lines.get(snapshot) ?? [])),
    };
  });
  return { revisions, ...parts };
}

/** All of a history but the text of its head and the steps before `first`, whose anchors a reader will refuse. */
export function wholeRecord(history: History, first = 0): HistoryRecord {
  const cutOff = history.steps.slice(0, first).map(({ from }) => from);
  return recordOf(history, history.steps.slice(first), undefined, cutOff);
}

const noNews = (): News => ({ steps: [], lines: new Map(), receipts: [] });

/** What is new since the last call, and starts the count anew. The first call only does that. */
export function takeNews(history: History): HistoryRecord {
  const news = history.news ?? noNews();
  history.news = noNews();
  return recordOf(history, news.steps, news, news.lines.keys());
}

export function dropNews(history: History): void {
  history.news = noNews();
}

export function hasNews({ news, agents }: History): boolean {
  if (!news || news.steps.length + news.lines.size + news.receipts.length > 0) return true;
  for (const [name, seen] of agents) if (name !== '' && seen.hasNews) return true;
  return false;
}

function headOf({ revisions }: HistoryRecord): Revision {
  return revisionAt(revisions, 0);
}

function revisionAt(revisions: readonly Revision[], index: number): Revision {
  const revision = revisions[index];
  if (!revision) throw new RangeError(`a record lacks its revision ${index}`);
  return revision;
}

function stepsOf({ revisions, steps }: HistoryRecord): { from: Revision; to: Revision; change: Change }[] {
  return steps.map(([from, to, change]) => ({
    from: revisionAt(revisions, from),
    to: revisionAt(revisions, to),
    change: Change.unpack(change),
  }));
}

/** Fills a new history, whose head is that of this whole record, with its past. */
export function restore(history: History, record: HistoryRecord): History {
  history.precede(stepsOf(record));
  absorbFacts(history, record);
  return history;
}

/** Takes over what another process has added. A whole record comes with the `text` of its head. */
export function absorb(history: History, record: HistoryRecord, text?: Text): void {
  let steps = stepsOf(record);
  const isHead = ({ digest }: Revision): boolean => digest === history.head.snapshot.digest;
  history.asHearsay(() => {
    if (text) {
      // The file may have left this process's head and come back to it, so a step before that can be news too.
      const pastHead = steps.findLastIndex(({ to }) => isHead(to)) + 1;
      const firstNews = steps.findIndex(({ from, to }) => history.find(from.digest) && !history.find(to.digest));
      steps = steps.slice(firstNews >= 0 ? Math.min(firstNews, pastHead) : pastHead);
      const start = steps[0]?.from ?? headOf(record);
      if (!history.find(start.digest))
        history.observe(
          start.digest,
          steps.reduceRight((later, { change }) => change.invert().apply(later), text),
        );
    }
    for (const { from, to, change } of steps) {
      const start = history.find(from.digest);
      // A step from a content that this process has left is of use only if it leads to a new one.
      if (!start || (!isHead(from) && history.find(to.digest))) continue;
      if (!isHead(from)) history.observe(start.digest, history.textOf(start));
      const { text: old } = history.head;
      // Another process may have decoded the same bytes otherwise.
      if (change.hunks.some(({ before, removed }) => old.raw(before.start, before.end) !== removed)) continue;
      history.record(to.digest, change.apply(old), change);
    }
  });
  absorbFacts(history, record);
}

function absorbFacts(history: History, { revisions, agents, receipts, retired }: HistoryRecord): void {
  const snapshots = revisions.map(({ digest }) => history.find(digest));
  history.anchors.retireKeys(retired);
  for (const [index, { anchors, time }] of revisions.entries()) {
    const snapshot = snapshots[index];
    history.anchors.adopt(snapshot, anchors);
    if (snapshot) snapshot.time = Math.max(snapshot.time, time);
  }
  for (const [name, seen] of agents) history.seenBy(name).absorb(seen, snapshots);
  for (const [key, first, second, span] of receipts) {
    const [from, snapshot] = [snapshots[first], snapshots[second]];
    if (from && snapshot) history.receipts.set(key, { from, snapshot, span });
  }
}
