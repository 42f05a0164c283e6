/** What the hook needs of the tools only for a call on a folder or a pattern. It loads this, as dist/reach.mjs, when it meets one. */
import { atOnce } from '../../hashline/text/steps.js';
import type { Scope, Target } from '../../workspace/access/scope.js';
import { attempt } from '../../workspace/failures.js';
import { TOOLS } from '../index.js';
import { parseArguments } from './arguments.js';

const TIMEOUT_MS = 5000;

/** The files under a folder that a call may show or change. None if the server will refuse its arguments. */
export async function filesReached(
  name: string,
  input: Readonly<Record<string, unknown>>,
  folder: Target,
  scope: Scope,
): Promise<Target[]> {
  const tool = TOOLS.find((one) => one.name === name);
  const { cwd: _cwd, agent: _agent, stretch: _stretch, ...args } = input;
  const parsed = tool && attempt(() => atOnce(parseArguments(tool, args)));
  return (parsed && (await tool.filesIn?.(folder, parsed, scope, AbortSignal.timeout(TIMEOUT_MS)))) ?? [];
}

/** The files that a path means which names no file itself. */
export async function filesMeant(name: string, path: string, scope: Scope): Promise<Target[]> {
  const tool = TOOLS.find((one) => one.name === name);
  return (await tool?.filesMeant?.(path, scope).catch(() => undefined)) ?? [];
}
