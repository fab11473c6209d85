/**
 * A value as JSON shows it, for comparing with what a page says. What JSON would drop or show as
 * `{}` is named, so that an error, a promise or a function does not pass for an empty object.
 */
export function plain(value) {
  return value === undefined ? value : JSON.parse(JSON.stringify(value, describe));
}

function describe(_key, value) {
  if (value instanceof Error) return `[${value}]`;
  if (typeof value === 'number' && !Number.isFinite(value)) return `[${value}]`;
  const tag = Object.prototype.toString.call(value);
  return /Object|Array|String|Number|Boolean|Null|Undefined/.test(tag) &&
    tag !== '[object ArrayBuffer]'
    ? value
    : tag;
}
