const decode = (segment) => new URLSearchParams(`=${segment}`).get('');
const segmentsOf = (path) => path.split('/').filter(Boolean);

/** What a proxy or a mount cut from the front of this page's path before the router saw it. */
function strippedPrefix() {
  const seen = segmentsOf(location.pathname);
  const own = segmentsOf(document.documentElement.dataset.path);
  const cut = seen.length - own.length;
  // A proxy that rewrites the path in another way leaves nothing to go by.
  const matches = cut > 0 && own.every((each, index) => decode(each) === decode(seen[cut + index]));
  return matches ? `/${seen.slice(0, cut).join('/')}` : '';
}

/** The URL at which the browser reaches a path of the server that has this page. */
function underPrefix(path) {
  const prefix = strippedPrefix();
  // A document may give the public path, with the prefix already in it.
  const hasPrefix = `${path}/`.startsWith(`${prefix}/`);
  return location.origin + (hasPrefix ? '' : prefix) + path;
}

// A static import cannot name a URL that is only a query, and a dynamic one would let the page
// finish loading, and take clicks, before the script that waits for it has run.
Object.assign(window, { strippedPrefix, underPrefix });
