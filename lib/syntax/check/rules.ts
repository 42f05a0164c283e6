import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LanguageSpec, languageNamed } from '../languages.js';

/** The content of `grammars/<name>/check.json`. A list of regular expressions matches where any of them does. */
interface RulesFile {
  /** What judges the text: the grammar (the default), the JSON parser, or nothing apart from `embedded`. */
  readonly parser?: 'grammar' | 'json' | 'none';
  /** Words with a meaning to the grammar, between spaces, in lower case. Without them every rename is parsed. */
  readonly keywords?: string;
  /** Lines on which the spelling of a name matters, such as the ends of a here-document. */
  readonly fragile?: readonly string[];
  /** Starts of lines whose indentation says nothing about nesting: comments, directives, labels. */
  readonly asides?: readonly string[];
  /** Words, between spaces, that carry on the statement above at its own indentation. */
  readonly continuations?: string;
  /** What a window needs on its first line in order to parse. */
  readonly prelude?: string;
  /** The opening brackets that always have a partner. The default is all three. */
  readonly brackets?: string;
  /** The `#` directives of conditional compilation. Its branches may each open or close the same bracket. */
  readonly branches?: Branches;
  /** Valid text that derails the grammar, and a stand-in for it that is no longer and has no line break. */
  readonly standIns?: Readonly<Record<string, string>>;
  /**
   * Stand-ins that outlines use too, by what they are for, so none may change the lines on which a definition starts
   * and ends. A language also has those of the languages that it inherits.
   */
  readonly respellings?: Readonly<Record<string, readonly [pattern: string, text: string]>>;
  /** Words that close a block, and the type of node that the grammar makes of one that has nothing to close. */
  readonly closers?: { readonly words: readonly string[]; readonly node: string };
  /** The type of node whose first and last children are tags that must have the same `name`. */
  readonly element?: string;
  /** Lines that are valid though the grammar may fail on them. An error that touches one is not reported. */
  readonly gaps?: readonly string[];
  /** The grammar fails on so much valid code that only unbalanced brackets and these messages are reported. */
  readonly trusted?: readonly string[];
  /** Text that marks a file as a template or another dialect, which is not checked. */
  readonly foreignText?: readonly string[];
  readonly foreignPaths?: readonly string[];
  /** Paths where JSON customarily has comments and trailing commas. */
  readonly lenientPaths?: readonly string[];
  /** Indentation has a meaning. */
  readonly indented?: boolean;
  /** A block is the deeper lines after a colon, and the grammar does not insist on it. */
  readonly offside?: {
    /** Strings and comments. */
    readonly opaque: readonly string[];
    /** For the first word of a block's header, the words of which one must follow the block. */
    readonly sequels: Readonly<Record<string, readonly string[]>>;
  };
  /** For a language, the regular expression whose first group is code in it. */
  readonly embedded?: Readonly<Record<string, string>>;
}

export interface Branches {
  readonly open: readonly string[];
  readonly other: readonly string[];
  readonly close: readonly string[];
}

export interface StandIn {
  readonly pattern: RegExp;
  readonly text: string;
}

export type Rules = ReturnType<typeof compile>;

const cache = new Map<string, Rules | undefined>();

function anyOf(patterns: readonly string[] | undefined, flags = ''): RegExp {
  // Anchored, what matches nothing is not tried at every offset.
  return patterns ? new RegExp(patterns.join('|'), flags) : /^(?!)/;
}

function toStandIn([pattern, text]: readonly [string, string]): StandIn {
  return { pattern: new RegExp(pattern, 'gm'), text };
}

function compile(file: RulesFile, inherited: readonly RulesFile[]) {
  return {
    parser: file.parser ?? 'grammar',
    keywords: file.keywords === undefined ? undefined : new Set(file.keywords.split(' ')),
    fragile: anyOf(file.fragile, 'm'),
    asides: anyOf(file.asides, 'my'),
    continuations: new Set(file.continuations?.split(' ')),
    prelude: file.prelude ?? '',
    brackets: file.brackets ?? '{([',
    branches: file.branches,
    standIns: Object.entries(file.standIns ?? {}).map(toStandIn),
    respellings: [file, ...inherited].flatMap(({ respellings = {} }) => Object.values(respellings).map(toStandIn)),
    closers: file.closers,
    indented: file.indented ?? false,
    element: file.element,
    gaps: anyOf(file.gaps, 'm'),
    trusted: file.trusted && anyOf(file.trusted.length > 0 ? file.trusted : undefined),
    foreignText: anyOf(file.foreignText, 'm'),
    foreignPaths: anyOf(file.foreignPaths),
    lenientPaths: anyOf(file.lenientPaths),
    offside: file.offside && {
      opaque: file.offside.opaque.join('|'),
      sequels: new Map(Object.entries(file.offside.sequels)),
    },
    embedded: Object.entries(file.embedded ?? {}).map(([language, pattern]) => ({
      language,
      pattern: new RegExp(pattern, 'dgm'),
    })),
  };
}

function readRules({ folder }: LanguageSpec): RulesFile | undefined {
  const path = join(folder, 'check.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}

/** Undefined for a language that has no syntax to break, such as Markdown. */
export function rulesOf(language: LanguageSpec): Rules | undefined {
  const { name, inherits = [] } = language;
  if (!cache.has(name)) {
    const file = readRules(language);
    const inherited = inherits.flatMap((other) => languageNamed(other) ?? []).flatMap((spec) => readRules(spec) ?? []);
    cache.set(name, file && compile(file, inherited));
  }
  return cache.get(name);
}
