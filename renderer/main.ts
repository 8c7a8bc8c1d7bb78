import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { connect } from './api/client.ts';
import App from './App.vue';
import { ignoreSecondClicks } from './controls/double-clicks.ts';
import { recall } from './stores/remembered.ts';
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
ignoreSecondClicks();
void recall().then(({ database }) => {
  app.mount('#app');
  connect(database);
});
