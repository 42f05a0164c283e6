import { digestOf } from '../../hashline/anchors/anchor.js';
import { HashlineError, invalid, quote } from '../../hashline/errors.js';
import { fallbackRoots, openScope } from '../../hosts/access.js';
import { type Fields, textOf } from '../../hosts/dialect.js';
import type { Host } from '../../hosts/host.js';
import { DEFAULT_LIMITS, HOSTS } from '../../hosts/hosts.js';
import { existingFolders } from '../../workspace/access/scope.js';
import { recover } from '../../workspace/commit/recovery.js';
import { attempt } from '../../workspace/failures.js';
import { below } from '../../workspace/paths.js';
import { sweepNotes, takeNote } from '../../workspace/state/call-notes.js';
import { announce } from '../../workspace/state/presence.js';
import { beginSlice, pause, stepByStep } from '../../workspace/turns.js';
import { TOOLS } from '../index.js';
import { RecentReplies } from '../read/recall.js';
import { SentImages } from '../read/sent-images.js';
import { type Budget, budgetOf } from '../reply/budget.js';
import { addFailure } from '../reply/refusal.js';
import { type Answer, Reply } from '../reply/reply.js';
import { MCP_VOICE, type Voice } from '../reply/voice.js';
import { parseArguments } from './arguments.js';
import { logCall } from './call-log.js';
import { isRecord } from './coerce.js';
import { Guides } from './guides.js';
import { Memory, type Visit } from './memory.js';
import type { Settings, Tool } from './tool.js';

/** What the host supplies for one call. */
export interface Caller {
  readonly signal?: AbortSignal;
  readonly voice?: Voice;
  readonly host?: Host | undefined;
  readonly meta?: Fields | undefined;
  /** The client's roots, as paths or URLs. Asked only if no `--root` was given. */
  roots?(): Promise<readonly string[]>;
  progress?(done: number, total: number): void;
}

/** Dropped whoever sends them, since a host's forks and wrappers give other names for themselves. */
const ADDED_BY_HOSTS = HOSTS.flatMap((host) => host.addedArguments ?? []);
const MAX_REFUSED = 100;
/** Kept for a `more:` row that names one file and its lines. */
const SMALL_MARGIN = 300;

/** The tools with the state that they share. It knows nothing of MCP. */
export class Toolbox {
  readonly tools: readonly Tool[];
  readonly memory: Memory;
  private readonly guides = new Guides();
  private readonly recent = new RecentReplies();
  /** By agent. */
  private readonly sentImages = new Map<string, SentImages>();
  /** What recovery at the start has to say, kept for the first reply. */
  private readonly startNotices: string[] = [];
  private isServing = false;
  /** How often each of the latest refused calls was sent. */
  private readonly refused = new Map<string, number>();

  constructor(private readonly settings: Settings) {
    this.tools = TOOLS.filter((tool) => !(settings.readOnly && tool.writes));
    this.memory = new Memory(settings);
  }

  /** For a server, once its client is there: tells the hook what it covers, and settles what a dead one left. */
  async start(caller: Caller): Promise<void> {
    this.isServing = true;
    this.startNotices.push(...(await this.recover(await this.roots(caller))));
  }

  /** Never rejects: a failure is an answer too. */
  call(name: string, args: unknown, caller: Caller = {}): Promise<Answer> {
    return this.memory.snapshots.during(async () => {
      beginSlice();
      const visit = this.memory.visit();
      const began = performance.now();
      const tool = TOOLS.find((one) => one.name === name);
      const { maxOutput, log } = this.settings;
      const limits = { ...DEFAULT_LIMITS, ...caller.host?.limits };
      const budget = budgetOf(maxOutput, limits);
      let reply = new Reply(caller.voice ?? MCP_VOICE, budget, marginFor(tool, args, budget));
      try {
        if (!tool) throw invalid(`no tool ${quote(name)}; there are ${this.tools.map((one) => one.name).join(', ')}`);
        await this.run(tool, args, reply, caller, visit);
        if (tool.writes) this.refused.clear();
      } catch (error) {
        reply = reply.instead(budgetOf(Math.min(maxOutput, limits.error ?? Infinity), limits), SMALL_MARGIN);
        if (this.countRefusal(name, args) >= 3)
          reply.note('this very call was refused three times or more; change it as the error says');
        addFailure(reply, error, Boolean(tool?.writes));
      }
      reply.note(...(await visit.end()));
      const answer = reply.finish();
      if (log) logCall(log, name, args, answer, performance.now() - began);
      return answer;
    });
  }

  private async run(tool: Tool, args: unknown, reply: Reply, caller: Caller, visit: Visit): Promise<void> {
    const ban = tool.writes && caller.host?.forbidsWrites?.(caller.meta ?? {});
    if (ban) throw new HashlineError('DENIED', ban);
    // The hook adds `cwd`, `agent` and `stretch`; they are no parameters of any tool.
    const { cwd, agent, stretch, ...own } = isRecord(args) ? args : {};
    for (const key of ADDED_BY_HOSTS) delete own[key];
    const callId = textOf(caller.host?.callIdKey && caller.meta?.[caller.host.callIdKey]);
    const briefing = callId ? takeNote('briefing', callId) : undefined;
    if (briefing) sweepNotes();
    const parsed = await stepByStep(parseArguments(tool, own));
    await pause();
    const call = { host: caller.host, tool: tool.name, briefing };
    const scope = openScope(await this.roots(caller), this.settings, typeof cwd === 'string' ? cwd : undefined, call);
    reply.note(...(await this.recover(scope.projects)), ...this.startNotices.splice(0));
    const recall = this.recent.recallFor(textOf(stretch));
    const sentImages = this.sentImages.get(textOf(agent)) ?? new SentImages();
    this.sentImages.set(textOf(agent), sentImages);
    await tool.run(parsed, {
      settings: this.settings,
      scope,
      files: visit.filesOf(textOf(agent) && `agent ${agent}`),
      undoLog: this.memory.undoLog,
      guides: this.guides,
      reply,
      recall,
      sentImages,
      host: caller.host,
      meta: caller.meta ?? {},
      callId,
      briefing,
      signal: caller.signal ?? new AbortController().signal,
      progress: (done, total) => caller.progress?.(done, total),
    });
    if (!caller.signal?.aborted) this.recent.keep(recall);
  }

  private async roots(caller: Caller): Promise<readonly string[]> {
    const named =
      this.settings.roots.length > 0 ? this.settings.roots : existingFolders((await caller.roots?.()) ?? []);
    const roots = named.length > 0 ? named : fallbackRoots(caller.host);
    this.memory.workIn(roots);
    if (this.isServing) announce({ ...this.settings, roots });
    return roots;
  }

  private async recover(roots: readonly string[]): Promise<string[]> {
    if (this.settings.readOnly) return [];
    return recover((file) => roots.some((root) => below(root, file) !== undefined));
  }

  private countRefusal(name: string, args: unknown): number {
    const key = digestOf(attempt(() => JSON.stringify([name, args])) ?? name);
    const count = (this.refused.get(key) ?? 0) + 1;
    if (this.refused.size >= MAX_REFUSED) this.refused.clear();
    this.refused.set(key, count);
    return count;
  }
}

/** A cut read ends in rows that repeat its arguments with a position added: one for the file, one for the other files. */
function marginFor(tool: Tool | undefined, args: unknown, budget: Budget): number {
  if (!tool || tool.writes) return SMALL_MARGIN;
  return Math.min(budget.size / 2, 4000, 2 * (budget.costOf(attempt(() => JSON.stringify(args)) ?? '') + 100));
}
