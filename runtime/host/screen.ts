/** The host's end of a module's screen. It hands what there is to see to a viewer, and the viewer's keys to the module. */
import { CODE_PAGE_437 } from '../abi/microsoft/code-page.js';
import { KEY_BYTES } from '../abi/microsoft/keys.js';
import { viewRecord } from '../abi/record.js';
import { ATTENTION, ATTENTION_ADDRESS, ATTRIBUTES, PICTURE, Request, SCREEN } from '../abi/microsoft/screen.js';

/** The arrays of these are views of the module's memory, and last only until it runs again. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** An attribute for each. */
  readonly pixels: Uint8Array;
  /** For each attribute, as 0xRRGGBB. */
  readonly colours: Int32Array;
}

/** See `SCREEN`. */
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

/** A terminal, or a page. */
export interface Viewer {
  /** The bits of `Offer`. */
  readonly offers: number;
  /** Whether keys can be had only while it shows the screen. */
  readonly takesOverForKeys?: boolean;
  show(frame: Frame): void;
  /** Gives at most `count`, having waited up to so long for one. With a count of 0 it only waits. A `SystemError` ends the keys. */
  takeKeys(count: number, milliseconds: number): number[];
  play?(frequency: number, seconds: number): void;
  silence?(): void;
}

/** A change that can wait does so for a frame of video, and for several times what showing the last one took. */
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

  /** A write to `SCREEN_DESCRIPTOR`. */
  serve(): void {
    const { request, frequency, duration } = this.state;
    if (request === Request.tone) this.viewer?.play?.(frequency, duration);
    else if (request === Request.silence) this.viewer?.silence?.();
    else this.showChanges(request === Request.show);
  }

  /** A read of it. */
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

  /** Does nothing unless the program has taken the display over. */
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

/** Red, green, blue and an opaque alpha, or with 3 `channels` no alpha, for each pixel. */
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

/** No character of it is a control code. */
export function runsOf({ cells, columns }: Pick<Frame, 'cells' | 'columns'>, row: number, width = columns): Run[] {
  const runs: { text: string; attribute: number }[] = [];
  for (let at = 2 * row * columns; at < 2 * (row * columns + Math.min(width, columns)); at += 2) {
    const [last, text, attribute] = [runs.at(-1), CODE_PAGE_437[cells[at]], cells[at + 1]];
    if (last?.attribute === attribute) last.text += text;
    else runs.push({ text, attribute });
  }
  return runs;
}

/** What an attribute means in text. */
export const looksOf = (attribute: number): { ink: number; paper: number; blinks: boolean } => ({
  ink: attribute & 15,
  paper: (attribute >> 4) & 7,
  blinks: attribute >= 128,
});
