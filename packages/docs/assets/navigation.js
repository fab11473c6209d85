// Every page is whole on its own. Swapping one in, in place of loading it, keeps the search index
// and the sidebar's position.
const main = document.querySelector('main');
const sidebar = document.querySelector('.sidebar');

let shown = location.search;
let loading;

async function fetchPage(url, signal) {
  const response = await fetch(url, { signal });
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  // It may be an error page, or a form to sign in again.
  if (!page.querySelector('#Sidebar + main')) throw new Error('Not a page of the manual');
  return page;
}

/** Shows a page. `position` is given when going back or forward. */
async function show(url, position) {
  loading?.abort();
  loading = new AbortController();
  const { signal } = loading;
  main.ariaBusy = 'true';
  const page = await fetchPage(url, signal).catch(() => undefined);
  if (signal.aborted) return;
  main.ariaBusy = null;
  const isNew = position === undefined && url.href !== location.href;
  if (!page) return isNew ? location.assign(url) : location.reload();

  if (isNew) history.pushState(null, '', url);
  shown = location.search;
  document.title = page.title;
  sidebar.replaceChildren(...page.querySelector('.sidebar').childNodes);
  main.replaceChildren(...page.querySelector('main').childNodes);
  document.dispatchEvent(new Event('manual:page'));
  main.focus({ preventScroll: true });
  if (position || !url.hash) scrollTo(0, position ?? 0);
  // The browser then scrolls to the heading, and keeps it in view as images load.
  else location.replace(url.hash);
}

document.addEventListener('click', (event) => {
  const link = event.target.closest('a[href]');
  const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (!link || !isPlain) return;
  history.replaceState({ position: scrollY }, '');
  if (!/^\?(?!image=|asset=)/.test(link.getAttribute('href'))) return;
  event.preventDefault();
  const url = new URL(link.href);
  // The overview's link is a bare question mark.
  if (!url.search) url.search = '';
  show(url);
});

addEventListener('popstate', ({ state }) => {
  if (location.search !== shown) return show(new URL(location.href), state?.position ?? 0);
  loading?.abort();
  main.ariaBusy = null;
});
