// Wine 8 fails a connection whose keep-alive is set before it is made, as fetch and npm do.
require('node:net').Socket.prototype.setKeepAlive = function () {
  return this;
};
