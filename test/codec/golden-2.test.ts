import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { format2Folder, readHashes } from '../../tools/fixtures/golden/folder.js';
import { casesOf, GROUPS } from '../../tools/fixtures/golden/groups.js';

for (const group of GROUPS) {
  const folder = format2Folder(group);
  const cases = await casesOf(group);

  test.for(cases)(`${group}: $name decodes to its recorded hash`, async ({ name, read }) => {
    expect(await read(readFileSync(new URL(`${name}.iwt`, folder)))).toBe(readHashes(folder)[`${name}.iwt`]);
  });

  test(`${group}: every file has a case`, () => {
    const names = cases.map(({ name }) => `${name}.iwt`);
    expect(readdirSync(folder).sort()).toEqual([...names, 'hashes.json'].sort());
  });
}
