/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly markup: string) {}
}

/** What may stand in a template. Text is escaped; `false` and `undefined` leave nothing. */
export type Part = Html | string | number | false | undefined | readonly Part[];

/** Builds markup from a template, escaping every value that is not already `Html`. */
export function html(texts: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(texts.reduce((done, text, index) => done + toMarkup(parts[index - 1]) + text));
}

/** Fills the slots of an HTML file: `%name%` in attributes and text, `<!--name-->` elsewhere. */
export function fill(template: string, slots: Record<string, Part>): string {
  return template.replace(/%(\w+)%|<!--(\w+)-->/g, (_slot, inText, alone) =>
    toMarkup(slots[inText ?? alone]),
  );
}

function toMarkup(part: Part): string {
  if (part === false || part === undefined) return '';
  if (part instanceof Html) return part.markup;
  if (typeof part === 'object') return part.map(toMarkup).join('');
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
