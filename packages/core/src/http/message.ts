// What the Node and Koa adapters use of node:http and node:http2. Core has no Node types.

import type { HeaderStore } from '../serve/response/preset-headers.js';

interface Emitter {
  on(event: string, listener: (chunk: Uint8Array) => void): unknown;
  off(event: string, listener: (chunk: Uint8Array) => void): unknown;
}

/** An IncomingMessage or an Http2ServerRequest. */
export interface NodeRequest extends Emitter {
  readonly method?: string | undefined;
  readonly headers: Record<string, string | string[] | undefined>;
  readonly httpVersionMajor: number;
  readonly aborted: boolean;
  readonly destroyed: boolean;
  readonly readableDidRead: boolean;
  readonly readableEnded: boolean;
  readonly socket: Emitter & { readonly destroyed: boolean; destroy(): unknown };
  resume(): unknown;
}

/** A ServerResponse or an Http2ServerResponse. */
export interface NodeResponse extends Emitter, HeaderStore {
  readonly statusCode: number;
  readonly headersSent: boolean;
  readonly writableFinished: boolean;
  readonly socket: { readonly destroyed?: boolean } | null;
  readonly writableEnded: boolean;
  readonly destroyed: boolean;
  destroy(error?: Error): unknown;
  listenerCount(event: string): number;
  emit(event: string, error: Error): unknown;
  writeContinue(): void;
}
