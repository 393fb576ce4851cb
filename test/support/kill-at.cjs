// Preloaded into the command. It prints each step that writes, flushes, names or removes a file, and dies just before
// the one whose number is KILL_AT.
const { writeSync } = require('node:fs');
const promises = require('node:fs/promises');

let steps = 0;

function watch(owner, method, name = method) {
  const original = owner[method];
  owner[method] = function (...args) {
    if (++steps === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
    writeSync(1, `${name} `);
    return original.apply(this, args);
  };
}

for (const method of ['link', 'rename', 'unlink']) watch(promises, method);

const { open } = promises;
promises.open = async (...args) => {
  const handle = await open(...args);
  watch(handle, 'sync', (await handle.stat()).isDirectory() ? 'sync-folder' : 'sync-file');
  return handle;
};
