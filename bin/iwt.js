#!/usr/bin/env node
// CommonJS, by the package.json beside this file: Node's loader for ES modules would slow every start.
require('../dist/cli.cjs').main(process.argv);
