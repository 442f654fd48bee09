import { DIALECT_NAMES, type DialectName } from '../driver/dialects.js';

/** The options of `basjit check`. */
export interface Settings {
  readonly dialect?: DialectName;
  readonly strict: boolean;
  readonly extended: boolean;
  readonly quiet: boolean;
}

const SWITCHES = ['strict', 'extended', 'quiet'] as const;
const LANGUAGE_PREFIX = 'basic-';

const fieldsOf = (value: unknown): Record<string, unknown> => (typeof value === 'object' ? { ...value } : {});

/**
 * Lays the settings that a client has sent, bare or under the key `basjit`, over `base`. Each value that makes no sense
 * is left out, and gives a complaint.
 */
export function readSettings(sent: unknown, base: Settings): { settings: Settings; complaints: string[] } {
  const fields = fieldsOf(fieldsOf(sent).basjit ?? sent);
  const complaints: string[] = [];
  let settings = base;
  for (const [name, value] of Object.entries(fields)) {
    if (value === null) continue;
    const complain = (allowed: string): number =>
      complaints.push(`The setting "${name}" must be ${allowed}, not ${JSON.stringify(value)}`);
    if (name === 'dialect') {
      const dialect = DIALECT_NAMES.find((each) => typeof value === 'string' && each === value.toLowerCase());
      if (dialect || value === 'auto') settings = { ...settings, dialect: dialect ?? base.dialect };
      else complain(`one of auto, ${DIALECT_NAMES.join(', ')}`);
    } else if (SWITCHES.some((each) => each === name)) {
      if (typeof value === 'boolean') settings = { ...settings, [name]: value };
      else complain('true or false');
    }
  }
  return { settings, complaints };
}

/** The editor's language for a document, such as `basic-beysik`, overrides the dialect in the settings. */
export const forLanguage = (settings: Settings, languageId: string): Settings => ({
  ...settings,
  dialect: DIALECT_NAMES.find((each) => LANGUAGE_PREFIX + each === languageId) ?? settings.dialect,
});
