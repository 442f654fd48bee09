import test from 'ava';
import { multics } from '../../../../src/dialects/dartmouth/multics/dialect.js';
import { run } from '../../../../src/index.js';
import { RuntimeInstance } from '../../../../src/live/runtime-instance.js';
import { TERMINAL_ADDRESS } from '../../../abi/layouts.js';
import { RAW_OUTPUT_VARIABLE } from '../../../abi/wasi.js';
import { memoryFiles } from '../../../host/memory-system.js';

/** What the library sends to a host that filters nothing, if each byte is printed and sent by itself. */
function sent(bytes, { isTerminal = true, environment = { USER: 'tester' } } = {}) {
  const written = [];
  const streams = { read: () => 0, write: (_, piece) => written.push(...piece), isTerminal: () => isTerminal };
  const system = { streams, files: memoryFiles(new Map()), args: [], environment };
  const { machine } = new RuntimeInstance(system, multics.settings({}), {}, {});
  const text = machine.temporaryText('x');
  for (const byte of bytes) {
    new Uint8Array(machine.memory.buffer)[Number(BigInt.asUintN(32, text))] = byte;
    machine.call('putText', TERMINAL_ADDRESS, text);
    machine.call('flushStream', TERMINAL_ADDRESS);
  }
  return Buffer.from(written);
}

const CASES = {
  'an escape sequence': ['\x1b[2J', '?[2J'],
  'the codes that shift, erase or ask for an answer': ['\0\x05\x0e\x0f\x7f', '?????'],
  'C1 controls in UTF-8': ['\u009b2J\u0090', '¿2J¿'],
  'C1 controls as single bytes': [[0x9b, 0x32, 0xc3, 0xa9, 0x9d], '?2é?'],
  'an overlong Escape': [[0xc0, 0x9b], '??'],
  'an overlong C1 control': [[0xe0, 0x82, 0x9b], '\u0fdb'],
  'text whose bytes are those of C1 controls': ['Û—😀', 'Û—😀'],
  'the bell and the codes of layout': ['\x07\b\t\n\v\f\r', '\x07\b\t\n\v\f\r'],
};
for (const [title, [printed, shown]] of Object.entries(CASES)) {
  test(`a terminal gets only text, and a file every byte, of ${title}`, (t) => {
    const bytes = Buffer.from(printed);
    t.is(sent(bytes).toString(), shown);
    t.deepEqual(sent(bytes, { isTerminal: false }), bytes);
    t.deepEqual(sent(bytes, { environment: { USER: 'tester', [RAW_OUTPUT_VARIABLE]: '1' } }), bytes);
  });
}

test('no two bytes make a control code on a terminal', (t) => {
  const pairs = Array.from({ length: 2 ** 16 }, (_, pair) => [pair >> 8, pair & 255]).flat();
  t.notRegex(sent(pairs).toString(), /(?![\cG-\r])\p{Cc}/u);
});

test("the API's onOutput is no terminal", (t) => {
  let output = '';
  run('10 print chr$(27)', { dialect: 'multics', onOutput: (text) => (output += text) });
  t.is(output, '\x1b\n');
});
