import test from 'ava';
import { sharedClient } from './testing/client.js';

const client = await sharedClient(test);

function actionsAt(document, excerpt, only) {
  const start = document.at(excerpt);
  return document.ask('codeAction', undefined, { range: { start, end: start }, context: { diagnostics: [], only } });
}

/** Returns what the user is told. */
async function carryOut(command) {
  await client.request('workspace/executeCommand', command);
  return client.messages.splice(0).map(({ type, message }) => `${['error', 'warning', 'info'][type - 1]} ${message}`);
}

test.serial('all lines can be renumbered, or those from the cursor on', async (t) => {
  const document = client.open('a.bas', '1 CLS: GOSUB 12\r\n11 GOTO 1\r\n12 RETURN\r\n');
  const actions = await actionsAt(document, '11 G|OTO');
  t.deepEqual(
    actions.map(({ title }) => title),
    ['Renumber all lines: 10, 20, …', 'Renumber all lines: 100, 110, …', 'Renumber from line 11 on: 20, 30, …'],
  );
  t.deepEqual(await carryOut(actions[2].command), []);
  t.is(document.text, '1 CLS: GOSUB 30\r\n20 GOTO 1\r\n30 RETURN\r\n');
  t.deepEqual(await carryOut(actions[0].command), []);
  t.is(document.text, '10 CLS: GOSUB 30\r\n20 GOTO 10\r\n30 RETURN\r\n');
  t.deepEqual(await carryOut(actions[0].command), ['info The lines have those numbers already']);
  t.deepEqual(await actionsAt(document, 'C|LS', ['quickfix']), []);
  t.is((await actionsAt(document, 'C|LS', ['source'])).length, 2);
});

const TOLD = [
  ['a.basic', '1 goto 7\n', /^error Nothing was renumbered. 1:8: Line 1 refers to line 7, which does not exist/],
  ['a.basic', '1 print (\n', /^error .*Line 1 does not parse/],
  ['a.bas', '1 A=B=0\n', /^error .*The dialect is in doubt/],
  ['a.beysik', "1 FETCH 'B'\n", /^warning .*The lines that FETCH brings in keep their numbers/],
];
for (const [name, text, expected] of TOLD) {
  test.serial(`renumbering ${JSON.stringify(text)} says what is wrong`, async (t) => {
    const document = client.open(name, text);
    const [message] = await carryOut((await actionsAt(document, '|1'))[0].command);
    t.regex(message, expected);
    t.is(document.text === text, message.startsWith('error'));
  });
}

test.serial('the command takes any numbering, and refuses one that makes no sense', async (t) => {
  const document = client.open('a.basic', '1 goto 2\n2 end\n');
  const renumber = (numbering) => carryOut({ command: 'basjit.renumber', arguments: [document.uri, numbering] });
  t.deepEqual(await renumber({ step: 0 }), ['error "step" must be a whole number of at least 1, not 0']);
  t.deepEqual(await renumber({ start: 1000, step: 5 }), []);
  t.is(document.text, '1000 goto 1005\n1005 end\n');
});
