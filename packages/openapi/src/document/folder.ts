import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isExtension, isObject, type Json } from 'one-track-validate/internal';
import { failureAt, type Place } from './place.js';
import { isDataFile, readData } from './read.js';
import { Sources } from './sources.js';

const MAIN_FILES = ['api.yaml', 'api.yml', 'api.json'];
const LISTS = ['security', 'tags'];
const SWAGGER_MAPS = ['definitions', 'parameters', 'responses', 'securityDefinitions'];
const FIELDS = ['paths', ...SWAGGER_MAPS, 'externalDocs', 'components', ...LISTS];
const COMPONENT_KINDS =
  /^(schemas|responses|parameters|examples|requestBodies|headers|securitySchemes|links|callbacks|pathItems|mediaTypes)$/;

/** Reads a folder's main file, and merges each sub-folder's files into the field of its name. */
export function readFolder(folder: string): Sources {
  const main = MAIN_FILES.map((name) => join(folder, name)).find(existsSync);
  if (!main) throw new Error(`The folder ${folder} has no ${MAIN_FILES.join(', ')}`);
  const sources = new Sources(readData(main), main);
  const root: Json = sources.root.value;
  if (!isObject(root)) return sources;
  /** The file of each merged name. One that is not here stands in the main file. */
  const files = new Map<string, string | undefined>();

  function claim(name: string, place: Place, isTaken: boolean): void {
    const first = files.get(name) ?? main;
    if (isTaken) throw new Error(`The entry ${name} stands in both ${first} and ${place.file}`);
    files.set(name, place.file);
    sources.adopt(place);
  }

  function append(field: string, top: Place): void {
    for (const place of Array.isArray(top.value) ? childrenOf(top) : [top]) {
      const list: Json[] = root[field] ?? [];
      const name = field === 'tags' ? place.value?.name : undefined;
      claim(`${field} "${name}"`, place, name && list.some((tag) => tag.name === name));
      root[field] = [...list, place.value];
    }
  }

  function merge(fields: string[], top: Place): void {
    const [field] = fields;
    const expected = field === 'paths' ? 'paths, such as /pets' : 'names';
    if (!isObject(top.value)) throw misplaced(top, expected);
    let target = root;
    for (const key of fields) target = target[key] = { ...target[key] };
    for (const place of childrenOf(top)) {
      const { key, value } = place;
      const fits = isObject(value) && (field !== 'paths' || key.startsWith('/'));
      if (!fits && field !== 'externalDocs' && !isExtension(key)) throw misplaced(place, expected);
      claim(`${fields.join('.')} "${key}"`, place, Object.hasOwn(target, key));
      target[key] = value;
    }
  }

  function mergeComponents(top: Place): void {
    for (const kind of childrenOf(top)) {
      if (COMPONENT_KINDS.test(kind.key)) merge(['components', kind.key], kind);
      else if (!isExtension(kind.key)) throw misplaced(kind, 'kinds of component, such as schemas');
    }
  }

  for (const field of FIELDS) {
    for (const name of filesIn(join(folder, field))) {
      const top = sources.open(join(folder, field, name));
      const [subFolder = ''] = name.split(sep);
      if (top.value === null) continue;
      if (LISTS.includes(field)) append(field, top);
      else if (field !== 'components') merge([field], top);
      else if (COMPONENT_KINDS.test(subFolder)) merge([field, subFolder], top);
      else mergeComponents(top);
    }
  }
  return sources;
}

function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const isHidden = (name: string): boolean => name.split(sep).some((part) => part.startsWith('.'));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => isDataFile(name) && !isHidden(name)).sort();
}

function childrenOf(parent: Place): Required<Place>[] {
  const { file } = parent;
  return Object.entries(parent.value).map(([key, value]) => ({ value, file, parent, key }));
}

function misplaced(place: Place, expected: string): Error {
  return failureAt(
    place,
    `The keys of a file in this folder are ${expected}, each with an object. ` +
      'If your files are joined by $ref alone, give the main file as apiDoc, not its folder',
  );
}
