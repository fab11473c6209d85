const { underPrefix } = window;

const root = document.documentElement;
const folder = location.origin + location.pathname.replace(/\/?$/, '/');
const documentUrl = `${folder}openapi.json`;

/** The URL for "Try it out": the option `server`, or the document's base path on this server. */
function urlFor(url = '', variables = {}) {
  const { server, bareHost } = root.dataset;
  const filled = url.replace(/\{([^{}]+)\}/g, (_template, name) => variables[name]?.default ?? '');
  const path = filled
    .replace(/^([\w+.-]+:)?\/\/[^/]*/, '')
    .replace(new RegExp(bareHost, 'i'), '')
    .replace(/^\.*\/?/, '/');
  return (server ? new URL(server, location.origin).href : underPrefix(path)).replace(/\/$/, '');
}

/** Puts that URL first. The document's own servers stay in the list, to be picked. */
function withOwnServer(servers) {
  const url = urlFor(servers[0]?.url, servers[0]?.variables);
  const isOther = (server) => ![server.url, location.origin + server.url].includes(url);
  return [{ url }, ...servers.filter(isOther)];
}

function aim(spec) {
  if (spec.swagger) {
    const { protocol, host, pathname } = new URL(urlFor(spec.basePath));
    return { ...spec, schemes: [protocol.slice(0, -1)], host, basePath: pathname };
  }
  for (const item of Object.values(spec.paths ?? {})) {
    for (const part of [item, ...Object.values(item ?? {})]) {
      if (part?.servers?.length) part.servers = withOwnServer(part.servers);
    }
  }
  return { ...spec, servers: withOwnServer(spec.servers ?? []) };
}

/** A plugin: Swagger UI would follow a `$ref` to any host. "Try it out" does not pass through here. */
function keepReferencesHere({ fn: { resolveSubtree } }) {
  const requestInterceptor = (request) => {
    if (new URL(request.url, folder).origin === location.origin) return request;
    throw new Error(`${request.url} is on another host; put what it holds into the document`);
  };
  const guarded = (spec, path, options) =>
    resolveSubtree(spec, path, { ...options, requestInterceptor });
  return { fn: { resolveSubtree: guarded } };
}

const dark = matchMedia('(prefers-color-scheme: dark)');
const followScheme = () => root.classList.toggle('dark-mode', dark.matches);
dark.addEventListener('change', followScheme);
followScheme();

const container = document.querySelector('#explorer');
const response = await fetch(documentUrl).catch(() => undefined);
if (response?.ok) {
  const ui = window.SwaggerUIBundle({
    domNode: container,
    spec: aim(await response.json()),
    deepLinking: true,
    // The badge would send the document's URL to an online validator.
    validatorUrl: null,
    oauth2RedirectUrl: `${folder}oauth2-redirect.html`,
    plugins: [keepReferencesHere],
  });
  // This shows the link to the document.
  ui.specActions.updateUrl(documentUrl);
} else {
  container.textContent = `${documentUrl} could not be loaded (${response?.status ?? 'no response'}).`;
}
