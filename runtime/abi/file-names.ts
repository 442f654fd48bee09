/** Parts of a path with either kind of slash. `node:path` would know only its own system's, and a web page lacks it. */

/** The name without its folders. */
export const baseName = (file: string): string => file.replace(/^.*[/\\]/s, '');

export const stemOf = (file: string): string => baseName(file).replace(/\.[^.]*$/, '');
