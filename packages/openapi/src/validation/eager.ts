import { isObject, type Json, toPointer } from 'one-track-validate/internal';
import { type Kind, kindAt } from '../document/kinds.js';
import { isRef } from '../document/place.js';
import type { Operation } from '../upgrade/contract.js';
import type { Compiler } from './compiler.js';

type Located = [place: string, schema: Json];

/** Compiles every schema that the operations validate with. Throws one error that lists each bad one. */
export function compileAll(operations: readonly Operation[], compilers: Compiler[]): void {
  const failures = new Set<string>();
  for (const { label, upgraded } of operations) {
    const { parameters, requestBody, responses } = upgraded();
    for (const compiler of compilers) {
      const part = compiler.direction === 'request' ? { parameters, requestBody } : { responses };
      for (const [place, schema] of schemasIn(part, 'object', `${label} at `, compiler)) {
        const whole = failureOf(compiler.compile, schema, place);
        const found = whole.length > 0 ? invalidKeywords(schema, place, compiler) : [];
        for (const line of found.length > 0 ? found : whole) failures.add(line);
      }
    }
  }
  if (failures.size === 0) return;
  throw new Error(`The document has schemas that are not valid:\n  ${[...failures].join('\n  ')}`);
}

/** The outermost schemas in a part of an operation, or those directly inside a schema. */
function* schemasIn(node: Json, kind: Kind, place: string, compiler: Compiler): Iterable<Located> {
  for (const [key, child] of Object.entries<Json>(node)) {
    const inner = kindAt(kind, node, key);
    if (child === undefined || inner === 'data' || inner === 'extension') continue;
    if (kind === 'schema' && inner === 'object') continue;
    if (inner === 'schema') {
      yield [place + toPointer(key), child];
    } else if (typeof child === 'object' && child !== null) {
      const target = compiler.components.resolve(child);
      yield* schemasIn(target, inner, isRef(child) ? child.$ref : place + toPointer(key), compiler);
    }
  }
}

/** Ajv stops at the first mistake and does not say where it is, so each schema is tried alone. */
function invalidKeywords(top: Json, topPlace: string, compiler: Compiler): string[] {
  const lines: string[] = [];
  const places = new Map([[top, topPlace]]);
  for (const [schema, place] of places) {
    if (!isObject(schema)) continue;
    lines.push(...failureOf(compiler.checkKeywords, schema, place));
    const inner = [...schemasIn(schema, 'schema', place, compiler)];
    if (isRef(schema)) inner.unshift([schema.$ref, compiler.components.at(schema.$ref).upgraded()]);
    for (const [where, each] of inner) if (!places.has(each)) places.set(each, where);
  }
  return lines;
}

function failureOf(compile: (schema: Json) => unknown, schema: Json, place: string): string[] {
  try {
    compile(schema);
    return [];
  } catch (error) {
    return [`${place}: ${(error as Error).message}`];
  }
}
