import { isRecord } from 'one-track/internal';
import type { FieldRule } from './rule.js';
import { hasFields } from './rule.js';

/** Converts the strings of a URL, a header or a form. One that does not fit is left as it is. */
export function fromString(rule: FieldRule, value: unknown): unknown {
  const { type, items, properties = {} } = rule;
  if (value === undefined) return value;
  if (type === 'array')
    return [value].flat().map((item) => (items ? fromString(items, item) : item));
  if (type === 'object' && hasFields(value)) {
    const entries = Object.entries(value).map(([name, inner]) => [
      name,
      Object.hasOwn(properties, name) ? fromString(properties[name] as FieldRule, inner) : inner,
    ]);
    return Object.fromEntries(entries);
  }
  if (typeof value !== 'string') return value;
  if (type === 'boolean' && /^(true|false)$/.test(value)) return value === 'true';
  const isNumeric = type === 'number' || type === 'integer';
  return isNumeric && /^[-+]?(\d+(\.\d+)?|\.\d+)(e[-+]?\d+)?$/i.test(value) ? Number(value) : value;
}

/** A `use` step that converts the fields of a form. Values in JSON have their types already. */
export function formConverter(
  properties: Record<string, FieldRule>,
): (...args: unknown[]) => unknown[] | undefined {
  return (params, headers, body, ...rest) => {
    const type = isRecord(headers) ? String(headers['content-type']) : '';
    if (!/^(application\/x-www-form-urlencoded|multipart\/form-data)/i.test(type)) return undefined;
    return [params, headers, fromString({ type: 'object', properties }, body), ...rest];
  };
}
