import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Text } from '../../lib/hashline/text/text.js';
import { type Answer, allPages, anchorsIn, type Connection, makeScratch, startServer } from '../support/client.js';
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
import { fitsSimplerHistory } from './simpler-history.js';

/** The line edited is in or near a change; or it is from anywhere, after plain steps, or after tasks with look-alikes too. */
const KINDS = ['aimed', 'harmless', 'aimed', 'mixed'] as const;

const FIT_A_REPLY = 500;

/** Edits of lines that the drift left alone. */
interface Followed {
  tried: number;
  followed: number;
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

export interface Safety extends Record<'hashline' | 'peer', Verdicts> {
  /** Of each drift, the share of all the lines that it left alone which hashline follows. */
  readonly shares: Record<'harmless' | 'mixed', number[]>;
}

export function emptySafety(): Safety {
  const none = (): Verdicts => ({
    ...{ right: 0, rightlyRefused: 0, refused: 0, setAside: 0, wrong: 0 },
    harmless: { tried: 0, followed: 0 },
    mixed: { tried: 0, followed: 0 },
  });
  return { hashline: none(), peer: none(), shares: { harmless: [], mixed: [] } };
}

/** A line that the drift touched, or one of its near neighbours. */
function aim(before: readonly Line[], after: readonly Line[], pick: Pick): number {
  const touched = touchedLines(before, after);
  const place = touched[pick(touched.length)] ?? before.findIndex((line, index) => line !== after[index]);
  return Math.max(0, Math.min(before.length - 1, place + pick(2) * (pick(9) - 4)));
}

/** One line a drift is too small a sample to tell 98.9% from 99.1%, so `verify` is asked about all of them. */
async function followedShare(
  server: Connection,
  file: string,
  before: readonly Line[],
  after: readonly Line[],
): Promise<number[]> {
  writeFileSync(file, contentOf(before));
  const shown = anchorsIn(await allPages(server, 'read_file', { file_path: file }));
  writeFileSync(file, contentOf(after));
  const living = new Set(after.map(({ id }) => id));
  const anchors = before.flatMap(({ id }, line) => (living.has(id) && !handled.has(id) && shown.get(line + 1)) || []);
  let followed = 0;
  for (let first = 0; first < anchors.length; first += FIT_A_REPLY) {
    const reply = await server.ok('verify', { file_path: file, anchors: anchors.slice(first, first + FIT_A_REPLY) });
    followed += reply.match(/ (?:valid|moved)/g)?.length ?? 0;
  }
  return anchors.length > 0 ? [followed / anchors.length] : [];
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
      };
      writeFileSync(file, read.content);
      const anchor = anchorsIn(await ours.ok('read_file', { file_path: file, offset: line + 1, limit: 1 })).get(
        line + 1,
      );
      await judge(safety.hashline, () =>
        ours.call('edit_file', { file_path: file, edits: [{ op: 'replace', anchor, text }] }),
      );
      if (kind !== 'aimed') safety.shares[kind].push(...(await followedShare(ours, `${file}.all`, before, after)));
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
