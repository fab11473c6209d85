import core = require('one-track');

new core.RouteManager().GET('/:a', (params) => params.a.length);
