/**
 * Work that cannot be cut into slices is a `Job`, which a server does in a worker thread. Until `useThreads` is called, as
 * in a shell command, jobs are simply done here.
 */
import { availableParallelism } from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import { type ErrorCode, HashlineError } from '../hashline/errors.js';

/** Its input and output are plain data, in which a `Buffer` arrives as a `Uint8Array`. tools/call/worker.ts lists all jobs. */
export interface Job<Input, Output> {
  readonly name: string;
  run(input: Input): Output | Promise<Output>;
  /** The input with its bytes in `room`, which the thread shares. That is much quicker than a clone. No output may hold them. */
  share?(input: Input, room: (size: number) => Buffer): Input;
  /** The parts of an output to hand over without a copy. */
  transfers?(output: Output): ArrayBuffer[];
}

interface Request {
  readonly name: string;
  readonly input: unknown;
}

/** Undefined if the thread has died, or could not do the job. */
type Response = { readonly output: unknown } | { readonly code: ErrorCode; readonly message: string } | undefined;

interface Waiting {
  readonly job: Job<unknown, unknown>;
  readonly input: unknown;
  readonly signal: AbortSignal | undefined;
  readonly since: number;
  finish(response: Response): void;
}

interface Thread {
  readonly worker: Worker;
  /** What it is doing. */
  current?: Waiting | undefined;
  idle?: NodeJS.Timeout;
  room?: Buffer;
}

/** Each thread loads its own grammars, so more would cost more memory than they save time. */
export const THREADS: number = Math.min(2, availableParallelism());
const ROOM_BYTES = 2 * 1024 * 1024;
const IDLE_MS = 60_000;
/** About what it takes to start a thread. */
const START_MS = 150;

let isOn = false;
const threads = new Set<Thread>();
const waiting: Waiting[] = [];
let retry: NodeJS.Timeout | undefined;

export function useThreads(): void {
  isOn = true;
}

export function hasThreads(): boolean {
  return isOn;
}

function start(): Thread {
  const thread: Thread = { worker: new Worker(new URL('./worker.mjs', import.meta.url)) };
  const done = (response: Response): void => {
    thread.current?.finish(response);
    rest(thread);
    dispatch();
  };
  const gone = (): void => {
    threads.delete(thread);
    done(undefined);
  };
  thread.worker.on('message', done).on('error', gone).on('exit', gone);
  threads.add(thread);
  return thread;
}

function rest(thread: Thread): void {
  thread.current = undefined;
  thread.worker.unref();
  clearTimeout(thread.idle);
  thread.idle = setTimeout(() => threads.delete(thread) && void thread.worker.terminate(), IDLE_MS).unref();
}

/** For a call that will soon have jobs. */
export function prepareThread(): void {
  if (isOn && threads.size === 0) rest(start());
}

/** A call's next batch is mostly done sooner by the thread that it has, than by one that must start and warm up. */
function threadFor({ signal, since }: Waiting): Thread | undefined {
  const free = [...threads].find(({ current }) => !current);
  if (free || threads.size >= THREADS) return free;
  const hasOne = signal && [...threads].some(({ current }) => current?.signal === signal);
  const patience = hasOne ? since + START_MS - performance.now() : 0;
  if (patience <= 0) return start();
  clearTimeout(retry);
  retry = setTimeout(dispatch, patience).unref();
  return undefined;
}

function roomOf(thread: Thread, size: number): Buffer {
  if (size > ROOM_BYTES) return Buffer.allocUnsafeSlow(size);
  thread.room ??= Buffer.from(new SharedArrayBuffer(ROOM_BYTES));
  return thread.room;
}

function dispatch(): void {
  for (const next of [...waiting]) {
    const isDropped = next.signal?.aborted;
    const thread = isDropped ? undefined : threadFor(next);
    if (isDropped || thread) waiting.splice(waiting.indexOf(next), 1);
    if (isDropped) next.finish(undefined);
    if (!thread) continue;
    clearTimeout(thread.idle);
    thread.current = next;
    thread.worker.ref();
    const input = next.job.share?.(next.input, (size) => roomOf(thread, size)) ?? next.input;
    thread.worker.postMessage({ name: next.job.name, input } satisfies Request);
  }
}

/** `signal` drops the job if it has not begun. */
export async function aside<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  signal?: AbortSignal,
): Promise<Output> {
  if (!isOn) return job.run(input);
  const response = await new Promise<Response>((finish) => {
    waiting.push({ job, input, signal, since: performance.now(), finish });
    dispatch();
  });
  signal?.throwIfAborted();
  // Where no thread can run, a slow answer is better than none.
  if (!response) return job.run(input);
  if ('code' in response) throw new HashlineError(response.code, response.message);
  return response.output as Output;
}

/** In a worker thread: does these jobs, one after the other. */
export function serveJobs(jobs: readonly Job<unknown, unknown>[]): void {
  const respond = (response: Response, transfers: ArrayBuffer[] = []): void =>
    parentPort?.postMessage(response, transfers);
  parentPort?.on('message', async ({ name, input }: Request) => {
    const job = jobs.find((one) => one.name === name);
    try {
      const output = await job?.run(input);
      respond(job && { output }, job?.transfers?.(output));
    } catch (error) {
      respond(error instanceof HashlineError ? { code: error.code, message: error.message } : undefined);
    }
  });
}

/** For `transfers`. A small buffer is a part of a pool, which must stay. */
export function ownBuffers(parts: readonly Uint8Array[]): ArrayBuffer[] {
  return parts.flatMap(({ buffer, length }) =>
    buffer instanceof ArrayBuffer && length === buffer.byteLength ? buffer : [],
  );
}

/** Bytes that came from another thread, without a copy. */
export function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
