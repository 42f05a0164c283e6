/** Measures a folded read of a notebook, and `changes` on many renames. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { type Connection, connect, type Scratch, SERVER } from '../support/client.js';
import { alternate, type Measure, type Pair, type Speed, timed } from './measure.js';

export function notebook(plots: number, mark: string): string {
  const outputs = [{ data: { 'image/png': 'iVBORw0K'.repeat(2500) }, metadata: {}, output_type: 'display_data' }];
  const cells = Array.from({ length: plots }, (_, index) => ({
    cell_type: 'code',
    outputs,
    source: [`plot(${index})`],
  }));
  return JSON.stringify({ cells, metadata: { mark }, nbformat: 4 }, null, 1);
}

function readNotebook({ root }: Scratch, server: Connection, plots: number): Promise<Pair> {
  const read =
    (limit?: number): Measure =>
    (round) => {
      writeFileSync(path.join(root, 'a.ipynb'), notebook(plots, `${round} ${limit}`));
      return timed(() => server.ok('read_file', { file_path: 'a.ipynb', ...(limit && { limit, full: true }) }));
    };
  return alternate(3, read(), read(1));
}

function listRenames({ root, top, env }: Scratch, server: Connection, count: number): Promise<Pair> {
  const cwd = path.join(root, `renames${count}`);
  const git = (args: string, more = {}): Buffer =>
    execFileSync('git', args.split(' '), { cwd, env: { ...env, ...more }, stdio: 'pipe' });
  const fill = (folder: string, ending: string): void => {
    mkdirSync(path.join(cwd, folder), { recursive: true });
    for (let file = 0; file < count; file++) {
      const lines = Array.from({ length: 50 }, (_, line) => `line ${line} of ${line % 5 ? file : 'all'}\n`);
      writeFileSync(path.join(cwd, folder, `${file}.txt`), lines.join('') + ending);
    }
  };
  fill('old', '');
  for (const args of ['init', 'add .', '-c user.name=a -c user.email=a@example.invalid commit -qm first']) git(args);
  rmSync(path.join(cwd, 'old'), { recursive: true });
  fill('new', 'more\n');
  const scratchIndex = { GIT_INDEX_FILE: path.join(top, 'index') };
  const byGit = (): void => {
    copyFileSync(path.join(cwd, '.git', 'index'), scratchIndex.GIT_INDEX_FILE);
    for (const args of ['add .', 'diff --cached -M -l0']) git(args, scratchIndex);
  };
  return alternate(
    3,
    () => timed(() => server.ok('changes', { path: cwd })),
    () => timed(byGit),
  );
}

export async function media(scratch: Scratch, speed: Speed): Promise<void> {
  const args = [SERVER, '--root', scratch.root, '--lean'];
  const server = await connect({ command: process.execPath, args, env: scratch.env });
  for (const plots of [100, 1000]) speed[`notebook ${plots}`] = await readNotebook(scratch, server, plots);
  for (const count of [300, 3000]) speed[`renames ${count}`] = await listRenames(scratch, server, count);
  await server.close();
}
