import { render } from 'preact';
import { connect } from './api/connection.js';
import { App } from './shell/app.js';
import { followHistory } from './state/navigation.js';
import { applyTheme } from './state/theme.js';

applyTheme();
connect();
followHistory();
render(<App />, document.getElementById('app') ?? document.body);
