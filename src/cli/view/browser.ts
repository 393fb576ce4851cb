import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { IwtError } from '../../errors.js';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};
/** An opener that runs for longer has not failed: it is the browser, or waits for it. */
const PATIENCE_MS = 1500;

/** With the program that BROWSER names, or else the system's choice. */
export async function openInBrowser(path: string): Promise<void> {
  const { BROWSER } = process.env;
  const [program, ...args] = BROWSER ? [BROWSER] : (OPENERS[process.platform] ?? ['xdg-open']);
  const opener = spawn(program, [...args, pathToFileURL(path).href], { detached: true, stdio: 'ignore' });
  const opened = await new Promise<boolean>((resolve) => {
    opener.on('error', () => resolve(false)).on('exit', (status) => resolve(status === 0));
    setTimeout(resolve, PATIENCE_MS, true).unref();
  });
  opener.unref();
  if (!opened) throw new IwtError('io', `${program} opened no browser; open ${path} yourself, or use --out`);
}
