import { isCodePage } from './code-pages.js';
import { editorConfigOf } from './editorconfig.js';
import { gitAttributesOf } from './git-attributes.js';

const IN_FILE = [
  /^(?:.*\r?\n)?[ \t]*#.*?coding[:=][ \t]*([\w.-]+)/,
  /^<\?xml[^>]*encoding=["']([\w.-]+)/,
  /^\s*<[^\0]*?<meta[^>]*charset=["']?([\w.-]+)/i,
  /^@charset "([\w.-]+)"/,
];

/** A file names its encoding within so many characters, or not at all. */
export const HEAD_LENGTH = 1024;

/** The byte-wise encoding that the file's own head, `.gitattributes` or `.editorconfig` names, if any. */
export function declaredCharset(file: string, head: string): string | undefined {
  const own = IN_FILE.map((pattern) => pattern.exec(head.slice(0, HEAD_LENGTH))?.[1]).find(Boolean);
  return (
    byteWiseCharset(own) ??
    byteWiseCharset(gitAttributesOf(file).get('working-tree-encoding')?.value.toString()) ??
    byteWiseCharset(editorConfigOf(file, /charset/i).charset)
  );
}

/** The name in one spelling; undefined for an unknown encoding, and for UTF-16 and UTF-32, which bytes show. */
export function byteWiseCharset(name: string | undefined): string | undefined {
  const charset = name?.toLowerCase();
  if (!charset || /^(?:utf|ucs)[-_]?(?:16|32|2|4)/.test(charset)) return undefined;
  if (/^utf[-_]?8/.test(charset)) return 'utf-8';
  return isCodePage(charset) ? charset : undefined;
}
