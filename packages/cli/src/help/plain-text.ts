/** Only the tags of HTML, so that `<id>` and `Array<string>` stay. So does a Markdown code span. */
const MARKUP =
  /`[^`]*`|<\/?(?:(p|br|div|h[1-6]|[uod]l|li|d[td]|pre|table|tr|note|important)|a|b|i|em|strong|code|span|su[bp]|t[dh]|tbody|thead)(?:\s[^<>]*)?\/?>|&(\w+|#39);/g;

const ENTITIES = new Map(
  Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', '#39': "'", nbsp: ' ' }),
);

/** A description without its HTML. Anything but a string is empty. */
export function plainText(description: unknown): string {
  if (typeof description !== 'string') return '';
  const text = description.replace(MARKUP, (found, block?: string, entity = '') => {
    if (found.startsWith('<')) return block ? '\n' : '';
    return ENTITIES.get(entity) ?? found;
  });
  return text.replace(/\n\s*\n/g, '\n\n').trim();
}
