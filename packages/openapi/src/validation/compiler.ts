import type { Ajv2020, ErrorObject, ValidateFunction } from 'ajv/dist/2020.js';
import { isLarge, type Shape } from 'one-track-validate/internal';
import { type Json, pick } from '../json.js';
import { lazy } from '../lazy.js';
import type { Components } from '../upgrade/components.js';
import { isAnnotation } from '../upgrade/schema.js';
import { compileWith, createAjv, type Delegate } from './ajv.js';
import { Dialect, type DialectSettings } from './dialect.js';
import { toIssues, type ValueIssue } from './issues.js';

/** A schema, ready for use. */
export interface Validator {
  readonly shape: Shape;
  /** The issues of a value. Call `isTooDeep` first, or a recursive schema may overflow the stack. */
  issuesOf(value: unknown): ValueIssue[];
}

/** A schema that is compiled by itself, once. */
interface Unit {
  readonly schema: Json;
  readonly delegate: Delegate;
  validate?: ValidateFunction;
  /** The cached errors of each object in the value that is being validated. */
  readonly results: Map<unknown, ErrorObject[] | null | undefined>;
}

/** Compiles a document's schemas for one direction. Those that operations share compile once. */
export class Compiler {
  readonly components: Components;
  readonly #ajv: () => Ajv2020;
  readonly #dialect: Dialect;
  readonly #units = new Map<Json, Unit>();
  readonly #waiting = new Set<Unit>();
  readonly #used = new Set<Unit>();
  readonly #withoutDiscriminators: () => Compiler;
  /** The twin that stops at the first issue, so that a large value cannot fill the heap with them. */
  readonly #stopping: (() => Compiler) | undefined;

  constructor(settings: DialectSettings, usesDiscriminators = true, allErrors = true) {
    this.components = settings.components;
    this.#ajv = lazy(() => createAjv(settings.formats, allErrors));
    const delegateFor = (schema: Json): Delegate => this.#unitFor(schema).delegate;
    this.#dialect = new Dialect(settings, usesDiscriminators, delegateFor);
    this.#withoutDiscriminators = lazy(() => new Compiler(settings, false, allErrors));
    if (allErrors) this.#stopping = lazy(() => new Compiler(settings, usesDiscriminators, false));
  }

  /** Compiles a schema and all that it refers to. Throws if one of them is not valid. */
  compile(schema: Json = {}): Validator {
    const { delegate } = this.#unitFor(schema);
    try {
      for (const unit of this.#waiting) {
        unit.validate = compileWith(this.#ajv(), this.#dialect.translate(unit.schema));
      }
    } catch (error) {
      // Another operation must not be given a unit that refers to one which never compiled.
      for (const unit of this.#waiting) this.#units.delete(unit.schema);
      throw error;
    } finally {
      this.#waiting.clear();
    }
    const plain = lazy(() => this.#withoutDiscriminators().compile(schema));
    const stopping = lazy(() => this.#stopping?.().compile(schema));
    const issuesOf = (value: unknown): ValueIssue[] => {
      if (this.#stopping && isLarge(value)) return (stopping() as Validator).issuesOf(value);
      const issues = this.#run(delegate, value);
      if (issues.length === 0 || !this.#dialect.hasDiscriminators) return issues;
      // A discriminator lets more values pass, which under `not` or `oneOf` rejects more.
      return plain().issuesOf(value).length === 0 ? [] : issues;
    };
    return { shape: this.components.shapeOf(schema), issuesOf };
  }

  /** Throws if one schema's own keywords are not valid. It ignores the schemas inside. */
  checkKeywords(schema: Json): void {
    this.#ajv().compile(pick(this.#dialect.ownRules(schema)));
  }

  #run(delegate: Delegate, value: unknown): ValueIssue[] {
    try {
      const errors = delegate(value);
      return errors ? toIssues(errors) : [];
    } finally {
      for (const unit of this.#used) unit.results.clear();
      this.#used.clear();
    }
  }

  #unitFor(schema: Json): Unit {
    const isAlias =
      schema?.$ref && Object.keys(schema).every((key) => key === '$ref' || isAnnotation(key));
    if (isAlias) return this.#unitFor(this.components.at(schema.$ref).upgraded());
    let unit = this.#units.get(schema);
    if (!unit) {
      const made: Unit = {
        schema,
        results: new Map(),
        delegate: (value) => this.#validate(made, value),
      };
      this.#units.set(schema, made);
      this.#waiting.add(made);
      unit = made;
    }
    return unit;
  }

  /** Each branch of a recursive `oneOf` asks about the same parts, which would take exponential time. */
  #validate(unit: Unit, value: unknown): ReturnType<Delegate> {
    const { results } = unit;
    if (results.has(value)) return results.get(value);
    const validate = unit.validate as ValidateFunction;
    const errors = validate(value) ? null : validate.errors;
    validate.errors = null;
    if (typeof value === 'object' && value !== null) {
      results.set(value, errors);
      this.#used.add(unit);
    }
    return errors;
  }
}
