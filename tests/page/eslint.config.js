import js from '@eslint/js';

export default [
  js.configs.recommended,
  // tsc finds undefined names, and knows those of the browser and of Node.js.
  { rules: { 'no-undef': 'off', eqeqeq: 'error', 'prefer-const': 'error', 'no-eval': 'error' } },
  {
    files: ['page/*.js'],
    languageOptions: { sourceType: 'script' },
    rules: {
      // The scripts share one scope, so each defines names for the others.
      'no-unused-vars': ['error', { vars: 'local' }],
      // Names from the problem stay text.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'write'].map((property) => ({
          property,
        })),
      ],
    },
  },
];
