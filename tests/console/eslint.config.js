import js from '@eslint/js';
import globals from 'globals';

const MARKUP = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe', 'srcdoc'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-var': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      'no-restricted-globals': ['error', 'event', 'name', 'open', 'close', 'stop', 'status', 'top', 'parent'],
      'no-restricted-properties': [
        'error',
        ...MARKUP.map((property) => ({ property, message: 'Build elements with h(), so that text stays text.' })),
      ],
    },
  },
  { files: ['tests/console/**'], languageOptions: { globals: globals.node } },
];
