import type { AnyStep, Route } from 'one-track';
import type { Json } from 'one-track-validate/internal';
import type { Components } from './upgrade/components.js';
import type { Contract, Operation } from './upgrade/contract.js';

/** What the document said about a route, as valid OpenAPI 3.1. It is shared: copy before changing. */
export interface Origin {
  /**
   * With the parameters of its path, the default responses, and the security that applies to it.
   * It declares the path parameters of its own template, but not those of a mount path. It has no
   * `servers`. Each `$ref` names a whole component of `document`.
   */
  readonly operation: Json;
  /**
   * `openapi`, `info` and `components`, and any `tags`, `externalDocs`, `webhooks` and `x-` fields.
   * It is the same object for all routes of one document. It has no `servers`, because the route's
   * path already holds the base path, and no `security`, because each operation has its own.
   */
  readonly document: Json;
  /** The same components, converted one by one on demand. Reading `document` converts them all. */
  readonly components: Components;
}

/** Where a route came from, if `fromOpenAPI` made it. It holds through mounts and clones. */
export function originOf(route: Route): Origin | undefined {
  const steps = route.steps as readonly Json[];
  return steps.find((step) => step.description?.origin)?.description.origin();
}

/** Makes a step tell `originOf` about its operation. */
export function withOrigin(step: AnyStep, operation: Operation, contract: Contract): AnyStep {
  const origin = (): Origin => ({
    operation: operation.upgraded(),
    components: contract.components,
    get document() {
      return contract.frame();
    },
  });
  return Object.assign(step, { description: { origin } });
}
