import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { expect, test } from 'vitest';
import { png } from '../../benchmarks/support/png.js';
import { folder, project, raw } from '../support/project.js';
import { slowTest } from '../support/runs.js';

const SAMPLES = new URL('images/', import.meta.url);
const samples = Object.fromEntries(readdirSync(SAMPLES).map((name) => [name, readFileSync(new URL(name, SAMPLES))]));
const taken = Object.keys(samples).filter((name) => !name.endsWith('.bmp'));

async function read(server, args) {
  const { text, content } = await server.call('read_file', typeof args === 'string' ? { file_path: args } : args);
  return { text, images: content.filter(({ type }) => type === 'image') };
}

const withheld = (pattern) => ({ text: expect.stringMatching(pattern), images: [] });

test.each(taken)('%s goes out whole, under its true type, and never cut short', async (name) => {
  const bytes = samples[name];
  const cuts = [bytes.length - 1, bytes.length >> 1, 22];
  const p = await project({
    'misnamed.txt': Buffer.concat([bytes, raw('\0trailing')]),
    ...Object.fromEntries(cuts.map((cut) => [`${cut}`, bytes.subarray(0, cut)])),
  });
  const mimeType = `image/${name.split('.')[1].replace('jpg', 'jpeg')}`;
  expect((await read(p, 'misnamed.txt')).images).toMatchObject([{ mimeType }]);
  for (const cut of cuts) expect(await read(p, `${cut}`)).toEqual(withheld(/\(truncated, not shown\); /));
});

test('an image of over 8,000 pixels a side is described, with what to do', async () => {
  const [jpeg, gif, webp] = ['a.jpg', 'a.gif', 'a.webp'].map((name) => Buffer.from(samples[name]));
  jpeg.writeUInt16BE(9000, jpeg.indexOf(raw('\xff\xc0')) + 7);
  gif.writeUInt16LE(9000, 6);
  webp.writeUInt16LE(9000, 26);
  const p = await project({ 'page.png': png(1280, 12000), 'edge.png': png(8000, 1), jpeg, gif, webp });
  expect(await read(p, 'page.png')).toEqual(withheld(/image\/png \d+K 1280x12000 \(over 8000 pixels.*; crop or scale/));
  for (const name of ['jpeg', 'gif', 'webp']) expect(await read(p, name)).toEqual(withheld(/ 9000x16 \(over 8000/));
  expect((await read(p, 'edge.png')).images).toHaveLength(1);
});

test('a damaged image, another format and a file that only has the name of one are told apart', async () => {
  const flipped = png(50, 50);
  flipped[45] ^= 1;
  const p = await project({
    'flipped.png': flipped,
    'short.png': png(50, 50, { rows: 20 }),
    'flat.png': png(0, 5),
    'a.bmp': samples['a.bmp'],
    'photo.jpg': raw('\0\0\0\x18ftypheic\0\0\0\0'),
    'zip.png': raw('PK\x03\x04\0\0\x01\x02'),
    'page.png': '<html>404</html>\n',
    'lfs.png': `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`,
  });
  for (const [name, pattern] of Object.entries({
    'flipped.png': /damaged/,
    'short.png': /damaged/,
    'flat.png': /damaged/,
    'a.bmp': /image\/bmp.*convert a copy to PNG/,
    'photo.jpg': /image\/heic.*convert a copy to PNG/,
    'zip.png': /application\/zip 8B \(not an image/,
    'page.png': /404.*\nnote: page.png is text, not an image/,
    'lfs.png': /git lfs pull/,
  }))
    expect(await read(p, name)).toEqual(withheld(pattern));
});

slowTest('a reply stays under the size at which a client hangs up', async () => {
  const heavy = png(1800, 1800, { level: 0 });
  const p = await project({ a: heavy, b: heavy, c: heavy, d: png(2000, 2000, { level: 0 }) });
  const { text, images } = await read(p, { file_paths: ['a', 'b', 'c', 'd'] });
  expect(images).toHaveLength(2);
  expect(text).toMatch(/^c .*read it in another call\nd .*\(too large, not shown\); crop/m);
});

test('of an animated GIF the first frame goes out, and Gemini gets no GIF', async () => {
  const scratch = folder({ 'a.gif': samples['animated.gif'] });
  const server = await scratch.share();
  const { text, images } = await read(server, 'a.gif');
  expect(text).toMatch(/\(first frame\)$/);
  scratch.put('frame.gif', Buffer.from(images[0].data, 'base64'));
  expect(await read(server, 'frame.gif')).toEqual({ text: expect.stringMatching(/\dB$/), images });
  const gemini = await scratch.serve([], { client: new Client({ name: 'gemini-cli-mcp-client', version: '1' }) });
  expect(await read(gemini, 'a.gif')).toEqual(withheld(/convert a copy to PNG/));
});

test('a lean server sends an agent no more than 20 images if one is over 2,000 pixels', async () => {
  const p = await project({ small: png(2000, 1), large: png(2001, 1) }, '--lean');
  const count = async (file_path, agent, more) => (await read(p, { file_path, agent, ...more })).images.length;
  expect(await count('large', 'a')).toBe(1);
  for (let sent = 1; sent < 20; sent++) expect(await count('small', 'a')).toBe(1);
  expect(await read(p, { file_path: 'small', agent: 'a' })).toEqual(withheld(/only 20 images.*full:true/));
  expect([await count('small', 'a', { full: true }), await count('small', 'a')]).toEqual([1, 1]);
  for (let sent = 0; sent < 21; sent++) expect(await count('small', 'b')).toBe(1);
  expect(await read(p, { file_path: 'large', agent: 'b' })).toEqual(withheld(/crop or scale/));
});

test('a PNG with an unknown method of compression is not sent, though its checksums hold', async () => {
  const bytes = png(5, 5);
  bytes[26] = 1;
  // The trailer of a gzip stream holds the same CRC, with its bytes the other way round.
  gzipSync(bytes.subarray(12, 29)).subarray(-8, -4).reverse().copy(bytes, 29);
  expect(await read(await project({ a: bytes }), 'a')).toEqual(withheld(/damaged/));
});
