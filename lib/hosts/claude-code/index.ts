import type { HookHost, Host } from '../host.js';
import { pathEndsIn } from '../parts.js';
import { isReadOnlyAgent } from './agents.js';
import { dialect, PROJECT_VARIABLE } from './dialect.js';
import { claudeFolder } from './folders.js';
import { TOOL_PREFIX } from './install.js';
import { PLUGIN_TOOL_PREFIX } from './plugin.js';
import { isProtected } from './protected.js';
import { rules } from './rules.js';
import { setup } from './setup.js';
import { promptText } from './transcript.js';

/** It cuts the middle out of a longer error. */
export const ERROR_CHARS = 7900;

const isConfig = pathEndsIn(
  /\.(?:mcp|claude)\.json/,
  /\.claude\/(?:settings[^/]*\.json|hooks\/.*|plugins\/.*|skills\/hashline-lean\/.*)/,
);

export const claudeCode: Host & HookHost = {
  name: 'claude-code',
  client: /^claude-code$/,
  // A reply of over 50,000 characters or 25,000 tokens is moved to a file.
  limits: { error: ERROR_CHARS, characters: 49_000, tokens: 24_000 },
  toolName: (tool) => (process.env.CLAUDE_PLUGIN_ROOT ? PLUGIN_TOOL_PREFIX : TOOL_PREFIX) + tool,
  isConfig,
  userConfig: () => [{ path: claudeFolder(), usualName: '.claude' }],
  rules,
  projectVariables: [{ name: PROJECT_VARIABLE }],
  dialect,
  callIdKey: 'claudecode/toolUseId',
  isProtected,
  isReadOnlyAgent,
  promptText,
  ...setup,
};
