import { isHeaderName } from '../../base/headers.js';

/** A header's value as it is sent. Throws if HTTP does not allow the name or the value. */
export function checkHeader(name: string, given: string | string[]): string | string[] {
  const value = name === 'content-disposition' ? encodeFilename(String(given)) : given;
  if (!isHeaderName(name)) {
    throw new TypeError(`${JSON.stringify(name)} is not a header name`);
  }
  if (/[^\t -~\x80-\xff]/.test(String(value))) {
    throw new TypeError(
      `The header ${name} has a line break or another character that must be encoded`,
    );
  }
  return value;
}

/** Hosts send the same characters beyond ASCII as different bytes, so such a name becomes a `filename*`. */
function encodeFilename(header: string): string {
  return header.replace(/\bfilename=(?:"((?:\\.|[^"\\])*)"|([^;]*))/i, (whole, quoted, bare) => {
    const written: string = quoted ?? bare;
    if (!/[^\0-\x7f]/.test(written) || /[\r\n]/.test(written)) return whole;
    const plain = `filename="${written.replace(/[^ -~]/gu, '_')}"`;
    if (/\bfilename\*=/i.test(header)) return plain;
    const name = asUtf8(written.replace(/\\(.)/g, '$1'));
    const encoded = encodeURIComponent(name).replace(
      /['()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    );
    return `${plain}; filename*=UTF-8''${encoded}`;
  });
}

/** A header of a fetched response holds UTF-8 as one character for each byte. */
function asUtf8(text: string): string {
  try {
    return decodeURIComponent(escape(text));
  } catch {
    return text;
  }
}
