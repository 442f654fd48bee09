/** The messages between the page and its worker. The page sends a `Request`, and the worker a `Report`. */
import type { Frame } from '../host/screen.js';

export type Request =
  | { readonly kind: 'run'; readonly module: Uint8Array; readonly files: Map<string, Uint8Array> }
  /** A reply without a line is the end of the input. */
  | { readonly kind: 'reply'; readonly line?: string }
  | { readonly kind: 'key'; readonly key: number };

/** The page keeps its own copy of the files, so that they outlast a worker that is stopped. */
export type FileChange =
  | { readonly kind: 'write'; readonly name: string; readonly offset: number; readonly bytes: Uint8Array }
  | { readonly kind: 'resize'; readonly name: string; readonly size: number }
  | { readonly kind: 'remove'; readonly name: string }
  | { readonly kind: 'rename'; readonly name: string; readonly newName: string };

export type Report =
  | FileChange
  | { readonly kind: 'output'; readonly text: string; readonly isMessage: boolean }
  | { readonly kind: 'read' }
  | { readonly kind: 'frame'; readonly frame: Frame }
  | { readonly kind: 'tone'; readonly frequency: number; readonly seconds: number }
  | { readonly kind: 'silence' }
  | { readonly kind: 'end'; readonly status: number };

/** The name under which the program draws its picture. */
export const PICTURE_FILE = 'picture.svg';

/** The limit on all the files together. */
export const MAX_PAGE_FILE_BYTES = 2 ** 28;
