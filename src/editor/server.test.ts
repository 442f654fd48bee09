import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { CLI } from '../../conformance/testing/command.js';
import { Client } from './testing/client.js';

const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
const hasCode = (code) => (diagnostics) => codesOf(diagnostics).includes(code);
const isClean = (diagnostics) => diagnostics.length === 0;

test('it answers only between initialize and shutdown, and then exits with 0', async (t) => {
  const client = new Client([`--clientProcessId=${process.pid}`]);
  await t.throwsAsync(client.open('early.bas', '10 END').ask('hover', 'E|ND'), { code: -32002 });
  t.is((await client.initialize()).server.serverInfo.name, 'basjit');
  const document = client.open('a.bas', '10 END');
  t.truthy(await document.ask('hover', 'E|ND'));
  await t.throwsAsync(client.request('no/suchMethod'), { code: -32601 });
  t.is(await client.request('shutdown'), null);
  await t.throwsAsync(document.ask('hover', 'E|ND'), { code: -32600 });
  client.notify('exit');
  t.is(await client.status, 0);
});

test('a fault in the analysis is shown, and the server goes on until its input ends, with status 1', async (t) => {
  const faulty = new URL('./testing/faulty-analysis.js', import.meta.url).href;
  const client = await new Client(['--clientProcessId', String(process.pid)], { preloaded: faulty }).initialize();
  const document = client.open('a.basic', '10 rem BOOM');
  t.regex((await document.diagnostics())[0].message, /^internal error: boom/);
  await t.throwsAsync(document.ask('hover', 'r|em'), { message: /boom/ });
  document.change({ text: '10 goto 20' });
  t.deepEqual(codesOf(await document.diagnostics()), ['undefined-line']);
  t.is(await client.stop(), 1);
});

test("settings override initialization options, which override flags, and a document's language overrides all", async (t) => {
  const client = await new Client(['--dialect', 'multics', '--strict']).initialize({
    initializationOptions: { extended: true },
  });
  t.teardown(() => client.stop());
  const configure = (settings) => client.notify('workspace/didChangeConfiguration', { settings });
  const document = client.open('a.bas', '10 setdigits 9\n20 print 2**3\n30 end\n');
  t.deepEqual(codesOf(await document.diagnostics()), ['not-in-manual']);
  configure({ basjit: { dialect: 'auto', strict: false, extended: false } });
  t.deepEqual(codesOf(await document.diagnostics(hasCode('needs-extended'))), ['needs-extended']);
  configure({ strict: false, extended: false, quiet: true });
  await document.diagnostics(isClean);
  configure({ basjit: { dialect: 'ECMA55' } });
  await document.diagnostics(hasCode('not-in-dialect'));
  t.deepEqual(await client.open('b.bas', '10 CLS\n', 'basic-gwbasic').diagnostics(), []);

  configure({ basjit: { dialect: 'qbasic', strict: 'yes' } });
  configure(null);
  t.regex((await document.ask('hover', 's|etdigits')).contents.value, /significant digits/);
  t.deepEqual(
    client.messages.map(({ message }) => message),
    [
      'The setting "dialect" must be one of auto, bas, beysik, ecma55, gwbasic, multics, not "qbasic"',
      'The setting "strict" must be true or false, not "yes"',
    ],
  );
});

test('a client that declares nothing gets the oldest forms of each answer', async (t) => {
  const client = await new Client().initialize({ capabilities: {} });
  t.teardown(() => client.stop());
  const document = client.open('a.basic', '10 sub "s"\n20 def fna(x) = sqr(x)\n30 subend\n');
  t.deepEqual(
    (await document.ask('documentSymbol')).map(({ name, containerName }) => [name, containerName]),
    [
      ['s', undefined],
      ['fna', 's'],
    ],
  );
  t.deepEqual((await document.ask('hover', 's|qr')).contents, { kind: 'plaintext', value: 'sqr(x)\nThe square root.' });
  t.is((await document.ask('rename', '(|x)', { newName: 'y' })).changes[document.uri].length, 2);
});

test('the server and the vocabularies are in scripts that only they load', (t) => {
  const folder = dirname(CLI);
  const scripts = readdirSync(folder).filter((name) => name.endsWith('js'));
  const having = (text) => scripts.filter((name) => readFileSync(join(folder, name), 'utf8').includes(text));
  t.regex(having('textDocument/').join(), /^server-\w+\.js$/);
  t.regex(having('The square root.').join(), /^((vocabulary|chunk)-\w+\.js,?)+$/);
  // A chunk is loaded by each script that names it.
  for (const chunk of having('The square root.').filter((name) => name.startsWith('chunk')))
    t.regex(having(chunk).join(), /^(vocabulary-\w+\.js,?)+$/);
});
