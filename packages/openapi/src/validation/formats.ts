import { isIPv4, isIPv6 } from 'node:net';
import { domainToASCII } from 'node:url';
import type { Format } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { describeValue } from 'one-track/internal';
import { mapValues } from 'one-track-validate/internal';

/** Custom formats by name. Each is called with the strings and numbers whose schema names it. */
// biome-ignore lint/suspicious/noExplicitAny: a format knows which of the two its schemas allow
export type Formats = Readonly<Record<string, (value: any) => boolean>>;

type Test = (text: string) => boolean;

const library = fullFormats as Record<'date' | 'time', { validate: Test }> & { hostname: RegExp };

/** RFC 3339. The library also takes the offsets `+01` and `+0100`. */
function isTime(text: string): boolean {
  return /(z|[+-]\d\d:\d\d)$/i.test(text) && library.time.validate(text);
}

/** RFC 4291. Node also takes a zone, as in `fe80::1%eth0`. */
function isIPv6Address(text: string): boolean {
  return !text.includes('%') && isIPv6(text);
}

const isHostname: Test = (text) => library.hostname.test(text);

/** RFC 5890, as far as the URL standard applies it. */
function isInternationalHostname(text: string): boolean {
  if (/^[ -~]*$/.test(text)) return isHostname(text);
  return text.length < 1000 && !/[/?#\\%\s]/.test(text) && isHostname(domainToASCII(text));
}

/** The `Mailbox` of RFC 5321. RFC 6531 adds `extra` characters to its local part. */
function mailboxTest(extra: string, isDomain: Test): Test {
  const dotted = new RegExp(`^[\\w!#$%&'*+/=?^\`{|}~.${extra}-]+$`);
  const quoted = new RegExp(`^"[ !#-[\\]-~${extra}]*"$`);
  return (text) => {
    const at = text.lastIndexOf('@');
    const [local, domain] = [text.slice(0, Math.max(at, 0)), text.slice(at + 1)];
    const isLocal = dotted.test(local)
      ? !/^\.|\.\.|\.$/.test(local)
      : quoted.test(local.replace(/\\[ -~]/g, 'x'));
    if (!isLocal) return false;
    const [, tag, address] = /^\[(IPv6:)?(.*)\]$/i.exec(domain) ?? [];
    if (address === undefined) return !domain.endsWith('.') && isDomain(domain);
    return tag ? isIPv6Address(address) : isIPv4(address);
  };
}

const URI_PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const AUTHORITY_PARTS = /^(?:([^@]*)@)?(?:\[([^\]]*)\]|([^:@/]*))(?::\d*)?$/;
const BAD_ESCAPE = /%(?![\da-f]{2})/i;

/** RFC 3986. RFC 3987 adds `extra` characters to it. */
function uriTest(extra: string, needsScheme: boolean): Test {
  const allowed = new RegExp(`^[\\w.~!$&'()*+,;=:@/?%${extra}-]*$`);
  return (text) => {
    const [, scheme, authority = '', ...others] = URI_PARTS.exec(text) as RegExpExecArray;
    if (scheme === undefined ? needsScheme : !/^[a-z][a-z\d+.-]*$/i.test(scheme)) return false;
    const [isAuthority, user, literal, host] = AUTHORITY_PARTS.exec(authority) ?? [];
    if (isAuthority === undefined || BAD_ESCAPE.test(text)) return false;
    const isAddress =
      literal === undefined ||
      isIPv6Address(literal) ||
      /^v[\da-f]+\.[\w.~!$&'()*+,;=:-]+$/i.test(literal);
    return isAddress && [user, host, ...others].every((part = '') => allowed.test(part));
  };
}

/** RFC 6570, with the erratum that allows an apostrophe. */
function isUriTemplate(text: string): boolean {
  const isVariable = (variable: string): boolean =>
    /^[\w%][\w%.]*(\*|:[1-9]\d{0,3})?$/.test(variable) && !/\.([.*:]|$)/.test(variable);
  const literals = text.replace(/\{[+#./;?&=,!@|]?([^{}]*)\}/g, (whole, variables: string) =>
    variables.split(',').every(isVariable) ? '' : whole,
  );
  return !BAD_ESCAPE.test(text) && !/[\0- "<>\\^`{|}\x7f]/.test(literals);
}

const NON_ASCII = '\\u00a0-\\uffff';

/** The formats that are validated by default: those of ajv-formats, corrected to their RFCs. */
export const STANDARD_FORMATS: Readonly<Record<string, Format>> = {
  ...fullFormats,
  time: isTime,
  // RFC 3339, whose section 5.6 allows a space in place of the `T`.
  'date-time': (text: string) =>
    /^.{10}[t ]/i.test(text) && library.date.validate(text.slice(0, 10)) && isTime(text.slice(11)),
  // RFC 4648, section 4. The library passes any string that has one valid or empty line.
  byte: (text: string) => text.length % 4 === 0 && /^[a-z\d+/]*={0,2}$/i.test(text),
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  ipv6: isIPv6Address,
  'idn-hostname': isInternationalHostname,
  email: mailboxTest('', isHostname),
  'idn-email': mailboxTest(NON_ASCII, isInternationalHostname),
  uri: uriTest('', true),
  url: uriTest('', true),
  'uri-reference': uriTest('', false),
  iri: uriTest(NON_ASCII, true),
  'iri-reference': uriTest(NON_ASCII, false),
  'uri-template': isUriTemplate,
};

const resemblesDate: Test = (text) => /^[+-]?\d/.test(text) || !Number.isNaN(Date.parse(text));

/** For each of `LENIENT_NAMES`: tests that pass whatever Zod, Joi or Valibot takes for the format. */
export const LENIENT_FORMATS: Readonly<Record<string, Test>> = {
  date: resemblesDate,
  'date-time': resemblesDate,
  time: (text) => /^\d\d:\d\d/.test(text),
  duration: (text) => text.startsWith('P'),
  email: (text) => /.@./s.test(text),
  hostname: (text) => isInternationalHostname(text) || isIPv6(text),
  ipv4: (text) => /^[\d./]{7,}$/.test(text),
  ipv6: (text) => text.includes(':'),
  uri: (text) => /^[a-z][a-z\d+.-]*:/i.test(text) || URL.canParse(text.trim()),
  'uri-reference': (text) => !/\s/.test(text),
  uuid: (text) => /^[[{(]?[\da-f:-]{32,36}[\]})]?$/i.test(text),
};

/**
 * Wraps the user's formats so that a result which could mean the opposite never passes in silence.
 * In koa-oai-router a format returns `null` for a valid value, and a message for an invalid one.
 */
export function guardFormats(formats: Formats, warn: (message: string) => void): Formats {
  return mapValues(formats, (test: (value: unknown) => unknown, name) => {
    const advice =
      'Return true for a valid value and false for an invalid one. For a format that returns ' +
      'null or an error message, write (value) => !format(value)';
    let hasWarned = false;
    return (value: unknown): boolean => {
      const result = test(value);
      if (result instanceof Promise) throw new TypeError(`The format ${name} cannot be async`);
      const isMessage = typeof result === 'string' && result !== '';
      if (isMessage || result instanceof Error) {
        throw new TypeError(`The format ${name} returned ${describeValue(result)}. ${advice}`);
      }
      // This cannot be an error, because it is also what `value.match(pattern)` returns.
      if (result === null && !hasWarned) {
        hasWarned = true;
        warn(`The format ${name} returned null, so the value was rejected. ${advice}`);
      }
      return Boolean(result);
    };
  });
}
