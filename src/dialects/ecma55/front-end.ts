import { answersFrom, DartmouthAnalysis } from '../dartmouth/analysis.js';
import type { FrontEnd } from '../front-end.js';
import { ecma55 } from './dialect.js';

export const ecma55FrontEnd: FrontEnd = {
  ...answersFrom(ecma55),
  extension: '.bas',
  needsLineNumbers: true,
  analyze: (file, lines, options) => new DartmouthAnalysis(ecma55, file, lines, options),
};
