// Builds what is out of date in dist/: npm run build [-- STEP...]
import { execFileSync } from 'node:child_process';
import { BUNDLES_STEP } from './bundles.js';
import { KERNEL_STEPS } from './kernels.js';
import { NATIVE_STEP } from './native.js';
import { refresh, type Step } from './step.js';
import { VIEWER_STEP } from './viewer.js';
import { WEB_STEP } from './web.js';

const STEPS: Step[] = [
  ...KERNEL_STEPS,
  NATIVE_STEP,
  BUNDLES_STEP,
  WEB_STEP,
  VIEWER_STEP,
  {
    name: 'library',
    inputs: ['src', 'tsconfig.json', 'package-lock.json'],
    outputs: ['dist/index.js', 'dist/index.d.ts'],
    run: () => execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' }),
  },
];

const names = STEPS.map(({ name }) => name);
const requested = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = requested.find((name) => !names.includes(name));
if (unknown) throw new Error(`there is no build step "${unknown}"; the steps are ${names.join(', ')}`);

for (const step of STEPS.filter(({ name }) => requested.includes(name))) {
  if (await refresh(step, 'dist/.stamps')) console.error(`built ${step.name}`);
}
