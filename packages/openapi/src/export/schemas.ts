import { describeValue } from 'one-track/internal';
import {
  hasOutline,
  isObject,
  isOptionalByDefault,
  isStandard,
  type Json,
  keysOf,
  mapValues,
  pick,
  Shape,
  targetOf,
  toRef,
} from 'one-track-validate/internal';
import { freeName } from '../document/names.js';
import { cached } from '../lazy.js';
import { ComponentPool, redirectAll, refTo } from './component-pool.js';
import { isOptional, toExported } from './libraries/standard.js';

/** A schema for the document, and whether a request must have the value that it describes. */
export interface Described {
  readonly schema: Json;
  readonly required: boolean;
}

/** Turns what steps describe themselves with into the schemas of one document. */
export class Schemas {
  readonly pool = new ComponentPool();
  /** The schema that a `$ref` of this document names. */
  readonly lookup = ($ref: string): Json => this.pool.resolve({ $ref });
  readonly #done = new Map<unknown, { schema: Json; advice?: string | undefined }>();

  /** `onGap` hears of a schema that is not described in full, and whether nothing is known of it. */
  constructor(private readonly onGap?: (advice: string, isEmpty: boolean) => void) {}

  /** Reads a Standard Schema, a map of field to Standard Schema, or plain JSON Schema. */
  read(given: Json): Described {
    const isMap = !isStandard(given) && isObject(given) && Object.values(given).every(isStandard);
    const schema = isMap ? this.#object(given) : this.#single(given);
    const hasRequired = this.pool.resolve(schema).required?.length > 0;
    if (!isStandard(given)) return { schema, required: !isMap || hasRequired };
    if (!isOptionalByDefault(given)) return { schema, required: !isOptional(given) };
    // To Joi alone every body would be optional.
    return { schema, required: (given as Json).type !== 'object' || hasRequired };
  }

  /** What a schema of this document tells about a value, through references and unions. */
  shapeOf(schema: Json): Shape {
    return new Shape(this.lookup, [schema]);
  }

  #object(fields: Json): Json {
    const names = Object.keys(fields).filter((name) => !isOptional(fields[name]));
    const properties = mapValues(fields, (field) => this.#single(field));
    return pick({ type: 'object', properties, required: names.length > 0 ? names : undefined });
  }

  #single(given: Json): Json {
    if (!isStandard(given) && !isObject(given)) {
      throw new TypeError(
        `A step is described with ${describeValue(given)}, which is not a schema`,
      );
    }
    const { schema, advice } = cached(this.#done, given, () => {
      const { json, advice } = isStandard(given) ? toExported(given) : { json: given };
      return { schema: this.#lift(json), advice };
    });
    if (advice) this.onGap?.(advice, !hasOutline(given) || 'jsonSchema' in given['~standard']);
    return schema;
  }

  /** In a document `#` is the document, so all that a schema refers to must become a component. */
  #lift(json: Json): Json {
    const { $schema, $id, $defs, definitions, ...root } = json;
    const taken = new Set<string>();
    const targets = new Map<string, { name: string; node: Json }>();
    const to = (ref: string): string | undefined => {
      const keys = ref === '#/' ? [] : keysOf(ref.slice(1));
      const node = keys.length > 0 ? targetOf(ref, json) : root;
      if (!ref.startsWith('#') || node === undefined) return undefined;
      const given = keys.at(-1) ?? root.title;
      // Libraries number the schemas that nobody has named.
      const name = typeof given === 'string' && !/^(__schema)?\d+$/.test(given) ? given : 'Schema';
      const target = cached(targets, toRef(...keys), () => ({ name: freeName(name, taken), node }));
      return refTo('schemas', target.name);
    };
    const inline = redirectAll(root, 'schema', to);
    const schemas: Json = Object.create(null);
    // The map grows as it is walked.
    for (const { name, node } of targets.values()) schemas[name] = redirectAll(node, 'schema', to);
    const lifted = targets.has('#') ? { $ref: to('#') } : inline;
    return redirectAll(lifted, 'schema', this.pool.adopt({ schemas }));
  }
}
