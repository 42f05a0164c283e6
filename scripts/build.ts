import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { copyGrammars } from './grammars.js';
import { HOOK_BUILD, withoutTools } from './hook-build.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  outdir: 'dist',
  mainFields: ['module', 'main'],
  metafile: true,
  // It finds a binary relative to its own file.
  external: ['@vscode/ripgrep'],
} satisfies BuildOptions;

const modules = { ...common, outExtension: { '.js': '.mjs' } } satisfies BuildOptions;

/** The SDK loads Ajv at every start, for elicitation and output schemas. We use neither. */
const withoutAjv: Plugin = {
  name: 'without-ajv',
  setup({ onLoad }) {
    onLoad({ filter: /validation[\\/]ajv-provider\.js$/ }, () => ({
      contents: `export class AjvJsonSchemaValidator {
        getValidator() { throw new Error('this build validates no JSON schemas'); }
      }`,
    }));
  },
};

/** Bundled CommonJS packages call `require` for Node's own modules. */
const banner = {
  js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
};

/**
 * A write to many files mostly waits for the disk, in a pool of four threads unless a variable says otherwise. Node reads
 * that at the pool's first use, which loading a module would be. The programs that we start do not get it.
 */
const LAUNCHER = `#!/usr/bin/env node
if (!process.env.UV_THREADPOOL_SIZE) {
  process.env.UV_THREADPOOL_SIZE = '12';
  require('node:fs').access(__filename, () => {});
  delete process.env.UV_THREADPOOL_SIZE;
}
import('./server.mjs');
`;

/** The licences of the packages whose code is in the bundles. */
function notices(metafiles: readonly Metafile[]): string {
  const inputs = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `## ${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  return ['# Bundled packages\n', ...sections].join('\n');
}

rmSync('dist', { recursive: true, force: true });
const compiler = path.join(
  path.dirname(createRequire(import.meta.url).resolve('typescript/package.json')),
  'bin',
  'tsc',
);
const typing = once(spawn(process.execPath, [compiler, '--project', 'lib/hashline'], { stdio: 'inherit' }), 'exit');
copyGrammars();
const results = await Promise.all([
  build({
    ...modules,
    entryPoints: { server: 'server.ts', reach: 'lib/tools/call/reach.ts', worker: 'lib/tools/call/worker.ts' },
    banner,
    splitting: true,
    chunkNames: 'server-[hash]',
    minifyWhitespace: true,
    plugins: [withoutAjv],
  }),
  build({ ...modules, entryPoints: ['lib/hashline/index.ts'] }),
  build({ ...modules, entryPoints: ['hooks/opencode.ts'], plugins: [withoutTools] }),
  build({ ...common, ...HOOK_BUILD }),
]);
writeFileSync('dist/NOTICES.md', notices(results.map((result) => result.metafile)));

const [status] = await typing;
if (status !== 0) throw new Error('the types of the library could not be written');

// A `.js` file in dist is CommonJS, so that the hook starts fast. The command and the library are modules all the same.
writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
writeFileSync('dist/types/package.json', '{ "type": "module" }\n');
writeFileSync('dist/server.js', LAUNCHER, { mode: 0o755 });
