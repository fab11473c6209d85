import type { Ajv2020, ValidateFunction } from 'ajv/dist/2020.js';
import { isLarge, type Json, pick, type Shape } from 'one-track-validate/internal';
import { cached, lazy } from '../lazy.js';
import type { Components } from '../upgrade/components.js';
import { hasNoRule } from '../upgrade/schema.js';
import { compileWith, createAjv, type Delegate } from './ajv.js';
import { Dialect, type DialectSettings } from './dialect.js';
import { toIssues, type ValueIssue } from './issues.js';

/** A schema, ready for use. */
export interface Validator {
  readonly shape: Shape;
  /** The issues of a value. Call `isTooDeep` first, or a recursive schema may overflow the stack. */
  issuesOf(value: unknown): ValueIssue[];
}

/** The cached errors of each object in the value that is being validated. */
type Results = Map<unknown, ReturnType<Delegate>>;

/** Compiles a document's schemas for one direction. Those that operations share compile once. */
export class Compiler {
  readonly components: Components;
  readonly direction: DialectSettings['direction'];
  readonly #ajv: () => Ajv2020;
  readonly #dialect: Dialect;
  readonly #delegates = new Map<Json, Delegate>();
  /** For each schema that has a delegate but no code yet, the function that compiles it. */
  readonly #waiting = new Map<Json, () => void>();
  readonly #used = new Set<Results>();
  readonly #withoutDiscriminators: () => Compiler;
  /** The twin that stops at the first issue, so that a large value cannot fill the heap with them. */
  readonly #stopping: (() => Compiler) | undefined;

  constructor(settings: DialectSettings, usesDiscriminators = true, allErrors = true) {
    this.components = settings.components;
    this.direction = settings.direction;
    this.#ajv = lazy(() => createAjv(settings.formats, allErrors));
    this.#dialect = new Dialect(settings, usesDiscriminators, (each) => this.#delegateFor(each));
    this.#withoutDiscriminators = lazy(() => new Compiler(settings, false, allErrors));
    if (allErrors) this.#stopping = lazy(() => new Compiler(settings, usesDiscriminators, false));
  }

  /** Compiles a schema and all that it refers to. Throws if one of them is not valid. */
  compile(schema: Json = {}): Validator {
    const delegate = this.#delegateFor(schema);
    try {
      for (const compile of this.#waiting.values()) compile();
    } catch (error) {
      // Another operation must not be given a delegate that refers to one which never compiled.
      for (const waiting of this.#waiting.keys()) this.#delegates.delete(waiting);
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
      for (const results of this.#used) results.clear();
      this.#used.clear();
    }
  }

  #delegateFor(schema: Json): Delegate {
    if (schema?.$ref && hasNoRule(schema)) {
      return this.#delegateFor(this.components.at(schema.$ref).upgraded());
    }
    return cached(this.#delegates, schema, () => this.#newDelegate(schema));
  }

  #newDelegate(schema: Json): Delegate {
    let validate: ValidateFunction;
    this.#waiting.set(schema, () => {
      validate = compileWith(this.#ajv(), this.#dialect.translate(schema));
    });
    // Each branch of a recursive `oneOf` asks about the same parts, which would take exponential time.
    const results: Results = new Map();
    return (value) => {
      if (results.has(value)) return results.get(value);
      const errors = validate(value) ? null : validate.errors;
      validate.errors = null;
      if (typeof value === 'object' && value !== null) this.#used.add(results.set(value, errors));
      return errors;
    };
  }
}
