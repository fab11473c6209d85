import { toRef } from 'one-track-validate/internal';

/** Whether OpenAPI 3 allows this name for a component. */
export function isComponentName(name: string): boolean {
  return /^[\w.-]+$/.test(name);
}

/** The `$ref` of a component in a section such as `#/definitions/`. Few names need escaping. */
export function refIn(section: string, name: string): string {
  return section + (isComponentName(name) ? name : toRef(name).slice('#/'.length));
}

/** A component's name that is close to the wanted one and not yet taken. It is added to `taken`. */
export function freeName(wanted: string, taken: Set<string>): string {
  return numbered(wanted.replace(/[^\w.-]+/g, '_').replace(/^_+|_+$/g, '') || 'Schema', taken);
}

/** The first of `base`, `base_2`, `base_3` and so on that is not taken. It is added to `taken`. */
export function numbered(base: string, taken: Set<string>): string {
  let name = base;
  for (let count = 2; taken.has(name); count++) name = `${base}_${count}`;
  taken.add(name);
  return name;
}
