/**
 * Drive letters. A letter is mapped if the user has given it a folder with `--drive`, and then has its own root and
 * current folder. Any other letter means the current drive.
 */
import { STRING_CELL } from '../../../abi/layouts.js';
import { DRIVE_VARIABLE } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  routine,
  select,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { environmentValue } from '../../core/system.js';
import { snapshot } from '../../core/text/strings.js';
import { addressAt, charAt, isText, length, literal } from '../../core/text/text.js';
import { upperCase } from '../numbers.js';

const [FIRST, LAST] = [code('A'), code('Z')];

/** Returns the drive letter of a name without leading blanks, as a capital, or 0. */
export const driveOf = routine({ name: i64 }, i32, ({ name }) => {
  when(length(name).lt(2), () => give(0));
  give(select(charAt(name, 1).is(':'), upperCase(charAt(name, 0)), 0));
});

/** The folder that the user has given a drive, if any. */
const mappingOf = routine({ drive: i32 }, i64, ({ drive }) => {
  unless(drive.between(FIRST, LAST), () => give(0));
  const prefix = snapshot({ text: literal(`${DRIVE_VARIABLE}?=`) });
  store.u16(addressAt(prefix, DRIVE_VARIABLE.length), drive);
  give(environmentValue({ prefix }));
});

/**
 * Whether `drive` is a letter with no folder. Two such letters are really one folder, which a program that copies from
 * one to the other cannot know.
 */
export const isUnmapped = (drive: I32): I32 => drive.ne(0).and(length(mappingOf({ drive })).not());

/** The path of a drive's root. It is empty for the drive that the run starts on. */
export function rootOf(drive: I32): I64 {
  const folder = mappingOf({ drive });
  return select(isText(folder, '.'), i64(0), folder);
}

/** Whether the user has given a letter to the folder that the run starts in. */
export const isStartMapped = routine({}, i32, () => {
  forRange(FIRST, LAST + 1, (drive) => when(isText(mappingOf({ drive }), '.'), () => give(1)));
});

const chosenFolders = staticBytes((LAST - FIRST + 2) * STRING_CELL.size);

/** The string cell with the path that CHDIR has chosen on a drive. It is empty at first. */
export function folderCellOf(drive: I32): I32 {
  const index = select(length(rootOf(drive)), drive.sub(FIRST - 1), 0);
  return index.mul(STRING_CELL.size).add(chosenFolders);
}
