import { expect, test } from 'vitest';
import { prepareCases, TARGETS } from '../../tools/fuzz/targets.js';

const CASES = 120;

// To run one case again and save its file: npm run fuzz -- TARGET --first NUMBER --cases 1
test.each(Object.keys(TARGETS))('mutants of %s give the right image or a typed error', async (name) => {
  const makeCase = await prepareCases(name);
  let refused = 0;
  for (let number = 0; number < CASES; number++) {
    const outcome = makeCase(number).run();
    await expect(outcome, `case ${number}`).resolves.toBeTypeOf('boolean');
    if (!(await outcome)) refused++;
  }
  expect(refused).toBeGreaterThan(CASES / 10);
});
