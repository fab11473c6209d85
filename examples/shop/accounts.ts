// Accounts and their sessions. This file knows nothing about requests.
import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { Db } from './schema.js';

export interface User {
  id: number;
  email: string;
}

const hashOf = promisify<string, Buffer, number, Buffer>(scrypt);

/** Only this is stored, so a copy of the database signs nobody in. */
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

export async function signUp(db: Db, email: string, password: string): Promise<User> {
  const salt = randomBytes(16);
  const { rows } = await db.query<User>(
    `insert into users (email, salt, password_hash) values ($1, $2, $3)
     on conflict do nothing returning id, email`,
    [email, salt, await hashOf(password, salt, 32)],
  );
  if (!rows[0]) throw { code: 409, message: `${email} already has an account` };
  return rows[0];
}

export async function signIn(db: Db, email: string, password: string): Promise<{ token: string }> {
  const { rows } = await db.query<{ id: number; salt: Buffer; hash: Buffer }>(
    'select id, salt, password_hash as hash from users where email = $1',
    [email],
  );
  const [known] = rows;
  if (!known || !timingSafeEqual(await hashOf(password, known.salt, 32), known.hash)) {
    throw { code: 401, message: 'The email address or the password is wrong' };
  }
  const token = randomBytes(24).toString('base64url');
  await db.query("insert into sessions values ($1, $2, now() + interval '30 days')", [
    digestOf(token),
    known.id,
  ]);
  return { token };
}

export async function userOf(db: Db, token: string): Promise<User | undefined> {
  const { rows } = await db.query<User>(
    `select id, email from sessions join users on users.id = user_id
     where token_hash = $1 and expires_at > now()`,
    [digestOf(token)],
  );
  return rows[0];
}

export async function removeExpiredSessions(db: Db): Promise<{ removed: number }> {
  const { rowCount } = await db.query('delete from sessions where expires_at <= now()');
  return { removed: rowCount ?? 0 };
}
