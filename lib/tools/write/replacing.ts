/** What a `bulk_replace` makes of each file, as jobs that a thread can do. */

import { isUtf8 } from 'node:buffer';
import { digestOf } from '../../hashline/anchors/anchor.js';
import { groupPatches, type Hit, toPatches } from '../../hashline/edits/patch.js';
import { type ErrorCode, HashlineError } from '../../hashline/errors.js';
import { Change, type PackedChange } from '../../hashline/text/change.js';
import { applySplices } from '../../hashline/text/splice.js';
import { atOnce } from '../../hashline/text/steps.js';
import type { Text } from '../../hashline/text/text.js';
import { type Replacement, Replacer, type RuleHit } from '../../search/replacer.js';
import { Candidates, staysWithinLines } from '../../search/within-lines.js';
import { checkSyntax } from '../../syntax/check/check.js';
import { languageOf } from '../../syntax/languages.js';
import type { Target } from '../../workspace/access/scope.js';
import { SMALL_BYTES } from '../../workspace/disk.js';
import type { Format } from '../../workspace/encoding/encoding.js';
import { deferredText } from '../../workspace/encoding/file-text.js';
import { LF } from '../../workspace/encoding/line-feeds.js';
import type { OpenFile } from '../../workspace/files.js';
import { type Bytes, kept, lent, Patched, type Patches } from '../../workspace/patched.js';
import { asBuffer, type Job, ownBuffers } from '../../workspace/threads.js';
import { Refusal } from '../reply/refusal.js';
import { type Content, contentOf, type Plan } from './plan.js';

export interface Rules {
  readonly replacements: readonly Replacement[];
  readonly regex?: boolean | undefined;
  readonly whole_word?: boolean | undefined;
}

/** A text file, as it passes to a thread. */
export interface Source {
  readonly target: Target;
  readonly bytes: Uint8Array;
  readonly format: Format;
  readonly lineCount: number;
}

interface Rewritten {
  readonly bytes: Uint8Array | Patches;
  readonly digest: string;
  readonly format: Format;
  readonly lineCount: number;
  readonly change: PackedChange;
  readonly syntax: Plan['syntax'];
}

export interface Replaced {
  readonly count: number;
  /** The indexes of the replacements that matched. */
  readonly used: readonly number[];
  readonly touchesDollar: boolean;
  /** Absent if nothing matched. */
  readonly result?: Rewritten | { readonly code: ErrorCode; readonly message: string };
}

interface Batch {
  readonly rules: Rules;
  readonly sources: readonly Source[];
  /** Until this time, by `Date.now`, each result is checked for its syntax too. */
  readonly checkUntil: number | undefined;
}

const DOLLAR_IN_NAMES = ['javascript', 'typescript', 'tsx', 'vue', 'java'];

let latest: { readonly key: string; readonly replacer: Replacer } | undefined;

/** The batches of one call come with the same rules. */
export function replacerOf({ replacements, regex, whole_word }: Rules): Replacer {
  const key = JSON.stringify([replacements, regex, whole_word]);
  if (latest?.key !== key) latest = { key, replacer: new Replacer(replacements, Boolean(regex), Boolean(whole_word)) };
  return latest.replacer;
}

/** Whether anything matches in each of these texts, whose line ends are LF. */
export const matchJob: Job<{ rules: Rules; texts: readonly { name: string; plain: string }[] }, boolean[]> = {
  name: 'match',
  run({ rules, texts }) {
    const replacer = replacerOf(rules);
    return texts.map(({ name, plain }) => replacer.hits(plain, name).length > 0);
  },
};

export const replaceJob: Job<Batch, Replaced[]> = {
  name: 'replace',
  async run(batch) {
    const replacer = replacerOf(batch.rules);
    const results: Replaced[] = [];
    for (const source of batch.sources) results.push(await replaceIn(source, replacer, batch));
    return results;
  },
  share(batch, room) {
    const isUnshared = ({ bytes }: Source): boolean => bytes.buffer instanceof ArrayBuffer;
    const all = room(batch.sources.filter(isUnshared).reduce((sum, { bytes }) => sum + bytes.length, 0));
    let end = 0;
    const sources = batch.sources.map((source) => {
      if (!isUnshared(source)) return source;
      end += asBuffer(source.bytes).copy(all, end);
      return { ...source, bytes: all.subarray(end - source.bytes.length, end) };
    });
    return { ...batch, sources };
  },
  transfers: (results) =>
    results.flatMap(({ result }) =>
      result && 'bytes' in result
        ? ownBuffers([result.change.json, ...(result.bytes instanceof Uint8Array ? [result.bytes] : [])])
        : [],
    ),
};

type Edited = Omit<Required<Content>, 'bytes'> & { readonly bytes: Bytes };

/** The hits in a file, and what they make of it. */
interface Finding {
  /** In which the hits are. */
  readonly searched: string;
  readonly hits: readonly RuleHit[];
  after(): Edited | Promise<Edited>;
}

function findInText({ target, format }: Source, bytes: Buffer, old: Text, replacer: Replacer): Finding {
  const plain = old.toPlain();
  const hits = replacer.hits(plain.content, target.name);
  const after = (): Promise<Edited> => {
    const splices = atOnce(groupPatches(old, toPatches(plain, hits))).map((group) => group.splice);
    const { text, change } = applySplices(old, splices);
    return contentOf(target, { bytes, document: { text: old, format } }, text, change);
  };
  return { searched: plain.content, hits, after };
}

function findInLines({ target, format, lineCount }: Source, candidates: Candidates, replacer: Replacer): Finding {
  const hits = replacer.hits(candidates.text, target.name);
  const after = (): Edited => {
    const { bytes, change } = candidates.replaced(hits, lineCount);
    return { bytes, edit: { text: deferredText(bytes, format, lineCount), change, format } };
  };
  return { searched: candidates.text, hits, after };
}

async function replaceIn(source: Source, replacer: Replacer, { rules, checkUntil }: Batch): Promise<Replaced> {
  const { target, format } = source;
  const bytes = asBuffer(source.bytes);
  const old = deferredText(bytes, format, source.lineCount);
  const isPlain = format.charset === 'utf-8' && !format.bom && bytes.includes(LF) && isUtf8(bytes);
  const { searched, hits, after } =
    isPlain && !rules.regex && staysWithinLines(rules.replacements)
      ? findInLines(source, new Candidates(bytes, rules.replacements), replacer)
      : findInText(source, bytes, old, replacer);
  const found = {
    count: hits.length,
    used: [...new Set(hits.map(({ rule }) => rule))],
    touchesDollar: Boolean(rules.whole_word) && touchesDollar(target, old, searched, hits),
  };
  if (hits.length === 0) return found;
  try {
    const { bytes: written, edit } = await after();
    const { text, change } = edit;
    let syntax: Plan['syntax'];
    if (checkUntil !== undefined)
      syntax = Date.now() > checkUntil ? 'late' : await checkSyntax(target.real, old, text, change);
    const parts = { format: edit.format, lineCount: text.lineCount, change: change.pack() };
    // Putting a large file together would be a long step for the main thread.
    const passing = written instanceof Patched && written.length <= SMALL_BYTES ? written.patches : kept(written);
    return { ...found, result: { bytes: passing, digest: digestOf(lent(written)), ...parts, syntax } };
  } catch (error) {
    if (!(error instanceof HashlineError)) throw error;
    return { ...found, result: { code: error.code, message: error.message } };
  }
}

function touchesDollar({ real }: Target, text: Text, searched: string, hits: readonly Hit[]): boolean {
  return (
    DOLLAR_IN_NAMES.includes(languageOf(real, text)?.name ?? '') &&
    hits.some(({ start, end }) => searched[start - 1] === '$' || /^\$(?!\{)/.test(searched.slice(end, end + 2)))
  );
}

/** A file's plan. Its text and change stay packed. */
export function unpacked(before: OpenFile, result: NonNullable<Replaced['result']>): Plan {
  const { target } = before;
  if ('code' in result)
    throw new Refusal([{ error: new HashlineError(result.code, result.message), label: target.name }]);
  const { format, digest, syntax } = result;
  const bytes = result.bytes instanceof Uint8Array ? asBuffer(result.bytes) : new Patched(before.bytes, result.bytes);
  const edit = { text: deferredText(bytes, format, result.lineCount), change: Change.unpack(result.change), format };
  return { before, after: { target, bytes, edit }, digest, syntax };
}
