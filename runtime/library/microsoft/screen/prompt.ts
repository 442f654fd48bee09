/** The screen in direct mode, whose prompt is the terminal's own. */
import { give, i32, none, routine, unless, when } from '../../builder/index.js';
import { endLine, terminal } from '../../core/io/streams.js';
import { noteNewLine } from '../stream.js';
import { feedLine, nextColumn } from './grid.js';
import { takeOver } from './host.js';
import { keys } from './keys.js';
import { plotter, screen, video } from './state.js';

/**
 * Returns the terminal to ordinary output, at the start of a line. The result is whether the screen was being shown.
 */
export const gwGiveBackScreen = routine({}, i32, () => {
  const { isTakenOver } = screen;
  unless(isTakenOver, () => endLine({ channel: terminal.self }));
  when(nextColumn().ne(0).or(video.isPastEnd), () => feedLine({}));
  noteNewLine();
  plotter.isWatched = screen.isTakenOver = keys.areWanted = i32(0);
  give(isTakenOver);
});

/** Shows the screen again after a prompt: a picture always, since it may change, and text only if `evenText`. */
export const gwTakeScreenAgain = routine({ evenText: i32 }, none, ({ evenText }) => {
  when(screen.isGraphic.or(evenText), () => takeOver({}));
});
