const input = document.querySelector('.search input');
const panel = document.querySelector('.search .found');
const list = panel.querySelector('[role=listbox]');
const status = panel.querySelector('[role=status]');

let worker;
/** The query that the worker is busy with. Keys typed meanwhile are asked for together, afterwards. */
let asked;
/** The query whose results are in the list. */
let shown;
/** Enter was pressed before the results had come. */
let opensSelected = false;
/** Only typing and the arrow keys change this, so a key counts however late the results come. */
let selected = 0;

const typed = () => input.value.trim();

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function marked(tag, className, pieces) {
  const nodes = pieces.map((piece, index) => (index % 2 ? element('mark', '', piece) : piece));
  return element(tag, className, ...nodes);
}

function toOption({ href, title, within, method, path, text }, index) {
  const head = element('span', 'head', marked('strong', '', title), element('small', '', within));
  const option = element('a', '', head);
  if (method) {
    const badge = element('span', 'method', method);
    badge.dataset.method = method;
    option.append(element('span', 'route', badge, marked('code', 'path', path)));
  }
  option.append(marked('span', 'snippet', text));
  return Object.assign(option, { href, id: `Result${index}`, role: 'option', tabIndex: -1 });
}

const selectedOption = () => [...list.children].at(selected % list.children.length);

function select(index) {
  selected = index;
  const chosen = selectedOption();
  for (const option of list.children) option.ariaSelected = String(option === chosen);
  input.setAttribute('aria-activedescendant', chosen?.id ?? '');
  chosen?.scrollIntoView({ block: 'nearest' });
}

function setOpen(isOpen) {
  panel.hidden = !isOpen;
  input.ariaExpanded = String(isOpen);
  if (!isOpen) opensSelected = false;
}

function summary({ query, results, total, problem }) {
  if (problem) return `Search could not be loaded: ${problem}`;
  if (total === 0) return `Nothing found for “${query}”`;
  if (total > results.length) return `The best ${results.length} of ${total} results`;
  return total === 1 ? '1 result' : `${total} results`;
}

function receive(answer) {
  asked = undefined;
  shown = answer.problem ? undefined : answer.query;
  list.replaceChildren(...answer.results.map(toOption));
  list.dataset.query = answer.query;
  status.textContent = answer.query ? summary(answer) : '';
  select(selected);
  if (answer.query !== typed()) return ask();
  if (opensSelected) selectedOption()?.click();
  opensSelected = false;
}

function startWorker() {
  const started = new Worker(new URL('?asset=search-worker.js', import.meta.url));
  started.addEventListener('message', ({ data }) => receive(data));
  started.addEventListener('error', () => {
    started.terminate();
    worker = undefined;
    receive({ query: typed(), results: [], problem: 'its script did not start' });
  });
  return started;
}

function ask() {
  status.textContent ||= 'Searching…';
  if (asked !== undefined) return;
  asked = typed();
  worker ??= startWorker();
  worker.postMessage(asked);
}

function update() {
  setOpen(typed() !== '');
  select(0);
  if (typed() !== shown) ask();
}

// The index starts to load at the first focus, before a key is typed.
input.addEventListener('focus', update);
input.addEventListener('input', update);
input.addEventListener('blur', () => setOpen(false));
// A press on a result must not take the focus, or the list would close before the click.
panel.addEventListener('mousedown', (event) => event.preventDefault());
list.addEventListener('click', () => input.blur());

input.addEventListener('keydown', (event) => {
  // While an input method composes Chinese or Japanese, these keys are its own.
  if (event.isComposing || event.keyCode === 229) return;
  if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
    event.preventDefault();
    select(selected + (event.key === 'ArrowDown' ? 1 : -1));
  } else if (event.key === 'Enter') {
    if (asked === undefined) selectedOption()?.click();
    else opensSelected = true;
  } else if (event.key === 'Escape') {
    input.blur();
  }
});

document.addEventListener('keydown', (event) => {
  const hasModifier = event.ctrlKey || event.metaKey;
  if (event.key !== (hasModifier ? 'k' : '/') || (!hasModifier && event.target === input)) return;
  event.preventDefault();
  input.focus();
  input.select();
});

// On a slow connection, typing may have begun before this script arrived.
if (document.activeElement === input) update();
