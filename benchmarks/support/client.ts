/**
 * What the benchmarks share: here, a `Connection` to an MCP server on a `Scratch` project; in sources.ts and
 * history.ts, real files and real commits to work on.
 */
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport, type StdioServerParameters } from '@modelcontextprotocol/sdk/client/stdio.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';

export const SERVER: string = fileURLToPath(new URL('../../dist/server.js', import.meta.url));

/** A project folder and a home of its own, so that nothing of the user's is read or changed. */
export interface Scratch {
  readonly top: string;
  readonly root: string;
  readonly env: Record<string, string>;
  remove(): void;
}

export function makeScratch(prefix = 'hashline-'): Scratch {
  const top = realpathSync(mkdtempSync(path.join(tmpdir(), prefix)));
  const [root, home] = [path.join(top, 'project'), path.join(top, 'home')];
  for (const folder of [root, home]) mkdirSync(folder);
  const env = {
    PATH: process.env.PATH ?? '',
    HOME: home,
    USERPROFILE: home,
    LOCALAPPDATA: home,
    // Where Windows has its shell.
    ...(process.env.ComSpec && { ComSpec: process.env.ComSpec }),
    HASHLINE_MANAGED_DIR: path.join(top, 'managed'),
  };
  return { top, root, env, remove: () => rmSync(top, { recursive: true, force: true, maxRetries: 5 }) };
}

export interface Answer {
  readonly text: string;
  readonly isError: boolean;
  readonly content: CallToolResult['content'];
}

export interface Calling {
  call(name: string, args: object): Promise<Answer>;
  /** The text of a reply that must not be an error. */
  ok(name: string, args: object): Promise<string>;
  close(): Promise<void>;
}

export interface Connection extends Calling {
  readonly client: Client;
  readonly pid: number;
}

export function callsBy(request: (name: string, args: object) => Promise<CallToolResult>): Omit<Calling, 'close'> {
  const call = async (name: string, args: object): Promise<Answer> => {
    const { content, isError = false } = await request(name, args);
    return { text: content.map((part) => (part.type === 'text' ? part.text : '')).join(''), isError, content };
  };
  const ok = async (name: string, args: object): Promise<string> => {
    const { text, isError } = await call(name, args);
    if (isError) throw new Error(`${name} failed: ${text}`);
    return text;
  };
  return { call, ok };
}

/** Starts a stdio MCP server and connects the SDK's own client to it. */
export async function connect(
  server: StdioServerParameters,
  client: Client = new Client({ name: 'hashline-client', version: '1' }),
): Promise<Connection> {
  const transport = new StdioClientTransport(server);
  await client.connect(transport);
  const request = async (name: string, args: object): Promise<CallToolResult> =>
    (await client.callTool({ name, arguments: { ...args } }, undefined, { timeout: 300_000 })) as CallToolResult;
  return { client, pid: transport.pid ?? 0, ...callsBy(request), close: () => client.close() };
}

/** The built server, on a scratch project. */
export function startServer({ root, env }: Scratch, ...flags: string[]): Promise<Connection> {
  return connect({ command: process.execPath, args: [SERVER, '--root', root, ...flags], env });
}

/** The anchors of the lines in a reply, by line number. */
export function anchorsIn(reply: string): Map<number, string> {
  return new Map([...reply.matchAll(/^>?((\d+):[a-z]{3})\t/gm)].map(([, anchor = '', line]) => [Number(line), anchor]));
}

/** Calls a tool, and follows `more:` to the last page. */
export async function allPages(server: Pick<Connection, 'ok'>, name: string, args: object): Promise<string> {
  const text = await server.ok(name, args);
  const next = /\nmore: \w+ (\{.*\})$/.exec(text)?.[1];
  return next ? `${text}\n${await allPages(server, name, JSON.parse(next))}` : text;
}
