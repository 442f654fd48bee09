/** `CHAIN`, and `RUN` of a file: finds the next program. `inherited.ts` carries the variables across. */
import { SUCCESSOR } from '../../abi/successor.js';
import { Errno } from '../../abi/wasi.js';
import {
  code,
  give,
  i32,
  i64,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  unless,
  view,
  when,
} from '../builder/index.js';
import { flushStream } from '../core/ending.js';
import { flushOpenFiles } from '../core/io/buffering.js';
import { examinePath } from '../core/io/paths.js';
import { terminal } from '../core/io/streams.js';
import { programName } from '../core/system.js';
import { copyString } from '../core/text/strings.js';
import { contents, length, literal, rest } from '../core/text/text.js';
import { demand } from './errors.js';
import { rootOf } from './files/drives.js';
import { indexOf, isSameName } from './files/folders.js';
import { checkPath, driveIn, folderOf, isFolder, join, lastPartOf, pathFrom, pathOf, trimmed } from './files/names.js';

/** A name with `.BAS` added, unless it has a dot. */
export const withExtension = routine({ name: i64 }, i64, ({ name: written }) => {
  const name = trimmed({ name: written });
  const hasDot = indexOf({ text: name, character: code('.'), from: lastPartOf({ name }) }).lt(length(name));
  give(join({ left: name, right: select(hasDot, i64(0), literal('.BAS')) }));
});

/** Whether a name means the linked program that is called `linked`, in whatever folder. */
export const gwNamesProgram = routine({ name: i64, linked: i64 }, i32, ({ name: written, linked }) => {
  const name = withExtension({ name: written });
  give(isSameName({ left: rest(name, lastPartOf({ name })), right: linked }));
});

/** Whether a name leads to `path`, from the current folder or else from the one that the run started in. */
export const gwLeadsTo = routine(
  { name: i64, isFromCurrent: i32, path: i64 },
  i32,
  ({ name: written, isFromCurrent, path }) => {
    const name = withExtension({ name: written });
    give(isSameName({ left: select(isFromCurrent, pathOf(name), pathFrom({ folder: 0, name })), right: path }));
  },
);

const request = view(SUCCESSOR, staticBytes(SUCCESSOR.size));
const requested = statics({ file: 'i32' });

export const successor = routine({}, i32, () => give(request.self));

/**
 * Fills in the `SUCCESSOR` that asks the host for a program. The file is sought in the current folder and then, unless
 * it is on another drive, beside the first program.
 */
export const gwRequestProgram = routine(
  { name: i64, line: i32, terms: i64 },
  none,
  ({ name: written, line, terms }) => {
    demand(length(trimmed({ name: written })), 'badFileName');
    const name = withExtension({ name: written });
    const path = mutable(pathOf(name));
    const hasOwnRoot = length(rootOf(driveIn(name)));
    when(examinePath({ path }).eq(Errno.noEntry).and(hasOwnRoot.not()), () => {
      const beside = pathFrom({ folder: folderOf(programName({})), name });
      unless(examinePath({ path: beside }), () => path.set(beside));
    });
    checkPath({ errno: examinePath({ path }), path });
    demand(isFolder({ path }).not(), 'fileNotFound');
    // The host may take a while, and may be interrupted.
    flushOpenFiles({});
    flushStream({ channel: terminal.self });
    requested.file = copyString({ block: requested.file, text: path });
    Object.assign(request, { file: contents(requested.file), line, terms });
  },
);
