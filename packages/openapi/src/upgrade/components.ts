import type { Json } from 'one-track-validate/internal';
import { isExtension, isObject, mapValues, Shape, toRef } from 'one-track-validate/internal';
import { type Kind, kindAt, mapChildren } from '../document/kinds.js';
import { mapTargets } from '../document/mapping.js';
import { freeName, isComponentName, refIn } from '../document/names.js';
import { isRef } from '../document/place.js';
import { lazy } from '../lazy.js';
import { upgradeSchema } from './schema.js';
import { fromSwaggerScheme } from './swagger.js';

/** One named part of a document. */
export interface Component {
  readonly section: string;
  /** As the document has it. */
  readonly writtenName: string;
  readonly writtenRef: string;
  readonly written: Json;
  /** One that OpenAPI 3 allows. */
  readonly name: string;
  readonly ref: string;
  /** In the form of OpenAPI 3.1. */
  readonly upgraded: () => Json;
}

/** The components of a bundled document, each brought to OpenAPI 3.1 when it is first needed. */
export class Components {
  readonly #list: Component[] = [];
  /** By the `$ref` as it was written, and by the one in 3.1. */
  readonly #byRef = new Map<string, Component>();
  readonly #refsStandAlone: boolean;

  constructor(document: Json) {
    this.#refsStandAlone = !/^3\.[12]/.test(document.openapi);
    if (document.swagger) {
      this.#add('schemas', ['definitions'], document.definitions);
      this.#add('securitySchemes', [], mapValues(document.securityDefinitions, fromSwaggerScheme));
      return;
    }
    for (const [section, entries] of Object.entries<Json>(document.components ?? {})) {
      if (!isExtension(section)) this.#add(section, ['components', section], entries);
    }
  }

  /** The components of one section, such as `schemas`. */
  in(section: string): Component[] {
    return this.#list.filter((component) => component.section === section);
  }

  /** The component that a `$ref` names. */
  at(ref: string): Component {
    const component = this.#byRef.get(ref);
    if (!component) throw new Error(`The $ref "${ref}" names no component of the document`);
    return component;
  }

  /** The object itself or, for a reference, the component at the end of the chain, in 3.1 form. */
  resolve(node: Json): Json {
    return isRef(node) ? this.resolve(this.at(node.$ref).upgraded()) : node;
  }

  /** What a schema of this document tells about a value. */
  shapeOf(schema: Json): Shape {
    return new Shape((ref) => this.at(ref).upgraded(), [schema]);
  }

  /** The whole `components` field in 3.1 form. */
  all(): Json {
    const sections: Json = {};
    for (const { section, name, upgraded } of this.#list) {
      sections[section] ??= {};
      sections[section][name] = upgraded();
    }
    return sections;
  }

  /** Brings the schemas and references in any part of the document to 3.1. */
  upgrade(written: Json, kind: Kind): Json {
    if (kind === 'data') return written;
    const isSchema = kind === 'schema' && isObject(written);
    const node = isSchema ? upgradeSchema(written, this.#refsStandAlone) : written;
    if (typeof node !== 'object' || node === null) return node;
    const upgraded = mapChildren(node, (child, key) =>
      this.upgrade(child, kindAt(kind, node, key)),
    );
    const toUpgraded = (ref: string): string => this.at(ref).ref;
    if (isRef(upgraded) && (kind !== 'extension' || this.#byRef.has(upgraded.$ref))) {
      return { ...upgraded, $ref: toUpgraded(upgraded.$ref) };
    }
    if (!isSchema || !isObject(upgraded.discriminator)) return upgraded;
    return { ...upgraded, discriminator: mapTargets(upgraded.discriminator, toUpgraded) };
  }

  #add(section: string, keys: string[], entries: Json | undefined): void {
    const kind = section === 'schemas' ? 'schema' : 'entry';
    const prefix = toRef(...keys, '');
    const taken = lazy(() => new Set(Object.keys(entries ?? {})));
    for (const [writtenName, written] of Object.entries<Json>(entries ?? {})) {
      const name = isComponentName(writtenName) ? writtenName : freeName(writtenName, taken());
      const ref = `#/components/${section}/${name}`;
      const writtenRef = refIn(prefix, writtenName);
      const upgraded = lazy(() => this.upgrade(written, kind));
      const component = { section, writtenName, writtenRef, written, name, ref, upgraded };
      this.#list.push(component);
      this.#byRef.set(ref, component).set(writtenRef, component);
    }
  }
}
