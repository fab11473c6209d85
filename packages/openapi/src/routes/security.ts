import { type AnyStep, Reply, RouteError, Tap } from 'one-track';
import { describeError, naming } from 'one-track/internal';
import { type Json, own } from 'one-track-validate/internal';
import type { Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import { parseCookies, type StepArguments, setState } from '../validation/arguments.js';
import type { SecurityCheck } from './options.js';

/** How the credential of a security scheme is sent. */
interface Credentials {
  /** Finds it in a request. Returns `undefined` if the request has none. */
  read(headers: Json, query: Json | undefined): unknown;
  /** The `WWW-Authenticate` value that asks for it, if HTTP has one. */
  challenge?: string;
}

/** One scheme of one entry in an operation's `security`. */
interface RequiredScheme extends Credentials {
  name: string;
  scopes: string[];
  check: SecurityCheck;
}

/** Returns a function that builds an operation's guard. A missing scheme or check throws. */
export function securitySteps(
  components: Components,
  checks: Readonly<Record<string, SecurityCheck>> = {},
): (operation: Operation) => AnyStep[] {
  const all = components.in('securitySchemes');
  const schemes = new Map(all.map((one) => [one.writtenName, components.resolve(one.upgraded())]));
  for (const name of Object.keys(checks)) {
    if (!schemes.has(name))
      throw new TypeError(`security.${name} names no security scheme of the document`);
  }

  function toRequiredScheme([name, scopes]: [string, string[] | null]): RequiredScheme {
    const scheme = schemes.get(name);
    const check = own(checks, name);
    if (!scheme) throw new Error(`The security scheme "${name}" is not defined`);
    if (!check)
      throw new Error(
        `The security scheme "${name}" has no check. Pass a function as security.${name}, or set security: false to skip authentication`,
      );
    const credentials = naming(`The security scheme "${name}"`, () => credentialsOf(scheme));
    return { name, scopes: [scopes ?? []].flat(), check, ...credentials };
  }

  return ({ security, label }) => {
    const entries = naming(label, () =>
      security.map((entry) => Object.entries(entry).map(toRequiredScheme)),
    );
    const closed = entries.filter((required) => required.length > 0);
    return closed.length ? [guard(closed, closed.length < entries.length)] : [];
  };
}

/** An empty entry is tried last wherever it is written, so that a client with a key is recognised. */
function guard(entries: RequiredScheme[][], isOpen: boolean): AnyStep {
  const challenges = [...new Set(entries.flat().flatMap(({ challenge }) => challenge ?? []))];
  const headers = challenges.length ? { 'www-authenticate': challenges.join(', ') } : {};

  return Tap<StepArguments>(async (_params, sent = {}, _body, ctx) => {
    let rejection: unknown;
    for (const required of entries) {
      try {
        const outcome = await authenticate(required, sent, ctx);
        if (outcome instanceof Reply) return outcome;
        if (outcome) return setState(ctx, 'security', outcome);
      } catch (error) {
        // After a 401 or 403 another entry may still pass. Any other error must be reported.
        if (![401, 403].includes(describeError(error).status)) throw error;
        rejection ??= error;
      }
    }
    if (!isOpen) throw rejection ?? new RouteError(401, undefined, { headers });
    return setState(ctx, 'security', {});
  });
}

/** Runs the checks of one entry, and returns their results if all passed. */
async function authenticate(
  required: RequiredScheme[],
  headers: Json,
  ctx: StepArguments[3],
): Promise<Json | undefined> {
  const credentials = required.map(({ read }) => read(headers, ctx?.query));
  if (credentials.includes(undefined)) return undefined;
  const results: [string, unknown][] = [];
  for (const [index, { name, scopes, check }] of required.entries()) {
    const result = await check(credentials[index], [...scopes], ctx);
    if (result instanceof Reply) return result;
    if (result instanceof Error) throw result;
    if (!result) return undefined;
    results.push([name, result]);
  }
  return Object.fromEntries(results);
}

/** Reads a Security Scheme Object. Throws if it does not say where the credential is. */
function credentialsOf({ type, scheme, in: location, name }: Json): Credentials {
  // The certificate is the transport's business, so the check is always asked.
  if (type === 'mutualTLS') return { read: () => null };
  if (type === 'oauth2' || type === 'openIdConnect') return authorization('Bearer');
  if (type === 'http' && scheme) return authorization(scheme);
  if (type !== 'apiKey') {
    throw new Error(
      'Its type must be apiKey, http with a scheme, oauth2, openIdConnect or mutualTLS',
    );
  }
  if (typeof name !== 'string' || !['header', 'query', 'cookie'].includes(location)) {
    throw new Error('It needs a name, and "in" as header, query or cookie');
  }
  if (location === 'header') return { read: (headers) => text(own(headers, name.toLowerCase())) };
  if (location === 'query') return { read: (_headers, query) => text(own(query, name)) };
  return { read: (headers) => text([parseCookies(headers.cookie)[name]].flat()[0]) };
}

function authorization(scheme: string): Credentials {
  const wanted = scheme.toLowerCase();
  const read: Credentials['read'] = (headers) => {
    const [, name, value = ''] = /^(\S+) +(\S.*)$/.exec(text(headers.authorization) ?? '') ?? [];
    if (name?.toLowerCase() !== wanted) return undefined;
    if (wanted !== 'basic') return value;
    const [username, password] = Buffer.from(value, 'base64').toString().split(/:(.*)/s);
    return password === undefined ? undefined : { username, password };
  };
  if (wanted === 'basic') return { read, challenge: 'Basic realm="api", charset="UTF-8"' };
  return { read, challenge: scheme.replace(/^./, (first) => first.toUpperCase()) };
}

/** A check always gets a string: a key that is empty or was sent twice counts as missing. */
function text(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}
