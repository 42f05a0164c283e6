import { existsSync } from 'node:fs';
import { VCS_FOLDERS } from '../workspace/access/rules.js';
import type { Scope, Target } from '../workspace/access/scope.js';
import { readToSniff } from '../workspace/disk.js';
import { sniff } from '../workspace/encoding/encoding.js';
import { attempt } from '../workspace/failures.js';
import { below, forwardSlashes } from '../workspace/paths.js';
import { inTurns } from '../workspace/turns.js';
import { type FileFilter, globFilter, mayHoldNames } from './glob.js';
import { type RipgrepEnd, runRipgrep } from './ripgrep.js';
import { type Omission, pathsOf, type Survey, surveyFolder } from './survey.js';

export interface Selection {
  readonly glob?: string | undefined;
  readonly type?: string | undefined;
  readonly includeIgnored?: boolean | undefined;
}

export interface Listed {
  readonly targets: Target[];
  readonly unreadable: number;
  readonly denied: number;
}

const [TRAIL, NO_TRAIL] = [String.raw`[\x80-\xBF]`, String.raw`(?:[^\x80-\xBF]|$)`];
/** The signs of a text that ripgrep reads otherwise than we do. */
const NOT_PLAIN_UTF8 = `(?-u)${[
  // A NUL, a byte that UTF-8 never has, and a lone CR.
  String.raw`[\x00\xC0\xC1\xF5-\xFF]|\r[^\r\n]`,
  // Too few trailing bytes, and too many.
  String.raw`(?:[\xC2-\xF4]|[\xE0-\xF4]${TRAIL}|[\xF0-\xF4]${TRAIL}{2})${NO_TRAIL}`,
  String.raw`(?:^|[\x00-\x7F]|[\xC2-\xDF]${TRAIL}|[\xE0-\xEF]${TRAIL}{2}|${TRAIL}{3})${TRAIL}`,
  // Needlessly long forms, surrogates, and codes beyond the last.
  String.raw`\xE0[\x80-\x9F]|\xF0[\x80-\x8F]|\xED[\xA0-\xBF]|\xF4[\x90-\xBF]`,
].join('|')}`;
const SUSPECTS = ['--no-crlf', '--text', '--encoding=none', '-e', NOT_PLAIN_UTF8];

/** Looking for such files costs as much as the search itself. Where that is felt, the answer is used for a while. */
const SLOW_SCAN_MS = 40;
const REUSE_MS = 30_000;
const MAX_SCANS = 50;
const scans = new Map<string, { readonly found: readonly string[]; readonly goodUntil: number }>();

const NEVER_CONTENT = [...VCS_FOLDERS, '.hashline-*.{new,old}'].map((name) => `--glob=!${name}`);
const WALK_ALL = ['--hidden', '--no-ignore', ...NEVER_CONTENT];

/** Windows allows a command line of 32,767 characters. */
const MAX_PRUNING_CHARS = process.platform === 'win32' ? 16_000 : 100_000;

/** Keeps ripgrep out of what is left out, as far as a command line goes. This only saves time: the survey decides. */
function pruning(omissions: readonly Omission[]): string[] {
  let length = 0;
  return omissions
    .filter(({ relative, reason }) => reason !== 'link' && !/[\s\u0085]$|[\n\r\\]/.test(relative))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder))
    .map(({ relative }) => `--glob=!/${relative.replace(/[*?[\]{}]/g, '\\$&')}`)
    .filter((arg) => {
      length += arg.length + 3;
      return length <= MAX_PRUNING_CHARS;
    });
}

/** The files of a folder, ignored or not. */
async function allPaths(top: Target, signal: AbortSignal): Promise<string[]> {
  const paths: string[] = [];
  const args = [...WALK_ALL, '--files', '--null', '--', '.'];
  await runRipgrep({ args, cwd: top.real, separator: '\0', signal, onRecord: (printed) => paths.push(printed) > 0 });
  return paths;
}

/** The files of one folder that a call selects and may read, and ripgrep's way to them. */
export class SearchFolder {
  private constructor(
    private readonly scope: Scope,
    readonly top: Target,
    /** Absent if ignored files are taken too. */
    readonly survey: Survey | undefined,
    private readonly filter: FileFilter,
    private readonly args: readonly string[],
    private readonly signal: AbortSignal,
  ) {}

  static async open(scope: Scope, top: Target, selection: Selection, signal: AbortSignal): Promise<SearchFolder> {
    const { glob, type, includeIgnored } = selection;
    const survey = includeIgnored ? undefined : await surveyFolder(top.real, signal);
    const names = async (): Promise<string[]> => (survey ? pathsOf(survey) : allPaths(top, signal));
    const filter = globFilter(glob, mayHoldNames(glob) ? [top.name, ...(await names())] : []);
    // Ripgrep's own --glob would overrule the pruning. A file type does not, so a simple glob is passed as one, for speed.
    const ending = /^(?:\*\*\/)?(\*\.(?:\w+|\{[\w,]+\}))$/.exec(glob ?? '')?.[1];
    const types = type ? [`--type=${type}`] : ending ? [`--type-add=wanted:${ending}`, '--type=wanted'] : [];
    const args = [...WALK_ALL, ...pruning(survey?.omissions ?? []), ...types];
    return new SearchFolder(scope, top, survey, filter, args, signal);
  }

  /** Whether the glob takes a file that was reached through this folder, or may take one in a subfolder. */
  selects({ given, name }: Target, isFolder = false): boolean {
    return this.filter(below(this.top.given, given) ?? name, name, isFolder);
  }

  run(args: readonly string[], separator: '\n' | '\0', onRecord: (record: string) => boolean): Promise<RipgrepEnd> {
    const { signal } = this;
    return runRipgrep({ args: [...this.args, ...args, '--', '.'], cwd: this.top.real, separator, signal, onRecord });
  }

  /** The target for a path in ripgrep's output, unless the glob or an access rule leaves it out. */
  admit(printed: string): Target | undefined {
    const target = this.select(printed);
    return target && this.scope.allows(target, 'read') ? target : undefined;
  }

  allFiles(): Promise<Listed> {
    return this.list(['--files']);
  }

  filesMatching(args: readonly string[]): Promise<Listed> {
    return this.list(['--files-with-matches', ...args]);
  }

  /** The same, and in that one pass all files that are not plain UTF-8, binary ones too. */
  filesMatchingOrSuspect(args: readonly string[]): Promise<Listed> {
    return this.filesMatching([...args, ...SUSPECTS]);
  }

  /** Text files that must be decoded before they are searched. With `mayReuse`, a recent answer for a large folder will do. */
  async filesToDecode(mayReuse: boolean): Promise<Target[]> {
    const key = JSON.stringify([this.top.real, this.args]);
    let scan = mayReuse ? scans.get(key) : undefined;
    if (!scan || performance.now() > scan.goodUntil) {
      const [started, suspects]: [number, string[]] = [performance.now(), []];
      await this.run(['--files-with-matches', '--null', ...SUSPECTS], '\0', (printed) => suspects.push(printed) > 0);
      const isText = await inTurns(suspects, (printed) => {
        this.signal.throwIfAborted();
        const head = attempt(() => readToSniff(this.scope.child(this.top, printed).real));
        return head && sniff(head) !== 'binary';
      });
      const found = suspects.filter((_, index) => isText[index]);
      const took = performance.now() - started;
      scan = { found, goodUntil: took < SLOW_SCAN_MS ? 0 : performance.now() + REUSE_MS };
      if (scans.size >= MAX_SCANS) scans.clear();
      scans.set(key, scan);
    }
    return scan.found.flatMap((printed) => this.admit(printed) ?? []);
  }

  /** Counts all denied files, matching or not: a count of the matching ones would give their text away. */
  async countDenied(): Promise<number> {
    return this.scope.hidesFiles ? (await this.allFiles()).denied : 0;
  }

  private async list(args: readonly string[]): Promise<Listed> {
    const [paths, targets]: [string[], Target[]] = [[], []];
    let denied = 0;
    const { unreadable } = await this.run(['--null', ...args], '\0', (printed) => paths.push(printed) > 0);
    await inTurns(paths, (printed) => {
      const target = this.select(printed);
      if (target && this.scope.allows(target, 'read')) targets.push(target);
      else if (target) denied++;
    });
    return { targets, unreadable, denied };
  }

  private select(printed: string): Target | undefined {
    const relative = printed.slice('./'.length);
    if (this.survey && !this.survey.files.has(forwardSlashes(relative))) return undefined;
    const target = this.scope.child(this.top, relative);
    return this.filter(forwardSlashes(relative), target.name) ? target : undefined;
  }
}

/** The files of a folder in which ripgrep, given `pattern`, may find something; without one, all that it selects. */
export async function filesSearched(
  scope: Scope,
  top: Target,
  selection: Selection,
  pattern: readonly string[] | undefined,
  signal: AbortSignal,
): Promise<Target[]> {
  if (!existsSync(top.real)) return [];
  const folder = await SearchFolder.open(scope, top, selection, signal);
  if (!pattern) return (await folder.allFiles()).targets;
  // Ripgrep may miss a match in a file that is not UTF-8.
  const [matching, undecoded] = await Promise.all([folder.filesMatching(pattern), folder.filesToDecode(false)]);
  return [...matching.targets, ...undecoded];
}
