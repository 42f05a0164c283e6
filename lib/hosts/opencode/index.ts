import type { Host } from '../host.js';
import { pathEndsIn } from '../parts.js';
import { userFolder } from './config.js';
import { dialect } from './dialect.js';
import { toolName } from './permissions.js';
import { ownRules } from './rules.js';
import { setup } from './setup.js';

const isConfig = pathEndsIn(
  /opencode\.jsonc?/,
  // It runs the plugins and tools, and installs the packages. Agents carry permissions, and commands run shell lines.
  /\.opencode\/(?:(?:plugin|tool|agent|mode|command|node_module)s?(?:\/.*)?|[^/]+\.jsonc?|\.npmrc)/,
);

export const opencode: Host = {
  name: 'opencode',
  client: /^opencode$/,
  // It cuts the tail off a reply of over 51,200 bytes or 2,000 lines.
  limits: { bytes: 50_000, lines: 1990 },
  toolName,
  isConfig,
  userConfig() {
    const { OPENCODE_CONFIG, OPENCODE_CONFIG_DIR } = process.env;
    return [
      { path: userFolder(), usualName: '.opencode' },
      ...(OPENCODE_CONFIG_DIR ? [{ path: OPENCODE_CONFIG_DIR, usualName: '.opencode' }] : []),
      ...(OPENCODE_CONFIG ? [{ path: OPENCODE_CONFIG, usualName: 'opencode.json' }] : []),
    ];
  },
  ownRules,
  dialect,
  ...setup,
};
