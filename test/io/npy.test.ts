import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { streamImage } from '../../src/image.js';
import { npyHeader } from '../../src/io/npy/header.js';
import { pagingOf } from '../../src/io/npy/layout.js';
import { chooseType, pageBytes } from '../../src/io/write-image.js';
import { sequenceOf } from '../../src/page.js';
import { bytesOf, noiseImage, parseAll, serialize } from '../support/image-files.js';
import { hasPython, python, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const array = (shape, items, type = {}) =>
  Buffer.concat([
    npyHeader({ kind: 'u', itemBytes: 1, bigEndian: false, fortranOrder: false, shape, ...type }),
    bytesOf(items),
  ]);

test.each([
  [[], false, [1, 1, 1, 1]],
  [[9], false, [1, 1, 9, 1]],
  [[20, 30, 3], false, [1, 20, 30, 3]],
  [[3, 20, 30], false, [3, 20, 30, 1]],
  [[1000, 40, 30], false, [1000, 40, 30, 1]],
  [[5, 101, 100, 13], false, [5, 101, 100, 13]],
  [[2, 5, 20, 30], false, [10, 20, 30, 1]],
  [[64, 64, 10, 2], true, [20, 64, 64, 1]],
  [[20, 30, 3], true, [1, 20, 30, 3]],
])(
  'the shape %j, in Fortran order %s, is [pages, height, width, channels] %j',
  (shape, fortran, expected) => {
    const { count, height, width, channels } = pagingOf(shape, fortran);
    expect([count, height, width, channels]).toEqual(expected);
  },
);

describe.skipIf(!hasPython('numpy'))('by NumPy', () => {
  test('every type, order and shape comes back as the same bytes', async () => {
    python(`
import numpy as np
random = np.random.default_rng(1)
shapes = [(), (7,), (5, 6), (5, 6, 1), (5, 6, 3), (2, 5, 6), (1, 5, 6), (16, 15, 5), (2, 3, 5, 6), (2, 1, 6, 5, 2)]
for t, kind in enumerate(['b1', 'u1', 'i1'] + [e + k for e in '<>' for k in 'u2 i2 u4 i4 u8 i8 f2 f4 f8'.split()]):
    for s, shape in enumerate(shapes):
        drawn = 'u1' if kind == 'b1' else kind.replace('u8', 'u4').replace('i8', 'i4')
        a = np.frombuffer(random.bytes(int(np.prod(shape)) * int(drawn[-1])), drawn).reshape(shape)
        a = (a > 127 if kind == 'b1' else a).astype(kind)
        for order in 'CF': np.save(f'${scratch()}/all-{t}-{s}-{order}.npy', a.copy(order))`);
    const names = readdirSync(scratch());
    expect(names).toHaveLength(420);
    for (const name of names) {
      const [file, warnings] = [readFileSync(scratch(name)), []];
      const copy = await serialize(await parseAll(file, warnings), 'npy', warnings);
      // NumPy leaves room in its header for the array to grow.
      const unpadded = (bytes) => bytes.toString('latin1', 10).replace(/ +\n/, '');
      expect([unpadded(copy), warnings], name).toEqual([unpadded(file), []]);
    }
  });

  test('a[y, x, c] is the same sample in either order and either endianness', async () => {
    const script = `
import numpy as np, sys
np.lib.format.write_array(sys.stdout.buffer, np.asfortranarray(np.arange(-9, 9).reshape(2, 3, 3).astype('>i2')), (2, 0))`;
    const [page] = await parseAll(python(script));
    expect(page).toMatchObject({ width: 3, height: 2, layout: 'rgb', signed: true });
    expect([...page.samples]).toEqual(Array.from({ length: 18 }, (_, index) => 32768 - 9 + index));
  });

  test('pages from elsewhere, even uncounted, make an array of their values', async () => {
    const page = noiseImage({ width: 3, height: 2, layout: 'gray', maxValue: 4095, signed: true });
    const { pages } = sequenceOf(streamImage(page), streamImage(page));
    const pieces = [];
    for await (const piece of pageBytes({ pages }, 'npy', () => undefined)) pieces.push(piece);
    writeFileSync(scratch('pages'), Buffer.concat(pieces));
    const script = `import numpy as np; a = np.load('${scratch('pages')}'); print(a.dtype, a.shape, *a[1].ravel())`;
    expect(python(script).toString()).toBe(
      `int16 (2, 2, 3) ${[...page.samples].map((value) => value - 2048).join(' ')}\n`,
    );
  });
});

test.each([
  ['png', array([1, 2], 'ab')],
  ['npy', array([2], 'ab')],
  ['npy', array([2, 1, 5], 'abcdefghij')],
  ['npy', array([1, 1], 'abcd', { kind: 'f', itemBytes: 4 })],
])('the default format is %s for array %#', async (type, file) => {
  const pages = await parseAll(file);
  expect(await chooseType(pages[0], undefined, pages.slice(1))).toBe(type);
});

test.each([
  ['complex numbers', array([1], '12345678', { kind: 'c', itemBytes: 8 })],
  ['do not fit in 32 bits', array([1], '\0\0\0\x80\0\0\0\0', { kind: 'i', itemBytes: 8 })],
  ['empty array', array([0, 3], '')],
  ['neither 0 nor 1', array([1], '\x02', { kind: 'b' })],
  ['ends before the last item', array([2, 2], 'abc')],
  ['ends before the last item', array([1e20, 1e20, 5, 5], 'abc')],
  ['hold another one', Buffer.concat([array([1], 'a'), array([1], 'b')])],
  ['items of type |O', bytesOf(array([1], 'a').toString('latin1').replace("|u1',", "|O', "))],
])('refuses: %s', (cause, file) => expect(parseAll(file)).rejects.toThrow(cause));
