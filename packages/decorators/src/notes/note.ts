import type { AnyStep, RouteMeta } from 'one-track';
import type { ValidateConfig } from 'one-track-validate';

/** The decorators that validate a part of the request. */
export type CheckName = 'Params' | 'Query' | 'Headers' | 'Body';

/** What one decorator says about its class or method. */
export type Note =
  | { kind: 'controller'; prefix: string; meta: RouteMeta }
  | { kind: 'route'; method: string; name: string | undefined; path: string; meta: RouteMeta }
  | { kind: 'meta'; meta: RouteMeta }
  | { kind: 'UseBefore' | 'Use' | 'UseAfter'; steps: AnyStep[] }
  | { kind: 'check'; name: CheckName; schema: unknown; config: ValidateConfig | undefined }
  | { kind: 'responses'; responses: Record<string, unknown> }
  | { kind: 'custom'; name: string; makeStep: () => AnyStep };

/** The notes of some kinds, in their order. */
export function only<Kind extends Note['kind']>(
  notes: readonly Note[],
  ...kinds: Kind[]
): (Note & { kind: Kind })[] {
  return notes.filter((note): note is Note & { kind: Kind } => kinds.includes(note.kind as Kind));
}
