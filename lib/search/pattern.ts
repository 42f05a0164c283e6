export interface Pattern {
  /** Of several, any may match. */
  readonly pattern: string | readonly string[];
  readonly literal?: boolean | undefined;
  readonly caseInsensitive?: boolean | undefined;
  readonly multiline?: boolean | undefined;
}

/** Linux allows one argument 128 KB, and Windows a whole command line 32,767 characters. */
const MAX_PATTERN_BYTES = process.platform === 'win32' ? 6000 : 100_000;
/** The start of a long text picks out its files well enough. */
const START = /^.{0,200}/su;

/** Whether it has a character outside ASCII: as itself, by its code or by its class. */
export function namesForeign({ pattern, literal }: Pattern): boolean {
  return (literal ? /\P{ASCII}/u : /\P{ASCII}|\\(?:[puU]|x[{89a-fA-F])/u).test(String(pattern));
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** The arguments that make ripgrep match a pattern as the lines are shown: a newline in it stands for CRLF too. */
export function patternArgs({ pattern, literal, caseInsensitive, multiline }: Pattern): string[] {
  let spansLines = Boolean(multiline);
  const regex = [pattern]
    .flat()
    .map((one) => (literal ? escapeRegex(one) : one))
    .join('|')
    .replaceAll('\0', '\\x00')
    .replace(/\\.|\[(?:\\.|[^\]\\])*\]|\r?\n/g, (token) => {
      if (token !== '\\n' && !token.endsWith('\n')) return token;
      spansLines = true;
      return '(?:\\r?\\n)';
    });
  return [
    '--crlf',
    '--engine=auto',
    ...(caseInsensitive ? ['--ignore-case'] : []),
    ...(spansLines ? ['--multiline'] : []),
    ...(multiline ? ['--multiline-dotall'] : []),
    '-e',
    regex,
  ];
}

/** The arguments of runs that together find all files with one of these texts, and perhaps more. Each fits a command line. */
export function literalRuns(texts: readonly string[]): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const start of new Set(texts.map((text) => START.exec(text.replaceAll('\r\n', '\n'))?.[0] ?? ''))) {
    const size = Buffer.byteLength(patternArgs({ pattern: start, literal: true }).at(-1) ?? '') + 1;
    if (size > room) {
      batches.push([]);
      room = MAX_PATTERN_BYTES;
    }
    batches.at(-1)?.push(start);
    room -= size;
  }
  return batches.map((pattern) => patternArgs({ pattern, literal: true }));
}
