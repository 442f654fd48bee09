import test from 'ava';
import { PLOTTER } from '../../abi/microsoft/layouts.js';
import { LIBRARY_ADDRESS, PLOTTER_ADDRESS, TERMINAL_ADDRESS } from '../../abi/layouts.js';
import { CHANNEL } from './io/channel.js';

test('each record at a fixed address ends before the next begins', (t) => {
  t.true(TERMINAL_ADDRESS + CHANNEL.size <= PLOTTER_ADDRESS);
  t.true(PLOTTER_ADDRESS + PLOTTER.size <= LIBRARY_ADDRESS);
});
