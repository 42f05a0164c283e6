import type { Host } from '../host.js';
import { pathEndsIn } from '../parts.js';
import { dialect } from './dialect.js';
import { copilotFolder } from './folders.js';
import { toolName } from './install.js';
import { setup } from './setup.js';

const isConfig = pathEndsIn(
  /\.github\/(?:(?:mcp|lsp)\.json|copilot\/settings[^/]*\.json|(?:hooks|extensions)(?:\/.*)?)/,
  /\.copilot\/(?:[^/]+\.json|(?:hooks|extensions|installed-plugins)(?:\/.*)?|session-state\/[^/]+\/events\.jsonl)/,
);

export const copilot: Host = {
  name: 'copilot',
  client: /^copilot-cli$/,
  // A reply of over 20,480 bytes is moved to a file.
  limits: { bytes: 20_000 },
  toolName,
  isConfig,
  userConfig: () => [{ path: copilotFolder(), usualName: '.copilot' }],
  dialect,
  ...setup,
};
