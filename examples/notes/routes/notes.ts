import RouteManager, { type CallArgs, events, Reply, Send } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';
import * as notes from '../notes.js';
import { signedIn } from './signed-in.js';

const Tags = z.array(z.string()).default([]);
const Note = z
  .object({
    id: z.int(),
    text: z.string(),
    tags: z.array(z.string()),
    createdAt: z.iso.datetime(),
    attachment: z.string().optional(),
  })
  .meta({ id: 'Note' });
const byId = validate({ params: { id: z.coerce.number().int() } });

export const noteRoutes = new RouteManager<CallArgs>()
  .use(signedIn)
  .GET(
    'listNotes',
    '/',
    validate({ query: { tag: Tags }, 200: z.array(Note) }),
    Send((_params, _headers, _body, { state, query }) => [state.user, query.tag], notes.list),
  )
  .POST(
    'addNote',
    '/',
    validate({ body: z.object({ text: z.string().min(1), tags: Tags }), 201: Note }),
    Send((_params, _headers, body, { state }) => [state.user, body.text, body.tags], notes.add),
    (note) => new Reply(note, { status: 201 }),
  )
  .GET(
    'watchNotes',
    '/changes',
    Send((_params, _headers, _body, { state, signal }) => [state.user, signal], notes.watch),
    (changes) => events(changes),
  )
  .GET(
    'showNote',
    '/:id',
    byId,
    validate({ 200: Note }),
    Send(({ id }, _headers, _body, { state }) => [state.user, id], notes.find),
  )
  .DELETE(
    'removeNote',
    '/:id',
    byId,
    Send(({ id }, _headers, _body, { state }) => [state.user, id], notes.remove),
  )
  .PUT(
    'attachFile',
    '/:id/attachment',
    byId,
    validate({ body: { file: z.file().max(500_000) }, 200: Note }),
    Send(({ id }, _headers, { file }, { state }) => [state.user, id, file], notes.attach),
  )
  .GET(
    'downloadFile',
    '/:id/attachment',
    byId,
    Send(({ id }, _headers, _body, { state }) => [state.user, id], notes.attachmentOf),
    // As a download, an uploaded page cannot run in this site's origin.
    (file) => new Reply(file, { headers: { 'content-disposition': 'attachment' } }),
  );
