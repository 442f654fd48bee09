import { GREETING } from '../../../live/editing-session.js';
import type { FrontEnd } from '../../front-end.js';
import { GwAnalysis } from './analysis.js';
import { GwSession } from './session/session.js';
import { listLine } from './syntax/list.js';
import { patchTokenized } from './syntax/patch.js';
import { readListing } from './syntax/read.js';

export const gwbasicFrontEnd: FrontEnd = {
  title: 'GW-BASIC',
  extension: '.bas',
  vocabulary: async () => (await import('./vocabulary.js')).vocabulary,
  needsLineNumbers: true,
  linksFiles: true,
  directMode: { greeting: GREETING, open: (options) => new GwSession(options) },
  read: readListing,
  patch: patchTokenized,
  list: listLine,
  analyze: (file, lines, options) => new GwAnalysis(file, lines, options),
};
