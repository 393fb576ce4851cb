// Starting a browser is slow, so all its tests run from this file.
import type { Browser, BrowserContext } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import { chromiumPath, launchChromium } from '../../tools/chromium.js';
import { libraryTests } from './library.js';
import { viewerTests } from './viewer.js';

describe.runIf(chromiumPath)('in Chromium', () => {
  let browser: Browser;
  let context: BrowserContext;
  const errors = [];
  beforeAll(async () => {
    browser = await launchChromium();
    context = await browser.newContext({ viewport: { width: 900, height: 600 } });
    context.setDefaultTimeout(60_000);
    context.on('weberror', (error) => errors.push(error.error().message));
  });
  afterEach(async () => {
    for (const tab of context.pages()) await tab.close();
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  describe('the library', () => libraryTests(() => context.newPage()));
  describe('the viewer', () => viewerTests(() => context.newPage()));
});
