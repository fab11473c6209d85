import { type AnyStep, Reply, RouteError, Tap } from 'one-track';
import { describeError, naming } from 'one-track/internal';
import { type Json, own } from 'one-track-validate/internal';
import type { Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import { type StepArguments, setState } from '../validation/arguments.js';
import { type Credentials, credentialsOf } from './credentials.js';
import type { SecurityCheck } from './options.js';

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
  const schemes = new Map<string, Json>();
  for (const { writtenName, upgraded } of components.in('securitySchemes')) {
    schemes.set(writtenName, components.resolve(upgraded()));
  }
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
