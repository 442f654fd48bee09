import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { scratchFolder } from '../../conformance/testing/command.js';
import { CachedScripts } from './cached-scripts.js';

test('bytecode is named for the build of Node that made it, so that no other loads it', (t) => {
  const folder = scratchFolder(t, { 'a.js': 'module.exports = 6 * 7;' });
  const scripts = new CachedScripts(pathToFileURL(`${folder}/`));
  t.is(scripts.load('./a.js'), 42);
  scripts.saveBytecode();
  const name = fs.readdirSync(folder).find((each) => each.endsWith('.bytecode'));
  for (const part of [process.platform, process.arch, process.version]) t.true(name.includes(part), part);
});
