export * from './decorators.js';
export { type Decorator, type DecoratorOptions, toDecorator } from './define.js';
export { type FromControllersOptions, fromControllers } from './from-controllers.js';
export type { FieldRule } from './rules.js';
