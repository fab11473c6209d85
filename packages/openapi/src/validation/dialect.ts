import type { Json } from 'one-track-validate/internal';
import {
  isBinarySchema,
  isObject,
  mapValues,
  nonNull,
  own,
  pick,
} from 'one-track-validate/internal';
import { type Kind, kindAt } from '../document/kinds.js';
import type { Component, Components } from '../upgrade/components.js';
import { LENIENT_FORMAT, LENIENT_NAMES } from '../upgrade/schema.js';
import type { Delegate } from './ajv.js';
import { branchesOf, heirBranches, selectionRule } from './discriminator.js';
import { type Formats, STANDARD_FORMATS } from './formats.js';
import { DELEGATE, OR_ELSE } from './issues.js';
import { unevaluatedItems } from './unevaluated.js';

/** What decides how a schema is read. */
export interface DialectSettings {
  readonly components: Components;
  readonly direction: 'request' | 'response';
  readonly formats: Formats;
  /** The parents whose discriminator selects one of these heirs, which the value must then match. */
  readonly families: ReadonlyMap<Component, Component[]>;
}

/** What a schema inherits from those that apply to the same value. */
interface Scope {
  /** The schemas that are already being applied. */
  readonly applied: readonly Json[];
  /** The properties that may be missing, though required. */
  readonly excused: ReadonlySet<string>;
}

const PLAIN_RULES =
  /^(type|enum|const|pattern|multipleOf|uniqueItems|required|dependentRequired|(min|max)(imum|Length|Items|Properties|Contains)|exclusive(Min|Max)imum)$/;
const DEPENDENCIES = ['dependentSchemas', 'dependencies'];
const CHOICES = ['anyOf', 'oneOf'];
/** The keywords whose schemas apply to the same value, and those whose schemas apply inside it. */
const IN_PLACE = [...CHOICES, 'allOf', 'not', 'if', 'then', 'else', ...DEPENDENCIES];
const INSIDE =
  /^(items|prefixItems|contains|properties|propertyNames|(pattern|additional|unevaluated)Properties)$/;

/**
 * Rewrites OpenAPI 3.1 schemas as plain JSON Schema for Ajv. All that applies to one value is
 * written out in place, because `readOnly` in one part of an `allOf` excuses `required` in another.
 */
export class Dialect {
  /** Whether a discriminator has been applied in any schema so far. */
  hasDiscriminators = false;

  constructor(
    private readonly settings: DialectSettings,
    private readonly usesDiscriminators: boolean,
    private readonly delegateFor: (schema: Json) => Delegate,
  ) {}

  /** The schema for Ajv. What is shared or may be recursive is left to a delegate. */
  translate(schema: Json, outer: Scope = { applied: [], excused: new Set() }): Json | boolean {
    if (typeof schema === 'boolean') return schema;
    if (!isObject(schema)) throw new Error(`${JSON.stringify(schema)} is not a schema`);
    if (outer.applied.includes(schema)) return true;
    const { components } = this.settings;
    const scope = { applied: [...outer.applied, schema], excused: this.#excused(schema, outer) };
    const rules = this.ownRules(schema, scope.excused);
    for (const keyword of Object.keys(schema)) {
      const kind = kindAt('schema', schema, keyword);
      if (INSIDE.test(keyword)) {
        rules[keyword] = each(schema[keyword], kind, (inner) => this.#inside(inner));
      } else if (IN_PLACE.includes(keyword) && !CHOICES.includes(keyword)) {
        // A condition asks what is there, so nothing is excused in it.
        const within =
          keyword === 'if' || keyword === 'not' ? { ...scope, excused: new Set<string>() } : scope;
        rules[keyword] = each(schema[keyword], kind, (inner) =>
          Array.isArray(inner) ? inner : this.translate(inner, within),
        );
      }
    }
    // Ajv skips a property of this name, but not a pattern that matches it.
    const proto = own(rules.properties, '__proto__');
    if (proto !== undefined) {
      rules.patternProperties = { ...rules.patternProperties, '^__proto__$': proto };
    }
    if ('unevaluatedItems' in schema) {
      rules[DELEGATE] = unevaluatedItems(schema, components, this.delegateFor);
    }
    if ('if' in rules && scope.applied.some((part) => 'unevaluatedProperties' in part)) {
      // Ajv counts what a failed `if` looked at as evaluated, and skips an `if` without `then`.
      rules.if = { anyOf: [rules.if] };
      rules.allOf = [...(rules.allOf ?? []), { anyOf: [rules.if, true] }];
    }
    const choices = CHOICES.filter((keyword) => keyword in schema);
    const allOf = [
      ...(schema.$ref ? [this.translate(components.at(schema.$ref).upgraded(), scope)] : []),
      ...(rules.allOf ?? []),
      ...choices.map((keyword) => this.#choice(schema, keyword, scope)),
      ...(schema.discriminator ? this.#heir(schema, scope) : []),
    ];
    return pick({ ...rules, allOf: allOf.length ? allOf : undefined });
  }

  #inside(schema: Json): unknown {
    const isComposite = isObject(schema) && (schema.$ref || IN_PLACE.some((key) => key in schema));
    return isComposite ? { [DELEGATE]: this.delegateFor(schema) } : this.translate(schema);
  }

  /** The rules of one schema, without the schemas inside it. */
  ownRules(schema: Json, excused: ReadonlySet<string> = new Set()): Json {
    // The bundler has replaced every dynamic reference that it could resolve.
    const dangling = schema.$dynamicRef ?? schema.$recursiveRef;
    if (dangling !== undefined) throw new Error(`The reference "${dangling}" names no schema`);
    const rules = pick(schema, (keyword) => PLAIN_RULES.test(keyword));
    const { format } = schema;
    const types = [schema.type].flat();
    if (Array.isArray(rules.required)) {
      rules.required = rules.required.filter((name) => !excused.has(name));
    }
    // JSON Schema allows an empty `enum`, which no value passes, but Ajv does not compile it.
    if (rules.enum?.length === 0) Object.assign(rules, { enum: undefined, noValue: true });
    if (Object.hasOwn(this.settings.formats, format)) rules.customFormat = format;
    else if (schema[LENIENT_FORMAT] && LENIENT_NAMES.test(format)) rules.lenientFormat = format;
    else if (Object.hasOwn(STANDARD_FORMATS, format)) rules.format = format;
    const isInteger =
      (types.includes('integer') && !types.includes('number')) || format === 'int64';
    if (isInteger && this.settings.direction === 'request') rules.exactInteger = true;
    if (!isBinarySchema(schema)) return rules;
    const binary = types.includes('string') ? { nullable: types.includes('null') } : undefined;
    const { minLength: minBytes, maxLength: maxBytes } = schema;
    return { ...rules, type: undefined, binary, minBytes, maxBytes };
  }

  #excused(schema: Json, outer: Scope): ReadonlySet<string> {
    if (!schema.properties && !schema.allOf && !schema.$ref) return outer.excused;
    const mark = this.settings.direction === 'request' ? 'readOnly' : 'writeOnly';
    const excused = new Set(outer.excused);
    for (const [name, { certain }] of this.settings.components.shapeOf(schema).properties()) {
      if (certain.some((part) => part[mark] === true)) excused.add(name);
    }
    return excused;
  }

  /** An `anyOf` or `oneOf`, written so that only the branch that was meant reports issues. */
  #choice(schema: Json, keyword: string, scope: Scope): unknown {
    const all: Json[] = schema[keyword];
    if (!Array.isArray(all)) throw new Error(`${keyword} must be an array`);
    const listed = nonNull(all);
    const { components } = this.settings;
    const translate = (branch: Json): unknown => this.translate(branch, scope);
    const applicator = listed.length === 1 ? 'allOf' : keyword;
    let rule: unknown = listed.length > 0 && { [applicator]: listed.map(translate) };
    const branches = this.usesDiscriminators && branchesOf(schema, listed, components);
    if (branches) {
      this.hasDiscriminators = true;
      // Reached from a branch that extends this schema, the choice has already been made.
      const targets = listed.map((branch) => components.resolve(branch));
      const isMade = targets.some((target) => target !== schema && scope.applied.includes(target));
      // A value passes if the branch that its discriminator selects does, or else the plain rule.
      rule = isMade || { [OR_ELSE]: [selectionRule(schema, branches, keyword, translate), rule] };
    }
    return listed.length === all.length ? rule : { if: { type: 'null' }, else: rule };
  }

  /** The rule, if the schema is a parent, that an object matches the heir that it names. */
  #heir(schema: Json, scope: Scope): unknown[] {
    const { components, families } = this.settings;
    // A nullable parent may have been wrapped in `anyOf`.
    const parent = [...families.keys()].find(({ upgraded }) =>
      [upgraded(), upgraded().anyOf?.[0]].includes(schema),
    );
    if (!parent || typeof schema.discriminator.propertyName !== 'string') return [];
    const heirs = families.get(parent) as Component[];
    if (heirs.some(({ upgraded }) => scope.applied.includes(upgraded()))) return [];
    const branches = heirBranches(schema, [...heirs, parent], components);
    const rule = selectionRule(schema, branches, 'anyOf', (heir) => this.translate(heir, scope));
    return [{ if: { not: { type: 'object' } }, else: rule }];
  }
}

function each(value: Json, kind: Kind, change: (schema: Json) => unknown): unknown {
  if (kind === 'schema') return change(value);
  return Array.isArray(value) ? value.map(change) : mapValues(value, change);
}
