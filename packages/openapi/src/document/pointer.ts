export { decodeIfValid, keysOf, toPointer, toRef } from 'one-track-validate/internal';
