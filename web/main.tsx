import { render } from 'preact';
import { App } from './app.js';
import { FAVICON } from './ui/icon.js';

document.querySelector('link[rel=icon]')?.setAttribute('href', FAVICON);

const root = document.getElementById('console');
if (root) render(<App />, root);
