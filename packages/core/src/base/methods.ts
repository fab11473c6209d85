/** The method name `'GET'`. */
export const GET = 'GET';
/** The method name `'POST'`. */
export const POST = 'POST';
/** The method name `'PUT'`. */
export const PUT = 'PUT';
/** The method name `'PATCH'`. */
export const PATCH = 'PATCH';
/** The method name `'DELETE'`. */
export const DELETE = 'DELETE';
/** The method name `'HEAD'`. */
export const HEAD = 'HEAD';
/** The method name `'OPTIONS'`. */
export const OPTIONS = 'OPTIONS';

/** The method of a route that matches every method. */
export const ALL = 'ALL';

/** The methods that have a verb on the router, in the order that `Allow` lists them. */
export const VERBS: readonly string[] = [GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS];
