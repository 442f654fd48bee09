/** Preloaded, it has the command take itself to be on Windows, and marks what it writes to standard output as plain bytes. */
import fs from 'node:fs';

Object.defineProperty(process, 'platform', { value: 'win32' });
const { writeSync } = fs;
fs.writeSync = (fd, ...rest) => (fd === 1 && writeSync(fd, '<bytes>'), writeSync(fd, ...rest));
