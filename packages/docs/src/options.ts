import { isData } from './values.js';

/** What an option must be, in words and as a test. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

/** The rule for the option `server`, which both pages have. */
export const SERVER: Rule = [
  'an http(s) URL, or a path that starts with "/"',
  (value) =>
    typeof value === 'string' &&
    (/^\/(?![/\\])/.test(value) || (/^https?:\/\//i.test(value) && URL.canParse(value))),
];

/** Whether a value names a file or folder. */
export function isPath(value: unknown): value is string | URL {
  return value instanceof URL ? value.protocol === 'file:' : typeof value === 'string' && !!value;
}

/** Throws on an option that is unknown or of the wrong type. */
export function checkOptions(owner: string, options: unknown, rules: Record<string, Rule>): void {
  const known = Object.keys(rules).join(', ');
  if (!isData(options)) throw new TypeError(`${owner}() takes an object of options: { ${known} }`);
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) throw new TypeError(`${owner}() has no option "${name}"; it has ${known}`);
    if (value instanceof Promise) {
      throw new TypeError(`The option ${name} of ${owner}() is a promise; await it first`);
    }
    if (value !== undefined && !rule[1](value)) {
      throw new TypeError(`The option ${name} of ${owner}() must be ${rule[0]}`);
    }
  }
}
