// Away from the package's files, assets and the worker come as modules: the one form that every bundler takes along.
import type { Thread, ThreadListener } from './host.js';

async function embeddedText(name: string): Promise<string> {
  const { MODULES } = await import('#embedded');
  return (await MODULES[name]()).default;
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  // Many times faster, where the engine has it.
  if ('fromBase64' in Uint8Array) return (Uint8Array.fromBase64 as typeof fromBase64)(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return bytes;
}

export async function embeddedAsset(name: string): Promise<Uint8Array<ArrayBuffer>> {
  return fromBase64(await embeddedText(name));
}

/** A thread that takes its orders at once, and starts when the worker's script has loaded. */
export function embeddedThread(start: (script: string) => Thread, { onError }: ThreadListener): Thread {
  const started = embeddedText('worker').then(start);
  const later = (order: (thread: Thread) => void): void => void started.then(order).catch(onError);
  return {
    send: (message, moved) => later((thread) => thread.send(message, moved)),
    holdProcess: (holds) => later((thread) => thread.holdProcess(holds)),
    stop: () => later((thread) => thread.stop()),
  };
}
