import { type Json, own } from 'one-track-validate/internal';
import { parseCookies } from '../validation/cookies.js';

/** How the credential of a security scheme is sent. */
export interface Credentials {
  /** Finds it in a request. Returns `undefined` if the request has none. */
  read(headers: Json, query: Json | undefined): unknown;
  /** The `WWW-Authenticate` value that asks for it, if HTTP has one. */
  challenge?: string;
}

/** Reads a Security Scheme Object. Throws if it does not say where the credential is. */
export function credentialsOf({ type, scheme, ...key }: Json): Credentials {
  // The certificate is the transport's business, so the check is always asked.
  if (type === 'mutualTLS') return { read: () => null };
  if (type === 'apiKey') return { read: keyReader(key) };
  if (type === 'oauth2' || type === 'openIdConnect') return authorization('Bearer');
  if (type === 'http' && scheme) return authorization(scheme);
  throw new Error(
    'Its type must be apiKey, http with a scheme, oauth2, openIdConnect or mutualTLS',
  );
}

function authorization(scheme: string): Credentials {
  const wanted = scheme.toLowerCase();
  const read: Credentials['read'] = (headers) => {
    const [, name, value = ''] = /^(\S+) +(\S.*)$/.exec(text(headers.authorization) ?? '') ?? [];
    if (name?.toLowerCase() !== wanted) return undefined;
    if (wanted !== 'basic') return value;
    const [username, password] = Buffer.from(value, 'base64').toString().split(/:(.*)/s);
    return password === undefined ? undefined : { username, password };
  };
  if (wanted === 'basic') return { read, challenge: 'Basic realm="api", charset="UTF-8"' };
  return { read, challenge: scheme.replace(/^./, (first) => first.toUpperCase()) };
}

function keyReader({ in: location, name }: Json): Credentials['read'] {
  if (typeof name === 'string') {
    if (location === 'header') return (headers) => text(own(headers, name.toLowerCase()));
    if (location === 'query') return (_headers, query) => text(own(query, name));
    if (location === 'cookie')
      return (headers) => text([parseCookies(headers.cookie)[name]].flat()[0]);
  }
  throw new Error('It needs a name, and "in" as header, query or cookie');
}

/** A check always gets a string: a key that is empty or was sent twice counts as missing. */
function text(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}
