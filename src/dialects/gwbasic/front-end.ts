import type { FrontEnd } from '../front-end.js';
import { GwAnalysis } from './analysis.js';
import { readListing } from './syntax/read.js';

export const gwbasicFrontEnd: FrontEnd = {
  title: 'GW-BASIC',
  extension: '.bas',
  needsLineNumbers: true,
  isLastResort: true,
  linksFiles: true,
  read: readListing,
  analyze: (file, lines, options) => new GwAnalysis(file, lines, options),
};
