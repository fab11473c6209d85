// Ajv counts evaluated items as one length, which is wrong for `contains` and for failed branches.
import type { ErrorObject } from 'ajv';
import { isObject, type Json, MAX_ISSUES } from 'one-track-validate/internal';
import type { Components } from '../upgrade/components.js';
import type { Delegate } from './ajv.js';
import { DELEGATE } from './issues.js';

/** Gives the tests of whether an item of this array has been evaluated. One must pass. */
type Coverage = (items: unknown[]) => ((item: unknown, index: number) => boolean)[];

/** Validates the `unevaluatedItems` of a schema. */
export function unevaluatedItems(
  top: Json,
  components: Components,
  delegateFor: (schema: Json) => Delegate,
): Delegate {
  function coverageOf(schema: Json | undefined, outer: Json[]): Coverage {
    if (!isObject(schema) || outer.includes(schema)) return () => [];
    if ('items' in schema || (schema !== top && 'unevaluatedItems' in schema)) {
      return () => [() => true];
    }
    const inner = (part: Json | undefined): Coverage => coverageOf(part, [...outer, schema]);
    const either = (condition: Json, passed: Json, failed?: Json): Coverage => {
      const [errorsOf, onPass, onFail] = [delegateFor(condition), inner(passed), inner(failed)];
      return (items) => (errorsOf(items) ? onFail(items) : onPass(items));
    };
    const { $ref, allOf = [], anyOf = [], oneOf = [], prefixItems = [], contains } = schema;
    const parts: Coverage[] = [
      ...[$ref && components.at($ref).upgraded(), ...allOf].map(inner),
      ...[...anyOf, ...oneOf].map((branch) => either(branch, branch)),
      ...('if' in schema
        ? [either(schema.if, { allOf: [schema.if, schema.then] }, schema.else)]
        : []),
    ];
    const mismatch = contains === undefined ? () => true : delegateFor(contains);
    return (items) => [
      (item, index) => index < prefixItems.length || !mismatch(item),
      ...parts.flatMap((part) => part(items)),
    ];
  }

  const coverage = coverageOf(top, []);
  const errorsOf = delegateFor(
    top.unevaluatedItems === false ? { enum: [] } : top.unevaluatedItems,
  );
  return (items) => {
    if (!Array.isArray(items)) return undefined;
    const tests = coverage(items);
    const found: ErrorObject[] = [];
    for (const [index, item] of items.entries()) {
      const errors = !tests.some((test) => test(item, index)) && errorsOf(item);
      const error = { keyword: DELEGATE, instancePath: `/${index}`, schemaPath: '' };
      if (errors && found.push({ ...error, params: { errors } }) === MAX_ISSUES) break;
    }
    return found.length > 0 ? found : undefined;
  };
}
