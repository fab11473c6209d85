import { Buffer, isUtf8 } from 'node:buffer';
import type { CallToolResult, ContentBlock } from '@modelcontextprotocol/server';
import { type Answer, RouteError } from 'one-track';
import { bodyKind, readPayload } from 'one-track/internal';
import type { Tool } from './tools.js';

/** JSON is sent twice, as text and as data, and the official clients take 10 MB on stdio. */
const MAX_RESULT = { bytes: 3 * 1024 * 1024, text: '3 MiB' };

/** A route's response as a tool's result. Rejects if its stream fails or it is too large. */
export async function toResult(
  response: Answer,
  { listing, output }: Tool,
  signal: AbortSignal,
): Promise<CallToolResult> {
  const { status, headers, payload } = response;
  const chunks = await readPayload(payload ?? '', MAX_RESULT.bytes, signal);
  if (!chunks) throw new RouteError(502, `The result is larger than ${MAX_RESULT.text}`);
  const bytes = Buffer.concat(chunks);
  const content = bytes.length > 0 ? [toBlock(bytes, headers['content-type'], listing.name)] : [];
  const textOf = (): string | undefined => content.find((block) => block.type === 'text')?.text;

  // A model sees no status line, so the result says what the body does not.
  const location = headers.location ? `, with the location ${headers.location}` : '';
  if (content.length === 0 || (status >= 300 && !textOf()?.startsWith(`{"code":${status},`))) {
    const outcome = status >= 400 ? 'Failed' : status >= 300 ? 'Not followed' : 'Done';
    content.push({ type: 'text', text: `${outcome}: status ${status}${location}` });
  }
  if (status >= 400) return { content, isError: true };
  const data = bodyKind(headers['content-type']) === 'json' ? parseJson(bytes) : undefined;
  const structuredContent = output ? output.fit(data === undefined ? textOf() : data) : data;
  return structuredContent === undefined ? { content } : { content, structuredContent };
}

/** A handler may label any string or stream as JSON. */
function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

function toBlock(bytes: Buffer, contentType: unknown, toolName: string): ContentBlock {
  const mimeType = String(contentType).replace(/;.*/, '').trim().toLowerCase();
  // Model APIs reject an image block of any other type.
  const isImage = /^image\/(png|jpeg|gif|webp)$/.test(mimeType);
  if (isImage || mimeType.startsWith('audio/')) {
    return { type: isImage ? 'image' : 'audio', mimeType, data: bytes.toString('base64') };
  }
  // A generator of strings has no content type of its own.
  const mayBeText =
    bodyKind(mimeType) !== 'bytes' || /ndjson|jsonl|yaml|svg|octet-stream/.test(mimeType);
  if (mayBeText && isUtf8(bytes) && !bytes.includes(0))
    return { type: 'text', text: bytes.toString() };
  const uri = `one-track://tools/${toolName}/result`;
  return { type: 'resource', resource: { uri, mimeType, blob: bytes.toString('base64') } };
}
