/** The longest that a one-line read waits while another call runs, at the usual size and at ten times that. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Calling, Scratch } from '../support/client.js';
import { startWithLineClient } from '../support/line-client.js';
import { type Call, LOADS, type Site } from './loads.js';
import { median, type Speed, timed } from './measure.js';

const WAIT_MS = 100;
const ROUNDS = 3;

async function longestWait(server: Calling, [tool, args, expected]: Call): Promise<number> {
  const read = (): Promise<number> => timed(() => server.ok('read_file', { file_path: 'line.txt' }));
  await read();
  let [isRunning, longest] = [true, 0];
  const call = server.call(tool, args).finally(() => {
    isRunning = false;
  });
  while (isRunning) {
    longest = Math.max(longest, await read());
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  const { text, isError } = await call;
  if (expected ? !expected.test(text) : isError) throw new Error(`${tool} said ${text}`);
  return longest;
}

export async function responsive(scratch: Scratch, speed: Speed): Promise<void> {
  for (const [name, load] of Object.entries(LOADS)) {
    for (const times of [1, 10]) {
      const waits: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        const root = path.join(scratch.root, `${name} ${times} ${round}`);
        const put: Site['put'] = (file, content) => {
          mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
          writeFileSync(path.join(root, file), content);
        };
        put('line.txt', 'one line\n');
        // A new server each time, so that loading a grammar and starting a thread count.
        const server = await startWithLineClient({ ...scratch, root });
        try {
          waits.push(await longestWait(server, await load({ ...scratch, root, put, server }, times)));
        } finally {
          await server.close();
          rmSync(root, { recursive: true });
        }
      }
      speed[`wait ${name} ${times}`] = { ours: median(waits), other: WAIT_MS, ratio: median(waits) / WAIT_MS };
    }
  }
}
