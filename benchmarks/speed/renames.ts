/** Renames the name that most of the sources share, in copies of those that hold it. */
import { closeSync, fsyncSync, openSync, readFileSync, writeSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Connection, type Scratch, startServer } from '../support/client.js';
import { fill, type Source, sharedNames } from '../support/sources.js';
import { alternate, type Measure, type Speed, timed } from './measure.js';

type Way = (folder: string, count: number) => Measure;

interface Renaming {
  readonly ours: Way;
  /** On a server that has had no other call. */
  readonly cold: Way;
  /** Reads, writes and syncs as many files. */
  readonly bare: Way;
}

function rewrite(file: string): void {
  const bytes = readFileSync(file);
  const fd = openSync(file, 'w');
  writeSync(fd, bytes);
  fsyncSync(fd);
  closeSync(fd);
}

async function renaming(
  scratch: Scratch,
  sources: readonly Source[],
  measure: (ways: Renaming) => Promise<void>,
): Promise<void> {
  const [[name, holders] = []] = sharedNames(sources);
  if (!name || !holders) return;
  /** Synced, as those of a project are: a file that has no blocks yet is quicker to replace. */
  const onDisk = (folder: string, count: number): string[] => {
    const files = fill(path.join(scratch.root, folder), holders, count);
    files.forEach(rewrite);
    return files;
  };
  const call = async (server: Connection, folder: string, count: number, round: number): Promise<number> => {
    const replacements = [{ old: round === 0 ? name : `${name}V${round - 1}`, new: `${name}V${round}` }];
    const time = await timed(() =>
      server.ok('bulk_replace', { replacements, path: folder, whole_word: true, max_files: count }),
    );
    // What the server stores after its reply must not slow the baseline down.
    await sleep(count);
    return time;
  };

  const server = await startServer(scratch);
  await measure({
    ours(folder, count) {
      onDisk(folder, count);
      return (round) => call(server, folder, count, round);
    },
    cold(folder, count) {
      onDisk(folder, count);
      return async (round) => {
        const fresh = await startServer(scratch);
        return call(fresh, folder, count, round).finally(fresh.close);
      };
    },
    bare(folder, count) {
      const files = onDisk(folder, count);
      return () => timed(() => files.forEach(rewrite));
    },
  }).finally(server.close);
}

/** Each round has 1,000 new files. */
function anew(way: Way, name: string): Measure {
  return (round) => way(`${name}${round}`, 1000)(0);
}

export function rename(scratch: Scratch, speed: Speed, sources: readonly Source[]): Promise<void> {
  return renaming(scratch, sources, async ({ ours, cold, bare }) => {
    speed.rename = await alternate(5, ours('ours', 1000), bare('plain', 1000));
    speed['first rename'] = await alternate(5, anew(ours, 'new'), anew(bare, 'bare'));
    speed['cold rename'] = await alternate(3, anew(cold, 'cold'), anew(bare, 'other'));
    speed['scale rename'] = await alternate(3, ours('many', 1000), ours('few', 100));
  });
}

/** Of the shorter files alone, since one call takes no more than 256 MB. */
export function largeRename(scratch: Scratch, speed: Speed, sources: readonly Source[]): Promise<void> {
  const short = sources.filter(({ text }) => Buffer.byteLength(text) < 25_000);
  return renaming(scratch, short, async ({ ours, bare }) => {
    speed['large rename'] = await alternate(1, ours('ours', 10_000), bare('plain', 10_000));
  });
}
