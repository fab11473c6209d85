import type { Rule } from 'one-track/internal';

/** The rule for the option `server`, which both pages have. */
export const SERVER: Rule = {
  is: 'an http(s) URL, or a path that starts with "/"',
  accepts: (value) =>
    typeof value === 'string' &&
    (/^\/(?![/\\])/.test(value) || (/^https?:\/\//i.test(value) && URL.canParse(value))),
};
