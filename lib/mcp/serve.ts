/** The MCP side, and the only folder that imports the SDK. `serve` offers a `Toolbox` on stdio. */

import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  type Tool as McpTool,
  type Result,
  RootsListChangedNotificationSchema,
} from '@modelcontextprotocol/sdk/types.js';
import type { Host } from '../hosts/host.js';
import { hostOfClient } from '../hosts/hosts.js';
import { advertised, schemaOf } from '../tools/call/schema.js';
import type { Settings, Tool } from '../tools/call/tool.js';
import { type Caller, Toolbox } from '../tools/call/toolbox.js';
import { INSTRUCTIONS, TOOLS } from '../tools/index.js';
import { type Answer, isError } from '../tools/reply/reply.js';
import { MCP_VOICE, type Voice, voiceNaming } from '../tools/reply/voice.js';
import { useThreads } from '../workspace/threads.js';
import { Base64 } from './base64.js';
import { rootsOf } from './roots.js';
import { LineTransport } from './transport.js';

const PROGRESS_EVERY_MS = 100;
/** After a signal, running calls get this long to roll back. A commit that has begun to replace files is waited for. */
const GRACE_MS = 2000;

function voiceOf(host: Host | undefined): Voice {
  return host
    ? voiceNaming(
        TOOLS.map((tool) => tool.name),
        host.toolName,
      )
    : MCP_VOICE;
}

function declare(tool: Tool, voice: Voice): McpTool {
  const { name, description, writes } = tool;
  const { properties, required } = advertised(schemaOf(tool));
  return {
    name,
    description: voice.say(description),
    inputSchema: { type: 'object', properties, ...(required && { required: [...required] }) },
    annotations: { readOnlyHint: !writes, ...(writes && { destructiveHint: true }), openWorldHint: false },
    ...(tool.isMain && { _meta: { 'anthropic/alwaysLoad': true } }),
  };
}

/** The transport turns the bytes of each image into base64. */
function toResult(answer: Answer): Result {
  const pictures = answer.images.map(({ mimeType, bytes }) => ({ type: 'image', mimeType, data: new Base64(bytes) }));
  return { content: [{ type: 'text', text: answer.text }, ...pictures], ...(isError(answer) && { isError: true }) };
}

/** Serves MCP on stdio until the input ends or a signal comes. */
export async function serve(settings: Settings, version: string): Promise<void> {
  useThreads();
  const toolbox = new Toolbox(settings);
  const server = new Server({ name: 'hashline', version }, { capabilities: { tools: {} } });
  const host = (): Host | undefined => hostOfClient(server.getClientVersion()?.name);
  const running = new Map<Promise<Answer>, AbortController>();

  const roots = rootsOf(server);

  server.oninitialized = () => void toolbox.start({ roots, host: host() });
  server.setNotificationHandler(RootsListChangedNotificationSchema, () => toolbox.start({ roots, host: host() }));
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: toolbox.tools.map((tool) => declare(tool, voiceOf(host()))),
  }));
  // A handler that is set for tools/call has its results checked, which decodes every image, slowly.
  server.fallbackRequestHandler = async (request, { signal, sendNotification }) => {
    if (request.method !== 'tools/call')
      throw Object.assign(new Error('Method not found'), { code: ErrorCode.MethodNotFound });
    const { params } = CallToolRequestSchema.parse(request);
    const controller = new AbortController();
    const progressToken = params._meta?.progressToken;
    let [sentAt, earlier, last] = [performance.now(), 0, 0];
    const progress: Caller['progress'] = (done, total) => {
      // Each phase of a call counts from zero, but MCP wants progress that only rises.
      if (done <= last) earlier += last + 1;
      last = done;
      if (progressToken === undefined || performance.now() - sentAt < PROGRESS_EVERY_MS) return;
      sentAt = performance.now();
      sendNotification({
        method: 'notifications/progress',
        params: { progressToken, progress: earlier + done, total: earlier + total },
      }).catch(() => undefined);
    };
    const call = toolbox.call(params.name, params.arguments, {
      signal: AbortSignal.any([signal, controller.signal]),
      host: host(),
      voice: voiceOf(host()),
      meta: params._meta,
      roots,
      progress,
    });
    running.set(call, controller);
    const reply = await call;
    running.delete(call);
    return toResult(reply);
  };

  const exitWhenIdle = async (): Promise<void> => {
    // A turn of the event loop lets the last request start, and the last reply be sent.
    const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
    await turn();
    await Promise.all(running.keys());
    await turn();
    await toolbox.memory.tidy();
    process.stdout.write('', () => process.exit(0));
  };
  const stop = (): void => {
    process.stdin.pause();
    for (const controller of running.values()) controller.abort();
    setInterval(() => toolbox.memory.isCommitting || process.exit(0), GRACE_MS);
    void exitWhenIdle();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', stop);
  process.stdout.once('error', stop).on('error', () => undefined);
  // The instructions name tools, so they can be worded only once the client has said who it is.
  const greet = (): object => ({ instructions: voiceOf(host()).say(INSTRUCTIONS) });
  await server.connect(new LineTransport(process.stdin, process.stdout, greet));
  process.stdin.on('end', exitWhenIdle).on('error', stop);
}
