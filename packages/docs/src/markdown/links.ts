import { posix } from 'node:path';
import { linkTo } from '../names.js';

/** The files of docsDir that a link may name, by their paths inside it. */
export interface Files {
  readonly guides: ReadonlySet<string>;
  readonly images: ReadonlySet<string>;
}

/** Whether a guide's file name makes it the front page of its folder. */
export function isIndex(name: string): boolean {
  return /^(readme|index)\.(md|markdown)$/i.test(name);
}

/** Whether a URL names a scheme or a host. */
export function isExternal(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** Where a link written in the file `from` leads in the manual. `undefined` if it leads nowhere. */
export function resolveLink(url: string, from: string, files: Files): string | undefined {
  if (isExternal(url) || /^([#?]|\/?$)/.test(url)) return url;
  const [, written = '', hash = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? [];
  const name = decode(written).replaceAll('\\', '/').normalize();
  const isRooted = name.startsWith('/');
  const path = posix.join(isRooted ? '.' : posix.dirname(from), name).replace(/\/$/, '');
  if (files.images.has(path)) return linkTo('image', path);
  const guide = [
    path,
    `${path}.md`,
    posix.join(path, 'README.md'),
    posix.join(path, 'index.md'),
  ].find((each) => files.guides.has(each));
  if (guide) return linkTo('guide', guide) + hash;
  return isRooted ? url : undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
