import type { Target } from '../../workspace/access/scope.js';
import type { Document } from '../../workspace/files.js';

const CHANGELOG =
  /(?:^|\/)(?:change(?:s|log)|history|news|release[-_]?notes|releases)(?:\.(?:md|rst|txt|adoc|rdoc))?$/i;
const LOCK = /(?:[.-]lock(?:\.json|\.ya?ml|b)?|(?:^|\/)(?:go\.sum|npm-shrinkwrap\.json))$/;
const BUILT = /\.(?:min\.\w+|map|snap|pb\.\w+|generated\.\w+)$|_pb2\.py$/;
const GENERATED_MARK = /@generated\b|generated\b.*\bdo not edit/i;

/** So many of its matches are shown, in a search that has others. */
export const MATCHES_OF_MINOR = 3;

export function hasMinorName({ name }: Target): boolean {
  return [CHANGELOG, LOCK, BUILT].some((pattern) => pattern.test(name));
}

/** A changelog, a lock file or a generated file: long, and seldom what a search of code is for. */
export function isMinor({ target, text }: Document): boolean {
  return hasMinorName(target) || GENERATED_MARK.test(text.rope.slice(0, 300));
}
