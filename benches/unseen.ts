/**
 * Programs that were written after the optimizer was tuned, and without sight of it. They show what to expect of a
 * user's own program only as long as nothing is tuned for them.
 */
import { join } from 'node:path';
import { BENCHES } from './measure.js';
import { benchAgainstTwins, type Benchmarks } from './twins.js';

export const UNSEEN: Benchmarks = {};

export const benchUnseen = (names: string[]): void =>
  benchAgainstTwins('Unseen program', join(BENCHES, 'unseen'), UNSEEN, names);
