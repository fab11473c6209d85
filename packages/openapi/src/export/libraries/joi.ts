// Joi's JSON Schema leaves out rules that let more values pass, so it rejects what Joi accepts.
import { FILE, isFileClass, type Json, pick } from 'one-track-validate/internal';
import { ANY_DATE, holderOf, markLenientFormat, restoreFlags } from './corrections.js';
import { patternOf } from './pattern.js';

/** The JSON Schema that accepts what a Joi schema does. `convert` asks Joi for its own. */
export function joiJsonSchema(schema: Json, convert: (part: Json) => Json): Json {
  const root = correcting(schema, {});
  const json = convert(root);
  // For `Joi.link('#node')` Joi writes a reference to `$defs/node`, but does not put it there.
  const text = JSON.stringify(json);
  const $defs = { ...json.$defs };
  const visit = (part: Json): undefined => {
    const id = part.$_getFlag('id');
    if (id && text.includes(JSON.stringify(`#/$defs/${id}`))) {
      const { $defs: _inner, ...target } = convert(part);
      $defs[id] = target;
    }
    part.$_modify({ each: visit, ref: false });
  };
  visit(root);
  const id = root.$_getFlag('id');
  return Object.hasOwn($defs, id) ? { $ref: `#/$defs/${id}`, $defs } : { ...json, $defs };
}

/** A copy whose every part corrects its own JSON Schema. Joi has no option for that. */
function correcting(schema: Json, inherited: Json): Json {
  const preferences = { ...inherited, ...schema._preferences };
  const each = (inner: Json): Json => correcting(inner, preferences);
  const copy = (schema.$_modify({ each, ref: false }) ?? schema).clone();
  const prototype = Object.getPrototypeOf(copy);
  // On a prototype, so that it survives when Joi clones the schema for `when`.
  const methods = {
    $_jsonSchema(this: Json, ...args: unknown[]): Json {
      const json = prototype.$_jsonSchema.apply(this, args);
      return this.$_terms.whens ? json : correct(this, json, preferences);
    },
  };
  return Object.setPrototypeOf(copy, Object.setPrototypeOf(methods, prototype));
}

function correct(schema: Json, json: Json, preferences: Json): Json {
  // Joi wraps a schema in `anyOf` when values of another type are allowed beside it.
  const isWrapped = json.anyOf && !json.type && !/^(alternatives|array)$/.test(schema.type);
  const own: Json = isWrapped ? json.anyOf.find((part: Json) => part.type !== 'null') : json;
  if (schema.type === 'string') correctString(schema, own);
  if (schema.type === 'object') correctObject(schema, own, preferences);
  if (schema.type === 'date') {
    const isIso = schema.$_getFlag('format') === 'iso';
    const type = isIso ? own.type : [own.type, 'number'].flat();
    Object.assign(own, ANY_DATE, { type });
  }
  // For `valid('a', null)` Joi adds null to `type`, but not to `enum`.
  if (json.enum && schema._valids?.has(null)) {
    json.enum = [...new Set([...json.enum, null])];
    if (json.type) json.type = [...new Set([json.type, 'null'].flat(2))];
  }
  return withAllowed(schema, json);
}

function correctString(schema: Json, json: Json): void {
  for (const { name, args } of schema._rules) {
    if (name === 'uri' && (args?.options?.allowRelative || args?.options?.relativeOnly)) {
      json.format = 'uri-reference';
    }
    if (name !== 'pattern') continue;
    const holder = args.options?.invert && holderOf(json, args.regex);
    restoreFlags(json, args.regex);
    if (!holder?.pattern) continue;
    holder.not = { type: 'string', pattern: holder.pattern };
    holder.pattern = undefined;
  }
  markLenientFormat(json);
  if (json.enum && schema.$_getFlag('insensitive')) {
    const escaped = json.enum.map((value: unknown) =>
      String(value).replace(/[$(-+.?[-^{|}]/g, '\\$&'),
    );
    const pattern = patternOf(new RegExp(`^(?:${escaped.join('|')})$`, 'i'));
    Object.assign(json, { examples: json.enum, enum: undefined, pattern });
  }
}

function correctObject(schema: Json, json: Json, preferences: Json): void {
  if (schema._rules.some(({ args }: Json) => isFileClass(args?.constructor))) {
    const type = Array.isArray(json.type) ? [FILE.type, 'null'] : FILE.type;
    Object.assign(json, FILE, { type });
    return;
  }
  const { keys, patterns, renames } = schema.$_terms;
  const { allowUnknown, stripUnknown } = preferences;
  const takesUnknown = allowUnknown || stripUnknown === true || stripUnknown?.objects;
  const isOpen =
    (takesUnknown && schema.$_getFlag('unknown') === undefined) ||
    renames?.length > 0 ||
    patterns?.some(({ regex }: Json) => regex?.ignoreCase);
  if (isOpen && json.additionalProperties === false) delete json.additionalProperties;
  const mayBeMissing = (name: string): boolean =>
    renames?.some(({ to }: Json) => to === name) ||
    isOptionalSometimes(keys.find(({ key }: Json) => key === name).schema);
  const required = json.required?.filter((name: string) => !mayBeMissing(name));
  json.required = required?.length > 0 ? required : undefined;
}

/** Whether a `when` can lift a schema's `required()`. */
export function isOptionalSometimes(schema: Json): boolean {
  const cases: Json[] = (schema.$_terms.whens ?? []).flatMap((when: Json) => when.switch ?? when);
  return cases
    .flatMap(({ then, otherwise }) => [then, otherwise])
    .some((branch) => /^(optional|forbidden)$/.test(branch?.$_getFlag('presence')));
}

/** Adds the values that pass though the schema's rules may reject them, as with `allow('')`. */
function withAllowed(schema: Json, json: Json): Json {
  const { truthy, falsy } = schema.$_terms;
  const valuesIn = (values?: Json): unknown[] => values?.values() ?? [];
  const valids = schema.$_getFlag('only') ? [] : valuesIn(schema._valids);
  const allowed = valids.filter((value) => typeof value === schema.type);
  const others = [schema.$_getFlag('empty')?._valids, truthy, falsy].flatMap(valuesIn);
  const values = [...allowed, ...others].filter((one) => one === null || typeof one !== 'object');
  if (values.length === 0) return json;
  const rules = pick(json, (keyword) => !/^(\$defs|description|default)$/.test(keyword));
  const isPlainString = Object.keys(rules).every((keyword) => /^(type|minLength)$/.test(keyword));
  // The usual case, `Joi.string().allow('')`, needs no second branch.
  if (isPlainString && (rules.minLength ?? 1) === 1 && [rules.type].flat().includes('string')) {
    if (values.every((value) => value === '')) return { ...json, minLength: undefined };
  }
  return { ...pick(json, (keyword) => !(keyword in rules)), anyOf: [rules, { enum: values }] };
}
