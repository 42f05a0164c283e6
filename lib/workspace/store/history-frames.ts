/** A record of a history as a frame. Its changes are the frame's appendix, since they may be megabytes of JSON already. */
import type { HistoryRecord } from '../../hashline/history/record.js';
import type { ChangeSize } from '../../hashline/text/change.js';
import type { Format } from '../encoding/encoding.js';
import { asBuffer } from '../threads.js';
import { type Body, type Frame, frame } from './frames.js';

export interface HistoryHeader {
  /** The cursor that wrote it. */
  readonly by: string;
  readonly record: HistoryRecord<ChangeSize & { readonly length: number }>;
  /** Set for a whole record. A history of another `lineage` is of another file, which has taken the same path. */
  readonly whole?: { readonly path: string; readonly lineage: string; readonly format: Format };
}

export function historyFrame(header: Omit<HistoryHeader, 'record'>, record: HistoryRecord, body?: Body): Buffer[] {
  const steps = record.steps.map(([from, to, { json, ...size }]) => [from, to, { ...size, length: json.length }]);
  const changes = record.steps.map(([, , { json }]) => asBuffer(json));
  return frame({ ...header, record: { ...record, steps } }, body, changes);
}

/** Whether its appendix is the changes that it lists. */
export function hasItsChanges({ header: { record }, appendix }: Frame<HistoryHeader>): boolean {
  return record.steps.reduce((sum, [, , { length }]) => sum + length, 0) === appendix.length;
}

export function recordIn({ header: { record }, appendix }: Frame<HistoryHeader>): HistoryRecord {
  let end = 0;
  const steps = record.steps.map(([from, to, { length, ...size }]) => {
    end += length;
    // A copy, or it would keep the whole log in memory.
    return [from, to, { ...size, json: new Uint8Array(appendix.subarray(end - length, end)) }] as const;
  });
  return { ...record, steps };
}
