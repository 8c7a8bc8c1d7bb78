import { createPinia } from 'pinia';
import { createApp } from 'vue';
import App from './App.vue';
import { useShell } from './stores/shell.ts';
import './styles/tokens.css';
import './styles/base.css';

const app = createApp(App).use(createPinia());
const show = (error: unknown): void => useShell().showError(error);
app.config.errorHandler = show;
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  show(event.reason);
});
app.mount('#app');
