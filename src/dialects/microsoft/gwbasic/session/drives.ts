/** How direct mode's LOAD, MERGE and SAVE find their files, with DOS's drives and devices. */
import { CONTROL, CONTROL_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import { driveRefusal, errorText } from '../../../../../runtime/abi/microsoft/errors.js';
import { viewRecord } from '../../../../../runtime/abi/record.js';
import type { Machine } from '../../../../../runtime/host/machine.js';
import { readWhole } from '../../../../../runtime/host/system.js';
import { type FileConventions, hasExtension } from '../../../../live/program-files.js';
import { refusal } from '../../../../live/session.js';
import { isTokenized } from '../syntax/read.js';

/** A drive, a root, both or neither. */
const START = /^([a-z]:[/\\]?|\\)?/i;
const DEVICE = /^(NUL|CON|PRN|AUX|LPT[1-3]|COM[12]|SCRN:|CONS:|KYBD:):?$/i;

/** The commands treat drives as the program's own statements do, and so ask the library about them. */
export function fileConventionsOn(machine: Machine): FileConventions {
  const withText = <T>(text: string, use: (value: bigint) => T): T => {
    const watermark = viewRecord(CONTROL, machine.memory, CONTROL_ADDRESS).temporaries;
    try {
      return use(machine.temporaryText(text));
    } finally {
      machine.call('releaseTemporaries', watermark);
    }
  };
  const pathOf = (name: string): string =>
    withText(name, (text) => machine.readText(BigInt(machine.call('gwPathOf', text))));
  return {
    completed: (name) => name.replaceAll('\\', '/') + (hasExtension(name) ? '' : /[a-z]/.test(name) ? '.bas' : '.BAS'),
    start(name) {
      const rest = name.replace(START, '');
      const start = name.slice(0, name.length - rest.length).replace('/', '\\');
      const folder = pathOf(start);
      return { folder, rest, isElsewhere: start.endsWith('\\') || folder !== pathOf('') };
    },
    guard: (name, path, save) =>
      withText(path, (text) => {
        if (DEVICE.test(name)) throw refusal(`${errorText('badFileName')}: SAVE writes only to a file`);
        const drive = /^([a-z]):/i.exec(name)?.[1].toUpperCase() ?? '';
        if (drive && machine.call('gwIsProtected', drive.charCodeAt(0), text))
          throw refusal(`${errorText('pathAccess')}: ${driveRefusal(drive)}`);
        // A file that replaces one which the session has made counts as made by the session too.
        const link = machine.call('gwFindKnown', text);
        const isOwn = machine.call('gwIsMade', text) !== 0 || readWhole(machine.system.files, path, 0) === undefined;
        save();
        machine.call('gwForget', link);
        if (isOwn) machine.call('gwNoteMade', text);
      }),
    isTokenized,
  };
}
