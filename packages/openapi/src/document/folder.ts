import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isExtension, isObject, type Json, own } from '../json.js';
import { failureAt, type Place } from './place.js';
import { isDataFile, readData } from './read.js';
import { Sources } from './sources.js';

const MAIN_FILES = ['api.yaml', 'api.yml', 'api.json'];
const LISTS = ['security', 'tags'];
const MAPS = [
  'paths',
  'definitions',
  'parameters',
  'responses',
  'securityDefinitions',
  'externalDocs',
  'components',
];
const COMPONENT_KINDS =
  /^(schemas|responses|parameters|examples|requestBodies|headers|securitySchemes|links|callbacks|pathItems|mediaTypes)$/;

/** Reads a folder's main file, and merges each sub-folder's files into the field of its name. */
export function readFolder(folder: string): Sources {
  const main = MAIN_FILES.map((name) => join(folder, name)).find(existsSync);
  if (!main) throw new Error(`The folder ${folder} has no ${MAIN_FILES.join(', ')}`);
  const sources = new Sources(readData(main), main);
  if (!isObject(sources.root.value)) return sources;
  const merger = new Merger(sources);
  for (const field of [...MAPS, ...LISTS]) {
    for (const name of filesIn(join(folder, field))) {
      const top = sources.open(join(folder, field, name));
      const [subFolder = ''] = name.split(sep);
      if (top.value === null) continue;
      if (LISTS.includes(field)) merger.append(field, top);
      else if (field !== 'components') merger.merge([field], top);
      else if (COMPONENT_KINDS.test(subFolder)) merger.merge([field, subFolder], top);
      else merger.mergeComponents(top);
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

class Merger {
  readonly #sources: Sources;
  /** The file of each merged name. One that is not here stands in the main file. */
  readonly #files = new Map<string, string | undefined>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  append(field: string, top: Place): void {
    const root: Json = this.#sources.root.value;
    for (const place of Array.isArray(top.value) ? this.#children(top) : [top]) {
      const list: Json[] = root[field] ?? [];
      const name = field === 'tags' ? place.value?.name : undefined;
      this.#claim(`${field} "${name}"`, place, name && list.some((tag) => tag.name === name));
      root[field] = [...list, place.value];
    }
  }

  mergeComponents(top: Place): void {
    for (const section of this.#children(top)) {
      const kind = section.key as string;
      if (COMPONENT_KINDS.test(kind)) this.merge(['components', kind], section);
      else if (!isExtension(kind)) throw misplaced(section, 'kinds of component, such as schemas');
    }
  }

  merge(fields: string[], top: Place): void {
    const [field] = fields;
    const expected = field === 'paths' ? 'paths, such as /pets' : 'names';
    if (!isObject(top.value)) throw misplaced(top, expected);
    let target: Json = this.#sources.root.value;
    for (const key of fields) target = target[key] = { ...target[key] };
    for (const place of this.#children(top)) {
      const key = place.key as string;
      const fits = isObject(place.value) && (field !== 'paths' || key.startsWith('/'));
      if (!fits && field !== 'externalDocs' && !isExtension(key)) throw misplaced(place, expected);
      this.#claim(`${fields.join('.')} "${key}"`, place, Object.hasOwn(target, key));
      target[key] = place.value;
    }
  }

  #children(parent: Place): Place[] {
    const { value, file } = parent;
    return Object.keys(value).map((key) => ({ value: own(value, key), file, parent, key }));
  }

  #claim(name: string, place: Place, isTaken: boolean): void {
    if (isTaken) {
      const first = this.#files.get(name) ?? this.#sources.root.file;
      throw new Error(`The entry ${name} stands in both ${first} and ${place.file}`);
    }
    this.#files.set(name, place.file);
    this.#sources.adopt(place);
  }
}

function misplaced(place: Place, expected: string): Error {
  return failureAt(
    place,
    `The keys of a file in this folder are ${expected}, each with an object. ` +
      'If your files are joined by $ref alone, give the main file as apiDoc, not its folder',
  );
}
