import type pg from 'pg';

/** The pool, or the client of a transaction. */
export type Db = Pick<pg.Pool, 'query'>;

/** Runs at each start, as one transaction. Its lock lets several processes start at once. */
export const SCHEMA = `
  select pg_advisory_xact_lock(hashtext('shop schema'));

  create table if not exists users (
    id integer primary key generated always as identity,
    email text not null unique,
    salt bytea not null,
    password_hash bytea not null
  );
  create table if not exists sessions (
    token_hash bytea primary key,
    user_id integer not null references users,
    expires_at timestamptz not null
  );
  create table if not exists products (
    name text primary key,
    price integer not null,
    stock integer not null
  );
  create table if not exists orders (
    id integer primary key generated always as identity,
    user_id integer not null references users,
    product text not null references products,
    quantity integer not null,
    total integer not null,
    placed_at timestamptz not null default now(),
    receipt_sent boolean not null default false
  );

  insert into products values ('tea', 350, 100), ('coffee', 420, 100), ('cake', 500, 3)
  on conflict do nothing;
`;
