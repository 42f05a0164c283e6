/** Many edits in one call: each way to address them, against the same edits by anchor. */
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { allPages, anchorsIn, type Connection, type Scratch, startServer } from '../support/client.js';
import { alternate, type Measure, type Speed, timed } from './measure.js';

const WAYS = ['old', 'loose old', 'symbol'] as const;

type Way = 'anchor' | (typeof WAYS)[number];

const USUAL = 5000;
/** The ratio of one round may be off by a third. */
const ROUNDS = 11;

const head = (n: number): string => `export function price${n}(rate: number): number {`;
const unit = (n: number, body: string): string => `${head(n)}\n  return ${body};\n}\n`;
const oldUnit = (n: number): string => unit(n, `${n} + rate`);
const newUnit = (n: number): string => unit(n, `Math.max(${n}, rate)`);

/** Writes a new file of functions, and returns the edits that replace each. */
async function editsOf(server: Connection, { root }: Scratch, way: Way, count: number): Promise<object[]> {
  const [file_path, numbers] = [`${randomUUID().slice(0, 8)}.ts`, Array.from({ length: count }, (_, n) => n)];
  writeFileSync(path.join(root, file_path), numbers.map(oldUnit).join('\n'));
  const ranges = [`1-${4 * count - 1}`];
  const anchors = way === 'anchor' ? anchorsIn(await allPages(server, 'read_file', { file_path, ranges })) : undefined;
  const address: Record<Way, (n: number) => object> = {
    anchor: (n) => ({ anchor: `${anchors?.get(4 * n + 1)}-${anchors?.get(4 * n + 3)}` }),
    old: (n) => ({ old: oldUnit(n) }),
    'loose old': (n) => ({ old: oldUnit(n).replace(';', '; ') }),
    symbol: (n) => ({ symbol: `price${n}` }),
  };
  return numbers.map((n) => ({ file_path, ...address[way](n), text: newUnit(n) }));
}

/** One call, with so many edits for each of its files. */
function editor(server: Connection, scratch: Scratch, way: Way, ...counts: number[]): Measure {
  return async () => {
    const edits = (await Promise.all(counts.map((count) => editsOf(server, scratch, way, count)))).flat();
    return timed(() => server.ok('edit_file', { edits }));
  };
}

export async function manyEdits(scratch: Scratch, speed: Speed): Promise<void> {
  const server = await startServer(scratch);
  const by = (way: Way, ...counts: number[]): Measure => editor(server, scratch, way, ...counts);
  for (const way of WAYS) {
    speed[`edits by ${way}`] = await alternate(ROUNDS, by(way, USUAL), by('anchor', USUAL));
    // One file of 50,000 functions takes longer to outline than an outline may.
    const tenfold = way === 'symbol' ? Array<number>(10).fill(USUAL) : [10 * USUAL];
    speed[`scale edits by ${way}`] = await alternate(1, by(way, ...tenfold), by(way, USUAL));
  }
  await server.close();
}
