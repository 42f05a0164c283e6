// The user's own Edit and Write hooks, and the diff for the user: our hook, the server and our hook again, as in the host.
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { expect, test } from 'vitest';
import { spawnForTest } from '../support/child.js';
import { HOOK, hookFolder } from '../support/hook.js';
import { anchorsIn, numbered, replace, SERVER } from '../support/project.js';
import { slowTest } from '../support/runs.js';
import { needs } from '../support/systems.js';

const PRELUDE = `const fs = require('fs'), event = JSON.parse(fs.readFileSync(0, 'utf8')), file = event.tool_input.file_path;
const say = (hookSpecificOutput) => console.log(JSON.stringify({ hookSpecificOutput }));`;
const script = (code, more) => ({ type: 'command', command: process.execPath, args: ['-e', PRELUDE + code], ...more });
const logger = (name, more) =>
  script(
    `const { CLAUDE_PROJECT_DIR: project, CLAUDE_PLUGIN_ROOT: plugin } = process.env;
    fs.appendFileSync('../log', JSON.stringify({ name: '${name}', project, plugin, ...event }) + '\\n');`,
    more,
  );
const formatter = script(`fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('; ', ';\\n'));`);
const on = (matcher, ...hooks) => ({ matcher, hooks });
const onWrites = (...hooks) => [on('Edit|Write', ...hooks)];
const swap = (file_path, old, text) => ({ file_path, edits: [{ old, text }] });

async function session(files, hooks) {
  const p = hookFolder(files);
  const configure = (value, file = '.claude/settings.json') => p.put(file, JSON.stringify(value));
  const ourHook = { type: 'command', command: process.execPath, args: [HOOK, '--host', 'claude-code'] };
  configure({ hooks: { ...hooks, PreToolUse: [...onWrites(ourHook), ...(hooks.PreToolUse ?? [])] } });
  const server = await p.serve([], { client: new Client({ name: 'claude-code', version: '1' }) });
  let calls = 0;
  const send = async (name, args, id) => {
    const { content } = await server.client.callTool({ name, arguments: args, _meta: { 'claudecode/toolUseId': id } });
    return content[0].text;
  };
  /** The user says yes to any question. */
  const call = async (name, args, options) => {
    const event = { tool_use_id: `toolu_${++calls}`, ...options };
    const { input, decision, reason } = await p.before(`mcp__hashline__${name}`, args, event);
    const text = await send(name, input, event.tool_use_id);
    return {
      text,
      decision,
      reason,
      shown: async () => (await p.after(`mcp__hashline__${name}`, args, event)).warning,
    };
  };
  const log = path.join(p.top, 'log');
  /** The events logged since the last look. */
  const fired = () => {
    const rows = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
    rmSync(log, { force: true });
    return rows.map((row) => JSON.parse(row));
  };
  return {
    ...p,
    configure,
    send,
    call,
    fired,
    names: () =>
      fired()
        .map(({ name }) => name)
        .sort(),
  };
}

test('hooks run once for each written file, with the input of Edit and Write', async () => {
  const hooks = { PreToolUse: onWrites(logger('pre')), PostToolUse: onWrites(logger('post')) };
  const p = await session({ 'a.txt': 'x\r\ny\r\nx\r\n' }, hooks);
  const edits = [
    { file_path: 'a.txt', op: 'insert_after', text: 'z' },
    { file_path: 'b.txt', op: 'create_file', text: 'new\n' },
  ];
  await p.call('edit_file', { edits, dry_run: true });
  expect(p.fired()).toEqual([]);

  await p.call('edit_file', { edits });
  const common = { session_id: 'one', cwd: p.root, project: p.root, permission_mode: 'default' };
  const edit = {
    tool_name: 'Edit',
    tool_input: { file_path: p.at('a.txt'), old_string: 'y\nx\n', new_string: 'y\nx\nz\n' },
  };
  const write = { tool_name: 'Write', tool_input: { file_path: p.at('b.txt'), content: 'new\n' } };
  expect(p.fired()).toMatchObject([
    { ...common, ...edit, hook_event_name: 'PreToolUse' },
    { ...write, hook_event_name: 'PreToolUse' },
    { ...edit, hook_event_name: 'PostToolUse', tool_response: { filePath: p.at('a.txt'), originalFile: 'x\ny\nx\n' } },
    { ...common, ...write, hook_event_name: 'PostToolUse', tool_response: { type: 'create', originalFile: null } },
  ]);

  // No hook of ours saw this call, so the folder may be untrusted.
  expect(await p.send('edit_file', swap('a.txt', 'y', 'w'), 'unseen')).toMatch(/^ok/);
  expect(p.fired()).toEqual([]);
});

test('a denial stops the whole call, a question waits for the user, and feedback reaches the model', async () => {
  const guard = script(`if (file.endsWith('lock.txt')) { console.error('hands off'); process.exit(2); }
    if (file.endsWith('ask.txt')) say({ permissionDecision: 'ask', permissionDecisionReason: 'are you sure?' });`);
  const linter = script(`console.error('missing full stop'); process.exit(2);`);
  const files = { 'a.txt': 'one\n', 'lock.txt': 'one\n', 'ask.txt': 'ask\n' };
  const p = await session(files, { PreToolUse: onWrites(guard), PostToolUse: onWrites(linter) });
  const tree = p.tree();
  const denied = await p.call('bulk_replace', { replacements: [{ old: 'one', new: 'two' }] });
  expect(denied.text).toBe("DENIED: nothing written. user's hook on lock.txt: hands off");
  expect((await p.call('edit_file', swap('ask.txt', 'ask', 'yes'))).text).toMatch(/^DENIED.*repeat this very call/);
  expect(p.tree()).toEqual(tree);

  const repeat = await p.call('edit_file', swap('ask.txt', 'ask', 'yes'));
  expect(repeat).toMatchObject({ decision: 'ask', reason: "user's hook on ask.txt: are you sure?" });
  expect(repeat.text).toMatch(/^ok ask.txt.*\nuser's hook on ask.txt: missing full stop$/s);
  expect(p.get('ask.txt')).toBe('yes\n');
});

test("a formatter's change is told, shown to the user, and undone with the call", async () => {
  const p = await session({ 'a.txt': `${numbered(9)}old; habit\n` }, { PostToolUse: onWrites(formatter) });
  const tree = p.tree();
  const edits = [
    { file_path: 'a.txt', old: 'line 2', text: 'a; b' },
    { file_path: 'new/b.txt', op: 'create_file', text: 'c; d\n' },
  ];
  const { text, shown } = await p.call('edit_file', { edits });
  expect(text).toContain("note: user's hook then changed 2-3,11-12");
  const diff = await shown();
  expect(diff).toContain('\x1b[31m 2 - line 2\x1b[39m\n\x1b[32m 2 + a;\x1b[39m\n\x1b[32m 3 + b\x1b[39m');
  expect(diff).toContain('created');
  // A second installation of the hook has nothing more to show.
  expect(await shown()).toBeUndefined();

  const anchor = anchorsIn(text.split('ok new')[0]).get(12);
  expect((await p.call('edit_file', { file_path: 'a.txt', edits: [replace(anchor, 'way')] })).text).toMatch(/^ok/);
  expect(p.get('a.txt')).toMatch(/\nold;\nway\n$/);
  await p.call('undo', {});
  await p.call('undo', {});
  expect(p.tree()).toEqual(tree);
});

slowTest("a formatter's large change is undone with the call by a later server, after another write", async () => {
  const text = Array.from({ length: 12_000 }, (_, n) => `first_${n} = some_long_name; second = other_long_name\n`).join(
    '',
  );
  const p = await session({ 'a.txt': text, 'b.txt': 'b\n' }, { PostToolUse: onWrites(formatter) });
  expect((await p.call('edit_file', swap('a.txt', 'first_7 ', 'FIRST '))).text).toContain("user's hook then changed");
  await p.call('edit_file', swap('b.txt', 'b', 'c'));
  await (await p.serve()).ok('undo', { file_path: 'a.txt' });
  expect(p.get('a.txt') === text).toBe(true);
});

slowTest('the diff is short, and holds no control character of a file', async () => {
  const p = await session({}, {});
  const content = `a\x1b]0;title\x07\x9b2J\u202eb\n${'x'.repeat(5000)}\n${numbered(500)}`;
  const diff = await (await p.call('write_file', { file_path: 'a.txt', content })).shown();
  const rows = diff.split('\n').map((row) => row.replaceAll('\x1b[', '<'));
  expect(rows[1]).toBe('<32m  1 + a\ufffd]0;title\ufffd\ufffd2J\ufffdb<39m');
  expect(rows.at(-1)).toBe('… 484 more lines');
  expect(stripVTControlCharacters(diff).length).toBeLessThan(500);
});

slowTest('hooks come from where the host takes them, and fire as it would fire them', async () => {
  needs('commandLines');
  const PreToolUse = [
    on('Write, Edit', logger('project'), logger('twice')),
    on('Write', logger('write only')),
    on('Edit', logger(`\${CLAUDE_PLUGIN_ROOT} outside a plugin`)),
    on('.*', logger('run by the host'), logger('if', { if: 'Edit(src/**)' }), logger('if not', { if: 'Edit(*.ts)' })),
  ];
  const p = await session({ 'src/a.txt': 'a\n' }, { PreToolUse });
  const inHome = (name) => path.join(p.env.HOME, '.claude', name);
  const settings = (...hooks) => ({ hooks: { PreToolUse: onWrites(...hooks) } });
  const managed = path.join(p.env.HASHLINE_MANAGED_DIR, 'managed-settings.json');
  const installPath = inHome('plugins/cache/style');
  p.configure(settings(logger('local'), logger('twice')), '.claude/settings.local.json');
  p.configure({ ...settings(logger('user')), enabledPlugins: { 'style@m': true } }, inHome('settings.json'));
  p.configure({ plugins: { 'style@m': [{ installPath }] } }, inHome('plugins/installed_plugins.json'));
  p.configure(settings(logger('plugin')), path.join(installPath, 'hooks/hooks.json'));
  p.configure(settings(logger('managed')), managed);
  const edit = (options) => p.call('edit_file', swap('src/a.txt', 'a', 'ab'), options);

  await edit();
  const events = p.fired();
  expect(events.map(({ name }) => name).sort()).toEqual([
    'if',
    'local',
    'managed',
    'plugin',
    'project',
    'twice',
    'user',
  ]);
  expect(events.filter(({ plugin }) => plugin)).toMatchObject([{ name: 'plugin', plugin: installPath }]);

  const host = spawnForTest(process.execPath, ['-e', 'process.stdin.resume()', '--', '--setting-sources', 'user']);
  await edit({ env: { CLAUDE_PID: `${host.pid}` } });
  expect(p.names()).toEqual(['managed', 'plugin', 'user']);

  // With no command line to read, only where our own hook stands shows whether the project's settings count.
  const unknownHost = { env: { CLAUDE_PID: `${2 ** 30}` } };
  await edit(unknownHost);
  expect(p.names()).toContain('project');
  p.configure(settings(logger('project')));
  await edit(unknownHost);
  expect(p.names()).toEqual(['managed', 'plugin', 'user']);

  p.configure({ disableAllHooks: true }, '.claude/settings.local.json');
  await edit();
  expect(p.names()).toEqual(['managed']);
  p.configure({}, '.claude/settings.local.json');
  p.configure({ ...settings(logger('managed')), allowManagedHooksOnly: true }, managed);
  await edit();
  expect(p.names()).toEqual(['managed']);
});

slowTest('the files that hooks come from cannot be written', async () => {
  needs('symlinks');
  const p = await session({ 'local.json': '{}' }, {});
  symlinkSync(p.at('local.json'), p.at('.claude/settings.local.json'));
  p.configure({ enabledPlugins: { 'own@m': true } }, 'local.json');
  const installed = path.join(p.env.HOME, '.claude/plugins/installed_plugins.json');
  p.configure({ plugins: { 'own@m': [{ installPath: p.at('own') }] } }, installed);
  const write = async (file_path) => (await p.call('write_file', { file_path, content: '{}' })).text;
  await p.call('read_file', { file_path: 'local.json' });
  for (const file of ['local.json', 'own/hooks/hooks.json', 'own/.claude-plugin/plugin.json'])
    expect(await write(file)).toMatch(/^DENIED.*holds this session's hooks/);
  expect(await write('own/other.json')).toMatch(/^ok/);
});

slowTest('every way to refuse stops a write, a deletion, a rename and an undo', async () => {
  const guard = script(`if (file.endsWith('a.txt')) console.log(fs.readFileSync('../answer', 'utf8'));`);
  const p = await session({}, { PreToolUse: onWrites(guard) });
  const answer = (value) => writeFileSync(path.join(p.top, 'answer'), JSON.stringify(value));
  answer({});
  await p.call('write_file', { file_path: 'a.txt', content: 'a\n' });
  const tree = p.tree();
  const edit = (one) => ['edit_file', { file_path: 'a.txt', edits: [one] }];
  for (const [output, call, words] of [
    [{ hookSpecificOutput: { permissionDecision: 'deny', permissionDecisionReason: 'mine' } }, ['undo', {}], 'mine'],
    [{ decision: 'block', reason: 'keep it' }, edit({ op: 'delete_file' }), 'keep it'],
    [{ continue: false, stopReason: 'frozen' }, edit({ op: 'rename_file', to_file: 'b.txt' }), 'frozen'],
    [{ hookSpecificOutput: { updatedInput: { new_string: 'c' } } }, edit({ old: 'a', text: 'b' }), 'built-in'],
  ]) {
    answer(output);
    expect((await p.call(...call)).text).toMatch(new RegExp(`^DENIED.*${words}`));
  }
  expect(p.tree()).toEqual(tree);
});

slowTest('a hook that hangs, fails, or writes the file through hashline does not hold the call up', async () => {
  const writer = script(`if (!fs.readFileSync(file, 'utf8').includes('guard'))
    require('child_process').execFileSync(process.execPath, [${JSON.stringify(SERVER)}, 'replace', 'two', 'guard', file]);`);
  const hanging = script('setInterval(() => {}, 1000);', { timeout: 0.3 });
  const missing = { type: 'command', command: 'no-such-program', args: [] };
  const hooks = { PreToolUse: onWrites(writer), PostToolUse: onWrites(hanging, missing, { type: 'prompt' }) };
  const p = await session({ 'a.txt': 'one\ntwo\n' }, hooks);
  const { shown } = await p.call('edit_file', swap('a.txt', 'one', 'first'));
  expect(p.get('a.txt')).toBe('first\nguard\n');
  expect(await shown()).toMatch(/timed out after 0.3 s.*ENOENT.*prompt hook runs only/s);
});

slowTest('a long reformatting is only named, and does not count as seen', async () => {
  const p = await session({}, { PostToolUse: onWrites(formatter) });
  const { text } = await p.call('write_file', { file_path: 'a.txt', content: numbered(30, 'x; y') });
  expect(text).toContain("user's hook then changed 1-60");
  expect(text.split('\n').length).toBeLessThan(8);
  expect((await p.call('write_file', { file_path: 'a.txt', content: 'z\n' })).text).toMatch(/^CONFLICT/);
});

slowTest("another call's write while a hook runs is not taken for the hook's", async () => {
  const waiting = script(`fs.writeFileSync('../started', '');
    const timer = setInterval(() => fs.existsSync('../go') && clearInterval(timer), 10);`);
  const p = await session({ 'a.txt': numbered(5) }, { PostToolUse: onWrites(waiting) });
  const during = async (call, other) => {
    for (const name of ['../started', '../go']) rmSync(p.at(name), { force: true });
    const pending = p.call(...call);
    await expect.poll(() => existsSync(p.at('../started')), { timeout: 60_000 }).toBe(true);
    await p.send('edit_file', other, 'unseen');
    p.put('../go', '');
    return (await pending).text;
  };
  expect(await during(['edit_file', swap('a.txt', 'line 1', 'mine')], swap('a.txt', 'line 3', 'three'))).not.toContain(
    'hook',
  );
  await during(['undo', {}], swap('a.txt', 'line 5', 'five'));
  expect(p.get('a.txt')).toBe('line 1\nline 2\nthree\nline 4\nfive\n');
});

slowTest(
  'a large write of another call, which ends while a hook runs, is not taken for the work of that hook',
  async () => {
    const others = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`f${1000 + n}`, 'foo\n']));
    const waiter = script(`fs.writeFileSync('../started', '');
    const wait = () => fs.readFileSync('f2999', 'utf8').includes('bar') ? setTimeout(() => {}, 40) : setTimeout(wait, 2);
    wait();`);
    const p = await session({ a: 'one\nx\nfoo\n', ...others }, { PostToolUse: onWrites(waiter) });
    const first = p.call('edit_file', swap('a', 'one', 'ONE'));
    await expect.poll(() => existsSync(p.at('../started')), { timeout: 60_000 }).toBe(true);
    await p.send('bulk_replace', { replacements: [{ old: 'foo', new: 'bar' }], max_files: 3000, agent: 'B' }, 'other');
    expect((await first).text).not.toContain('hook then changed');
    await p.call('undo', {});
    expect(p.get('a')).toBe('one\nx\nbar\n');
  },
);
