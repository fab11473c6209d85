import { posix } from 'node:path';
import type { Token } from 'markdown-it';
import type { Html } from '../html.js';
import type { Files } from '../markdown/links.js';
import { parse, render, textOf } from '../markdown/markdown.js';
import { slug, uniqueNames } from '../names.js';

/** A Markdown file of docsDir. */
export interface Guide {
  /** Its path inside docsDir. */
  id: string;
  title: string;
  /** Whether the body begins with the title. */
  hasTitle: boolean;
  body: Html;
  /** The first holds what stands before any heading but the title, and has level 0. */
  sections: Section[];
}

/** A heading and the words up to the next. */
export interface Section {
  level: number;
  anchor: string;
  title: string;
  text: string;
}

// Its first line must look like a YAML key, so that text between two rules is kept.
const FRONT_MATTER = /^---[ \t]*\n([\w-]+:(?:.*\n)+?)---[ \t]*(?:\n|$)/;

/** Reads one guide. Its title is its opening heading, its front matter's `title`, or its file name. */
export function toGuide(id: string, source: string, files: Files): Guide {
  const [header = '', frontMatter = ''] = FRONT_MATTER.exec(source) ?? [];
  const tokens = parse(source.slice(header.length));
  const hasTitle = tokens[0]?.tag === 'h1';
  const title =
    (hasTitle && textOf(tokens.slice(0, 2))) ||
    /^title:[ \t]*(["']?)(.+?)\1[ \t]*$/m.exec(frontMatter)?.[2] ||
    posix.parse(id).name;

  const unique = uniqueNames();
  const starts = [...tokens.keys()].filter((index) => tokens[index]?.type === 'heading_open');
  const textBetween = (from: number, to?: number): string => textOf(tokens.slice(from, to));
  const sections = starts.map((start, index): Section => {
    const heading = tokens[start] as Token;
    const words = textBetween(start, start + 2);
    const anchor = unique(slug(words) || 'section');
    heading.attrSet('id', anchor);
    const text = textBetween(start + 2, starts[index + 1]);
    return { level: Number(heading.tag[1]), anchor, title: words, text };
  });
  const text = hasTitle ? (sections.shift()?.text ?? '') : textBetween(0, starts[0]);
  sections.unshift({ level: 0, anchor: '', title, text });
  return { id, title, hasTitle, body: render(tokens, files, id), sections };
}
