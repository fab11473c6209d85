// The index is built and asked here, so that the page never stalls on a large API.
importScripts('?asset=minisearch.js');

const MAX_RESULTS = 20;
const SNIPPET = { before: 24, length: 170 };

// Scripts that put no spaces between words; Korean joins its particles to them.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const RUNS = new RegExp(String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}])+`, 'gu');
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const CAMEL_HUMP = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u;

/** Without letter case, accents or full-width forms. */
function fold(text) {
  if (!/[^ -~]/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase();
}

const pairsOf = (letters) => letters.slice(1).map((letter, index) => letters[index] + letter);

/** Unspaced text is indexed by letters and pairs of them, and `petId` also as `pet` and `Id`. */
function indexTerms(text) {
  const terms = [];
  for (const [run, unspaced] of text.matchAll(RUNS)) {
    const humps = run.split(CAMEL_HUMP);
    const more = unspaced ? [[...run], pairsOf([...run])].flat() : humps.length > 1 ? humps : [];
    if (!unspaced) terms.push(run);
    for (const term of more) terms.push(term);
  }
  return terms;
}

function queryTerms(text) {
  return [...text.matchAll(RUNS)].flatMap(([run, unspaced]) =>
    unspaced && [...run].length > 1 ? pairsOf([...run]) : run,
  );
}

async function load() {
  const response = await fetch('?asset=search.json');
  if (!response.ok) throw new Error(`status ${response.status}`);
  const entries = await response.json();
  const index = new self.MiniSearch({
    fields: ['title', 'method', 'path', 'name', 'text'],
    tokenize: indexTerms,
    processTerm: fold,
    searchOptions: {
      tokenize: queryTerms,
      combineWith: 'AND',
      // A single letter begins too many words to tell anything, unless it is still being typed.
      prefix: (term, position, terms) =>
        !IS_UNSPACED.test(term) && (term.length > 1 || position === terms.length - 1),
      boost: { title: 6, path: 2, name: 2 },
      boostDocument: (id) => (entries[id].href.startsWith('?schema=') ? 0.5 : 1),
    },
  });
  index.addAll(entries.map((entry, id) => ({ ...entry, id })));
  return { entries, index };
}

/** Splits a text so that every second piece is a match. */
function mark(text, terms) {
  // Folding letter by letter keeps each position where it was.
  const folded = text.replace(/[^ -@[-~]/gu, (letter) =>
    fold(letter).length === letter.length ? fold(letter) : letter,
  );
  const hits = new Uint8Array(text.length);
  for (const term of terms) {
    for (let at = folded.indexOf(term); at >= 0; at = folded.indexOf(term, at + 1)) {
      const isInsideWord = /^[a-z]{2}/i.test(text.slice(at - 1, at + 1)) && text[at] === folded[at];
      if (!isInsideWord) hits.fill(1, at, at + term.length);
    }
  }
  const cuts = [...hits.keys()].filter((at) => hits[at] !== (hits[at - 1] ?? 0));
  return [0, ...cuts].map((start, index) => text.slice(start, cuts[index]));
}

function snippet(whole, terms) {
  const lines = whole.split('\n');
  const scores = lines.map(fold).map((line) => terms.filter((term) => line.includes(term)).length);
  const text = lines[scores.indexOf(Math.max(...scores))];
  const [before, match] = mark(text, terms);
  // Such letters are twice as wide, and the match must stay in sight on a phone.
  const lead = IS_UNSPACED.test(before.slice(-1)) ? SNIPPET.before / 2 : SNIPPET.before;
  const from = match === undefined ? 0 : Math.max(0, before.length - lead);
  const space = from > 0 ? before.indexOf(' ', from) : -1;
  const start = space < 0 ? from : space + 1;
  return mark((start > 0 ? '…' : '') + text.slice(start, start + SNIPPET.length), terms);
}

/** Words alone can rank a longer title, or a longer text, above the very title that was typed. */
function rank({ title, name = '', path = '', method = '' }, { score, terms }, typed) {
  const isExact = [title, name, path, `${method} ${path}`].some((each) => fold(each) === typed);
  const matched = mark(title, terms).filter((_piece, index) => index % 2);
  return score * (isExact ? 100 : 1 + (2 * matched.join('').length) / (title.length || 1));
}

/** For a question such as "how to cancel an order": the entries that have most of its words. */
function bestPartialHits(index, query) {
  const hits = index.search(query, { combineWith: 'OR', prefix: false });
  const most = Math.max(...hits.map((hit) => hit.queryTerms.length));
  return hits.filter((hit) => 2 * hit.queryTerms.length > most);
}

function search({ entries, index }, query) {
  let hits = index.search(query);
  if (hits.length === 0) hits = index.search(query, { fuzzy: (term) => term.length > 3 && 0.2 });
  if (hits.length === 0) hits = bestPartialHits(index, query);
  const typed = fold(query);
  const ranked = hits
    .map((hit) => ({ ...hit, score: rank(entries[hit.id], hit, typed) }))
    .sort((a, b) => b.score - a.score);
  const results = ranked.slice(0, MAX_RESULTS).map(({ id, terms }) => {
    const { title, path, text, ...rest } = entries[id];
    return {
      ...rest,
      title: mark(title, terms),
      path: path && mark(path, terms),
      text: snippet(text, terms),
    };
  });
  return { results, total: hits.length };
}

let loaded;
self.onmessage = async ({ data: query }) => {
  try {
    loaded ??= load();
    self.postMessage({ query, ...search(await loaded, query) });
  } catch (error) {
    // The next key tries again.
    loaded = undefined;
    self.postMessage({ query, results: [], problem: error.message });
  }
};
