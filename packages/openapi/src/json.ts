export {
  isExtension,
  isObject,
  type Json,
  mapValues,
  own,
  pick,
} from 'one-track-validate/internal';
