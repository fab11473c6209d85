import MarkdownIt, { type Token } from 'markdown-it';
import { Html, html } from '../html.js';
import { codeBlock, highlight } from './highlight.js';
import { type Files, isExternal, resolveLink } from './links.js';

// With `html` off, raw HTML is escaped. markdown-it makes no link of a javascript: URL.
const markdown = new MarkdownIt({ html: false, linkify: true });

// Chinese and Japanese lines may be wrapped in the middle of a word.
const WRAPPED_WORD =
  /(?<=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])\n(?=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])/gu;

const { rules } = markdown.renderer;
rules.fence = rules.code_block = (tokens, index) => {
  const { info, content } = tokens[index] as Token;
  const language = info.trim().split(/[\s{:]/, 1)[0] ?? '';
  return codeBlock(language, highlight(content.replace(/\n$/, ''), language)).markup;
};
rules.table_open = () => '<div class="scroll"><table>';
rules.table_close = () => '</table></div>';
rules.far_image = (tokens, index) => {
  const image = tokens[index] as Token;
  const source = String(image.attrGet('src'));
  const label = textOf(image.children ?? []) || source;
  const link = html`<a class="absent" href="${source}" rel="noreferrer">${label}</a>`;
  return (image.meta?.isLink ? link : html`<span class="absent">${label}</span>`).markup;
};

/** Parses Markdown. */
export function parse(text: string): Token[] {
  return markdown.parse(text, {});
}

/** Renders tokens, changing them so that links lead to where they do from the file `from`. */
export function render(tokens: Token[], files: Files, from = ''): Html {
  for (const token of tokens) {
    // A style attribute would be blocked under a strict content security policy.
    const alignment = /text-align:(\w+)/.exec(String(token.attrGet('style')))?.[1];
    if (alignment) token.attrs = [['class', alignment]];
    adjustLinks(token.children ?? [], files, from);
  }
  return new Html(markdown.renderer.render(tokens, markdown.options, {}));
}

/** The words of some tokens, without their markup. */
export function textOf(tokens: readonly Token[]): string {
  const words = (token: Token): string => {
    if (token.children) return token.children.map(words).join('').replace(WRAPPED_WORD, '');
    return token.block || token.type.endsWith('break') ? `\n${token.content}` : token.content;
  };
  return tokens.map(words).join('').replace(/\s+/g, ' ').trim();
}

/** The words of some Markdown. */
export function plainText(text: string): string {
  return /[\n\\`*_[<&#|~]/.test(text) ? textOf(parse(text)) : text;
}

function adjustLinks(tokens: Token[], files: Files, from: string): void {
  let inLink = false;
  for (const token of tokens) {
    if (token.type === 'link_close') inLink = false;
    if (token.type === 'link_open') {
      inLink = true;
      const href = resolveLink(String(token.attrGet('href')), from, files);
      if (href === undefined) token.attrs = [['title', 'This file is not part of the manual']];
      else token.attrSet('href', href);
    }
    if (token.type !== 'image') continue;
    const source = resolveLink(String(token.attrGet('src')), from, files);
    if (source !== undefined && (!isExternal(source) || source.startsWith('data:'))) {
      token.attrSet('src', source);
    } else {
      // Loading it would tell another host who reads the manual.
      token.type = 'far_image';
      token.meta = { isLink: source !== undefined && !inLink };
    }
  }
}
