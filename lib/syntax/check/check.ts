/**
 * The syntax check after a write. Grammars reject some valid code, so the text is parsed before and after the change,
 * and the `SyntaxReport` holds only new errors. To be quick, code far from the change is folded away (window.ts).
 */
import { Change } from '../../hashline/text/change.js';
import type { Text } from '../../hashline/text/text.js';
import { isNotebook, type LanguageSpec, languageNamed, languageOf } from '../languages.js';
import { withGrammar } from '../parser.js';
import { embeddedCode } from './embedded.js';
import { checkWithGrammar } from './grammar.js';
import { checkRecipes, isMakefile } from './recipes.js';
import { onlyRenames } from './rename.js';
import { rulesOf } from './rules.js';
import type { SyntaxReport } from './types.js';

export type { SyntaxFault, SyntaxReport } from './types.js';

const MAX_ERRORS = 3;

async function checkAs(
  language: LanguageSpec | undefined,
  path: string,
  before: Text,
  after: Text,
  change: Change,
): Promise<SyntaxReport> {
  const rules = language && rulesOf(language);
  const hunks = change.textHunks;
  if (isMakefile(path)) return checkRecipes(before, after, hunks);
  if (!rules || after.lineCount === 0 || rules.foreignPaths.test(path)) return { errors: [] };
  const notebook = isNotebook(path) && (await import('./notebook.js')).checkNotebook(before, after, hunks);
  if (notebook) return notebook;
  if (hunks.every((hunk) => onlyRenames(hunk, rules))) return { errors: [], isClean: rules.parser !== 'none' };
  const reports: SyntaxReport[] = [];
  for (const { language: name, pattern } of rules.embedded) {
    const [old, now] = [embeddedCode(before, pattern), embeddedCode(after, pattern)];
    reports.push(await checkAs(languageNamed(name), path, old, now, Change.between(old, now)));
  }
  if (rules.parser === 'json') {
    const { checkJson } = await import('./json.js');
    reports.push(checkJson(path, rules, before, after, hunks));
  } else if (rules.parser === 'grammar') {
    reports.push(await withGrammar(language, (grammar) => checkWithGrammar(grammar, rules, before, after, hunks)));
  }
  const report = reports.find(({ errors }) => errors.length > 0);
  const isClean = rules.parser !== 'none' && reports.at(-1)?.isClean;
  if (!report) return reports.find(({ skipped }) => skipped) ?? { errors: [], isClean };
  // This reads the whole text, so it waits until there is something to withdraw.
  return rules.foreignText.test(after.content) ? { errors: [] } : report;
}

/** The syntax errors that a change introduced, most useful first, at lines of `after`. Never rejects. */
export async function checkSyntax(path: string, before: Text, after: Text, change: Change): Promise<SyntaxReport> {
  try {
    const language = languageOf(path, after);
    const report = await checkAs(language, path.replaceAll('\\', '/'), before, after, change);
    const byLine = new Map<number, string>();
    for (const { line, message } of report.errors) {
      const existing = Math.max(Math.min(line, after.lineCount - 1), 0);
      if (byLine.size < MAX_ERRORS && !byLine.has(existing)) byLine.set(existing, message);
    }
    return { ...report, errors: [...byLine].map(([line, message]) => ({ line, message })) };
  } catch {
    // The check is advice: a grammar that is missing or crashes must not fail the write.
    return { errors: [], skipped: 'parser failed' };
  }
}
