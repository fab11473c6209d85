import { posix } from 'node:path';
import { decodeIfValid } from 'one-track-openapi/internal';
import { linkTo } from '../names.js';

const EXTENSION = /\.(md|markdown|mdown|mkdn?|mdwn|mkdown)$/i;

/** The files of docsDir that a link may name, by their paths inside it. */
export interface Files {
  readonly guides: ReadonlySet<string>;
  readonly images: ReadonlySet<string>;
}

/** Whether a file name has one of the extensions that Markdown is saved with. */
export function isMarkdown(name: string): boolean {
  return EXTENSION.test(name);
}

/** Whether a guide's file name makes it the front page of its folder. */
export function isIndex(name: string): boolean {
  return isMarkdown(name) && /^(readme|index)$/i.test(name.replace(EXTENSION, ''));
}

/** Whether a URL names a scheme or a host. */
export function isExternal(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** Where a link written in the file `from` leads in the manual. `undefined` if it leads nowhere. */
export function resolveLink(url: string, from: string, files: Files): string | undefined {
  if (isExternal(url) || /^([#?]|\/?$)/.test(url)) return url;
  const [, written = '', hash = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? [];
  const name = decodeIfValid(written).replaceAll('\\', '/').normalize();
  const isRooted = name.startsWith('/');
  const path = posix.join(isRooted ? '.' : posix.dirname(from), name).replace(/\/$/, '');
  if (files.images.has(path)) return linkTo('image', path);
  const guide = files.guides.has(path) ? path : impliedGuide(path, files);
  if (guide) return linkTo('guide', guide) + hash;
  return isRooted ? url : undefined;
}

/** The guide that a link without an extension, or a link to a folder, stands for. */
function impliedGuide(path: string, files: Files): string | undefined {
  const guides = [...files.guides];
  const inFolder = guides.filter((each) => posix.dirname(each) === path);
  const index = inFolder.findLast((each) => isIndex(posix.basename(each)));
  return guides.find((each) => each.replace(EXTENSION, '') === path) ?? index;
}
