import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, firefox } from 'playwright-core';
import { runCli, scratchFolder } from '../../../conformance/testing/command.js';

/** Firefox is the stock one, which Playwright drives through WebDriver BiDi. */
const BROWSERS = {
  chromium: {
    type: chromium,
    names: ['chromium', 'chromium-browser', 'google-chrome'],
    options: { args: ['--disable-gpu', '--disable-quic'] },
  },
  firefox: { type: firefox, names: ['firefox', 'firefox-esr'], options: { channel: 'moz-firefox' } },
};

/** The browser that `BASJIT_BROWSER` chooses. It is where `BASJIT_CHROMIUM` or `BASJIT_FIREFOX` says, or on the `PATH`. */
export function launchBrowser(downloadsPath) {
  const chosen = process.env.BASJIT_BROWSER ?? 'chromium';
  const { type, names, options } = BROWSERS[chosen];
  const variable = `BASJIT_${chosen.toUpperCase()}`;
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env[variable] ?? onPath.find((path) => fs.existsSync(path));
  if (!executablePath) throw new Error(`${chosen} is not on the PATH: install it, or set ${variable} to its path`);
  return type.launch({ executablePath, downloadsPath, ...options });
}

/** Builds a program as a page, and opens that from `file://`. The test fails if the page has an error or loads anything. */
export async function openProgram(t, browser, file, source, { viewport, options = [] } = {}) {
  const cwd = scratchFolder(t, { [file]: source });
  const built = await runCli(['build', file, '--emit', 'html', '-o', 'page.html', ...options], { cwd });
  if (built.status !== 0) throw new Error(built.stderr);
  const page = await browser.newPage({ viewport });
  const problems = [];
  // Firefox reports the end of a worker that is stopped in mid-call as an exception with no value.
  page.on('pageerror', (error) => error.message === 'undefined' || problems.push(error.message));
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
