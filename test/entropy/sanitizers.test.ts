// Nothing in a file may make the native kernel leave its buffers, or do what C leaves undefined.
import { spawnSync } from 'node:child_process';
import { isAbsolute } from 'node:path';
import { expect, test } from 'vitest';
import { availableKernels } from '../../src/entropy/subbands/kernel.js';
import { compileAddon } from '../../tools/build/native.js';
import { scratchFolder } from '../support/programs.js';

const SANITIZERS = ['-O1', '-fsanitize=address,undefined,float-cast-overflow', '-fno-sanitize-recover=all'];

const runtime = spawnSync('cc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).stdout?.trim() ?? '';
const scratch = scratchFolder();

test.runIf(isAbsolute(runtime) && availableKernels().length > 1)(
  'AddressSanitizer and UndefinedBehaviorSanitizer find nothing in sound or damaged patches',
  { timeout: 600_000 },
  async () => {
    await compileAddon(scratch('sanitized.node'), SANITIZERS);
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ['--import', 'tsx', 'test/support/damage-kernel.ts', scratch('sanitized.node')],
      { encoding: 'utf8', env: { ...process.env, LD_PRELOAD: runtime, ASAN_OPTIONS: 'detect_leaks=0' } },
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const { sound, decoded, refused } = JSON.parse(stdout);
    expect(Math.min(sound, decoded, refused)).toBeGreaterThan(10);
  },
);
