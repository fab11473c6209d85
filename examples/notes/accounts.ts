// Accounts and their tokens, in memory. This file knows nothing about requests.
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

export interface User {
  name: string;
}

const hashOf = promisify<string, Buffer, number, Buffer>(scrypt);

const passwords = new Map<string, { salt: Buffer; hash: Buffer }>();
const sessions = new Map<string, User>();

export async function signUp(name: string, password: string): Promise<User> {
  const salt = randomBytes(16);
  const hash = await hashOf(password, salt, 32);
  if (passwords.has(name)) throw { code: 409, message: `The name ${name} is taken` };
  passwords.set(name, { salt, hash });
  return { name };
}

export async function signIn(name: string, password: string): Promise<{ token: string }> {
  const known = passwords.get(name);
  if (!known || !timingSafeEqual(await hashOf(password, known.salt, 32), known.hash)) {
    throw { code: 401, message: 'The name or the password is wrong' };
  }
  const token = randomBytes(24).toString('base64url');
  sessions.set(token, { name });
  return { token };
}

export function userOf(token: string): User | undefined {
  return sessions.get(token);
}
