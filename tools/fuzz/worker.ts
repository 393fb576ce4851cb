import { prepareCases } from './targets.js';

/** What the worker tells its parent before and after each case. */
export type Message =
  { kind: 'start'; number: number; base64: string } | { kind: 'end'; accepted: boolean; fault?: string };

const [name, first, count] = process.argv.slice(2);
const send = (message: Message): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, resolve));
const makeCase = await prepareCases(name);

for (let number = Number(first); number < Number(first) + Number(count); number++) {
  const { bytes, run } = makeCase(number);
  await send({ kind: 'start', number, base64: Buffer.from(bytes).toString('base64') });
  await run().then(
    (accepted) => send({ kind: 'end', accepted }),
    (error: Error) => send({ kind: 'end', accepted: false, fault: error.stack?.slice(0, 600) ?? `${error}` }),
  );
}
process.disconnect();
