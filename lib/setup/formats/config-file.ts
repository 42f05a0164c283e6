import { existsSync } from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../hashline/anchors/anchor.js';
import { HashlineError } from '../../hashline/errors.js';
import { MOD_NAME, SERVER_NAME } from '../../hosts/host.js';
import type { Json } from '../../hosts/json.js';
import type { Target } from '../../workspace/access/scope.js';
import { readDisk } from '../../workspace/disk.js';
import { decode, type Format, UTF8 } from '../../workspace/encoding/encoding.js';
import { toFailure } from '../../workspace/failures.js';
import type { OpenFile } from '../../workspace/files.js';
import { ancestors, realPath } from '../../workspace/paths.js';
import { findReceipt } from '../install/receipt.js';
import { JSONC } from './jsonc.js';
import { LINES } from './lines.js';
import { PLAIN, type Syntax } from './syntax.js';
import { TOML } from './toml.js';

/** A configuration file as it is on disk. A missing one has no `before` and an empty text. */
export interface ConfigFile {
  readonly target: Target;
  readonly before: OpenFile | undefined;
  readonly format: Format;
  readonly syntax: Syntax;
  readonly text: string;
  readonly value: Json | undefined;
  /** The folders that writing it would create. */
  readonly missingFolders: readonly string[];
}

/** Runs work on a file, so that a failure names it. */
export function concerning<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = toFailure(error);
    throw new HashlineError(code, message.startsWith(file) ? message : `${file}: ${message}`);
  }
}

export function openBytes(file: string): Pick<ConfigFile, 'target' | 'before'> {
  const target = { given: file, real: realPath(file), name: file };
  const disk = readDisk(target.real, file);
  return { target, before: disk && { ...disk, target, digest: digestOf(disk.bytes), document: undefined } };
}

function syntaxOf(file: string): Syntax {
  // A file with our name, or in our plugin, is ours as a whole.
  if (path.basename(path.join(file, '../..')) === MOD_NAME) return PLAIN;
  if (path.basename(file).startsWith(SERVER_NAME) && file.endsWith('.toml')) return PLAIN;
  if (path.basename(file) === 'exclude') return LINES;
  return /\.jsonc?$/.test(file) ? JSONC : file.endsWith('.toml') ? TOML : PLAIN;
}

export function openConfig(file: string): ConfigFile {
  return concerning(file, () => {
    const { target, before } = openBytes(file);
    // Where the bytes are no Unicode, UTF-8 keeps the stray ones, and is what the host will read our paths as.
    const decoded = before ? decode(before.bytes, () => UTF8) : { content: '', format: UTF8 };
    if (!decoded) throw new HashlineError('UNSUPPORTED', 'it is not text');
    const syntax = syntaxOf(file);
    const { content: text, format } = decoded;
    const missingFolders = ancestors(path.dirname(target.real)).filter((folder) => !existsSync(folder));
    try {
      return { target, before, format, syntax, text, value: syntax.parse(text), missingFolders };
    } catch (error) {
      // In a double-byte code page, the second half of a character can read as a backslash.
      const hint = text.isWellFormed() ? '' : '; it is in a legacy encoding, so save it as UTF-8';
      throw new HashlineError('INVALID', `cannot be parsed: ${toFailure(error).message}${hint}`);
    }
  });
}

/** A look that needs no parse, so that a broken file of a host that was never set up stops nothing. */
export function mayHoldOurs(file: string): boolean {
  return concerning(file, () => {
    const { target, before } = openBytes(file);
    const text = before && decode(before.bytes, () => UTF8)?.content;
    return Boolean(findReceipt(target.real)) || /hashline|hook\.js/.test(text ?? '');
  });
}
