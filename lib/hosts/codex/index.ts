import { fieldsOf } from '../dialect.js';
import type { Host } from '../host.js';
import { pathEndsIn } from '../parts.js';
import { dialect, PREFIX } from './dialect.js';
import { userFolder } from './folders.js';
import { setup } from './setup.js';

// Not the whole folder, which also holds its worktrees.
const isConfig = pathEndsIn(
  /\.codex\/(?:(?:[^/]*\.)?config\.toml|hooks\.json|\.env|(?:rules|hooks|agents|plugins)\/.*)/,
);

export const codex: Host = {
  name: 'codex',
  client: /^codex-mcp-client$/,
  // It cuts the middle out of what one script prints, which may be the result as JSON.
  limits: { bytes: 39_000, isEscaped: true },
  toolName: (tool) => PREFIX + tool,
  isConfig,
  userConfig: () => [{ path: userFolder(), usualName: '.codex' }],
  // Its sandbox does not hold a server.
  forbidsWrites: (meta) =>
    fieldsOf(meta['x-codex-turn-metadata']).sandbox_mode === 'read-only'
      ? "Codex's sandbox is read-only; ask the user to allow writes, or use apply_patch, which can ask"
      : undefined,
  spansRepository: true,
  dialect,
  ...setup,
};
