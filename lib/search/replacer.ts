import { createContext, Script } from 'node:vm';
import type { Hit } from '../hashline/edits/patch.js';
import { HashlineError, quote } from '../hashline/errors.js';
import { Rope } from '../hashline/text/rope.js';
import { Substrings } from '../hashline/text/substrings.js';
import { attempt, errnoOf } from '../workspace/failures.js';

export interface Replacement {
  readonly old: string;
  readonly new: string;
}

export interface RuleHit extends Hit {
  /** The index of the replacement that made it. */
  readonly rule: number;
}

interface Literal {
  readonly old: string;
  /** No letter, digit or `_` may stand before it, or after it. */
  readonly startsWord: boolean;
  readonly endsWord: boolean;
}

type Rule = { readonly text: string } & ({ readonly pattern: RegExp } | { readonly literal: Literal });

const WORD = String.raw`[\p{L}\p{N}_]`;
const WORD_WITHOUT_UNICODE_MODE = String.raw`[\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff]`;
const WORD_BEFORE = new RegExp(`(?<=${WORD})`, 'uy');
const WORD_AFTER = new RegExp(WORD, 'uy');
const REGEX_MS = 2000;

/** Finds what a list of replacements would change. All of them look at the same text, so two names can be swapped. */
export class Replacer {
  private readonly rules: readonly Rule[];
  /** Only a script can be stopped in the middle of an expression. */
  private sandbox: { readonly script: Script; readonly context: { job?: () => RuleHit[] } } | undefined;

  constructor(
    replacements: readonly Replacement[],
    private readonly isRegex: boolean,
    wholeWord: boolean,
  ) {
    this.rules = replacements.map((replacement) => {
      const [old, text] = [replacement.old.replaceAll('\r\n', '\n'), replacement.new.replaceAll('\r\n', '\n')];
      return isRegex ? { pattern: compile(old, wholeWord), text } : { literal: literalOf(old, wholeWord), text };
    });
  }

  /** What looks like the reference to a group in each `new`, and is written as it is. */
  strayReferences(): string[] {
    return this.rules.flatMap((rule) => {
      if ('literal' in rule) return [];
      const { pattern, text } = rule;
      // The empty alternative matches first, and the match still lists every group.
      const groups = new RegExp(`|${pattern.source}`, pattern.flags).exec('');
      const references = text.match(/\$\$|\\\\|\\[1-9]|\\g<\w+>|\$(?:\d\d?|<\w+>|\{\d+\})/g) ?? [];
      return references.filter((one) => groups && one !== '\\\\' && expand(one, groups) === one);
    });
  }

  /** Sorted hits in a text with LF endings. Of two that overlap, the earlier wins, then the longer. */
  hits(plain: string, name: string): RuleHit[] {
    if (!this.isRegex) return this.scan(plain);
    this.sandbox ??= { script: new Script('job()'), context: createContext({}) };
    this.sandbox.context.job = () => this.scan(plain);
    try {
      return this.sandbox.script.runInContext(this.sandbox.context, { timeout: REGEX_MS });
    } catch (error) {
      // The time-out belongs to the script's realm, and is no Error of ours.
      if (error instanceof Error && !(error instanceof RangeError) && errnoOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
        throw error;
      throw new HashlineError(
        'TOO_LARGE',
        `the expression ran away on ${name} and was stopped; avoid nested repeats such as (a+)+`,
      );
    }
  }

  private scan(plain: string): RuleHit[] {
    const substrings = new Substrings(new Rope([plain]));
    const all: RuleHit[] = [];
    this.rules.forEach((one, rule) => {
      const { text } = one;
      if ('literal' in one) {
        for (const start of startsOf(one.literal, plain, substrings))
          all.push({ start, end: start + one.literal.old.length, text, rule });
      } else {
        for (const match of plain.matchAll(one.pattern))
          all.push({ start: match.index, end: match.index + match[0].length, text: expand(text, match), rule });
      }
    });
    // The empty match after a final newline is on no line.
    const onLines = all.filter((hit) => hit.start < plain.length || (plain !== '' && !plain.endsWith('\n')));
    let end = 0;
    return onLines
      .sort((a, b) => a.start - b.start || b.end - a.end)
      .filter((hit) => {
        if (hit.start < end) return false;
        end = hit.end;
        return true;
      });
  }
}

function literalOf(old: string, wholeWord: boolean): Literal {
  return {
    old,
    startsWord: wholeWord && holdsAt(WORD_AFTER, old, 0),
    endsWord: wholeWord && holdsAt(WORD_BEFORE, old, old.length),
  };
}

function holdsAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** Without an expression of its own, since thousands of those take seconds to compile. No two overlap. */
function startsOf({ old, startsWord, endsWord }: Literal, plain: string, substrings: Substrings): number[] {
  const splitsCharacter = (at: number): boolean => (plain.codePointAt(at - 1) ?? 0) > 0xffff;
  const starts: number[] = [];
  let free = 0;
  for (const start of substrings.find(old)) {
    const end = start + old.length;
    if (start < free || splitsCharacter(start) || splitsCharacter(end)) continue;
    if ((startsWord && holdsAt(WORD_BEFORE, plain, start)) || (endsWord && holdsAt(WORD_AFTER, plain, end))) continue;
    starts.push(start);
    free = end;
  }
  return starts;
}

function compile(old: string, wholeWord: boolean): RegExp {
  const bounded = (word: string): string => (wholeWord ? `(?<!${word})(?:${old})(?!${word})` : old);
  try {
    new RegExp(old);
    // Unicode mode refuses harmless escapes such as `\-`, which people write all the time.
    return attempt(() => new RegExp(bounded(WORD), 'gmu')) ?? new RegExp(bounded(WORD_WITHOUT_UNICODE_MODE), 'gm');
  } catch (error) {
    const cause = error instanceof Error ? error.message.split(': ').at(-1) : '';
    throw new HashlineError('INVALID', `${quote(old)} is no JavaScript regex: ${cause}; mend it, or leave regex out`);
  }
}

function expand(template: string, match: RegExpMatchArray): string {
  return template.replace(
    /\$(?:(\$)|(&)|(\d\d?)|<(\w+)>|\{(\d+)\})/g,
    (whole, dollar?: string, all?: string, digits?: string, name?: string, braced?: string) => {
      if (dollar) return '$';
      if (all) return match[0];
      if (name) return match.groups && name in match.groups ? (match.groups[name] ?? '') : whole;
      const number = digits ?? braced ?? '';
      if (Number(number) < match.length) return match[Number(number)] ?? '';
      return digits && Number(digits[0]) < match.length ? (match[Number(digits[0])] ?? '') + digits.slice(1) : whole;
    },
  );
}
