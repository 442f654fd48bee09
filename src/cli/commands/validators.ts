/** typanion validators for the options that take a number or a choice. clipanion runs them as it parses. */
import { cascade, isAtLeast, isEnum, isString, makeValidator, matchesRegExp, type StrictValidator } from 'typanion';

type Validator<T> = StrictValidator<unknown, T>;

/** One of the `allowed` words, in any case. */
export const isChoice = <T extends string>(allowed: readonly T[]): Validator<T> =>
  converting(`must be one of ${allowed.join(', ')}`, /^/, (text) => text.toLowerCase() as T, isEnum(allowed));

export const isWholeNumber = (least: number, digits = /^\d+$/): Validator<number> =>
  converting(`takes a whole number from ${least} up`, digits, Number, isAtLeast(least));

/** A positive number with one of the suffixes in `units`, which multiplies it. */
export function isQuantity(expected: string, units: Record<string, number>): Validator<number> {
  const form = new RegExp(`^([\\d.]+)\\s*(${Object.keys(units).join('|')})$`, 'i');
  const convert = (text: string): number => {
    const [, number, unit] = form.exec(text) as RegExpExecArray;
    return Number(number) * units[unit.toLowerCase()];
  };
  return converting(`takes a positive number of ${expected}`, form, convert, isAtLeast(Number.MIN_VALUE));
}

/**
 * Accepts a text of that `form` whose converted value is valid, and gives the option that value. typanion's own
 * `isNumber` will not do, since it refuses `.5` and `010`. The `requirement` follows the option's name in the message.
 */
function converting<T>(
  requirement: string,
  form: RegExp,
  convert: (text: string) => T,
  isValid: (value: T) => boolean,
): Validator<T> {
  const isAccepted = cascade(isString(), matchesRegExp(form), (text) => isValid(convert(text)));
  return makeValidator<unknown, T>({
    test: (text, state): text is T => {
      if (!isAccepted(text)) {
        state?.errors?.push(`.: ${requirement}, not "${String(text)}"`);
        return false;
      }
      if (state?.coercion) state.coercions?.push(['.', state.coercion.bind(null, convert(text))]);
      return true;
    },
  });
}
