/**
 * Whether a web page from `origin` may call the tools. An origin that equals the Host header is
 * not enough: with DNS rebinding, an attacker's name points at this server. That cannot happen
 * over TLS, or to `localhost` or an IP address.
 */
export function isAllowedOrigin(
  origin: string,
  host: string | undefined,
  listed: readonly string[],
): boolean {
  if (listed.some((allowed) => allowed.toLowerCase() === origin.toLowerCase())) return true;
  if (!URL.canParse(origin)) return false;
  const url = new URL(origin);
  const cannotBeRebound =
    url.protocol === 'https:' || /^(localhost|[\d.]+|\[.*\])$/.test(url.hostname);
  return cannotBeRebound && url.host === host?.toLowerCase();
}
