import { type KoaContext, saveStatusAndBody } from './context.js';

/**
 * A result that is on `ctx` early, for `fromKoa` middleware to see. An enclosing step may still
 * drop or replace it, so it can be taken back.
 */
export interface Draft {
  /** What `ctx` now stands for, with whatever middleware has done to it since. */
  result: unknown;
  /** The status that it has put on `ctx`. */
  readonly status: number;
  /** Middleware set it by hand, so a step that returns `undefined` keeps it. */
  readonly byHand: boolean;
  /** The `next.initial` of its pipeline. A step that is called by itself runs in another. */
  readonly pipeline: unknown;
  readonly undo: () => void;
}

const DRAFT: unique symbol = Symbol('draft');
const BODY_HEADERS = ['content-type', 'content-length', 'content-encoding', 'location'];

type Holder = { [DRAFT]?: Draft | 'closed' | undefined };

/** Notes the response as it is. The function puts it back, and takes away the given headers. */
export function remember(ctx: KoaContext): (added?: Record<string, string | string[]>) => void {
  const { res } = ctx;
  const restore = saveStatusAndBody(ctx);
  const headers = res.getHeaders();
  return ({ 'set-cookie': ours = [], ...added } = {}) => {
    if (res.headersSent) return;
    restore();
    // Middleware may have set cookies of its own since.
    const cookies = [res.getHeader('set-cookie') ?? []].flat().map(String);
    const kept = cookies.filter((cookie) => ![ours].flat().includes(cookie));
    headers['set-cookie'] = kept.length > 0 ? kept : undefined;
    for (const name of [...BODY_HEADERS, 'set-cookie', ...Object.keys(added)]) {
      const value = headers[name];
      if (value === undefined) res.removeHeader(name);
      else res.setHeader(name, value);
    }
  };
}

/** The request's draft, or `'closed'` once its pipeline has ended. */
export function draftOf(ctx: KoaContext): Draft | 'closed' | undefined {
  return (ctx as Holder)[DRAFT];
}

/** Sets the request's draft, or with `'closed'` says that steps which still run come too late. */
export function setDraft(ctx: KoaContext, draft: Draft | 'closed' | undefined): void {
  (ctx as Holder)[DRAFT] = draft;
}

/** Takes the draft back unless it stands for this result, and tells whether it does. */
export function settleDraft(ctx: KoaContext, result: unknown): boolean {
  const draft = draftOf(ctx);
  if (typeof draft !== 'object') return false;
  if (draft.result === result || (draft.byHand && result === undefined)) return true;
  dropDraft(ctx);
  return false;
}

/** Takes the draft back, if there is one. */
export function dropDraft(ctx: KoaContext): void {
  const draft = draftOf(ctx);
  if (typeof draft !== 'object') return;
  draft.undo();
  setDraft(ctx, undefined);
}
