/** The host's end of a module's screen. It hands what there is to see to a viewer, and the viewer's keys to the module. */
import { CODE_PAGE_437 } from '../abi/microsoft/code-page.js';
import { KEY_BYTES } from '../abi/microsoft/keys.js';
import { viewRecord } from '../abi/record.js';
import { ATTENTION, ATTENTION_ADDRESS, ATTRIBUTES, PICTURE, Request, SCREEN } from '../abi/microsoft/screen.js';

/** The arrays of a `Picture` or a `Frame` are views of the module's memory, and last only until it runs again. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** The attribute of each pixel, row by row. */
  readonly pixels: Uint8Array;
  /** The colour of each attribute, as 0xRRGGBB. */
  readonly colours: Int32Array;
}

/** The screen at one moment. `SCREEN` describes the fields. */
export interface Frame {
  readonly columns: number;
  readonly rows: number;
  readonly cells: Uint8Array;
  readonly colours: Int32Array;
  readonly cursor: { readonly row: number; readonly column: number; readonly isShown: boolean };
  readonly scrolls: number;
  /** Present in a graphics mode. */
  readonly picture?: Picture;
}

/** What shows a program's screen and supplies its keys: a terminal, or a web page. */
export interface Viewer {
  /** The bits of `Offer`. */
  readonly offers: number;
  /** Whether the viewer gets keys only while it shows the screen, so that asking for a key must bring the screen up. */
  readonly takesOverForKeys?: boolean;
  show(frame: Frame): void;
  /**
   * Returns at most `count` keys, after waiting up to `milliseconds` for the first. With a count of 0 it only waits.
   * Throwing a `SystemError` says that no more keys will come.
   */
  takeKeys(count: number, milliseconds: number): number[];
  play?(frequency: number, seconds: number): void;
  silence?(): void;
}

/**
 * Limits the time spent on showing frames. A change that is not urgent waits for at least one frame of video, and for
 * several times as long as showing the last frame took.
 */
const PAUSE = { milliseconds: 16, perShown: 10 };

export class Screen {
  private readonly state: Record<keyof typeof SCREEN.fields, number>;
  private readonly attention: Record<keyof typeof ATTENTION.fields, number>;
  private restsUntil = 0;

  constructor(
    private readonly memory: { readonly buffer: ArrayBufferLike },
    address: number,
    private readonly viewer?: Viewer,
  ) {
    this.state = viewRecord(SCREEN, memory, address);
    this.attention = viewRecord(ATTENTION, memory, ATTENTION_ADDRESS);
    this.state.offers = viewer?.offers ?? 0;
  }

  /** Serves a write to `SCREEN_DESCRIPTOR`, by which the module asks for a frame to be shown or a tone to be played. */
  serve(): void {
    const { request, frequency, duration } = this.state;
    if (request === Request.tone) this.viewer?.play?.(frequency, duration);
    else if (request === Request.silence) this.viewer?.silence?.();
    else this.showChanges(request === Request.show);
  }

  /** Serves a read of `SCREEN_DESCRIPTOR`, by which the module waits or takes keys. */
  read(buffer: Uint8Array): number {
    const { state, viewer } = this;
    const count = buffer.length / KEY_BYTES;
    if (viewer?.takesOverForKeys && count > 0 && !state.isTakenOver) state.isTakenOver = this.attention.hasChanged = 1;
    this.showChanges(state.patience > 0);
    const keys = viewer?.takeKeys(count, state.patience) ?? [];
    keys.forEach((key, at) => new DataView(buffer.buffer, buffer.byteOffset).setInt32(at * KEY_BYTES, key, true));
    return keys.length * KEY_BYTES;
  }

  private showChanges(isUrgent: boolean): void {
    const start = performance.now();
    if (!this.attention.hasChanged || (!isUrgent && start < this.restsUntil)) return;
    this.show();
    this.restsUntil = start + Math.max(PAUSE.milliseconds, PAUSE.perShown * (performance.now() - start));
  }

  /** Shows the present frame, if the program has taken the display over. */
  show(): void {
    if (this.state.isTakenOver) this.viewer?.show(this.frame());
    this.attention.hasChanged = 0;
  }

  frame(): Frame {
    const { columns, rows, cells, colours, row, column, showsCursor, scrolls, isGraphic } = this.state;
    return {
      columns,
      rows,
      cells: new Uint8Array(this.memory.buffer, cells, 2 * columns * rows),
      colours: new Int32Array(this.memory.buffer, colours, ATTRIBUTES),
      cursor: { row, column, isShown: showsCursor !== 0 },
      scrolls,
      picture: isGraphic ? this.lastPicture() : undefined,
    };
  }

  /** What is on the screen, or else what was there before the program went back to text. */
  lastPicture(): Picture | undefined {
    if (!this.state.picture) return undefined;
    const { width, height, pixels, colours } = viewRecord(PICTURE, this.memory, this.state.picture);
    const { buffer } = this.memory;
    return {
      width,
      height,
      pixels: new Uint8Array(buffer, pixels, width * height),
      colours: new Int32Array(buffer, colours, ATTRIBUTES),
    };
  }
}

/** A picture's pixels as red, green and blue bytes, each followed by an opaque alpha if there are 4 `channels`. */
export function rgbaOf({ pixels, colours }: Picture, channels: 3 | 4): Uint8ClampedArray<ArrayBuffer> {
  const bytes = new Uint8ClampedArray(channels * pixels.length).fill(255);
  for (let at = 0; at < pixels.length; at++) {
    const colour = colours[pixels[at]];
    bytes[channels * at] = colour >> 16;
    bytes[channels * at + 1] = (colour >> 8) & 255;
    bytes[channels * at + 2] = colour & 255;
  }
  return bytes;
}

/** A stretch of a row whose cells have one attribute. */
export interface Run {
  readonly text: string;
  readonly attribute: number;
}

/** Cuts the first `width` cells of a row into runs. Their text has glyphs, and never a control code. */
export function runsOf({ cells, columns }: Pick<Frame, 'cells' | 'columns'>, row: number, width = columns): Run[] {
  const runs: { text: string; attribute: number }[] = [];
  for (let at = 2 * row * columns; at < 2 * (row * columns + Math.min(width, columns)); at += 2) {
    const [last, text, attribute] = [runs.at(-1), CODE_PAGE_437[cells[at]], cells[at + 1]];
    if (last?.attribute === attribute) last.text += text;
    else runs.push({ text, attribute });
  }
  return runs;
}

/** Splits the attribute of a text cell into its foreground (ink), background (paper) and blinking. */
export const looksOf = (attribute: number): { ink: number; paper: number; blinks: boolean } => ({
  ink: attribute & 15,
  paper: (attribute >> 4) & 7,
  blinks: attribute >= 128,
});
