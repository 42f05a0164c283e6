import { spawn } from 'node:child_process';
import { pipeline, Readable } from 'node:stream';
import { HashlineError } from '../hashline/errors.js';
import { errnoOf } from '../workspace/failures.js';
import { isWindows } from '../workspace/paths.js';
import { findProgram, programFolders } from '../workspace/programs.js';

export interface RipgrepRun {
  readonly args: readonly string[];
  readonly cwd: string;
  /** Text to search in place of files, in pieces. */
  readonly input?: Iterable<string | Buffer>;
  /** The byte that ends a record of the output. */
  readonly separator: '\n' | '\0';
  readonly signal: AbortSignal;
  /** From files, a record of `LONGEST_RECORD` or more may lack its middle. Returns false to stop ripgrep. */
  onRecord(record: string): boolean;
}

export interface RipgrepEnd {
  /** `onRecord` asked for it. */
  readonly stopped: boolean;
  /** Files or folders that ripgrep could not read. */
  readonly unreadable: number;
}

/** Characters. One line of a file can be longer than any string. */
export const LONGEST_RECORD: number = 4 << 20;

const NOT_FOUND = 'ripgrep was not found; reinstall hashline with its optional dependencies, or put rg on PATH';

let packaged: Promise<string | undefined> | undefined;

/** The packaged binary is an optional dependency, so it may be missing. */
async function findRipgrep(cwd: string): Promise<string> {
  packaged ??= import('@vscode/ripgrep').then(
    (module) => module.rgPath,
    () => undefined,
  );
  const program = (await packaged) ?? findProgram('rg', programFolders(cwd));
  if (!program) throw new HashlineError('UNSUPPORTED', NOT_FOUND);
  return program;
}

const runs = new WeakMap<AbortSignal, Promise<RipgrepEnd>[]>();

/** Streams ripgrep's output record by record. The promise settles only when the process is gone. */
export function runRipgrep(run: RipgrepRun): Promise<RipgrepEnd> {
  const end = runOnce(run);
  runs.set(run.signal, [...(runs.get(run.signal) ?? []), end]);
  return end;
}

/** Waits for every ripgrep that was started under this signal. */
export async function ripgrepsEnded(signal: AbortSignal): Promise<void> {
  await Promise.allSettled(runs.get(signal) ?? []);
}

async function runOnce({ args, cwd, input, separator, signal, onRecord }: RipgrepRun): Promise<RipgrepEnd> {
  const command = await findRipgrep(cwd);
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    // Detached, it gets no console on Windows. Under Wine that outlives a ripgrep that is stopped as it starts.
    const child = spawn(command, ['--no-config', ...args], { cwd, detached: isWindows, windowsHide: true });
    let [stopped, partial, errors] = [false, '', ''];
    const stop = (): void => {
      stopped = true;
      child.kill('SIGKILL');
    };
    signal.addEventListener('abort', stop);
    // Ripgrep may be stopped before it has read all.
    if (input) pipeline(Readable.from(input), child.stdin, () => undefined);
    else child.stdin.destroy();
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      if (errors.length < 100_000) errors += chunk;
    });
    child.stdout.setEncoding('utf8').on('data', (chunk: string) => {
      const records = chunk.split(separator);
      const rest = records.pop() ?? '';
      try {
        for (const record of records) {
          if (!stopped && !onRecord(partial + record)) stop();
          partial = '';
        }
        // Text that we gave it is of a size that we can hold.
        if (input !== undefined || partial.length < LONGEST_RECORD) partial += rest;
      } catch (error) {
        stop();
        reject(error);
      }
    });
    child.on('error', (error) => {
      reject(errnoOf(error) === 'ENOENT' ? new HashlineError('UNSUPPORTED', NOT_FOUND) : error);
    });
    child.on('close', (code) => {
      signal.removeEventListener('abort', stop);
      const complaints = errors.split('\n').filter(Boolean);
      const unreadable = complaints.filter((line) => line.includes('(os error')).length;
      const onlyAboutFiles = complaints.length > 0 && complaints.every((line) => ABOUT_A_FILE.test(line));
      if (signal.aborted) reject(signal.reason);
      else if (stopped || code === 0 || code === 1 || (code === 2 && onlyAboutFiles)) resolve({ stopped, unreadable });
      else reject(failure(errors, code));
    });
  });
}

const ABOUT_A_FILE =
  /\(os error \d+\)|: line \d+: error parsing glob|^rg: No files were searched|^Running with --debug/;

function failure(errors: string, code: number | null): HashlineError {
  const type = /unrecognized file type: (.*)/.exec(errors)?.[1];
  if (type) return new HashlineError('INVALID', `ripgrep knows no type "${type}"; use glob`);
  if (/regex|PCRE2: error compiling|is not allowed|pattern contains/.test(errors)) {
    const cause = /^error: (.*)/m.exec(errors)?.[1] ?? errors.replace(/^rg: /, '').split('\n')[0];
    return new HashlineError(
      'INVALID',
      `bad pattern: ${cause}; mend it, or set literal:true to search for the text itself`,
    );
  }
  return new HashlineError('IO', `ripgrep failed (${code ?? 'killed'}): ${errors.trim().slice(0, 400)}`);
}
