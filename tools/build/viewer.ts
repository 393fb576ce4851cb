// Joins the viewer's markup, style and script, with all kernels and weights, into dist/viewer.html.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Step } from './step.js';
import { browserBundle, bundleToText, INLINE, WEB_STEP } from './web.js';

export const VIEWER_STEP: Step = {
  name: 'viewer',
  inputs: WEB_STEP.inputs,
  outputs: ['dist/viewer.html'],
  async run() {
    const script = await bundleToText('src/viewer/main.ts', browserBundle(INLINE));
    // esbuild escapes what would end the element, but not what would keep it from ending.
    if (script.includes('<!--')) throw new Error("the viewer's script holds the start of an HTML comment");
    const style = readFileSync('src/viewer/style.css', 'utf8');
    const page = readFileSync('src/viewer/page.html', 'utf8')
      .replace('<!-- style -->', () => `<style>${style}</style>`)
      .replace('<!-- script -->', () => `<script>${script}</script>`);
    writeFileSync('dist/viewer.html', page);
  },
};
