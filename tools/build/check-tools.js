// Under --global, npm builds a git dependency without installing the tools that the build needs.
import { existsSync } from 'node:fs';

if (process.env.npm_config_global === 'true' && !existsSync('node_modules/tsx')) {
  console.error(
    'npm cannot build iwt during a global install. In a clone, run "npm ci" first. From a git URL, run:',
  );
  console.error('  npm install --global "./$(npm pack --silent GIT_URL)"');
  process.exit(1);
}
