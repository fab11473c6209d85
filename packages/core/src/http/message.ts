// What the Node and Koa adapters use of node:http and node:http2. Core has no Node types.

/** Headers as Node holds them. */
export type NodeHeaders = Record<string, number | string | string[] | undefined>;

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
export interface NodeResponse extends Emitter {
  readonly statusCode: number;
  readonly headersSent: boolean;
  readonly writableFinished: boolean;
  readonly socket: unknown;
  readonly writableEnded: boolean;
  readonly destroyed: boolean;
  getHeaderNames(): string[];
  getHeaders(): NodeHeaders;
  setHeader(name: string, value: number | string | string[]): unknown;
  removeHeader(name: string): void;
  destroy(error?: Error): unknown;
  writeContinue(): void;
}
