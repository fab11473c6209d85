// Not a module, so that it runs before the first paint and the page never flashes the other theme.
{
  const KEY = 'one-track-docs-theme';
  const root = document.documentElement;
  const systemTheme = () => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

  /** Storage throws where the reader has blocked it; the choice then lasts for this page. */
  const withStorage = (use) => {
    try {
      return use(localStorage);
    } catch {
      return undefined;
    }
  };

  root.dataset.theme = withStorage((storage) => storage.getItem(KEY)) ?? '';

  document.addEventListener('click', ({ target }) => {
    if (!target.closest('button.theme')) return;
    const theme = (root.dataset.theme || systemTheme()) === 'dark' ? 'light' : 'dark';
    // Back at the system's theme, the page follows the system again.
    root.dataset.theme = theme === systemTheme() ? '' : theme;
    withStorage((storage) => storage.setItem(KEY, root.dataset.theme));
  });
}
