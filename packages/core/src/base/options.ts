import { describeValue, isRecord } from './values.js';

/** What an option must be, in words and as a test. */
export interface Rule {
  is: string;
  accepts(value: unknown): boolean;
  required?: true;
}

/** The rule for a callback. */
export const FUNCTION: Rule = { is: 'a function', accepts: (value) => typeof value === 'function' };

/** The rule for a flag. */
export const BOOLEAN: Rule = {
  is: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};

/** The rule for a string. */
export const STRING: Rule = { is: 'a string', accepts: (value) => typeof value === 'string' };

/** Throws on an option that is unknown, missing or breaks its rule, and names it. `null` allows any value. */
export function checkOptions(
  owner: string,
  options: unknown,
  rules: Record<string, Rule | null>,
): void {
  const known = Object.keys(rules).join(', ');
  if (!isRecord(options)) {
    throw new TypeError(
      `${owner} takes its options as { ${known} }: they must be an object, not ${describeValue(options)}`,
    );
  }
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(rules, name));
  if (unknown !== undefined)
    throw new TypeError(`${owner} has no option "${unknown}"; it has ${known}`);
  for (const [name, rule] of Object.entries(rules)) {
    if (rule) checkOption(name, options[name], rule);
    if (rule?.required && options[name] === undefined)
      throw new TypeError(`${owner} is missing an option: the option ${name} must be ${rule.is}`);
  }
}

/** Throws if an option is set and breaks its rule. */
export function checkOption(name: string, value: unknown, rule: Rule): void {
  if (value === undefined || rule.accepts(value)) return;
  throw new TypeError(`The option ${name} must be ${rule.is}, not ${describeValue(value)}`);
}

/** Throws if an object has a key that is not one of `known`. `what` says what its keys are. */
export function checkKeys(given: object, known: readonly string[], what: string): void {
  const key = Object.keys(given).find((name) => !known.includes(name));
  if (key !== undefined) throw new TypeError(`Unknown ${what} "${key}". Use ${known.join(', ')}`);
}
