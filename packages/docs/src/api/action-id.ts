import type { Action } from './model.js';

/** The id of an action that has no name: `GET /pets/{id}` gives `get-pets-id`. */
export function actionId({ method, path }: Pick<Action, 'method' | 'path'>): string {
  return [method.toLowerCase(), ...(path.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [])].join('-');
}
