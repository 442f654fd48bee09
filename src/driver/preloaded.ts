import { writeText } from '../../runtime/host/system.js';
import { isError } from '../source/diagnostic.js';
import { renderDiagnostics } from '../source/render.js';
import * as backEnd from './back-end.js';
import * as frontEnds from './front-ends.js';
import type { Platform } from './platform.js';

const directly = <T>(action: () => T): T => action();

/** The base for a platform that has the whole compiler loaded, and so never waits. It shows only errors. */
export const PRELOADED: Omit<Platform, 'liveOptions'> = {
  loadFrontEnds: () => frontEnds,
  loadBackEnd: () => backEnd,
  report(diagnostics, streams) {
    if (diagnostics.some(isError)) writeText(streams, 2, renderDiagnostics(diagnostics.filter(isError)));
  },
  analyzing: directly,
  compiling: directly,
  instantiating: directly,
};
