/** Asks the host, if it has a display, to show the screen. Showing is costly, so drawing asks only now and then. */
import { Offer, Request, SCREEN_DESCRIPTOR } from '../../../abi/microsoft/screen.js';
import {
  give,
  type I32,
  i32,
  load,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { flushStream } from '../../core/ending.js';
import { terminal } from '../../core/io/streams.js';
import { oneVector, wasi } from '../../core/io/wasi.js';
import { steadySeconds } from '../../core/system.js';
import { attention, plotter, screen } from './state.js';

export const isOffered = (offer: number): I32 => screen.offers.and(offer).ne(0);

/** Sends a `Request`. Standard output is sent first, so that the host has it before it takes the display over. */
export const ask = routine({ request: i32 }, none, ({ request }) => {
  unless(isOffered(Offer.display), give);
  flushStream({ channel: terminal.self });
  screen.request = request;
  wasi.write({ fd: SCREEN_DESCRIPTOR, ...oneVector(screen.self, 1) });
});

/**
 * Call this after a change to the text. A picture costs much more to show, so in a graphics mode the host may put it
 * off.
 */
export const showText = routine({}, none, () => {
  unless(screen.isTakenOver, give);
  attention.hasChanged = i32(1);
  ask({ request: select(screen.isGraphic, i32(Request.glance), Request.show) });
});

/** Has the host show the screen in place of standard output from here on. */
export const takeOver = routine({}, none, () => {
  plotter.isWatched = screen.isTakenOver = isOffered(Offer.display);
  showText({});
});

/** The clock is read once in `interval` strokes. The interval grows while strokes come quickly. */
const pace = statics({ interval: 'i32', readAt: 'f64', period: 'i32' });
const LONGEST_INTERVAL = 2047;
const [QUICK_SECONDS, PERIODS_A_SECOND] = [0.002, 5];

/** Call this after a change to the pixels, which is called a stroke. */
export function noteStroke(): void {
  attention.hasChanged = plotter.isWatched;
  plotter.strokesLeft = plotter.strokesLeft.sub(1);
  when(plotter.strokesLeft.lt(0), () => glance({}));
}

const glance = routine({}, none, () => {
  unless(plotter.isWatched, () => {
    plotter.strokesLeft = i32(2 ** 31 - 1);
    give();
  });
  const now = steadySeconds();
  const isQuick = now.sub(pace.readAt).lt(QUICK_SECONDS);
  plotter.strokesLeft = pace.interval = select(isQuick, pace.interval.shl(1).add(1).min(LONGEST_INTERVAL), 0);
  pace.readAt = now;
  pace.period = now.mul(PERIODS_A_SECOND).toI64().low();
  ask({ request: Request.glance });
});

const SITES = 64;
const periodsOfSites = staticBytes(4 * SITES);

/**
 * Compiled code calls this before a loop that draws nothing, and so could leave the last strokes unshown for ever. Such
 * a loop may also be entered for each pixel, so one `site` has the picture shown only once in a period.
 */
export const gwShowBeforeLoop = routine({ site: i32 }, none, ({ site }) => {
  const slot = site.and(SITES - 1).shl(2);
  when(load.i32(slot, periodsOfSites).eq(pace.period.add(1)), give);
  store.i32(slot, pace.period.add(1), periodsOfSites);
  plotter.strokesLeft = pace.interval = i32(0);
  ask({ request: Request.show });
});
