const { strippedPrefix, underPrefix } = window;

const menu = document.querySelector('.bar .menu');
const sidebar = document.querySelector('.sidebar');

/** In a command a URL stands between single quotes, and curl reads brackets in it as a pattern. */
function forShell(url) {
  const path = url.slice(location.origin.length).replace(/[[\]{}]/g, encodeURIComponent);
  return (location.origin + path).replaceAll("'", "'\\''");
}

function completeUrls() {
  for (const span of document.querySelectorAll('[data-under-prefix], [data-on-host]')) {
    const { underPrefix: path, onHost } = span.dataset;
    const url = path === undefined ? location.origin + onHost : underPrefix(path);
    span.textContent = span.closest('.command') ? forShell(url) : url;
  }
  for (const link of sidebar.querySelectorAll('[data-beside]')) {
    link.href = location.origin + strippedPrefix() + link.dataset.beside;
  }
}

function linkHeadings() {
  for (const heading of document.querySelectorAll('main :is(h2, h3, h4)[id]:not(:has(.anchor))')) {
    const link = { className: 'anchor', href: `#${heading.id}`, ariaLabel: 'Link to this section' };
    heading.append(Object.assign(document.createElement('a'), link));
  }
}

function revealCurrent() {
  const link = sidebar.querySelector('[aria-current]')?.getBoundingClientRect();
  const { top, bottom, height } = sidebar.getBoundingClientRect();
  if (link && (link.top < top || link.bottom > bottom)) {
    sidebar.scrollTop += link.top - top - height / 3;
  }
}

function setMenu(isOpen) {
  menu.ariaExpanded = String(isOpen);
  revealCurrent();
}

async function copy(button) {
  const samples = button.closest('figure').querySelectorAll('code');
  const code = [...samples].find((each) => each.checkVisibility());
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = 'Copied';
  } catch {
    // A page on plain HTTP has no navigator.clipboard.
    getSelection().selectAllChildren(code);
    button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
  }
  setTimeout(() => {
    button.textContent = 'Copy';
  }, 1500);
}

/** The reader's choice between curl and fetch holds from page to page. */
let language = 'curl';

function prepare() {
  const tab = document.querySelector(`.tabs [value="${language}"]`);
  if (tab) tab.checked = true;
  completeUrls();
  linkHeadings();
  setMenu(false);
}

document.addEventListener('click', ({ target }) => {
  if (target.matches('button.copy')) copy(target);
});
document.addEventListener('change', ({ target }) => {
  if (target.matches('.tabs input')) language = target.value;
});
document.addEventListener('keydown', ({ key }) => {
  if (key === 'Escape') setMenu(false);
});
menu.addEventListener('click', () => setMenu(menu.ariaExpanded !== 'true'));
document.addEventListener('manual:page', prepare);
prepare();
