import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { runCli, scratchFolder } from '../../../conformance/testing/harness.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The browser that `BASJIT_CHROMIUM` names, or else one on the `PATH`. */
export function launchChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.BASJIT_CHROMIUM ?? onPath.find((path) => fs.existsSync(path));
  if (!executablePath) throw new Error('Chromium is not on the PATH: install it, or set BASJIT_CHROMIUM to its path');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** Builds a program as a page, and opens that from `file://`. The test fails if the page has an error or loads anything. */
export async function openProgram(t, browser, file, source, { viewport, options = [] } = {}) {
  const cwd = scratchFolder(t, { [file]: source });
  const built = await runCli(['build', file, '--emit', 'html', '-o', 'page.html', ...options], { cwd });
  if (built.status !== 0) throw new Error(built.stderr);
  const page = await browser.newPage({ viewport });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => /^(blob|data):|page\.html$/.test(request.url()) || problems.push(request.url()));
  t.teardown(async () => {
    await page.close();
    if (problems.length > 0) throw new Error(problems.join('\n'));
  });
  await page.goto(pathToFileURL(join(cwd, 'page.html')).href);
  const reaches = (state) => page.locator('#state', { hasText: state }).waitFor();
  return {
    page,
    reaches,
    output: () => page.locator('#output').textContent(),
    /** Waits for a text, and gives all of the output. */
    async shows(text) {
      await page.locator('#output', { hasText: text }).waitFor();
      return page.locator('#output').textContent();
    },
    async reply(line) {
      await reaches('Waiting for input');
      await page.keyboard.type(line);
      await page.keyboard.press('Enter');
    },
  };
}
