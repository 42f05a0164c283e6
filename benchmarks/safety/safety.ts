import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Text } from '../../lib/hashline/text/text.js';
import { type Answer, anchorsIn, makeScratch, startServer } from '../support/client.js';
import { startPeer } from '../support/peer.js';
import type { Source } from '../support/sources.js';
import { shortestSwap } from '../tokens/places.js';
import {
  contentOf,
  drift,
  handled,
  type Line,
  newLine,
  OUTSIDE,
  type Pick,
  picker,
  STEPS,
  touchedLines,
} from './drift.js';
import { fitsSimplerHistory, isUndecidable } from './simpler-history.js';

/** The line edited is in or near a change; or it is from anywhere, after plain steps, or after tasks with look-alikes too. */
const KINDS = ['aimed', 'harmless', 'aimed', 'mixed'] as const;

/** Edits of lines that the drift left alone. */
interface Followed {
  tried: number;
  followed: number;
  /** Those of the lines tried that an equally simple history puts elsewhere, and how many of them were followed. */
  undecidable: number;
  undecidableFollowed: number;
}

export interface Verdicts {
  right: number;
  /** The line had changed or gone. */
  rightlyRefused: number;
  /** The line still stood. */
  refused: number;
  /** A look-alike was edited, but the bytes fit a simpler history in which it is the line. */
  setAside: number;
  wrong: number;
  harmless: Followed;
  mixed: Followed;
}

export type Safety = Record<'hashline' | 'peer', Verdicts>;

export function emptySafety(): Safety {
  const none = (): Verdicts => ({
    ...{ right: 0, rightlyRefused: 0, refused: 0, setAside: 0, wrong: 0 },
    harmless: { tried: 0, followed: 0, undecidable: 0, undecidableFollowed: 0 },
    mixed: { tried: 0, followed: 0, undecidable: 0, undecidableFollowed: 0 },
  });
  return { hashline: none(), peer: none() };
}

/** A line that the drift touched, or one of its near neighbours. */
function aim(before: readonly Line[], after: readonly Line[], pick: Pick): number {
  const touched = touchedLines(before, after);
  const place = touched[pick(touched.length)] ?? before.findIndex((line, index) => line !== after[index]);
  return Math.max(0, Math.min(before.length - 1, place + pick(2) * (pick(9) - 4)));
}

/**
 * Reads a real file, lets others make several changes to it, then edits one line as it was read. Half of the lines
 * are in or near a change. The peer gets the fewest whole lines that were unique when the file was read.
 */
export async function trySafety(sources: readonly Source[], trials: number, safety: Safety): Promise<void> {
  const usable = sources.filter(({ text }) => text.split('\n').length > 30 && !/.{2000}/.test(text));
  if (usable.length === 0) return;
  const scratch = makeScratch();
  const [ours, peer] = [await startServer(scratch), await startPeer(scratch)];
  const pick = picker(1);
  try {
    for (let trial = 0; trial < trials; trial++) {
      const read = new Text(usable[pick(usable.length)]?.text ?? '');
      const before = read.lines().map(newLine);
      const kind = KINDS[trial % KINDS.length] ?? 'aimed';
      const after = drift(before, pick, kind === 'harmless' ? STEPS : OUTSIDE);
      if (contentOf(after) === read.content) continue;
      const line = kind === 'aimed' ? aim(before, after, pick) : pick(before.length);
      const text = `edited ${trial}`;
      const now = after.findIndex(({ id }) => id === before[line]?.id);
      const file = path.join(scratch.root, `${trial}.txt`);

      const judge = async (verdicts: Verdicts, edit: () => Promise<Answer>): Promise<void> => {
        writeFileSync(file, contentOf(after));
        const { isError } = await edit();
        const written = readFileSync(file, 'utf8');
        const place = written.split('\n').indexOf(text);
        const isOneLine = place >= 0 && place < after.length && written === contentOf(after.with(place, newLine(text)));
        const isRight = isOneLine && place === now;
        if (isError) verdicts[now < 0 ? 'rightlyRefused' : 'refused']++;
        else if (isRight) verdicts.right++;
        else verdicts[isOneLine && fitsSimplerHistory(before, after, line, place) ? 'setAside' : 'wrong']++;
        if (kind === 'aimed' || now < 0 || handled.has(after[now]?.id ?? 0)) return;
        verdicts[kind].tried++;
        if (isRight) verdicts[kind].followed++;
        if (!isUndecidable(before, after, line)) return;
        verdicts[kind].undecidable++;
        if (isRight) verdicts[kind].undecidableFollowed++;
      };
      writeFileSync(file, read.content);
      const anchor = anchorsIn(await ours.ok('read_file', { file_path: file, offset: line + 1, limit: 1 })).get(
        line + 1,
      );
      await judge(safety.hashline, () =>
        ours.call('edit_file', { file_path: file, edits: [{ op: 'replace', anchor, text }] }),
      );
      const swap = shortestSwap(read.content, read.offset(line), read.offset(line + 1), `${text}\n`, 'lines');
      await judge(safety.peer, () =>
        peer.call('edit_file', { path: file, edits: [{ oldText: swap.old, newText: swap.text }] }),
      );
    }
  } finally {
    await Promise.all([ours.close(), peer.close()]);
    scratch.remove();
  }
}
