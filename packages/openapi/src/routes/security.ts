import { type AnyStep, Reply, RouteError, Tap } from 'one-track';
import { describeError, naming } from 'one-track/internal';
import { type CallArguments, setState } from '../checks/call.js';
import type { Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import { type Json, own } from '../values.js';
import { type CredentialReader, challengeOf, credentialReader } from './credentials.js';
import type { SecurityCheck } from './options.js';

/** One scheme of one entry in an operation's `security`. */
interface Demand {
  name: string;
  scopes: string[];
  read: CredentialReader;
  check: SecurityCheck;
  challenge: string | undefined;
}

/** Gives the guard of an operation that needs one. Both throw on a check or scheme that is missing. */
export function securitySteps(
  components: Components,
  checks: Readonly<Record<string, SecurityCheck>> = {},
): (operation: Operation) => AnyStep[] {
  const schemes = new Map(
    components
      .in('securitySchemes')
      .map(({ writtenName, upgraded }) => [writtenName, components.resolve(upgraded())]),
  );
  for (const name of Object.keys(checks)) {
    if (!schemes.has(name))
      throw new TypeError(`security.${name} names no security scheme of the document`);
  }

  function toDemand([name, scopes]: [string, string[] | null]): Demand {
    const scheme = schemes.get(name);
    const check = own(checks, name);
    if (!scheme) throw new Error(`The security scheme "${name}" is not defined`);
    if (!check)
      throw new Error(
        `The security scheme "${name}" has no check. Give security.${name}, or security: false`,
      );
    const read = naming(`The security scheme "${name}"`, () => credentialReader(scheme));
    return { name, scopes: [scopes ?? []].flat(), read, check, challenge: challengeOf(scheme) };
  }

  return ({ security, label }) => {
    const entries = naming(label, () =>
      security.map((entry) => Object.entries(entry).map(toDemand)),
    );
    const closed = entries.filter((demands) => demands.length > 0);
    return closed.length ? [guard(closed, closed.length < entries.length)] : [];
  };
}

/** The open entry comes last wherever it is written, so that a caller with a key is recognised. */
function guard(entries: Demand[][], isOpen: boolean): AnyStep {
  const challenges = [...new Set(entries.flat().flatMap(({ challenge }) => challenge ?? []))];
  const headers = challenges.length ? { 'www-authenticate': challenges.join(', ') } : {};

  return Tap<CallArguments>(async (_params, sent = {}, _body, ctx) => {
    let refusal: unknown;
    for (const demands of entries) {
      try {
        const outcome = await meet(demands, sent, ctx);
        if (outcome instanceof Reply) return outcome;
        if (outcome) return setState(ctx, 'security', outcome);
      } catch (error) {
        // A refusal leaves the other entries their chance. Any other failure must be seen.
        if (![401, 403].includes(describeError(error).status)) throw error;
        refusal ??= error;
      }
    }
    if (!isOpen) throw refusal ?? new RouteError(401, undefined, { headers });
    return setState(ctx, 'security', {});
  });
}

/** What each check of an entry gave, if all passed. */
async function meet(
  demands: Demand[],
  headers: Json,
  ctx: CallArguments[3],
): Promise<Json | undefined> {
  const credentials = demands.map(({ read }) => read(headers, ctx?.query));
  if (credentials.includes(undefined)) return undefined;
  const results: [string, unknown][] = [];
  for (const [index, { name, scopes, check }] of demands.entries()) {
    const result = await check(credentials[index], [...scopes], ctx);
    if (result instanceof Reply) return result;
    if (result instanceof Error) throw result;
    if (!result) return undefined;
    results.push([name, result]);
  }
  return Object.fromEntries(results);
}
