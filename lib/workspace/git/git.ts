/**
 * What we ask git: `listFiles` for the files of a project, and a `Repository` for what differs from a commit. Nothing
 * here writes.
 */

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import path from 'node:path';
import { HashlineError, quote } from '../../hashline/errors.js';
import { joining } from '../../hashline/text/joining.js';
import { MAX_FILE_BYTES } from '../disk.js';
import { realPath } from '../paths.js';
import { findProgram, programFolders } from '../programs.js';
import { inTurns, stepByStep } from '../turns.js';

/** A path that may differ between a tree and the working files. */
export interface Suspect {
  /** From the repository's top, with forward slashes. */
  readonly name: string;
  /** In octal, as git gives them. That of a side which lacks the path is all zeros. */
  readonly oldMode: string;
  readonly newMode: string;
  readonly oldId: string;
  /** Git has only seen that its time or size is not as in the index. */
  readonly isTouched: boolean;
}

/** What git's attributes do to a file on its way into the repository, apart from its line ends. */
export interface Conversion {
  readonly filter: string | undefined;
  /** The filter is one that we turn off. */
  readonly isOff: boolean;
}

export interface IndexEntry {
  readonly id: string;
  /** Of the working file when it was staged, in nanoseconds. */
  readonly ctime: bigint;
  readonly mtime: bigint;
}

const TIMEOUT_MS = 30_000;

/** Without git's listing the ignore files are read, so it is waited for less long. */
const LISTING_TIMEOUT_MS = 10_000;

const FLAGS = [
  '--no-optional-locks',
  '--literal-pathspecs',
  ...['core.fsmonitor=', `core.hooksPath=${devNull}`].flatMap((setting) => ['-c', setting]),
];

/** Set when we are started from a git hook. They would turn git to another repository than the folder's. */
const REDIRECTS = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|\w+_PATHSPECS)$/;

/** How to start git in a folder; undefined if it is not installed. What git starts in turn comes from the same places. */
function gitFor(folder: string): { program: string; env: NodeJS.ProcessEnv } | undefined {
  const folders = programFolders(folder);
  const program = findProgram('git', folders);
  const inherited = Object.entries(process.env).filter(([name]) => !REDIRECTS.test(name) && !/^path$/i.test(name));
  const search = { PATH: folders.join(path.delimiter), NoDefaultCurrentDirectoryInExePath: '1' };
  // Unlike `protocol.allow`, the variable is not overruled by a repository's setting for one protocol.
  const own = { LC_ALL: 'C', GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' };
  return program ? { program, env: { ...Object.fromEntries(inherited), ...search, ...own } } : undefined;
}

export interface ListedFile {
  /** From the listed folder. That of a nested repository ends in a slash. */
  readonly name: string;
  /** Git does not expect it on disk, as in a sparse checkout. */
  readonly isSkipped: boolean;
}

/** The tracked paths under a folder, and the untracked ones that are not ignored. Undefined if git gives no answer. */
export async function listFiles(folder: string): Promise<ListedFile[] | undefined> {
  const git = gitFor(folder);
  if (!git) return undefined;
  const args = [...FLAGS, 'ls-files', '-z', '-t', '--cached', '--others', '--exclude-standard'];
  const limits = { timeout: LISTING_TIMEOUT_MS, maxBuffer: 4 * MAX_FILE_BYTES };
  const printed = await new Promise<string>((resolve, reject) => {
    const options = { cwd: folder, env: git.env, windowsHide: true, ...limits };
    execFile(git.program, args, options, (error, stdout) => (error ? reject(error) : resolve(stdout)));
  }).catch(() => undefined);
  const records = printed?.split('\0').slice(0, -1);
  return records && inTurns(records, (record) => ({ name: record.slice(2), isSkipped: record.startsWith('S') }));
}

/** Read-only questions to git. No path or ref is taken as an option, nothing is fetched, and no program of the repository's is run. */
export class Repository {
  private filtersOff: Promise<string[]> | undefined;

  private constructor(
    readonly top: string,
    readonly signal: AbortSignal,
  ) {}

  static async around(folder: string, signal: AbortSignal): Promise<Repository> {
    const top = await new Repository(folder, signal).run('rev-parse', '--show-toplevel').catch((error: unknown) => {
      signal.throwIfAborted();
      const isAbsent = error instanceof HashlineError && error.message.includes('not a git repository');
      if (error instanceof HashlineError && !isAbsent) throw error;
      const cause = isAbsent ? 'this is no git repository' : 'git is not installed';
      throw new HashlineError('UNSUPPORTED', `${cause}; send a file as path, and a rev: value of it as since`);
    });
    return new Repository(realPath(path.resolve(top.toString().replace(/\r?\n$/, ''))), signal);
  }

  /** The tree that a ref names. Before the first commit, HEAD is the empty tree. */
  async tree(ref: string): Promise<string> {
    const lookUp = async (): Promise<Buffer> =>
      this.run('rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{tree}`);
    // With a colon, a ref names a subfolder, whose files would pass under other paths than the access rules know.
    const id = /^-|[:\0]/.test(ref) ? undefined : await lookUp().catch(() => undefined);
    if (id) return id.toString().trim();
    if (ref === 'HEAD') return (await this.run('hash-object', '-t', 'tree', '--stdin')).toString().trim();
    throw new HashlineError(
      'NOT_FOUND',
      `git knows no ref ${quote(ref)}; send a branch, tag or commit, or a rev: value`,
    );
  }

  /** The commit that is checked out, if there is one. */
  async head(): Promise<string | undefined> {
    return (await this.run('rev-parse', '--verify', '--quiet', 'HEAD').catch(() => undefined))?.toString().trim();
  }

  /** The folder with the objects, which all worktrees share. */
  async commonFolder(): Promise<string> {
    return path.resolve(this.top, (await this.run('rev-parse', '--git-common-dir')).toString().replace(/\r?\n$/, ''));
  }

  /** Under `folder`. Unlike this command, `git diff` rewrites the index when it finds a file that was only touched. */
  async suspects(tree: string, folder: string): Promise<Suspect[]> {
    // To tell whether a submodule is dirty, git would obey that one's configuration too.
    const diff = ['diff-index', '--raw', '-z', '--no-abbrev', '--no-renames', '--ignore-submodules=dirty'];
    const raw = await this.run(...(await this.withoutFilters()), ...diff, tree, ...this.within(folder));
    return Array.from(
      raw.toString().matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g),
      ([, oldMode = '', newMode = '', oldId = '', newId = '', name = '']) => ({
        name,
        oldMode,
        newMode,
        oldId,
        isTouched: oldMode === newMode && /^0+$/.test(newId),
      }),
    );
  }

  /** Without the ignored ones. The name of a nested repository ends in a slash. */
  async untracked(folder: string): Promise<string[]> {
    const names = await this.run('ls-files', '--others', '--exclude-standard', '-z', ...this.within(folder));
    return names.toString().split('\0').slice(0, -1);
  }

  /** The commit that a tree records for each submodule under `folder`. */
  async submodules(tree: string, folder: string): Promise<Map<string, string>> {
    const listing = await this.run('ls-tree', '-r', '-d', '-z', tree, ...this.within(folder));
    const links = listing.toString().matchAll(/(?<=^|\0)160000 commit (\w+)\t([^\0]+)/g);
    return new Map(Array.from(links, ([, commit = '', name = '']) => [name, commit]));
  }

  async indexEntries(folder: string): Promise<Map<string, IndexEntry>> {
    const listing = await this.run('ls-files', '--stage', '--debug', '-z', ...this.within(folder));
    const nanoseconds = (time: string): bigint =>
      time.split(':').reduce((sum, part) => sum * 10n ** 9n + BigInt(part), 0n);
    return new Map(
      Array.from(
        listing.toString().matchAll(/ (\w+) 0\t([^\0]+)\0 +ctime: (\d+:\d+)\s+mtime: (\d+:\d+)/g),
        ([, id = '', name = '', ctime = '', mtime = '']) => [
          name,
          { id, ctime: nanoseconds(ctime), mtime: nanoseconds(mtime) },
        ],
      ),
    );
  }

  /** For those of the files that have one. A filter that no configuration defines does nothing. */
  async conversions(names: readonly string[]): Promise<Map<string, Conversion>> {
    const conversions = new Map<string, Conversion>();
    if (names.length === 0) return conversions;
    const ask = ['check-attr', '-z', '--stdin', 'filter', 'ident', 'working-tree-encoding'];
    const [answer, off] = await Promise.all([this.feed(names.join('\0'), ask), this.filtersToTurnOff()]);
    for (const [, name = '', key, value = ''] of answer.toString().matchAll(/([^\0]*)\0([^\0]*)\0([^\0]*)\0/g)) {
      if (value === 'unspecified' || value === 'unset' || conversions.has(name)) continue;
      const filter = key === 'filter' ? value : undefined;
      conversions.set(name, { filter, isOff: filter !== undefined && off.includes(filter) });
    }
    return conversions;
  }

  /** The ids that working files would have as blobs, converted or `asTheyAre`. Nothing is stored. */
  async idsOf(names: readonly string[], asTheyAre = false): Promise<string[]> {
    if (names.length === 0) return [];
    const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`;
    const lines = names.map((name) => `"${name.replace(/["\\\n\r]/g, octal)}"\n`);
    const hash = ['hash-object', '--stdin-paths', ...(asTheyAre ? ['--no-filters'] : [])];
    return (await this.feed(lines.join(''), [...(await this.withoutFilters()), ...hash])).toString().split('\n');
  }

  blob(id: string): Promise<Buffer> {
    return this.run('cat-file', 'blob', id);
  }

  /** A blob as a checkout would write it under this name. */
  async checkedOut(id: string, name: string): Promise<Buffer> {
    return this.run(...(await this.withoutFilters()), 'cat-file', '--filters', `--path=${name}`, id);
  }

  /** By id, those of the blobs that are there and have at most `each` bytes, as long as they have at most `total`. */
  async blobs(ids: readonly string[], each: number, total: number): Promise<Map<string, Buffer>> {
    const blobs = new Map<string, Buffer>();
    if (ids.length === 0) return blobs;
    const sizes = await this.feed(`${[...new Set(ids)].join('\n')}\n`, ['cat-file', '--batch-check']);
    let room = total;
    const taken = [...sizes.toString().matchAll(/^(\w+) blob (\d+)$/gm)].flatMap(([header, id = '', digits]) => {
      const size = Number(digits);
      if (size > Math.min(each, room)) return [];
      room -= size;
      return { header, id, size };
    });
    const batch = await this.feed(taken.map(({ id }) => `${id}\n`).join(''), ['cat-file', '--batch']);
    let at = 0;
    for (const { header, id, size } of taken) {
      const start = at + header.length + 1;
      blobs.set(id, batch.subarray(start, start + size));
      at = start + size + 1;
    }
    return blobs;
  }

  private within(folder: string): string[] {
    return ['--', path.relative(this.top, folder) || '.'];
  }

  /** Those that the repository's configuration names, and LFS, which fetches and stores. The user's others stay. */
  private filtersToTurnOff(): Promise<string[]> {
    this.filtersOff ??= this.run('config', '--list', '--show-scope', '--name-only', '-z').then((settings) => {
      const keys = settings.toString().matchAll(/(?:^|\0)(?:local|worktree)\0filter\.([^\0]*)\.\w+(?=\0)/g);
      return [...new Set(['lfs', ...Array.from(keys, ([, filter = '']) => filter)])];
    });
    return this.filtersOff;
  }

  private async withoutFilters(): Promise<string[]> {
    return (await this.filtersToTurnOff()).flatMap((filter) => {
      if (/[=\ufffd]/.test(filter))
        throw new HashlineError('UNSUPPORTED', `git's ${quote(`filter.${filter}`)} cannot be turned off; use git diff`);
      return ['clean=', 'smudge=', 'process=', 'required=false'].flatMap((one) => ['-c', `filter.${filter}.${one}`]);
    });
  }

  private run(...args: string[]): Promise<Buffer> {
    return this.feed('', args);
  }

  private async feed(input: string, args: readonly string[]): Promise<Buffer> {
    const git = gitFor(this.top);
    if (!git) throw new Error('git is not on PATH');
    const options = { cwd: this.top, env: git.env, signal: this.signal, timeout: TIMEOUT_MS, windowsHide: true };
    const child = spawn(git.program, [...FLAGS, ...args], options);
    const closed = once(child, 'close');
    await Promise.race([once(child, 'spawn'), closed]);
    // A filter that git has started may outlive it, and hold the pipes open.
    child.on('exit', (_, killedBy) => {
      if (killedBy) for (const pipe of child.stdio) pipe?.destroy();
    });
    const chunks: Buffer[] = [];
    let [size, errors] = [0, ''];
    child.stdout.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) child.kill();
      else chunks.push(chunk);
    });
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      errors = (errors + chunk).slice(0, 1000);
    });
    child.stdin.on('error', () => undefined).end(input);
    const [code] = await closed;
    if (size > MAX_FILE_BYTES) throw new HashlineError('IO', `git gave over ${MAX_FILE_BYTES >> 20} MB`);
    if (code !== 0) throw new HashlineError('IO', `git failed: ${errors.split('\n')[0] || (code ?? 'it was stopped')}`);
    return stepByStep(joining(chunks));
  }
}
