import { HashlineError } from '../../hashline/errors.js';
import type { Steps } from '../../hashline/text/steps.js';
import { coerce } from './coerce.js';
import { schemaOf } from './schema.js';
import type { Tool } from './tool.js';

/** The arguments with their declared types, or a refusal that names every fault. */
export function* parseArguments(tool: Tool, raw: unknown): Steps<Record<string, unknown>> {
  const faults: string[] = [];
  const value = coerce(raw ?? {}, schemaOf(tool), '', faults);
  if (faults.length > 0) {
    const rest = faults.length > 20 ? [`and ${faults.length - 20} more`] : [];
    throw new HashlineError('INVALID', [...faults.slice(0, 20), ...rest].join('\n'));
  }
  yield;
  return tool.schema.parse(value);
}
