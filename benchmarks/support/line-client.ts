/** A client that only parses lines. The SDK's own takes half a second over a reply of 9 MB, during which it hears nothing else. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { type Calling, callsBy, type Scratch, SERVER } from './client.js';

export async function startWithLineClient({ root, env }: Scratch): Promise<Calling> {
  const server = spawn(process.execPath, [SERVER, '--root', root], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  const waiting: ((result: CallToolResult) => void)[] = [];
  createInterface({ input: server.stdout }).on('line', (line) => {
    const { id, result } = JSON.parse(line);
    waiting[id]?.(result);
  });
  const send = (message: object): boolean => server.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  const request = (method: string, params: object): Promise<CallToolResult> =>
    new Promise((resolve, reject) => {
      send({ id: waiting.push(resolve) - 1, method, params });
      ended.then(() => reject(new Error('the server has ended')), reject);
    });

  const clientInfo = { name: 'hashline-client', version: '1' };
  await request('initialize', { protocolVersion: '2025-06-18', capabilities: {}, clientInfo });
  send({ method: 'notifications/initialized' });
  return {
    ...callsBy((name, args) => request('tools/call', { name, arguments: args })),
    async close() {
      server.stdin.end();
      await ended;
    },
  };
}
