import { describe, expect, test } from 'vitest';
import { ByteWriter } from '../../src/base/bytes.js';
import { decode, encode, readInfo } from '../../src/index.js';
import { landscape } from '../../tools/fixtures/images.js';
import { cropOf, expectSameImage, fileOf, sectionsOf } from '../support/codec.js';

const metadata = [{ name: 'note', data: Uint8Array.of(1, 2, 3) }];
const image = { ...landscape(128, 128), metadata };
const file = await encode(image, { effort: 'fast', tile: 64, levels: 2 });
const sections = sectionsOf(file);
const tiny = await encode({ ...landscape(12, 8), metadata }, { effort: 'fast', levels: 1 });

const refusal = (bytes, options?) =>
  decode(bytes, options).then(
    () => ({ code: 'accepted' }),
    (error) => error,
  );
const flipped = (bytes, at) => bytes.map((byte, index) => (index === at ? byte ^ 0x10 : byte));
const nth = (type, index) => sections.filter((section) => section.type === type)[index];
const tileOf = (picture, index) =>
  cropOf(picture, { x: 64 * (index % 2), y: 64 * (index >> 1), width: 64, height: 64 });

describe('a strict decode', () => {
  test('refuses every cut', async () => {
    for (let length = 1; length < tiny.length; length++)
      expect((await refusal(tiny.subarray(0, length))).code).toBe('damaged');
  });

  test('refuses every changed byte', async () => {
    for (let at = 0; at < tiny.length; at++) {
      expect((await refusal(flipped(tiny, at))).code).toBe(
        at < 4 ? 'not-iwt' : at === 4 ? 'newer-format' : 'damaged',
      );
    }
  });

  test('refuses bytes after the end', async () => {
    expect((await refusal(Buffer.concat([tiny, tiny]))).message).toMatch(/file goes on/);
    expect((await refusal(Buffer.concat([tiny, Buffer.of(0)]))).message).toMatch(/file goes on/);
  });

  test('refuses tiles out of order', async () => {
    const [header, note, ...tiles] = sections;
    expect((await refusal(fileOf([header, note, ...tiles.slice(4), ...tiles.slice(0, 4)]))).message).toMatch(
      /tile 1 stands where/,
    );
  });

  test('checks the samples, not only the sections', async () => {
    const changed = sections.map((section) =>
      section === nth('T', 2) ? { ...section, payload: flipped(section.payload, 2) } : section,
    );
    expect((await refusal(fileOf(changed))).message).toMatch(/samples fail their checksum/);
  });

  test('passes over sections in lower case, and says that unknown capitals and models are newer', async () => {
    const withSection = (type) =>
      fileOf([
        sections[0],
        { type, payload: Uint8Array.of(1) },
        ...sections.slice(1),
        { type: 'z', payload: new Uint8Array(0) },
      ]);
    expectSameImage(await decode(withSection('x')), image);
    expect((await refusal(withSection('Z'))).code).toBe('newer-format');
    const changed = sections.map((section) =>
      section === nth('W', 0) ? { ...section, payload: flipped(section.payload, 0) } : section,
    );
    expect((await refusal(fileOf(changed))).message).toMatch(/model 22 is newer/);
  });

  test('refuses a header that claims a huge image, before it allocates', async () => {
    const claim = (edge) =>
      fileOf([
        {
          type: 'H',
          payload: new ByteWriter()
            .varint(edge)
            .varint(edge)
            .byte(2)
            .varint(65535)
            .byte(0)
            .varint(4096)
            .varint(4096)
            .finish(),
        },
      ]);
    expect((await refusal(claim(40000))).code).toBe('too-large');
    expect((await refusal(claim(30000))).message).toMatch(/cut short/);
    expect((await refusal(claim(30000), { onDamage: () => undefined })).message).toMatch(/no tile is left/);
    await expect(readInfo(claim(30000))).rejects.toMatchObject({ code: 'damaged' });
  });
});

describe('a salvage', () => {
  async function salvage(bytes) {
    const losses = [];
    return { picture: await decode(bytes, { onDamage: (loss) => losses.push(loss) }), losses };
  }

  function expectTiles(picture, indices) {
    for (const index of indices) expect(tileOf(picture, index).samples).toEqual(tileOf(image, index).samples);
  }

  test('of a sound file loses nothing', async () => {
    const { picture, losses } = await salvage(file);
    expectSameImage(picture, image);
    expect(losses).toEqual([]);
  });

  test('enlarges a tile from the levels that survive', async () => {
    const { picture, losses } = await salvage(flipped(file, nth('L', 3).start + 9));
    expect(losses).toEqual([expect.stringMatching(/^tile 1 \(64x64 at 64,0\).*enlarged from 1\/2/)]);
    expectTiles(picture, [0, 2, 3]);
    const { samples } = tileOf(image, 1);
    const errors = [...tileOf(picture, 1).samples].map((sample, index) => Math.abs(sample - samples[index]));
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(4);
  });

  test('finds the tiles after a broken directory or after lost bytes', async () => {
    const at = nth('T', 1).start + 1;
    for (const broken of [
      flipped(file, at),
      Buffer.concat([file.subarray(0, at), file.subarray(at + 100)]),
    ]) {
      const { picture, losses } = await salvage(broken);
      expect(losses).toEqual([expect.stringMatching(/^tile 1 .*left blank/)]);
      expectTiles(picture, [0, 2, 3]);
    }
  });

  test('of a cut file keeps the tiles before the cut', async () => {
    const { picture, losses } = await salvage(file.subarray(0, nth('L', 4).start + 3));
    expect(losses).toEqual([
      expect.stringMatching(/^tile 2 .*1\/4/),
      expect.stringMatching(/^tile 3 .*missing/),
    ]);
    expectTiles(picture, [0, 1]);
  });

  test('reports lost metadata', async () => {
    const { picture, losses } = await salvage(flipped(file, nth('M', 0).start + 4));
    expect(losses).toEqual(['the metadata is lost']);
    expectTiles(picture, [0, 1, 2, 3]);
  });
});
