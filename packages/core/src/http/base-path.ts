/** What a framework's mounting has cut from the front of `originalUrl`, to leave `path`. */
export function basePathOf(originalUrl: string, path: string): string {
  const original = originalUrl.replace(/^\w+:\/\/[^/]*|\?.*/g, '');
  const rest = path.replace(/^\/|\/$/g, '');
  const end = rest ? original.lastIndexOf(rest) : original.length;
  const base = original.slice(0, Math.max(end, 0)).replace(/\/$/, '');
  // It goes into a Location header, so it must not be able to name a host.
  return /^\/[^/\\]/.test(base) ? base : '';
}
