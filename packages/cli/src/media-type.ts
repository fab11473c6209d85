/** How a body of some content type is read. */
export type BodyKind = 'json' | 'form' | 'multipart' | 'text' | 'bytes';

/** The kind of body that a content type stands for. */
export function bodyKind(contentType: unknown): BodyKind {
  const type = String(contentType).replace(/;.*/, '').trim().toLowerCase();
  if (type === 'application/json' || type.endsWith('+json')) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type === 'multipart/form-data') return 'multipart';
  return /^text\/|^application\/(.+\+)?xml$/.test(type) ? 'text' : 'bytes';
}
