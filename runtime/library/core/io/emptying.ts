/** Emptying an open file, for Multics's `scratch` and for the picture of Unix bas. */
import { FILESTAT } from '../../../abi/wasi.js';
import { i32, load, none, routine, when } from '../../builder/index.js';
import { control } from '../state.js';
import { checkErrno, failFile } from './buffering.js';
import { type Channel, channelAt, isRandom, isStream, Kind, Medium } from './channel.js';
import { createFile, forEachSharer } from './opening.js';
import { forgetRecords } from './record-cache.js';
import { answer, wasi } from './wasi.js';

export const scratchFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  requireFile(file);
  createFile({ channel });
  forgetOthersLines(file);
  when(file.medium.eq(Medium.disk), () => {
    // A device cannot be resized, and has no need to be.
    checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
    when(load.i64(answer, FILESTAT.size).ne(0), () => checkErrno(file, wasi.resize({ fd: file.fd, size: 0 })));
  });
  when(isRandom(file).and(file.marginIsSet.and(file.kind.eq(Kind.strings)).not()), () => {
    file.margin = control.margin;
    file.marginIsSet = i32(0);
  });
  rewind(file);
  for (const name of [
    'size',
    'formerEnd',
    'isPadded',
    'bufferStart',
    'bufferLength',
    'dirtyTo',
    'column',
    'kind',
    'encoding',
  ] as const)
    file[name] = i32(0);
  forgetRecords({ channel });
});

export function rewind(file: Channel): void {
  for (const name of ['position', 'hasValues', 'printing', 'afterCarriageReturn', 'lineNumber'] as const)
    file[name] = i32(0);
}

/** Raises a fault if the channel is a standard stream. */
export function requireFile(file: Channel): void {
  when(isStream(file), () => failFile(file, 'fileNumber'));
}

/**
 * A line that another channel left unfinished is about to be ended or erased, so that channel must not end it again.
 */
export const forgetOthersLines = (file: Channel): void => forEachSharer(file, (other) => (other.column = i32(0)));
