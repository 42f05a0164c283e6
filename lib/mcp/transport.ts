import type { Readable, Writable } from 'node:stream';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { ErrorCode, type JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js';
import { isRecord } from '../tools/call/coerce.js';
import { attempt } from '../workspace/failures.js';
import { lineOf } from './base64.js';
import { Exchange, errorResponse } from './exchange.js';
import { RequestOutline } from './request-outline.js';

export const MAX_REQUEST_BYTES: number = 32 * 1024 * 1024;

/**
 * Messages as lines of JSON. It stands in for the SDK's stdio transport, whose reader takes quadratic time, and which
 * ends the process on a large message without answering it.
 */
export class LineTransport implements Transport {
  onmessage?: (message: JSONRPCMessage) => void;
  onclose?: () => void;
  onerror?: (error: Error) => void;
  private readonly exchange: Exchange;
  private chunks: Buffer[] = [];
  private size = 0;
  private oversize: RequestOutline | undefined;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    greet: () => object,
  ) {
    this.exchange = new Exchange(
      (message) => this.onmessage?.(message),
      (message) => this.write(message),
      greet,
    );
  }

  async start(): Promise<void> {
    this.input.on('data', (chunk: Buffer) => {
      let start = 0;
      for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
        this.take(chunk.subarray(start, end));
        this.endLine();
        start = end + 1;
      }
      if (start < chunk.length) this.take(chunk.subarray(start));
    });
    this.input.on('end', () => this.endLine());
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.exchange.fromServer(message);
  }

  async close(): Promise<void> {
    this.input.pause();
    this.onclose?.();
  }

  private write(message: object): void {
    for (const part of lineOf(message)) this.output.write(part);
  }

  private take(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size <= MAX_REQUEST_BYTES) return;
    this.oversize ??= new RequestOutline();
    for (const held of this.chunks.splice(0)) this.oversize.feed(held);
  }

  private endLine(): void {
    const { oversize } = this;
    const line = (oversize ?? Buffer.concat(this.chunks)).toString().trim();
    [this.chunks, this.size, this.oversize] = [[], 0, undefined];
    if (line === '') return;
    const json = attempt((): unknown => JSON.parse(line));
    const { id = null, method } = isRecord(json) ? json : {};
    const text = `TOO_LARGE: nothing written. The request is over ${MAX_REQUEST_BYTES >> 20} MB; send it in smaller calls`;
    if (oversize && method === 'tools/call')
      this.write({ jsonrpc: '2.0', id, result: { content: [{ type: 'text', text }], isError: true } });
    else if (oversize) this.write(errorResponse(id, ErrorCode.InvalidRequest, text));
    else if (json === undefined) this.write(errorResponse(null, ErrorCode.ParseError, 'The line is not JSON'));
    else this.exchange.fromClient(json);
  }
}
