import { GREETING } from '../../../live/editing-session.js';
import { answersFrom, DartmouthAnalysis } from '../shared/analysis.js';
import { DartmouthSession } from '../shared/session/session.js';
import type { FrontEnd } from '../../front-end.js';
import { ecma55 } from './dialect.js';

const EXTENSION = '.bas';

export const ecma55FrontEnd: FrontEnd = {
  ...answersFrom(ecma55),
  extension: EXTENSION,
  vocabulary: async () => (await import('./vocabulary.js')).vocabulary,
  needsLineNumbers: true,
  directMode: { greeting: GREETING, open: (options) => new DartmouthSession(options, ecma55, EXTENSION) },
  analyze: (file, lines, options) => new DartmouthAnalysis(ecma55, file, lines, options),
};
