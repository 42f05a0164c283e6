import { LOADS } from './speed/loads.js';
import type { Speed } from './speed/measure.js';
import { DEFINITION_TOKENS } from './tokens/built-in.js';
import type { Ledger, Tokenizer } from './tokens/ledger.js';
import type { RealWork } from './tokens/real-work.js';

export interface Figure {
  readonly measure: string;
  readonly value: number;
  /** The most that it should be. */
  readonly target?: number | undefined;
  readonly detail: string;
}

/**
 * The weighted tokens of one session: one task of each workflow, at its mean cost, and the definitions once.
 * Of the two ways to read a whole file, it takes one.
 */
export function sessionTotals(
  { flows, definitions, instructions }: RealWork,
  tokenizer: Tokenizer,
  reads: 'anchored' | 'plain' = 'anchored',
): { ours: number; baseline: number } {
  // A workflow without tasks makes the totals NaN: the sum of the others would not be comparable.
  const done = Object.values(flows).filter(
    (flow) => flow !== flows[reads === 'plain' ? 'read and edit' : 'plain read and edit'],
  );
  const sum = (side: 'ours' | 'baseline'): number =>
    done.reduce((total, flow) => total + flow[side].weighted(tokenizer) / flow.tasks, 0);
  return {
    ours: sum('ours') + definitions[tokenizer] + instructions[tokenizer],
    baseline: sum('baseline') + DEFINITION_TOKENS,
  };
}

export function tokenFigures(work: RealWork): Figure[] {
  const { edits, reads, places } = work.replay;
  const both = (measure: string, target: number | undefined, of: (tokenizer: Tokenizer) => number): Figure => ({
    measure,
    target,
    value: of('o200k'),
    detail: `Claude tokenizer: ${round(of('claude'))}`,
  });
  const written = (other: Ledger) => (tokenizer: Tokenizer) => edits.ours.written[tokenizer] / other.written[tokenizer];
  const total = (extra: number, reads?: 'plain') => (tokenizer: Tokenizer) => {
    const { ours, baseline } = sessionTotals(work, tokenizer, reads);
    return (ours + extra) / baseline;
  };
  return [
    both('Tokens written, against the shortest `old_string` in words', 0.6, written(edits.words)),
    both('Tokens written, against the shortest `old_string` in whole lines', 0.6, written(edits.lines)),
    both(
      'Tokens of a whole-file read, against `N<tab>text`',
      1.23,
      (name) => reads.ours.read[name] / reads.baseline.read[name],
    ),
    both('Tokens of an edit reply, for each changed place', 70, (name) => edits.ours.read[name] / places),
    both('Tokens of all tool definitions', 1800, (name) => work.definitions[name]),
    both('Weighted total of the workflows, against the baseline', 0.7, total(0)),
    both('The same, with whole files read `plain`', undefined, total(0, 'plain')),
    both('The same, with anchored reads and the built-in definitions paid too', undefined, total(DEFINITION_TOKENS)),
  ].filter((figure) => Number.isFinite(figure.value));
}

const STORE_MEASURES = {
  start: ['Start', 1.15],
  read: ['First read of 500 lines', 1.15],
  reread: ['The same read again', 1.15],
  edit: ['Edit of 500 lines', 1.15],
  'long edit': ['Edit of 10,000 lines', 1.15],
  resume: ['First read after a restart, of a file with 20 edits', undefined],
} as const;

const SPEED_ROWS: readonly (readonly [key: string, measure: string, target: number | undefined, unit?: string])[] = [
  ['start', 'Start to `tools/list`, against the peer', 0.7],
  ['edit 500', 'One-line edit of 500 lines, against the peer', 1],
  ['edit 10000', 'One-line edit of 10,000 lines, against the peer', 0.5],
  ['edit 200000', 'One-line edit of 200,000 lines, against the peer', 0.25],
  ['memory', 'Peak memory over those edits, against the peer', 0.6, 'MB'],
  ['search rare', 'Search of 10,000 files with 20 matches, against ripgrep', 1.3],
  ['search common', 'The same with very many matches (first page)', 1.3],
  ['search absent', 'The same with no match', 1.3],
  ['names time', 'Naming the symbol of a match in 500 lines, against not', undefined],
  ['names tokens', 'The same, in tokens', undefined, 'tokens'],
  ['rename', 'Rename in 1,000 files, against reading, writing and syncing them', 3],
  ['first rename', 'The same in files that the server has never opened', 3],
  ['cold rename', 'The same as the first call of a server, which starts threads and compiles its code', 3],
  ['large rename', 'The same in 10,000 files of under 25 kB', 3],
  ['edits by old', '5,000 edits in one call by `old`, against by anchor', 3],
  ['edits by loose old', 'The same by an `old` that matches loosely', 3],
  ['edits by symbol', 'The same by `symbol`', 3],
  ['hook read', 'Hook on a Read that passes, against `node -e 0`', 1.35],
  ['hook shell', 'Hook on a shell command that passes', 1.35],
  ['hook own tool', 'Hook on one of our tools', 1.35],
  ['hook redirect', 'Hook on a Read that it redirects', 1.35],
  ...(['empty', 'full'] as const).flatMap((state) =>
    Object.entries(STORE_MEASURES).map(
      ([key, [measure, target]]) =>
        [`${state} store ${key}`, `${measure}, ${state} store against none`, target] as const,
    ),
  ),
  ...([100, 1000] as const).flatMap((size) => [
    [`log tail ${size}`, `First tail of a ${size} MB log, against a search by ripgrep`, undefined] as const,
    [`log search ${size}`, 'First search of it, against ripgrep', undefined] as const,
    [`log wait ${size}`, 'Slowest one-line read meanwhile, against that beside ripgrep', undefined] as const,
  ]),
  ['scale log memory', 'Peak memory for ten times the log', 1.2, 'MB'],
  ['notebook 100', 'Folded read of a notebook of 100 plots, against its first line', undefined],
  ['notebook 1000', 'The same of 1,000 plots', undefined],
  ['renames 300', '`changes` on 300 renamed and edited files, against staging them and `git diff`', undefined],
  ['renames 3000', 'The same on 3,000', undefined],
  ['in place 500', 'One-line edit of 500 lines with `--in-place`, against without', undefined],
  ['in place 5000', 'The same of 5,000 lines', undefined],
  ['code page 500', 'First read of 500 lines in undeclared GBK, against UTF-8', undefined],
  ['code page 5000', 'The same of 5,000 lines', undefined],
  ...Object.keys(LOADS).flatMap((name) => [
    [`wait ${name} 1`, `Slowest one-line read during ${name}, against 100 ms`, 1] as const,
    [`wait ${name} 10`, 'The same at ten times the size', 1] as const,
  ]),
  ['scale edit', 'Edit of ten times the lines', 12],
  ['scale outline', 'Outline of ten times the lines', 12],
  ['scale search', 'Search of ten times the files', 12],
  ['scale rename', 'Rename in ten times the files', 12],
  ['scale edits by old', '50,000 edits by `old`, against 5,000', 12],
  ['scale edits by loose old', 'The same by a loose `old`', 12],
  ['scale edits by symbol', 'The same by `symbol`, in ten files', 12],
];

/** A search may take this much more than its ratio allows. */
const SEARCH_ALLOWANCE_MS = 20;

export function speedFigures(speed: Speed): Figure[] {
  return SPEED_ROWS.flatMap(([key, measure, target, unit = 'ms']) => {
    const pair = speed[key];
    if (!pair) return [];
    const allowance = key.startsWith('search') ? SEARCH_ALLOWANCE_MS / pair.other : 0;
    return {
      measure,
      value: pair.ratio,
      target: target && target + allowance,
      detail: `${round(pair.ours)} against ${round(pair.other)} ${unit}`,
    };
  });
}

export function round(value: number): string {
  return value >= 20 ? Math.round(value).toLocaleString('en-US') : value.toFixed(value >= 3 ? 1 : 2);
}
