import type { AnyStep } from 'one-track';
import { wrapStep } from 'one-track/internal';
import { heirsOf } from '../document/mapping.js';
import { lazy } from '../lazy.js';
import type { Component, Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import type { Check } from '../validation/arguments.js';
import type { FromOpenAPIOptions } from './options.js';

/** Gives the steps that validate an operation's requests and responses, as the options ask. */
export async function validationSteps(
  operations: readonly Operation[],
  components: Components,
  options: FromOpenAPIOptions,
  warn: (message: string) => void,
): Promise<(operation: Operation) => AnyStep[]> {
  const { validateRequests = true, validateResponses = false, discriminator } = options;
  if (!validateRequests && !validateResponses) return () => [];
  const families = discriminator === 'hint' ? new Map() : familiesOf(components);
  if (discriminator !== 'strict' && families.size > 0) {
    const names = Array.from(families.keys(), ({ writtenName }) => writtenName).join(', ');
    warn(
      `The discriminator of ${names} is only a hint, so the fields of the schemas that extend it ` +
        "are not validated. Set discriminator: 'strict' to validate them, or 'hint' to keep this",
    );
    families.clear();
  }
  const load = lazy(async () => {
    const validation = await import('../validation/index.js');
    const formats = validation.guardFormats(options.formats ?? {}, warn);
    const settings = { components, formats, families };
    const requests = validation.createCompiler({ ...settings, direction: 'request' });
    const responses = validation.createCompiler({ ...settings, direction: 'response' });
    return { ...validation, requests, responses };
  });
  if (options.compile === 'eager') {
    const { compileAll, requests, responses } = await load();
    const used = [validateRequests ? requests : [], validateResponses ? responses : []];
    compileAll(operations, used.flat());
  }

  function stepOf(make: (loaded: Awaited<ReturnType<typeof load>>) => Check): AnyStep {
    let check: Check | undefined;
    return wrapStep((rest, args) => {
      if (check) return check(rest, args);
      return load().then((loaded) => {
        check ??= make(loaded);
        return check(rest, args);
      });
    });
  }

  return (operation) => [
    ...(validateRequests ? [stepOf((v) => v.requestCheck(operation, v.requests))] : []),
    ...(validateResponses ? [stepOf((v) => v.responseCheck(operation, v.responses))] : []),
  ];
}

/** The components that have a discriminator but no `oneOf` or `anyOf`, each with those that extend it. */
function familiesOf(components: Components): Map<Component, Component[]> {
  const schemas = components.in('schemas');
  const children = schemas
    .filter(({ written }) => Array.isArray(written?.allOf))
    .map(({ writtenRef, written }) => [writtenRef, written] as const);
  const families = new Map<Component, Component[]>();
  for (const parent of schemas) {
    const { discriminator, oneOf, anyOf } = parent.written ?? {};
    if (!discriminator || oneOf || anyOf) continue;
    const mapped = Object.values<string>(discriminator.mapping ?? {});
    const refs = [parent.ref, ...heirsOf(parent.writtenRef, children), ...mapped];
    const family = new Set(refs.map((ref) => components.at(ref)));
    if (family.size > 1) families.set(parent, [...family].slice(1));
  }
  return families;
}
