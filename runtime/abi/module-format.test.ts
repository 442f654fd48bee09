import test from 'ava';
import { buildSource } from '../../conformance/testing/harness.js';
import { faultCode } from './faults.js';
import { keyNamed, Modifier } from './microsoft/keys.js';
import {
  ARGUMENT,
  ARGUMENT_KINDS,
  ARRAY,
  CONTROL,
  CONTROL_ADDRESS,
  SHARED,
  SHARED_ADDRESS,
  STRING,
  TERMINAL_ADDRESS,
  UNIT_BYTES,
  TRACE_ADDRESS,
} from './layouts.js';
import { MODULE_FORMAT_VERSION } from './module-format.js';
import {
  ATTENTION,
  ATTENTION_ADDRESS,
  Offer,
  PICTURE,
  Request,
  SCREEN,
  SCREEN_DESCRIPTOR,
  SCREEN_ROUTINE,
} from './microsoft/screen.js';

// A host uses all of this on modules that earlier releases built. If one of these tests must change, the format needs
// a new version, and the host must go on serving the old one.

test('the layouts that a host shares with a module are those of format 1', (t) => {
  t.is(MODULE_FORMAT_VERSION, 1);
  t.deepEqual([SHARED_ADDRESS, TERMINAL_ADDRESS, UNIT_BYTES, STRING.size], [16, 256, 128, 8]);
  t.like(SHARED.offsets, { line: 0, faultLine: 4, echo: 8, utcOffset: 12, hasNodeStack: 16 });
  t.like(ARRAY, { size: 24, offsets: { data: 0, rows: 4, columns: 8, capacity: 12, rank: 16 } });
  t.like(ARGUMENT, { size: 24, offsets: { kind: 0, address: 4, value: 16 } });
  t.is(
    ARGUMENT_KINDS.slice(0, 9).join(' '),
    'number string numberVector stringVector numberMatrix stringMatrix numberFunction stringFunction file',
  );
});

test("the layouts of GW-BASIC's screen are those of format 1", (t) => {
  t.deepEqual([SCREEN_ROUTINE, SCREEN_DESCRIPTOR, ATTENTION_ADDRESS], ['screenAddress', 1_048_576, 240]);
  const words =
    'offers isTakenOver columns rows cells row column showsCursor scrolls colours isGraphic picture request';
  const inOrder = (names) => Object.fromEntries(names.split(' ').map((name, at) => [name, 4 * at]));
  t.like(SCREEN.offsets, { ...inOrder(words), frequency: 56, duration: 64, patience: 72 });
  t.like([PICTURE.offsets, ATTENTION.offsets], [inOrder('width height pixels colours'), { hasChanged: 0 }]);
  t.like(
    [Offer, Request],
    [
      { display: 1, keys: 2 },
      { show: 0, glance: 1, tone: 2, silence: 3 },
    ],
  );
  t.is(keyNamed('F1', Modifier.alt), 0x083b6800);
  t.true(CONTROL_ADDRESS + CONTROL.size <= TRACE_ADDRESS && TRACE_ADDRESS + 4 <= ATTENTION_ADDRESS);
});

test('the faults that a host raises have the codes of format 1', (t) => {
  const raised = ['overflow', 'callsTooDeep', 'foreignStringArray', 'foreignFunction', 'foreignFile'];
  t.deepEqual(raised.map(faultCode), [1, 22, 69, 70, 71]);
});

test('a module has the exports of format 1', (t) => {
  const { bytes } = buildSource('10 end\n20 sub "s"\n30 subend\n');
  const names = WebAssembly.Module.exports(new WebAssembly.Module(bytes)).map(({ name }) => name);
  const forRunning = ['_start', 'memory', 'finishRun', 'raiseFault'];
  const forCalls = ['call', 'initialize', 'enterUnit', 'leaveUnit', 'raiseFaultAbout', 'flushStream'];
  const forArguments = ['temporary', 'releaseTemporaries', 'assignString', 'free'];
  t.deepEqual(names.sort(), [...forRunning, ...forCalls, ...forArguments].sort());
});
