/**
 * GW-BASIC's screen, keys and speaker. A program that calls any of these routines is linked with the variant of the
 * library that has the screen. The cells, the pixels, the key buffer and the queue of notes are all in the module, and
 * `host.ts` has the host show them.
 */
export { gwAddArgumentAxis, gwSetArrayArgument, gwSetInheritedArgument } from './array-argument.js';
export { gwDefineKey, gwIsEventDue, gwLeaveEvent, gwResetTrapsMusicAndPen, gwTakeEvent } from './events.js';
export { gwCircle } from './graphics/circles.js';
export {
  gwDemandGraphics,
  gwFindPixel,
  gwMapCoordinate,
  gwMovePen,
  gwPenCoordinate,
  gwPlot,
  gwWindow,
} from './graphics/coordinates.js';
export { gwBeginDrawing, gwDraw } from './graphics/draw.js';
export { gwLine, gwView } from './graphics/lines.js';
export { gwPaint, gwPaintTiles } from './graphics/paint.js';
export { gwColour, gwPalette, gwPaletteUsing } from './graphics/palette.js';
export { gwGetSprite, gwPutSprite } from './graphics/sprites.js';
export { gwShowBeforeLoop } from './host.js';
export { gwListKeys, gwShowKeyLine } from './key-line.js';
export { gwInkey } from './keys.js';
export {
  gwAnswerMacro,
  gwBeginMacro,
  gwIsWanted,
  gwWantedInheritedNumber,
  gwWantedInheritedText,
  gwWantedSubscript,
} from './macros.js';
export { gwLoadBytes, gwSaveBytes } from './memory-files.js';
export { gwPeek, gwPoke, gwSetSegment } from './memory.js';
export { gwCopyPage, gwOpenScreen, gwScreenWidth, gwSetMode } from './modes.js';
export { gwGiveBackScreen, gwTakeScreenAgain } from './prompt.js';
export { gwPlay, gwSound } from './sound/music.js';
export { gwBeep, gwNotesWaiting } from './sound/speaker.js';
export { screenAddress } from './state.js';
export { gwClearScreen, gwLocate, gwReadCell, gwRow, gwViewPrint } from './text.js';
export { gwSetTrap, gwSwitchTrap } from './traps.js';
