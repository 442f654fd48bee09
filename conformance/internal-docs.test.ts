/** The pages on the compiler must show IR that it really makes, and name files that exist. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { PassLog } from '../src/ir/print.js';
import { PASSES } from '../src/optimize/pipeline.js';
import { ROOT } from './testing/command.js';
import { buildSource } from './testing/harness.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksIn = (text, language) =>
  [...text.matchAll(/^```(\w+)\n([^`]*)^```/gm)].flatMap(([, kind, code]) => (kind === language ? code : []));

/** The numbers of values and blocks, and the addresses of arrays, change with any edit of the library. */
const normalized = (ir) => ir.replace(/(?<=%|\bb)\d+|\+\d{4,}/g, '');

for (const page of ['docs/architecture.md', 'docs/optimizer.md']) {
  test(`the IR in ${page} is that of its program`, (t) => {
    const log = new PassLog();
    buildSource(blocksIn(read(page), 'basic')[0], { observe: log.record });
    const excerpts = blocksIn(read(page), 'ir').flatMap((block) => block.split(/^ *…\n/m));
    t.not(excerpts.length, 0);
    t.deepEqual(
      excerpts.filter((excerpt) => !normalized(log.text).includes(normalized(excerpt))),
      [],
    );
  });
}

test('docs/optimizer.md lists every pass', (t) => {
  t.deepEqual(
    Object.keys(PASSES).filter((name) => !read('docs/optimizer.md').includes(`| \`${name}\``)),
    [],
  );
});

test('each source file or folder that the pages name exists', (t) => {
  const paths = ['src', 'runtime', 'conformance', 'benches', 'editors'].flatMap((folder) => [
    `/${folder}`,
    ...readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `/${folder}/${name.replaceAll('\\', '/')}`),
  ]);
  const text = ['docs/architecture.md', 'docs/optimizer.md', 'CONTRIBUTING.md'].map(read).join('');
  const named = text.match(/(?<=`)[a-z][a-z\d./-]*(\.ts|(?=\/`))(?=\/?`)/g).filter((name) => name !== 'docs');
  t.deepEqual(
    named.filter((name) => !paths.some((path) => path.endsWith(`/${name}`))),
    [],
  );
});
