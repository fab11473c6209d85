import { type Json, own } from '../json.js';
import { parseCookies } from '../validation/cookies.js';

/** Finds a scheme's credential in a request. */
export type CredentialReader = (headers: Json, query: Json | undefined) => unknown;

/** The reader for a Security Scheme Object. It returns `undefined` if the request has no credential. */
export function credentialReader(scheme: Json): CredentialReader {
  // The certificate is the transport's business, so the check is always asked.
  if (scheme.type === 'mutualTLS') return () => null;
  if (scheme.type === 'apiKey') return keyReader(scheme);
  const wanted = authorizationScheme(scheme)?.toLowerCase();
  if (!wanted)
    throw new Error(
      'Its type must be apiKey, http with a scheme, oauth2, openIdConnect or mutualTLS',
    );
  return (headers) => {
    const [, name, value] = /^(\S+) +(\S.*)$/.exec(text(headers.authorization) ?? '') ?? [];
    if (name?.toLowerCase() !== wanted) return undefined;
    if (wanted !== 'basic') return value;
    const [username, password] = Buffer.from(value as string, 'base64')
      .toString()
      .split(/:(.*)/s);
    return password === undefined ? undefined : { username, password };
  };
}

/** The `WWW-Authenticate` value that asks for a scheme's credential, if HTTP has one. */
export function challengeOf(scheme: Json): string | undefined {
  const name = authorizationScheme(scheme);
  if (name?.toLowerCase() === 'basic') return 'Basic realm="api", charset="UTF-8"';
  return name?.replace(/^./, (first) => first.toUpperCase());
}

function authorizationScheme({ type, scheme }: Json): string | undefined {
  return type === 'http'
    ? scheme
    : type === 'oauth2' || type === 'openIdConnect'
      ? 'Bearer'
      : undefined;
}

function keyReader({ in: location, name }: Json): CredentialReader {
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
