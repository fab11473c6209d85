/** A media type in lower case, without its parameters. */
export function essenceOf(type: string): string {
  return (type.split(';', 1)[0] as string).trim().toLowerCase();
}

/** Whether a media type is JSON of any kind. */
export function isJson(type: string): boolean {
  return /[/+]json$/.test(essenceOf(type));
}

/** Whether a media type is one of the two for forms. */
export function isForm(type: string): boolean {
  return /^(application\/x-www-form-urlencoded|multipart\/form-data)$/.test(essenceOf(type));
}

/** The most specific of the declared types and ranges that covers a sent type. */
export function matchType(sent: string, declared: readonly string[]): string | undefined {
  if (declared.includes(sent)) return sent;
  const essence = essenceOf(sent);
  const [kind] = essence.split('/', 1);
  const suffix = /\+([^+]+)$/.exec(essence)?.[1];
  const bySuffix = suffix ? [`${kind}/*+${suffix}`, `application/${suffix}`] : [];
  const squeeze = (type: string): string => type.replace(/[\s"]/g, '').toLowerCase();
  for (const range of [essence, ...bySuffix, `${kind}/*`, '*/*']) {
    const found = declared.filter((type) => essenceOf(type) === range);
    if (found.length) return found.find((type) => squeeze(type) === squeeze(sent)) ?? found[0];
  }
  return undefined;
}
