const LANGUAGE = 'orgline.language';
const THEME = 'orgline.theme';

/** @type {'en' | 'zh'} */
export const language = (localStorage.getItem(LANGUAGE) ?? navigator.language).startsWith('zh') ? 'zh' : 'en';

/** The browser's own region when it speaks the chosen language, so dates keep their usual order. */
export const locale = navigator.language.startsWith(language) ? navigator.language.replace(/@.*/, '') : language;

export function applyPreferences() {
  document.documentElement.lang = language === 'zh' ? 'zh-CN' : 'en';
  document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? 'system';
}

export function switchLanguage() {
  localStorage.setItem(LANGUAGE, language === 'zh' ? 'en' : 'zh');
  location.reload();
}

export function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (localStorage.getItem(THEME) ?? system) === 'dark' ? 'light' : 'dark';
  // Choosing the system's theme goes back to following the system.
  if (next === system) localStorage.removeItem(THEME);
  else localStorage.setItem(THEME, next);
  applyPreferences();
}
