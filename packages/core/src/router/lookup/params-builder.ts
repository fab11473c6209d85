import type { PathValues } from '../paths/capture.js';

/** Cuts values out of a path; `offsets` holds the start and the end of each. */
export type ParamsBuilder = (path: string, offsets: Int32Array) => PathValues;

let mayGenerate = true;

/**
 * The builder for params of these names. This is the only generated code in the package: an object
 * literal is made in one step, where adding fields by name changes its shape once for each.
 */
export function paramsBuilder(names: readonly string[]): ParamsBuilder {
  if (mayGenerate) {
    // A name enters the code only as a JSON string, and is never `__proto__`.
    const fields = names.map(
      (name, index) => `${JSON.stringify(name)}:p.substring(o[${2 * index}],o[${2 * index + 1}])`,
    );
    try {
      return new Function('p', 'o', `return{${fields.join()}}`) as ParamsBuilder;
    } catch {
      // The runtime or the page forbids it, and would complain at each further try.
      mayGenerate = false;
    }
  }
  return (path, offsets) => {
    const params: PathValues = {};
    for (let index = 0; index < names.length; index++) {
      params[names[index] as string] = path.substring(
        offsets[2 * index] as number,
        offsets[2 * index + 1],
      );
    }
    return params;
  };
}
