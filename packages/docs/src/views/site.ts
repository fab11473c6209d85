import type { Action, Api, Module } from '../api/model.js';
import type { Library } from '../guides/library.js';
import { type Html, html } from '../html.js';
import { parse, render } from '../markdown/markdown.js';

/** All that the pages of a manual are made from. */
export interface Site extends Api, Library {
  /** The option `server`. */
  server: string | undefined;
  /** Those of all modules, each once and in reading order. */
  actions: Action[];
  /** Whether the sidebar and the overview list every action, or only the modules. */
  listsAll: boolean;
  /** Renders a description. Its links start from docsDir, and its headings stand below the page's. */
  prose(text: string): Html | undefined;
}

/** One page, without what all pages share. */
export interface Page {
  title: string;
  /** The link that leads to it. */
  href: string;
  /** The module that the sidebar opens. */
  module?: Module;
  explorerHash?: string | undefined;
  body: Html;
}

const MAX_LISTED = 60;

/** Brings an API and its guides together. */
export function toSite(api: Api, library: Library, server: string | undefined): Site {
  const actions = [...new Set(api.modules.flatMap((module) => module.actions))];

  function prose(text: string): Html | undefined {
    if (!text) return undefined;
    const tokens = parse(text);
    for (const token of tokens) if (token.tag === 'h1') token.tag = 'h2';
    return html`<div class="prose">${render(tokens, library.files)}</div>`;
  }

  return { ...api, ...library, server, actions, listsAll: actions.length <= MAX_LISTED, prose };
}

/** The first module that lists an action. */
export function moduleOf({ modules }: Site, action: Action): Module {
  return modules.find(({ actions }) => actions.includes(action)) as Module;
}
