import { type Kind, kindAt } from '../document/kinds.js';
import type { Components } from '../upgrade/components.js';
import { isObject, type Json, mapValues, pick } from '../values.js';
import { type Delegate, type Formats, USUAL_FORMATS } from './ajv.js';
import { type Branch, Discriminators } from './discriminator.js';
import { DELEGATE } from './problems.js';
import { isBinarySchema, nonNull, Shape } from './shape.js';

/** Which way a value travels. */
export type Direction = 'request' | 'response';

/** What a schema inherits from those that apply to the same value. */
interface Scope {
  /** The schemas that are already being applied. */
  readonly applied: readonly Json[];
  /** The properties that may be missing, though required. */
  readonly excused: ReadonlySet<string>;
}

const PLAIN_RULES =
  /^(type|enum|const|pattern|multipleOf|uniqueItems|required|dependentRequired|(min|max)(imum|Length|Items|Properties|Contains)|exclusive(Min|Max)imum)$/;
/** The keywords whose schemas apply to the same value, and those whose schemas apply inside it. */
const IN_PLACE = [
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'if',
  'then',
  'else',
  'dependentSchemas',
  'dependencies',
];
const INSIDE =
  /^(items|prefixItems|contains|properties|propertyNames|(pattern|additional|unevaluated)Properties|unevaluatedItems)$/;

/**
 * Rewrites OpenAPI 3.1 schemas as plain JSON Schema for Ajv. All that applies to one value is
 * written out in place, because `readOnly` in one part of an `allOf` excuses `required` in another.
 */
export class Dialect {
  readonly #discriminators: Discriminators;

  constructor(
    private readonly components: Components,
    private readonly direction: Direction,
    private readonly formats: Formats,
    private readonly delegateFor: (schema: Json) => Delegate,
  ) {
    this.#discriminators = new Discriminators(components);
  }

  /** The schema for Ajv. What is shared or may be recursive is left to a delegate. */
  translate(schema: Json, outer: Scope = { applied: [], excused: new Set() }): Json | boolean {
    if (typeof schema === 'boolean') return schema;
    if (!isObject(schema)) throw new Error(`${JSON.stringify(schema)} is not a schema`);
    refuseUnsupported(schema);
    if (outer.applied.includes(schema)) return true;
    const scope = { applied: [...outer.applied, schema], excused: this.#excused(schema, outer) };
    const rules = this.#ownRules(schema, scope);
    for (const keyword of Object.keys(schema)) {
      const kind = kindAt('schema', schema, keyword);
      if (INSIDE.test(keyword)) {
        rules[keyword] = each(schema[keyword], kind, (inner) => this.#inside(inner));
      } else if (IN_PLACE.includes(keyword) && keyword !== 'anyOf' && keyword !== 'oneOf') {
        // A condition asks what is there, so nothing is excused in it.
        const within =
          keyword === 'if' || keyword === 'not' ? { ...scope, excused: new Set<string>() } : scope;
        rules[keyword] = each(schema[keyword], kind, (inner) =>
          Array.isArray(inner) ? inner : this.translate(inner, within),
        );
      }
    }
    const allOf = [
      ...(schema.$ref ? [this.translate(this.components.at(schema.$ref).upgraded(), scope)] : []),
      ...(rules.allOf ?? []),
      ...this.#choices(schema, scope),
    ];
    return pick({ ...rules, allOf: allOf.length ? allOf : undefined });
  }

  #inside(schema: Json): unknown {
    const isComposite = isObject(schema) && (schema.$ref || IN_PLACE.some((key) => key in schema));
    return isComposite ? { [DELEGATE]: this.delegateFor(schema) } : this.translate(schema);
  }

  #ownRules(schema: Json, { excused }: Scope): Json {
    const rules = pick(schema, (keyword) => PLAIN_RULES.test(keyword));
    const { format } = schema;
    const types = [schema.type].flat();
    if (Array.isArray(rules.required))
      rules.required = rules.required.filter((name) => !excused.has(name));
    if (Object.hasOwn(this.formats, format)) rules.customFormat = format;
    else if (Object.hasOwn(USUAL_FORMATS, format)) rules.format = format;
    const isInteger =
      (types.includes('integer') && !types.includes('number')) || format === 'int64';
    if (isInteger && this.direction === 'request') rules.exactInteger = true;
    if (!isBinarySchema(schema)) return rules;
    const binary = types.includes('string') ? { nullable: types.includes('null') } : undefined;
    return { ...rules, type: undefined, binary, maxBytes: schema.maxLength };
  }

  #excused(schema: Json, outer: Scope): ReadonlySet<string> {
    if (!schema.properties && !schema.allOf && !schema.$ref) return outer.excused;
    const mark = this.direction === 'request' ? 'readOnly' : 'writeOnly';
    const excused = new Set(outer.excused);
    for (const [name, { certain }] of new Shape(this.components, [schema]).properties()) {
      if (certain.some((part) => part[mark] === true)) excused.add(name);
    }
    return excused;
  }

  /** `anyOf`, `oneOf` and `discriminator`, written so that only the meant branch reports errors. */
  #choices(schema: Json, scope: Scope): unknown[] {
    const keywords = ['anyOf', 'oneOf'].filter((keyword) => keyword in schema);
    if (keywords.length === 0) return this.#discriminate(schema, undefined, scope) ?? [];
    return keywords.map((keyword) => {
      const all: Json[] = schema[keyword];
      for (const branch of all.filter(isObject)) refuseUnsupported(branch);
      const listed = nonNull(all);
      const translated = (): unknown[] => listed.map((branch) => this.translate(branch, scope));
      const chosen =
        this.#discriminate(schema, listed, scope) ??
        (listed.length === 1 ? translated() : undefined);
      const rule = chosen
        ? { allOf: [true, ...chosen] }
        : listed.length > 0 && { [keyword]: translated() };
      return listed.length === all.length ? rule : { if: { type: 'null' }, else: rule };
    });
  }

  #discriminate(schema: Json, listed: Json[] | undefined, scope: Scope): unknown[] | undefined {
    const branches = schema.discriminator && this.#discriminators.branchesOf(schema, listed);
    if (!branches) return undefined;
    // Reached from a branch that extends this schema, the choice has already been made.
    const isApplied = (branch: Branch): boolean => {
      const target = this.components.resolve(branch.schema);
      return target !== schema && scope.applied.includes(target);
    };
    if (branches.some(isApplied)) return [];
    const name: string = schema.discriminator.propertyName;
    const tagged = (tags: unknown[]): Json => ({
      required: [name],
      properties: { [name]: { enum: tags } },
    });
    return [
      {
        ...tagged(branches.flatMap(({ tags }: Branch) => tags)),
        ...(listed && { type: 'object' }),
      },
      ...branches.map(({ schema: branch, tags }: Branch) => ({
        if: { type: 'object', ...tagged(tags) },
        // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
        then: this.translate(branch, scope),
      })),
    ];
  }
}

/** Left out like an unknown keyword, these would let every value through. */
function refuseUnsupported(schema: Json): void {
  for (const keyword of ['$dynamicRef', '$recursiveRef']) {
    if (keyword in schema) throw new Error(`${keyword} is not supported; use $ref`);
  }
}

function each(value: Json, kind: Kind, change: (schema: Json) => unknown): unknown {
  if (kind === 'schema') return change(value);
  return Array.isArray(value) ? value.map(change) : mapValues(value, change);
}
