import type { AnyStep } from 'one-track';
import { wrapStep } from 'one-track/internal';
import { lazy } from '../lazy.js';
import type { Component, Components } from '../upgrade/components.js';
import type { Operation } from '../upgrade/contract.js';
import type { Check } from '../validation/arguments.js';
import { familiesOf } from '../validation/discriminator.js';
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
  const families = strictFamilies(components, discriminator, warn);
  const load = lazy(async () => {
    const validation = await import('../validation/index.js');
    const formats = validation.guardFormats(options.formats ?? {}, warn);
    const settings = { components, formats, families };
    const requests = new validation.Compiler({ ...settings, direction: 'request' });
    const responses = new validation.Compiler({ ...settings, direction: 'response' });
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

/** The parents whose heirs are validated. Without a choice, it warns of those that are not. */
function strictFamilies(
  components: Components,
  mode: FromOpenAPIOptions['discriminator'],
  warn: (message: string) => void,
): Map<Component, Component[]> {
  const families = mode === 'hint' ? new Map() : familiesOf(components);
  if (mode === 'strict' || families.size === 0) return families;
  const names = Array.from(families.keys(), ({ writtenName }) => writtenName).join(', ');
  warn(
    `The discriminator of ${names} is only a hint, so the fields of the schemas that extend it ` +
      "are not validated. Set discriminator: 'strict' to validate them, or 'hint' to keep this",
  );
  return new Map();
}
